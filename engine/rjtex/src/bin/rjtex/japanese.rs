//! What the terminal is told, in Japanese where the user's locale is. The log stays TeX's.

use std::sync::LazyLock;

/// Lines of English, each followed by its Japanese. `{}` is any text, which goes to `{1}`, `{2}` and so on.
const CATALOGUE: &str = include_str!("japanese.txt");

/// `LC_ALL` counts on every system, so that a script can ask for English.
static IS_WANTED: LazyLock<bool> = LazyLock::new(|| {
    let overruling = std::env::var("LC_ALL").ok().filter(|locale| !locale.is_empty());
    overruling.or_else(sys_locale::get_locale).is_some_and(|locale| locale.starts_with("ja"))
});

/// Line by line. One that the catalogue lacks stays as it is.
pub fn localised(text: &str) -> String {
    if *IS_WANTED { Vec::from_iter(text.lines().map(in_japanese)).join("\n") } else { text.into() }
}

/// TeX's own words stay below, since those are what books and forums quote.
pub fn with_original(message: &str) -> String {
    Some(localised(message)).filter(|own| own != message).map_or(message.into(), |own| format!("{own}\n{message}"))
}

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    CATALOGUE.split("\n\n").filter_map(|entry| entry.trim().split_once('\n'))
}

fn in_japanese(line: &str) -> String {
    let (indent, sentence) = line.split_at(line.len() - line.trim_start().len());
    let translation = entries().find_map(|(english, japanese)| {
        let values = values(english, sentence.trim_end_matches('.'))?;
        let mut pieces = japanese.split('{');
        let filled = |piece: &str| match piece
            .split_once('}')
            .and_then(|(number, rest)| Some((values.get(number.parse::<usize>().ok()?.checked_sub(1)?)?, rest)))
        {
            Some((value, rest)) => format!("{value}{rest}"),
            None => format!("{{{piece}"),
        };
        Some(format!("{indent}{}{}", pieces.next()?, String::from_iter(pieces.map(filled))))
    });
    translation.unwrap_or(line.into())
}

fn values<'a>(pattern: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let parts = Vec::from_iter(pattern.split("{}"));
    let [first, between @ .., last] = &parts[..] else { return (pattern == text).then(Vec::new) };
    let (mut rest, mut values) = (text.strip_prefix(first)?.strip_suffix(last)?, Vec::new());
    for part in between {
        let value;
        (value, rest) = rest.split_once(part)?;
        values.push(value);
    }
    values.push(rest);
    Some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_entry_is_reached_and_keeps_its_values() {
        for (english, _) in entries() {
            let parts = Vec::from_iter(english.split("{}"));
            let sample = String::from_iter(parts.iter().zip('α'..).map(|(part, value)| format!("{part}{value}")));
            let (sample, count) = (&sample[..sample.len() - 'α'.len_utf8()], parts.len() - 1);
            let translation = in_japanese(sample);
            assert!(translation != sample && ('α'..).take(count).all(|value| translation.contains(value)), "{english}");
        }
    }
}
