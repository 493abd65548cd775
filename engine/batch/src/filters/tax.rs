//! Consumption tax as a qualified invoice must state it: summed for each rate, and then rounded once.

use minijinja::value::Kwargs;
use minijinja::{State, Value, context};

use super::{amounts, field};
use crate::fill::Session;
use crate::fill::values::Result;
use crate::number::{Number, Rounding};

const USUAL_RATES: [i128; 2] = [10, 8];

/// In per cent, from `10%`, `10％`, `0.1` or `10`.
fn percentage(session: &Session, value: &Value) -> Result<Number> {
    let number = session.needed_number(value)?;
    let has_sign = value.as_str().is_some_and(|text| text.contains(['%', '％']));
    // A format may add the sign without scaling the number.
    let shown = value.as_str().filter(|_| has_sign).and_then(Number::parse);
    Ok(match shown {
        Some(shown) if shown.clone().shifted(2) == number => number,
        _ if has_sign || number < 1.into() => number.shifted(2),
        _ => number,
    })
}

pub(super) fn rate(state: &State, value: &Value) -> Result<Value> {
    percentage(&*Session::of(state)?, value).map(Value::from)
}

/// For each rate, its `rate`, and the `net` amount, the `tax` and the `gross` amount of the rows that have it.
pub(super) fn tax(state: &State, rows: &Value, amount: &str, rate: &str, options: Kwargs) -> Result<Value> {
    let session = Session::of(state)?;
    let rates: Vec<Number> = match options.get::<Option<Value>>("rates")? {
        Some(rates) => rates.try_iter()?.map(|rate| percentage(&session, &rate)).collect::<Result<_>>()?,
        None => USUAL_RATES.map(Number::from).into(),
    };
    let rounding = options.get::<Option<&str>>("round")?.map_or(Ok(Rounding::Down), amounts::rounding)?;
    let is_included = options.get::<Option<bool>>("included")? == Some(true);
    options.assert_all_used()?;

    let mut sums = vec![Number::default(); rates.len()];
    for row in rows.try_iter()? {
        let Some(Number(amount)) = session.number(&field(&row, Some(amount))?)? else { continue };
        let cell = field(&row, Some(rate))?;
        let own = percentage(&session, &cell)?;
        let unknown = || {
            let known = Vec::from_iter(rates.iter().map(|rate| format!("{rate}%"))).join(", ");
            session.blame(&cell, format!("`{cell}' is not one of the tax rates {known}"))
        };
        sums[rates.iter().position(|known| *known == own).ok_or_else(unknown)?].0 += amount;
    }
    let line = |(rate, Number(sum)): (Number, Number)| {
        let base = Number::from(100).0 + if is_included { rate.abs() } else { Number::default() }.0;
        let Number(tax) = Number(&sum * &rate.0 / base).rounded(0, rounding);
        let net = if is_included { sum - &tax } else { sum };
        let [gross, net, tax] = [&net + &tax, net, tax].map(|amount| Value::from(Number(amount)));
        context! { rate => Value::from(rate), net, tax, gross }
    };
    Ok(rates.into_iter().zip(sums).map(line).collect())
}
