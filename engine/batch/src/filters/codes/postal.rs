//! Japan Post's customer barcode, after its 郵便番号・バーコードマニュアル.

use unicode_normalization::UnicodeNormalization;

use super::{Drawn, Picture, Strip};

/// A symbol is its value in the checksum: the digits, the hyphen, and the control codes CC1 to CC8.
const HYPHEN: u8 = 10;
const CC1: u8 = 11;
const PADDING: u8 = 14;
const SYMBOLS: usize = 20;
/// For each symbol. A bar is long, the upper or the lower semi-long one, or the timing bar.
const BARS: [&str; 19] = [
    "LTT", "LLT", "LDU", "DLU", "LUD", "LTL", "DUL", "ULD", "UDL", "TLL", "TLT", "DUT", "DTU", "UDT", "TDU", "UTD",
    "TUD", "TTL", "LLL",
];
const START: &str = "LD";
const STOP: &str = "DL";

/// The words before which kanji numerals count.
const COUNTERS: [&str; 7] = ["丁", "番", "号", "地割", "線", "の", "ノ"];
const KANJI_DIGITS: &str = "〇一二三四五六七八九";

pub(super) fn picture(code: &str, address: &str, points: f64) -> Drawn {
    if !(8.0..=11.5).contains(&points) {
        return Err("A customer barcode has a size from 8 to 11.5 points".into());
    }
    let symbols = symbols(code, address)?;
    let bars = [START].into_iter().chain(symbols.iter().map(|&symbol| BARS[usize::from(symbol)])).chain([STOP]);
    let (bars, module) = (String::from_iter(bars), 0.06 * points);
    let strip = |(kind, bottom, top): (char, f64, f64)| {
        let modules = bars.chars().flat_map(|bar| [bar == kind, false]).collect();
        Strip { bottom: bottom * module, top: top * module, modules }
    };
    let strips = [('L', 0.0, 6.0), ('U', 2.0, 6.0), ('D', 0.0, 4.0), ('T', 2.0, 4.0)].map(strip).into();
    Ok(Picture { module, quiet: (2.0 / module).ceil() as usize, height: 6.0 * module, strips })
}

pub(super) fn digits(code: &str) -> Result<String, String> {
    let digits = String::from_iter(code.nfkc().filter(|letter| !"〒 -‐−―ー".contains(*letter)));
    let is_right = digits.len() == 7 && digits.bytes().all(|digit| digit.is_ascii_digit());
    if is_right { Ok(digits) } else { Err(format!("`{code}' is not a postal code of seven digits")) }
}

/// Twenty, and the check symbol.
fn symbols(code: &str, address: &str) -> Result<Vec<u8>, String> {
    let digits = digits(code)?;
    let spell = |byte: u8| match byte {
        b'-' => vec![HYPHEN],
        b'A'.. => vec![CC1 + (byte - b'A') / 10, (byte - b'A') % 10],
        _ => vec![byte - b'0'],
    };
    let mut symbols = Vec::from_iter((digits + &address_number(address)).bytes().flat_map(spell));
    symbols.resize(SYMBOLS, PADDING);
    let sum: usize = symbols.iter().map(|&symbol| usize::from(symbol)).sum();
    symbols.push((sum.next_multiple_of(BARS.len()) - sum) as u8);
    Ok(symbols)
}

/// 住所表示番号: the numbers and lone letters of an address. Only two numbers have a hyphen between them.
fn address_number(address: &str) -> String {
    let plain = String::from_iter(address.nfkc().filter(|letter| !"&/・.".contains(*letter))).to_ascii_uppercase();
    let letters = Vec::from_iter(in_figures(&plain).chars());
    let kind = |letter: &char| (letter.is_ascii_digit(), letter.is_ascii_uppercase());
    let (mut number, mut follows_digit) = (String::new(), false);
    for run in letters.chunk_by(|one, next| kind(one) == kind(next)) {
        match run {
            ['0'..='9', ..] => {
                number.extend(number.ends_with(|last: char| last.is_ascii_digit()).then_some('-'));
                number.extend(run);
            }
            // A floor.
            ['F'] if follows_digit => {}
            [letter @ 'A'..='Z'] => number.push(*letter),
            _ => {}
        }
        follows_digit = run[0].is_ascii_digit();
    }
    number
}

