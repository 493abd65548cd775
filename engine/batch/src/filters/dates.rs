//! Dates: reading them as they are written in Japan, and showing them by Excel's format codes.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};
use unicode_normalization::UnicodeNormalization;

struct Era {
    name: &'static str,
    initial: char,
    first_day: Date,
}

/// The latest first.
const ERAS: [Era; 5] = [
    Era { name: "令和", initial: 'R', first_day: date(2019, 5, 1) },
    Era { name: "平成", initial: 'H', first_day: date(1989, 1, 8) },
    Era { name: "昭和", initial: 'S', first_day: date(1926, 12, 25) },
    Era { name: "大正", initial: 'T', first_day: date(1912, 7, 30) },
    Era { name: "明治", initial: 'M', first_day: date(1868, 1, 1) },
];

const WEEKDAYS: [(&str, &str); 7] = [
    ("日", "Sunday"),
    ("月", "Monday"),
    ("火", "Tuesday"),
    ("水", "Wednesday"),
    ("木", "Thursday"),
    ("金", "Friday"),
    ("土", "Saturday"),
];

/// The numbers in a date, from the year on. A year of two digits, or one that comes last, would have to be guessed.
fn fields(text: &str) -> Option<Vec<i16>> {
    let text = text.trim().nfkc().collect::<String>().replace('元', "1");
    let named = |era: &&Era| {
        text.starts_with([era.initial, era.initial.to_ascii_lowercase()]) || text.starts_with(&era.name[..3])
    };
    let era = ERAS.iter().find(named);
    let runs: Vec<&str> = text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let runs = match (&runs[..], era) {
        (&[compact], None) if compact.len() == 8 => vec![&compact[..4], &compact[4..6], &compact[6..]],
        ([year, ..], None) if year.len() != 4 || !text.starts_with(year) => return None,
        _ => runs,
    };
    let mut fields = runs.iter().take(6).map(|run| run.parse().ok()).collect::<Option<Vec<i16>>>()?;
    if let (Some(year), Some(era)) = (fields.first_mut(), era) {
        *year = year.checked_add(era.first_day.year() - 1)?;
    }
    if let Some(hour) =
        fields.get_mut(3).filter(|_| ["AM", "PM", "午前", "午後"].iter().any(|half| text.contains(half)))
    {
        *hour = *hour % 12 + if text.contains("PM") || text.contains("午後") { 12 } else { 0 };
    }
    Some(fields)
}

fn from_fields(fields: &[i16]) -> Option<DateTime> {
    let part = |index: usize| i8::try_from(fields.get(index).copied().unwrap_or(0)).ok();
    DateTime::new(*fields.first()?, part(1)?, part(2)?, part(3)?, part(4)?, part(5)?, 0).ok()
}

/// `2026-04-01`, `2026/4/1 9:30`, `20260401`, `2026年4月1日`, `令和8年4月1日` or `R8.4.1`.
pub(crate) fn parse(text: &str) -> Option<DateTime> {
    from_fields(&fields(text)?)
}

/// The first day of `2026/4` or `令和8年4月`.
pub(crate) fn parse_month(text: &str) -> Option<DateTime> {
    let [year, month] = fields(text)?[..] else { return None };
    from_fields(&[year, month, 1])
}

pub(crate) const DAY: f64 = 86_400.0;
const EPOCH: Date = date(1899, 12, 30);
/// Excel's calendar has a 29 February 1900, so the days before it are one off.
const FALSE_LEAP_DAY: f64 = 60.0;

pub(crate) fn time_of_serial(days: f64) -> Option<DateTime> {
    let seconds = (days * DAY).round() + if days < FALSE_LEAP_DAY { DAY } else { 0.0 };
    DateTime::from(EPOCH).checked_add(SignedDuration::from_secs(seconds as i64)).ok().filter(|_| days >= 0.0)
}

pub(crate) fn serial_of(time: DateTime) -> f64 {
    let days = time.duration_since(EPOCH.into()).as_secs_f64() / DAY;
    if days <= FALSE_LEAP_DAY { days - 1.0 } else { days }
}

/// Such as `2026/4/1`.
pub(crate) fn usual_text(days: f64) -> String {
    let format = DateFormat::parse(if days.fract() == 0.0 { "yyyy/m/d" } else { "yyyy/m/d h:mm" });
    format.zip(time_of_serial(days)).map_or_else(|| days.to_string(), |(format, time)| format.show(time))
}

enum Part {
    Text(String),
    /// A letter of the code, in lower case, and how often it is repeated. Minutes are `n`.
    Field(char, usize),
    HalfOfDay([&'static str; 2]),
}

pub(crate) struct DateFormat {
    parts: Vec<Part>,
    /// Whether the first year of an era is 元.
    has_gannen: bool,
}

impl DateFormat {
    /// `None` if the code is for numbers, or for a length of time such as `[h]:mm`.
    pub fn parse(code: &str) -> Option<Self> {
        let lower = code.to_ascii_lowercase();
        if lower.contains("[$-f800]") || lower.contains("x-sysdate") {
            return Self::parse("yyyy年m月d日");
        } else if lower.contains("[$-f400]") || lower.contains("x-systime") {
            return Self::parse("h:mm:ss");
        } else if lower.contains("general") || lower.contains("g/標準") {
            return None;
        }
        let mut format = Self { parts: parts(code)?, has_gannen: lower.contains("x-gannen") };
        format.find_minutes();
        format.parts.iter().any(|part| matches!(part, Part::Field(..))).then_some(format)
    }

    /// `m` is minutes after hours and before seconds.
    fn find_minutes(&mut self) {
        let letters = |part: &mut Part| if let Part::Field(letter, _) = part { Some(*letter) } else { None };
        let order: Vec<char> = self.parts.iter_mut().filter_map(letters).collect();
        let fields = self.parts.iter_mut().filter(|part| matches!(part, Part::Field(..)));
        for (index, field) in fields.enumerate() {
            if let Part::Field(letter @ 'm', _) = field
                && (order[..index].last() == Some(&'h') || order.get(index + 1) == Some(&'s'))
            {
                *letter = 'n';
            }
        }
    }

    pub fn shows_day(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Field('d' | 'a', _)))
    }

