//! Finding the brace that an argument or a definition has run away from.

/// Where one is open: the number of its line, and that line up to and after the brace.
pub(super) type Opening<'a> = (u32, &'a str, &'a str);

/// Of the braces that are still open after these lines, the last one that follows `command`, or else just the last.
pub(super) fn unclosed<'a>(lines: impl Iterator<Item = &'a str>, command: &str) -> Option<Opening<'a>> {
    let mut open = Vec::new();
    for (number, line) in (1..).zip(lines) {
        let mut characters = line.char_indices();
        while let Some((at, character)) = characters.next() {
            match character {
                '\\' => _ = characters.next(),
                '%' => break,
                '{' => open.push((number, &line[..=at], &line[at + 1..])),
                '}' => _ = open.pop(),
                _ => {}
            }
        }
    }
    open.iter().rfind(|(_, before, _)| before.contains(command)).or(open.last()).copied()
}
