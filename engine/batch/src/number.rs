//! Exact numbers. A quotient stays a fraction, so `1100 * (10 / 110)` is 100 and no less.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use unicode_normalization::UnicodeNormalization;

/// Bounds the digits that are read, and the place to which one can round.
pub(crate) const MOST_DIGITS: u32 = 400;
/// What Excel keeps of a number, and what is shown of one whose decimals never end.
const SIGNIFICANT_DIGITS: i32 = 15;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Number(pub BigRational);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// 四捨五入: a half goes away from zero.
    Nearest,
    /// 切り捨て: towards zero.
    Down,
    /// 切り上げ: away from zero.
    Up,
    Floor,
    Ceiling,
}

impl From<i128> for Number {
    fn from(whole: i128) -> Self {
        Self(BigInt::from(whole).into())
    }
}

impl Number {
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_with_places(text).map(|(number, _)| number)
    }

    /// Takes `1,234.5`, full-width digits, `¥` or `円`, `8%`, and `-1`, `△1`, `▲1` or `(1)` for a negative number.
    /// A comma that does not stand before three digits could be a decimal one, and is refused. So is `4.9E+12`, whose
    /// digits end before its units.
    pub fn parse_with_places(text: &str) -> Option<(Self, u32)> {
        if let Ok(whole) = text.parse::<i128>() {
            return Some((whole.into(), 0));
        }
        let text: String = text.nfkc().filter(|letter| !matches!(letter, '¥' | '\\' | '円')).collect();
        let text = text.trim();
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let negated = bracketed.or_else(|| text.strip_prefix(['-', '−', '△', '▲']));
        let text = negated.or_else(|| text.strip_prefix('+')).unwrap_or(text).trim();
        let (text, shift) = text.strip_suffix('%').map_or((text, 0), |rest| (rest.trim_end(), 2));
        let (text, exponent) =
            text.split_once(['e', 'E']).map_or((text, Ok(0)), |(text, power)| (text, power.parse::<i16>()));
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let mut groups = whole.split(',');
        let is_grouped = !whole.contains(',') || matches!(groups.next()?.len(), 1..=3) && groups.all(|g| g.len() == 3);
        let digits = whole.replace(',', "") + fraction;
        if !is_grouped || digits.len() > MOST_DIGITS as usize || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let places = u32::try_from(fraction.len() as i32 + shift - i32::from(exponent.ok()?)).ok();
        let (units, places): (BigInt, _) = (digits.parse().ok()?, places.filter(|&places| places <= MOST_DIGITS)?);
        Some((Self(if negated.is_some() { -units } else { units }.into()).shifted(-(places as i32)), places))
    }

    /// As JSON writes one, perhaps with an exponent.
    pub fn parse_scientific(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse().ok().filter(|exponent: &i32| exponent.unsigned_abs() <= MOST_DIGITS)?;
        Some(Self::parse(mantissa)?.shifted(exponent))
    }

    /// To Excel's fifteen digits, which hides the noise of binary arithmetic.
    pub fn of_float(value: f64) -> Option<Self> {
        if value.fract() == 0.0 && value.abs() < 1e15 {
            return Some((value as i128).into());
        }
        Self::parse_scientific(&format!("{value:.*e}", SIGNIFICANT_DIGITS as usize - 1))
    }

    pub fn to_float(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    pub fn whole(&self) -> Option<i128> {
        self.0.is_integer().then(|| self.0.numer().to_i128())?
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    pub fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    /// Times ten to the power of `places`.
    pub fn shifted(self, places: i32) -> Self {
        let factor = || BigInt::from(10).pow(places.unsigned_abs());
        match places {
            0 => self,
            1.. => Self(self.0 * factor()),
            _ => Self(self.0 / factor()),
        }
    }

    /// Negative places lie before the point: −2 rounds to hundreds.
    pub fn rounded(&self, places: i32, rounding: Rounding) -> Self {
        let Self(scaled) = self.clone().shifted(places);
        let whole = match rounding {
            _ if scaled.is_integer() => return self.clone(),
            Rounding::Nearest => scaled.round(),
            Rounding::Down => scaled.trunc(),
            Rounding::Up => scaled.trunc() + scaled.signum(),
            Rounding::Floor => scaled.floor(),
            Rounding::Ceiling => scaled.ceil(),
        };
        Self(whole).shifted(-places)
    }

    /// How many decimals it is shown with.
    pub fn places(&self) -> u32 {
        let mut rest = self.0.denom().clone();
        let counts = [2_u32, 5].map(|prime| {
            let mut count = 0;
            while (&rest % prime).is_zero() {
                (rest, count) = (&rest / prime, count + 1);
            }
            count
        });
        if rest == BigInt::from(1) {
            return counts[0].max(counts[1]);
        }
        let magnitude = self.to_float().abs().log10().floor().clamp(-f64::from(MOST_DIGITS), f64::from(MOST_DIGITS));
        self.rounded((SIGNIFICANT_DIGITS - 1 - magnitude as i32).max(0), Rounding::Nearest).places()
    }

    /// The digits before the point and after it, without a sign.
    pub fn digits(&self, places: u32) -> (String, String) {
        let units = self.rounded(places as i32, Rounding::Nearest).shifted(places as i32).0.to_integer();
        let mut whole = format!("{:01$}", units.magnitude(), places as usize + 1);
        let fraction = whole.split_off(whole.len() - places as usize);
        (whole, fraction)
    }

    /// With commas, and with `currency` before the digits.
    pub fn grouped(&self, places: u32, currency: &str) -> String {
        let (whole, fraction) = self.digits(places);
        let sign = if self.rounded(places as i32, Rounding::Nearest).is_negative() { "-" } else { "" };
        let mut text = format!("{sign}{currency}");
        for (index, digit) in whole.char_indices() {
            text.extend((index > 0 && (whole.len() - index).is_multiple_of(3)).then_some(','));
            text.push(digit);
        }
        if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.grouped(self.places(), "").replace(',', ""))
    }
}

impl std::iter::Sum for Number {
    fn sum<I: Iterator<Item = Self>>(numbers: I) -> Self {
        Self(numbers.map(|number| number.0).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_read_however_they_are_written() {
        for text in ["-1234567", "△1,234,567", "▲ １，２３４，５６７円", "(¥1,234,567)", r"\-1,234,567", "−￥1234567"]
        {
            assert_eq!(Number::parse(text).unwrap().grouped(0, "￥"), "-￥1,234,567", "{text}");
        }
        assert_eq!(Number::parse("8.5%").unwrap().to_string(), "0.085");
        assert_eq!(
            ["2.19600E+05", "1e-05"].map(|text| Number::parse(text).unwrap().to_string()),
            ["219600", "0.00001"]
        );
    }

    #[test]
    fn what_is_ambiguous_is_refused() {
        for text in
            ["1,5", "1.234,56", "12,34,567", "1 000", "1e3", "4.9E+12", "1e", "1e-9999", "-", "--1", "3個", "", "."]
        {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn rounding_agrees_with_whole_numbers() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (units, dropped) = (random.i128(-99_999..99_999), random.u32(1..5));
            let (step, number) = (10_i128.pow(dropped), Number::from(units).shifted(-3));
            for (rounding, push) in [(Rounding::Down, 0), (Rounding::Nearest, step / 2), (Rounding::Up, step - 1)] {
                let expected = Number::from((units + units.signum() * push) / step * step).shifted(-3);
                assert_eq!(number.rounded(3 - dropped as i32, rounding), expected, "{units} {rounding:?}");
            }
        }
    }
}
