//! Adding up, rounding and writing amounts. minijinja's own filters for numbers are replaced by exact ones.

use minijinja::value::{Kwargs, Rest, ValueOrKwargs};
use minijinja::{Environment, State, Value, filters};

use super::field;
use crate::fill::values::{Operand, Result, invalid};
use crate::fill::{Session, operators};
use crate::number::{MOST_DIGITS, Number, Rounding};

pub(super) fn add_to(environment: &mut Environment) {
    environment
        .add_filter("number", |state: &State, value: &Value| Session::of(state)?.needed_number(value).map(Value::from));
    environment.add_filter("total", total);
    environment.add_filter("sum", sum);
    environment.add_filter("comma", |state: &State, value: &Value, places| amount(state, value, places, ""));
    environment.add_filter("yen", |state: &State, value: &Value, places| amount(state, value, places, "￥"));
    for (name, usual) in [
        ("round", Rounding::Nearest),
        ("四捨五入", Rounding::Nearest),
        ("round_down", Rounding::Down),
        ("切り捨て", Rounding::Down),
        ("round_up", Rounding::Up),
        ("切り上げ", Rounding::Up),
    ] {
        environment.add_filter(name, move |state: &State, value: &Value, places, method: Option<&str>, options| {
            round(state, value, (places, method, options), usual)
        });
    }
    environment.add_filter("int", |state: &State, value: &Value, default, base: Option<u32>, options: Kwargs| {
        match Session::of(state)?.operand(value).number().filter(|_| base.is_none() && !options.has("base")) {
            Some(number) => Ok(number.rounded(0, Rounding::Down).into()),
            None => filters::int(state, value, default, base, options),
        }
    });
    environment.add_filter("float", |state: &State, value: &Value, default, options| {
        match Session::of(state)?.operand(value).number() {
            Some(number) => Ok(number.clone().into()),
            None => filters::float(state, value, default, options),
        }
    });
    environment.add_filter("abs", |state: &State, value: &Value| {
        Session::of(state)?.needed_number(value).map(|number| Value::from(number.abs()))
    });
    environment.add_filter("format", format);
}

pub(super) fn rounding(name: &str) -> Result<Rounding> {
    Ok(match name {
        "nearest" | "common" | "四捨五入" => Rounding::Nearest,
        "down" | "切り捨て" => Rounding::Down,
        "up" | "切り上げ" => Rounding::Up,
        "floor" => Rounding::Floor,
        "ceil" => Rounding::Ceiling,
        _ => return Err(invalid(format!("One rounds \"down\", \"up\" or to the \"nearest\", not \"{name}\""))),
    })
}

fn checked_places(places: i32) -> Result<i32> {
    if places.unsigned_abs() > MOST_DIGITS { Err(invalid("There are too many decimal places")) } else { Ok(places) }
}

fn round(
    state: &State,
    value: &Value,
    (places, method, options): (Option<i32>, Option<&str>, Kwargs),
    usual: Rounding,
) -> Result<Value> {
    let places = checked_places(places.or(options.get("precision")?).unwrap_or(0))?;
    let method = method.or(options.get("method")?).map_or(Ok(usual), rounding)?;
    options.assert_all_used()?;
    Ok(Session::of(state)?.needed_number(value)?.rounded(places, method).into())
}

/// The exact sum of a list, or of a column of rows.
fn total(state: &State, items: &Value, column: Option<&str>) -> Result<Value> {
    let session = Session::of(state)?;
    let numbers = items.try_iter()?.map(|item| Ok(session.number(&field(&item, column)?)?.unwrap_or_default()));
    numbers.sum::<Result<Number>>().map(Value::from)
}

fn sum(state: &State, items: &Value, column: Option<&str>, start: Option<Value>, options: Kwargs) -> Result<Value> {
    let (column, start) = (column.or(options.get("attribute")?), start.or(options.get("start")?));
    options.assert_all_used()?;
    let (session, mut sum) = (Session::of(state)?, start.unwrap_or(0.into()));
    for item in items.try_iter()? {
        let term = field(&item, column)?;
        if !term.is_undefined() {
            sum = operators::calculate(&session, &sum, "+", &term)?;
        }
    }
    Ok(sum)
}

fn amount(state: &State, value: &Value, places: Option<u8>, currency: &str) -> Result<String> {
    let Some(number) = Session::of(state)?.number(value)? else { return Ok(String::new()) };
    Ok(number.grouped(places.map_or_else(|| Session::places(value, &number), u32::from), currency))
}

/// `%.2f` rounds a binary fraction, and a half to the even side. So each such argument is rounded beforehand.
fn format(state: &mut State, pattern: &Value, Rest(arguments): Rest<ValueOrKwargs>) -> Result<Value> {
    let (session, text) = (Session::of(state)?, pattern.as_str().unwrap_or_default().replace("%%", ""));
    let mut fields = text.split('%').skip(1).map(|field| field.find(char::is_alphabetic).map(|end| &field[..=end]));
    let prepared = arguments.into_iter().map(|argument| {
        let (field, value) = (fields.next().flatten().unwrap_or_default(), argument.into_value());
        let places =
            field.strip_suffix('f').map(|field| field.split_once('.').map_or(Ok(6), |(_, places)| places.parse()));
        match (session.operand(&value), places) {
            (Operand::Number(number) | Operand::Numeral(number), Some(Ok(places))) => {
                Ok(number.rounded(checked_places(places)?, Rounding::Nearest).to_float().into())
            }
            (Operand::Number(number), _) if !field.ends_with('s') => {
                Ok(number.whole().map_or_else(|| number.to_float().into(), Value::from))
            }
            _ => Ok(value),
        }
    });
    let prepared = prepared.collect::<Result<Vec<Value>>>()?;
    let (rest,) = minijinja::value::from_args(&prepared)?;
    filters::format(state, pattern, rest)
}