    pub fn show(&self, time: DateTime) -> String {
        let show = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Field(letter, count) => self.field(*letter, *count, time),
            Part::HalfOfDay(names) => names[usize::from(time.hour() >= 12)].into(),
        };
        self.parts.iter().map(show).collect()
    }

    fn field(&self, letter: char, count: usize, time: DateTime) -> String {
        let padded = |number: i16| format!("{number:00$}", count.min(2));
        let era = ERAS.iter().find(|era| era.first_day <= time.date());
        let (kanji_day, english_day) = WEEKDAYS[time.weekday().to_sunday_zero_offset() as usize];
        let has_halves = self.parts.iter().any(|part| matches!(part, Part::HalfOfDay(_)));
        match (letter, count, era) {
            ('y', ..=2, _) => format!("{:02}", time.year() % 100),
            ('y', ..) | ('e', _, None) => time.year().to_string(),
            ('g', _, None) => String::new(),
            ('g', 1, Some(era)) => era.initial.into(),
            ('g', _, Some(era)) => era.name.chars().take(count - 1).collect(),
            ('e', _, Some(era)) if self.has_gannen && time.year() == era.first_day.year() => "元".into(),
            ('e', _, Some(era)) => padded(time.year() - era.first_day.year() + 1),
            ('m', ..=2, _) => padded(time.month().into()),
            ('m', ..) => time.strftime(if count == 3 { "%b" } else { "%B" }).to_string(),
            ('d', ..=2, _) => padded(time.day().into()),
            ('d', ..) => english_day[..if count == 3 { 3 } else { english_day.len() }].into(),
            ('a', ..) => format!("{kanji_day}{}", if count > 3 { "曜日" } else { "" }),
            ('h', ..) => padded(if has_halves { (time.hour() + 11) % 12 + 1 } else { time.hour() }.into()),
            ('n', ..) => padded(time.minute().into()),
            _ => padded(time.second().into()),
        }
    }
}

/// The parts of a code's first section.
fn parts(mut code: &str) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    while let Some(first) = code.chars().next().filter(|&first| first != ';') {
        let (letter, rest) = (first.to_ascii_lowercase(), &code[first.len_utf8()..]);
        let halves = [("AM/PM", ["AM", "PM"]), ("午前/午後", ["午前", "午後"])];
        let half = halves
            .into_iter()
            .find(|(name, _)| code.get(..name.len()).is_some_and(|head| head.eq_ignore_ascii_case(name)));
        let next_length = rest.chars().next().map_or(0, char::len_utf8);
        let (part, after) = match letter {
            _ if let Some((name, names)) = half => (Part::HalfOfDay(names), &code[name.len()..]),
            '0' | '#' | '?' | '@' => return None,
            '[' if rest.starts_with(['h', 'H', 's', 'S']) || rest.starts_with("m]") || rest.starts_with("mm]") => {
                return None;
            }
            '[' => (Part::Text(String::new()), rest.split_once(']')?.1),
            '"' => rest.split_once('"').map(|(text, after)| (Part::Text(text.into()), after))?,
            '\\' => (Part::Text(rest[..next_length].into()), &rest[next_length..]),
            '_' | '*' => (Part::Text(String::new()), &rest[next_length..]),
            'y' | 'g' | 'e' | 'm' | 'd' | 'a' | 'h' | 's' => {
                let after = code.trim_start_matches([letter, letter.to_ascii_uppercase()]);
                (Part::Field(letter, code.len() - after.len()), after)
            }
            _ => (Part::Text(first.into()), rest),
        };
        parts.push(part);
        code = after;
    }
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_however_they_are_written() {
        for text in [
            "2019-05-01",
            "2019/5/1",
            "20190501",
            "２０１９年５月１日（水）",
            "令和元年5月1日",
            "R1.5.1",
            "㋿1年5月1日",
        ] {
            assert_eq!(parse(text), Some(date(2019, 5, 1).into()), "{text}");
        }
        for text in ["01/02/2024", "19/5/1", "2019/2/30", "2019/5", "43586", "May 1 2019"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn eras_change_on_their_first_day() {
        let shown = |code, text| DateFormat::parse(code).unwrap().show(parse(text).unwrap());
        assert_eq!(shown("ggge年m月d日 aaaa", "2019-04-30"), "平成31年4月30日 火曜日");
        assert_eq!(shown("[$-x-gannen]ggge年", "1989-01-08"), "平成元年");
        assert_eq!(shown("gee.mm.dd h:mm AM/PM", "1989-01-07T13:05:00"), "S64.01.07 1:05 PM");
    }
}