/// The manual takes only what follows the town's name. Without a list of towns, a numeral is taken to be part of a name
/// if it stands in 番町 or 丁堀, or before a の that no number follows.
fn in_figures(mut address: &str) -> String {
    let is_numeral = |letter: char| KANJI_DIGITS.contains(letter) || "十百千".contains(letter);
    let mut text = String::new();
    while let Some(start) = address.find(is_numeral) {
        let (before, rest) = address.split_at(start);
        let (numeral, after) = rest.split_at(rest.find(|letter| !is_numeral(letter)).unwrap_or(rest.len()));
        let leads_on = |rest: &str| rest.starts_with(|next: char| next.is_ascii_digit() || is_numeral(next));
        let is_name = ["番町", "丁堀"].iter().any(|name| after.starts_with(name))
            || after.strip_prefix(['の', 'ノ']).is_some_and(|rest| !leads_on(rest));
        let ends_number = before.ends_with(['の', 'ノ']) && after.chars().next().is_none_or(char::is_whitespace);
        let counts = COUNTERS.iter().any(|counter| after.starts_with(counter)) && !is_name || ends_number;
        text.extend([before.into(), if counts { value_of(numeral).to_string() } else { numeral.to_owned() }]);
        address = after;
    }
    text + address
}

/// Of 二十一 or 二一.
fn value_of(numeral: &str) -> u64 {
    let (mut sum, mut digits) = (0_u64, None::<u64>);
    for letter in numeral.chars() {
        match KANJI_DIGITS.chars().position(|digit| digit == letter) {
            Some(digit) => digits = Some(digits.unwrap_or(0).saturating_mul(10).saturating_add(digit as u64)),
            None => {
                let unit = [('十', 10), ('百', 100)].iter().find(|unit| unit.0 == letter).map_or(1000, |unit| unit.1);
                sum = sum.saturating_add(digits.take().unwrap_or(1).saturating_mul(unit));
            }
        }
    }
    sum.saturating_add(digits.unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The manual's examples, with `a` to `h` for CC1 to CC8.
    #[test]
    fn addresses_give_the_symbols_of_the_manual() {
        for (code, address, expected) in [
            ("263-0023", "千葉市稲毛区緑町3丁目30-8　郵便ビル403号", "26300233-30-8-403ddd5"),
            ("014-0113", "秋田県大仙市堀見内　南田茂木　添60-1", "014011360-1dddddddddh"),
            ("110-0016", "東京都台東区台東5-6-3　ABCビル10F", "11000165-6-3-10ddddd9"),
            ("060-0906", "北海道札幌市東区北六条東4丁目　郵便センター6号館", "06009064-6dddddddddd9"),
            ("065-0006", "北海道札幌市東区北六条東8丁目　郵便センター10号館", "06500068-10ddddddddd9"),
            ("407-0033", "山梨県韮崎市龍岡町下條南割　韮崎400", "4070033400dddddddddd-"),
            ("273-0102", "千葉県鎌ケ谷市右京塚　東3丁目-20-5　郵便・A&bコーポB604号", "27301023-20-5a1604dd0"),
            ("198-0036", "東京都青梅市河辺町十一丁目六番地一号　郵便タワー601", "198003611-6-1-601dddh"),
            ("027-0203", "岩手県宮古市大字津軽石第二十一地割大淵川480", "027020321-480ddddddde"),
            ("590-0016", "大阪府堺市堺区中田出井町四丁六番十九号", "59000164-6-19dddddddb"),
            ("080-0831", "北海道帯広市稲田町南七線　西28", "08008317-28dddddddddg"),
            ("317-0055", "茨城県日立市宮田町6丁目7-14　ABCビル2F", "31700556-7-14-2ddddda"),
            ("650-0046", "神戸市中央区港島中町9丁目7-6　郵便シティA棟1F1号", "65000469-7-6a01-1ddd5"),
            ("623-0011", "京都府綾部市青野町綾部6-7　LプラザB106", "62300116-7b1a1106ddd4"),
            ("064-0804", "札幌市中央区南四条西29丁目1524-23　第2郵便ハウス501", "064080429-1524-23-2-3"),
            ("910-0067", "福井県福井市新田塚3丁目80-25　J1ビル2-B", "91000673-80-25a91-2a9"),
        ] {
            let spelt = symbols(code, address).unwrap().into_iter().map(|one| b"0123456789-abcdefgh"[usize::from(one)]);
            assert_eq!(String::from_iter(spelt.map(char::from)), expected, "{address}");
        }
    }

    #[test]
    fn numerals_in_the_names_of_towns_do_not_count() {
        for (address, number) in
            [("千代田区三番町５－３", "5-3"), ("港区三ノ輪二丁目十の一", "2-10-1"), ("八丁堀2-1", "2-1")]
        {
            assert_eq!(address_number(address), number);
        }
    }
}
