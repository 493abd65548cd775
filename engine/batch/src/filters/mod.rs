//! The filters for Japanese reports. Those that format a number or a date leave an empty cell empty.

mod amounts;
mod codes;
pub(crate) mod dates;
pub(crate) mod numerals;
mod order;
mod tax;
pub(crate) mod widths;

use minijinja::{Environment, State, Value};

use self::dates::DateFormat;
use self::numerals::Style;
use crate::fill::values::{Operand, Result, invalid};
use crate::fill::{Session, lookup};
use crate::literal;

pub(crate) fn add_to(environment: &mut Environment) {
    amounts::add_to(environment);
    codes::add_to(environment);
    order::add_to(environment);
    environment.add_filter("rate", tax::rate);
    environment.add_filter("tax", tax::tax);
    environment.add_filter("lookup", lookup::lookup);
    environment.add_filter("date", |state: &State, value: &Value, code: Option<&str>| {
        date(state, value, code.unwrap_or("yyyy年m月d日"))
    });
    environment.add_filter("wareki", |state: &State, value: &Value, code: Option<&str>| {
        date(state, value, &format!("[$-x-gannen]{}", code.unwrap_or("ggge年m月d日")))
    });
    environment.add_filter("kansuji", kansuji);
    environment.add_filter("daiji", |state: &State, value: &Value| kansuji(state, value, Some("formal")));
    environment
        .add_filter("zenkaku", |state: &State, value: &Value| text(state, value).map(|text| widths::full(&text)));
    environment
        .add_filter("hankaku", |state: &State, value: &Value| text(state, value).map(|text| widths::half(&text)));
    environment.add_filter("url", |state: &State, value: &Value| {
        text(state, value).map(|text| Value::from_safe_string(literal::url(&text)))
    });
    environment.add_function("fail", fail);
}

fn text(state: &State, value: &Value) -> Result<String> {
    Session::of(state)?.text(value)
}

/// An item itself, or the field to which a path such as `顧客.名前` leads in it.
fn field(item: &Value, path: Option<&str>) -> Result<Value> {
    let Some(path) = path else { return Ok(item.clone()) };
    match item.get_attr(path)? {
        found if !found.is_undefined() => Ok(found),
        _ => path.split('.').try_fold(item.clone(), |outer, name| match name.parse() {
            Ok(index) => outer.get_item_by_index(index),
            Err(_) => outer.get_attr(name),
        }),
    }
}

/// Fails the record, naming the cell that is to blame.
fn fail(state: &State, message: &str, cell: Option<&Value>) -> Result<Value> {
    let Some(cell) = cell else { return Err(invalid(message)) };
    Err(Session::of(state)?.blame(cell, format!("`{cell}': {message}")))
}

fn date(state: &State, value: &Value, code: &str) -> Result<String> {
    let format = DateFormat::parse(code).ok_or_else(|| invalid(format!("`{code}' is not a format for dates")))?;
    let session = Session::of(state)?;
    let text = session.text(value)?;
    match session.time(value).or_else(|| dates::parse_month(&text).filter(|_| !format.shows_day())) {
        Some(time) => Ok(format.show(time)),
        None if text.trim().is_empty() => Ok(String::new()),
        None => Err(session
            .blame(value, format!("`{text}' is not a date with its year first, such as 2026/4/1 or 令和8年4月1日"))),
    }
}

fn kansuji(state: &State, value: &Value, style: Option<&str>) -> Result<String> {
    let style = match style {
        None => Style::Spoken,
        Some("digits") => Style::Digits,
        Some("formal") => Style::Formal,
        Some(other) => {
            return Err(invalid(format!("kansuji has the styles \"digits\" and \"formal\", not \"{other}\"")));
        }
    };
    let session = Session::of(state)?;
    let text = session.text(value)?;
    // A format may leave a number's sign to its colour.
    let lacks_sign = !text.contains(['-', '−', '△', '▲', '('])
        && matches!(session.operand(value), Operand::Number(number) if number.is_negative());
    Ok(numerals::in_text(&if lacks_sign { format!("-{text}") } else { text }, style))
}
