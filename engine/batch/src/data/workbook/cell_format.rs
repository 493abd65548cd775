//! How a Japanese Excel shows a cell.

use super::number_format::NumberFormat;
use crate::data::{Cell, Content};
use crate::filters::dates::{self, DateFormat};
use crate::filters::numerals::{self, Style};
use crate::filters::widths;
use crate::number::Number;

/// From the start of Excel's usual calendar to that of 1904.
const DAYS_TO_1904: f64 = 1462.0;

pub(super) enum CellFormat {
    General,
    Date { format: DateFormat, is_1904: bool, digits: Digits },
    Number { format: NumberFormat, digits: Digits },
}

/// `[DBNum1]` and its kin.
#[derive(Clone, Copy)]
pub(super) enum Digits {
    Ascii,
    Kanji(Style),
    Wide,
}

/// The formats that a file has only the number of, where the Japanese edition has its own.
fn japanese_built_in(id: u32) -> Option<&'static str> {
    Some(match id {
        5 | 6 => r##""¥"#,##0;"¥"\-#,##0"##,
        42 => r##""¥"#,##0;"¥"\-#,##0;"¥"\-"##,
        7 | 8 | 44 => r##""¥"#,##0.00;"¥"\-#,##0.00"##,
        14 => "yyyy/m/d",
        22 => "yyyy/m/d h:mm",
        27 | 36 | 50 | 57 => "ge.m.d",
        28 | 29 | 51 | 54 | 58 => "ggge年m月d日",
        30 => "m/d/yy",
        31 => "yyyy年m月d日",
        32 => "h時mm分",
        33 => "h時mm分ss秒",
        34 | 52 | 55 => "yyyy年m月",
        35 | 53 | 56 => "m月d日",
        41 => r"#,##0;\-#,##0;\-",
        37 | 38 => r"#,##0;\-#,##0",
        39 | 40 | 43 => r"#,##0.00;\-#,##0.00",
        _ => return None,
    })
}

impl CellFormat {
    pub fn new(id: Option<u32>, code: &str, is_1904: bool) -> Self {
        // A file spells out the currency formats that its author saw; the others depend on the reader's edition.
        let is_own = matches!(id, Some(5..=8 | 41..=44)) && code != "General" && !code.starts_with("_(");
        let mut code = id.filter(|_| !is_own).and_then(japanese_built_in).unwrap_or(code).to_owned();
        let styles = [Digits::Kanji(Style::Spoken), Digits::Kanji(Style::Formal), Digits::Wide];
        let mut digits = Digits::Ascii;
        for (mark, style) in ["[DBNum1]", "[DBNum2]", "[DBNum3]"].into_iter().zip(styles) {
            if code.contains(mark) {
                (code, digits) = (code.replace(mark, ""), style);
            }
        }
        if let Some(format) = DateFormat::parse(&code) {
            return Self::Date { format, is_1904, digits };
        }
        match code.as_str() {
            "General" | "@" | "" if matches!(digits, Digits::Ascii) => Self::General,
            _ => Self::Number { format: NumberFormat::parse(&code), digits },
        }
    }

    pub fn number(&self, value: f64) -> Cell {
        let Some(number) = Number::of_float(value) else { return Cell::new("#NUM!", Content::Error) };
        match self {
            Self::Date { format, is_1904, digits } => {
                let days = value + if *is_1904 { DAYS_TO_1904 } else { 0.0 };
                match dates::time_of_serial(days) {
                    // A time of day has no calendar.
                    Some(time) => Cell::new(
                        digits.apply(format.show(time)),
                        Content::Date(if value < 1.0 { value } else { days }),
                    ),
                    None => Cell::new(number.to_string(), Content::Number(value)),
                }
            }
            Self::Number { format, digits } => Cell::new(digits.apply(format.number(&number)), Content::Number(value)),
            Self::General => Cell::new(number.to_string(), Content::Number(value)),
        }
    }

    pub fn text(&self, text: &str) -> Cell {
        match self {
            Self::Number { format, .. } if !text.is_empty() => Cell::new(format.text(text), Content::Text),
            _ => Cell::new(text, Content::Text),
        }
    }

    pub fn iso_date(&self, text: &str) -> Cell {
        let Some(time) = dates::parse(text) else { return Cell::new(text, Content::Text) };
        let shown =
            if let Self::Date { format, digits, .. } = self { digits.apply(format.show(time)) } else { text.into() };
        Cell::new(shown, Content::Date(dates::serial_of(time)))
    }
}

impl Digits {
    fn apply(self, text: String) -> String {
        match self {
            Self::Ascii => text,
            Self::Kanji(style) => numerals::in_text(&text, style),
            Self::Wide => widths::full(&text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_dates_are_shown_as_in_excel() {
        for (id, code, value, shown) in [
            (0, "General", 0.1 + 0.2, "0.3"),
            (0, "General", 4_901_234_567_894.0, "4901234567894"),
            (3, "#,##0", 1_234_566.5, "1,234,567"),
            (6, "General", -1200.0, "¥-1,200"),
            (10, "0.00%", 0.0825, "8.25%"),
            (14, "mm-dd-yy", 46_027.0, "2026/1/5"),
            (58, "General", 46_027.0, "令和8年1月5日"),
            (170, r"000\-0000", 600_001.0, "060-0001"),
            (170, r##"#,##0"円";"▲"#,##0"円""##, -1500.0, "▲1,500円"),
            (170, r"[$¥-411]#,##0", 1500.0, "¥1,500"),
            (170, r#"[$-ja-JP-x-gannen]ggge"年"m"月"d"日"\(aaa\);@"#, 43_586.0, "令和元年5月1日(水)"),
            (170, r"[$-F800]dddd\,\ mmmm\ dd\,\ yyyy", 46_027.0, "2026年1月5日"),
            (170, r#"[DBNum1][$-411]m"月"d"日""#, 46_381.0, "十二月二十五日"),
            (170, r##"#,##0,"千円""##, 1500.0, "2千円"),
            (170, "0.0,,", -1_250_000.0, "-1.3"),
            (2, "0.00", 1.005, "1.01"),
            (9, "0%", 0.285, "29%"),
            (170, "#,##0;[Red]#,##0", -1500.0, "1,500"),
            (3, "#,##0", -0.4, "0"),
            (170, r#"_ * #,##0_ ;_ * \-#,##0_ ;_ * "-"_ ;_ @_ "#, 0.0, "-"),
            (170, r#"[>=10000]0!.0,"万";0"#, 12_500.0, "1.3万"),
            (170, "[<=999]000;[<=9999]000-00;000-0000", 600_001.0, "060-0001"),
            (170, r#"G/標準"個""#, 2.5, "2.5個"),
            (170, "#.##", 0.5, ".5"),
            (11, "0.00E+00", 10_250.0, "1.03E+04"),
            (12, "# ?/?", 1.5, "1 1/2"),
            (20, "h:mm", 0.385_416_666_666_7, "9:15"),
            (46, "[h]:mm:ss", 1.5, "36:00:00"),
        ] {
            assert_eq!(CellFormat::new(Some(id), code, false).number(value).shown.trim(), shown, "{code}");
        }
        assert_eq!(CellFormat::new(Some(170), r#"@" 様""#, false).text("山田").shown, "山田 様");
    }
}
