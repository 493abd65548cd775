//! Subfont definitions, which cut a large character set into fonts of 256 characters.

fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => u32::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

/// The code in the large set of each character of a subfont. `None` if the file does not define it.
///
/// A line has the subfont's name, and then codes, ranges such as `0x20_0x7E`, and positions such as `161:`.
pub(super) fn codes_of(definitions: &str, subfont: &str) -> Option<Vec<Option<u32>>> {
    let lines = definitions.lines().map(|line| line.split('#').next().unwrap_or_default().trim_end());
    let text = Vec::from_iter(lines).join("\n").replace("\\\n", " ").replace(':', ": ");
    let mut lines = text.lines().map(str::split_ascii_whitespace);
    let words = lines.find_map(|mut words| (words.next() == Some(subfont)).then_some(words))?;
    let (mut codes, mut position) = (vec![None; 256], 0);
    for word in words {
        if let Some(next) = word.strip_suffix(':') {
            position = number(next)? as usize;
            continue;
        }
        let (first, last) = word.split_once('_').unwrap_or((word, word));
        for code in number(first)?..=number(last)? {
            *codes.get_mut(position)? = Some(code);
            position += 1;
        }
    }
    Some(codes)
}

#[cfg(test)]
mod tests {
    #[test]
    fn positions_ranges_and_continued_lines() {
        let codes = super::codes_of("# two\n00 1\n01 2:0x3042_0x3043 \\\n 010 # eight\n", "01").unwrap();
        assert_eq!(codes[..6], [None, None, Some(0x3042), Some(0x3043), Some(8), None]);
        assert_eq!(super::codes_of("00 0_4000000000", "00"), None);
    }
}
