//! What links, bookmarks and the opening of the file lead to.

use rjtex_execute::Engine;
use rjtex_model::Flow;
use rjtex_page::ObjectNumber;

use super::{choice, optional_int, optional_text, text};
use crate::LuaTex;

pub(super) enum Action {
    /// The document's own code.
    User(String),
    /// An action dictionary.
    GoTo(String),
}

impl Action {
    pub fn code(&self) -> &str {
        let (Self::User(code) | Self::GoTo(code)) = self;
        code
    }
}

/// Text as a PDF string, unless it is spelt as one already.
pub(super) fn pdf_string(text: &str) -> String {
    let digits = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    let is_hexadecimal = digits.is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
    if is_hexadecimal || text.starts_with('(') && text.ends_with(')') { text.into() } else { format!("({text})") }
}

pub(super) fn scan_positive(engine: &mut Engine, what: &str) -> Flow<u32> {
    match engine.scan().int()? {
        number @ 1.. => Ok(number.cast_unsigned()),
        number => engine.reader.fail(&format!("The number of a {what} must be positive, not {number}")),
    }
}

pub(super) fn scan(dialect: &LuaTex, engine: &mut Engine) -> Flow<Action> {
    if engine.scan().keyword("user")? {
        return text(engine).map(Action::User);
    } else if !engine.scan().keyword("goto")? {
        return engine.reader.fail("A PDF action must begin with `user' or `goto'");
    }
    let file = optional_text(engine, "file")?;
    // A structure destination is an alternative to the ordinary one that follows.
    let structure = match engine.scan().keyword("struct")? {
        true if file.is_empty() => format!("/SD {} 0 R", scan_structure_destination(dialect, engine)?.0),
        true => format!("/SD {}", text(engine)?),
        false => String::new(),
    };
    let target = scan_target(dialect, engine, !file.is_empty())?;
    let window = choice(engine, &[("newwindow", "/NewWindow true"), ("nonewwindow", "/NewWindow false")])?;
    if window.is_some() {
        engine.scan().optional_space()?;
    }
    Ok(Action::GoTo(match file.as_str() {
        "" => format!("<</S/GoTo/D {target}{structure}>>"),
        file => format!("<</S/GoToR/F{}{}/D {target}{structure}>>", pdf_string(file), window.unwrap_or_default()),
    }))
}

pub(super) fn scan_structure_destination(dialect: &LuaTex, engine: &mut Engine) -> Flow<ObjectNumber> {
    let label = match optional_int(engine, "num")? {
        Some(number) => number.to_string(),
        None if engine.scan().keyword("name")? => format!("({})", text(engine)?),
        None => return engine.reader.fail("A destination needs `num' or `name'"),
    };
    Ok(dialect.pdf.borrow_mut().structure_destination(label))
}

fn scan_target(dialect: &LuaTex, engine: &mut Engine, is_remote: bool) -> Flow<String> {
    if engine.scan().keyword("page")? {
        let (page, view) = (scan_positive(engine, "page")?, text(engine)?);
        Ok(match is_remote {
            true => format!("[{} {view}]", page - 1),
            false => format!("[{} 0 R {view}]", dialect.pdf.borrow_mut().page_object(page).0),
        })
    } else if engine.scan().keyword("name")? {
        Ok(format!("({})", text(engine)?))
    } else if !is_remote && engine.scan().keyword("num")? {
        let destination = scan_positive(engine, "destination")?;
        Ok(format!("{} 0 R", dialect.pdf.borrow_mut().destination_object(destination).0))
    } else {
        engine.reader.fail("A `goto' action needs `page', `name' or, within this file, `num'")
    }
}
