//! Reading the entries. One that is faulty is left out.

use std::cell::Cell;

use super::pages::PageReader;
use super::{LEVELS, Mention, Term};
use crate::style::Style;
use crate::{Report, Switches, Task, is_blank, lines, lossy};

pub(super) fn read<'a>(task: &'a Task, style: &Style, report: &mut Report) -> Vec<Mention<'a>> {
    let (mut mentions, mut pages) = (Vec::new(), PageReader::new(task, style));
    for file in &task.entries {
        let text = task.text_of(file);
        for (line, text) in lines(&text).filter(|(_, text)| !text.trim_ascii().is_empty()) {
            let mention = arguments(text, style, task.switches).and_then(|(key, page)| {
                let (terms, encapsulator) = fields(&key, style, task.switches)?;
                let (page, is_repeated) = (pages.read(page)?, Cell::new(false));
                Ok(Mention { terms, encapsulator, page, file: &file.name, line, is_repeated })
            });
            mentions.extend(mention.inspect_err(|fault| report.errors.push(format!("{}:{line}: {fault}", file.name))));
        }
    }
    mentions
}

/// The key, still with its quotes, and the page.
fn arguments<'a>(line: &'a [u8], style: &Style, switches: Switches) -> Result<(Vec<u8>, &'a [u8]), String> {
    let (keyword, rest) = line.split_at(line.iter().position(|&byte| byte == style.opener).unwrap_or(line.len()));
    if !keyword.iter().filter(|&&byte| !is_blank(byte)).eq(&style.keyword) {
        return Err(format!("Unknown index keyword {}", lossy(keyword)));
    }
    let (mut rest, mut key, mut depth) = (rest.get(1..).unwrap_or_default(), Vec::new(), 0);
    loop {
        match *rest.split_off_first().ok_or("Incomplete first argument")? {
            byte if byte == style.quote || byte == style.escape => {
                key.push(byte);
                key.extend(rest.split_off_first());
            }
            byte if byte == style.closer && depth == 0 => break,
            byte if is_blank(byte) && switches.compresses_blanks => {
                key.extend(key.last().is_some_and(|&last| !is_blank(last)).then_some(b' '));
            }
            byte => {
                depth += i32::from(byte == style.opener) - i32::from(byte == style.closer);
                key.push(byte);
            }
        }
    }
    key.pop_if(|last| switches.compresses_blanks && *last == b' ');
    let page = rest.trim_ascii().strip_prefix(&[style.opener]).and_then(|rest| rest.strip_suffix(&[style.closer]));
    let is_one_word = |page: &&[u8]| !page.iter().any(|&byte| is_blank(byte) || byte == style.closer);
    Ok((key, page.map(<[u8]>::trim_ascii).filter(is_one_word).ok_or("Illegal second argument")?))
}

fn fields(mut key: &[u8], style: &Style, switches: Switches) -> Result<([Term; LEVELS], Vec<u8>), String> {
    let (mut terms, mut encapsulator) = (<[Term; LEVELS]>::default(), Vec::new());
    let (mut level, mut is_shown) = (0, false);
    terms[0].key = field(&mut key, style, switches);
    while let Some(&sign) = key.split_off_first() {
        let text = field(&mut key, style, switches);
        match key.first() {
            None if sign == style.encap => encapsulator = text,
            _ if sign == style.actual && !is_shown => (terms[level].shown, is_shown) = (text, true),
            _ if sign == style.level && level + 1 < LEVELS => {
                (level, is_shown) = (level + 1, false);
                terms[level].key = text;
            }
            next => {
                let extra = next.filter(|_| sign == style.encap).unwrap_or(&sign);
                return Err(format!("Extra `{}' in the first argument", char::from(*extra)));
            }
        }
    }
    let depth = terms.iter().take_while(|term| !term.key.is_empty()).count();
    if depth == 0 || terms[depth..].iter().any(|term| *term != Term::default()) {
        return Err("Illegal null field".into());
    }
    terms.iter_mut().filter(|_| switches.is_german).for_each(spell_out_umlauts);
    Ok((terms, encapsulator))
}

/// Up to the next sign that is not quoted.
fn field(key: &mut &[u8], style: &Style, switches: Switches) -> Vec<u8> {
    if switches.compresses_blanks && key.first().copied().is_some_and(is_blank) {
        *key = &key[1..];
    }
    let (mut text, mut is_escaped) = (Vec::new(), false);
    while let Some(&byte) = key.first().filter(|byte| ![style.level, style.actual, style.encap].contains(byte)) {
        *key = &key[1..];
        text.extend(if byte == style.quote && !is_escaped { key.split_off_first().copied() } else { Some(byte) });
        is_escaped = byte == style.escape && !is_escaped;
    }
    text.pop_if(|last| switches.compresses_blanks && *last == b' ');
    text
}

/// `"a` is sorted as "ae", and `"s` as "ss".
fn spell_out_umlauts(term: &mut Term) {
    let typed = term.key.clone();
    for end in 2..=typed.len() {
        match term.key[end - 2..end] {
            [b'"', b's'] => term.key[end - 2] = b's',
            [b'"', vowel] if b"aouAOU".contains(&vowel) => term.key[end - 2..end].copy_from_slice(&[vowel, b'e']),
            _ => {}
        }
    }
    if term.shown.is_empty() && term.key != typed {
        term.shown = typed;
    }
}
