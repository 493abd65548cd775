//! A template's values as texts and as numbers.

use std::fmt;
use std::sync::Arc;

use minijinja::value::{Object, ObjectRepr, ValueKind};
use minijinja::{Error, ErrorKind, Value};

use super::Session;
use crate::data::Content;
use crate::filters::dates;
use crate::number::{Number, Rounding};

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, message.into())
}

/// Only a number that neither an integer nor fifteen digits can hold becomes an object.
impl Object for Number {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{self}")
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number.whole() {
            Some(whole) => i64::try_from(whole).map_or_else(|_| whole.into(), Self::from),
            None if Number::of_float(number.to_float()).as_ref() == Some(&number) => number.to_float().into(),
            None => Self::from_object(number),
        }
    }
}

/// A value as operators take it.
pub(crate) enum Operand {
    Number(Number),
    /// In days.
    Date(Number),
    /// A text cell that reads as a number.
    Numeral(Number),
    Other,
}

impl Operand {
    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) | Self::Date(number) | Self::Numeral(number) => Some(number),
            Self::Other => None,
        }
    }
}

fn bare_number(value: &Value) -> Option<Number> {
    match value.kind() {
        ValueKind::Number if value.is_integer() => i128::try_from(value.clone()).ok().map(Number::from),
        ValueKind::Number => Number::of_float(f64::try_from(value.clone()).ok()?),
        _ => value.downcast_object_ref().cloned(),
    }
}

/// A day has 86,400 seconds, which fifteen digits cannot hold: 8:20 would be a little less than 25/3 hours.
fn days(value: f64) -> Number {
    Number(Number::from((value * dates::DAY * 1000.0).round() as i128).0 / Number::from(86_400_000).0)
}

impl Session {
    /// What a value prints as.
    pub fn text(&self, value: &Value) -> Result<String> {
        let text = match value.kind() {
            ValueKind::Undefined => return Err(ErrorKind::UndefinedError.into()),
            ValueKind::None => String::new(),
            ValueKind::Number if !value.is_integer() => {
                bare_number(value).ok_or_else(|| invalid("This number is too large"))?.to_string()
            }
            ValueKind::Seq | ValueKind::Map | ValueKind::Iterable => {
                return Err(invalid(
                    "This is a list or an object, which has no text; use a loop, `join' or one of its fields",
                ));
            }
            _ => value.to_string(),
        };
        self.check(value, &text).map(|()| text)
    }

    pub fn operand(&self, value: &Value) -> Operand {
        let Some(text) = value.as_str() else { return bare_number(value).map_or(Operand::Other, Operand::Number) };
        let operand = self.source(value).and_then(|source| match source.content {
            Content::Number(number) => Number::of_float(number).map(Operand::Number),
            Content::Date(serial) => Some(Operand::Date(days(serial))),
            Content::Text => Number::parse(text).map(Operand::Numeral),
            Content::Error | Content::Uncalculated => None,
        });
        operand.unwrap_or(Operand::Other)
    }

    /// The number that a filter takes a value for. `None` for an empty cell.
    pub fn number(&self, value: &Value) -> Result<Option<Number>> {
        if let Operand::Number(number) | Operand::Date(number) | Operand::Numeral(number) = self.operand(value) {
            return Ok(Some(number));
        }
        let text = self.text(value)?;
        let parse = |text| Number::parse(text).ok_or_else(|| self.blame(value, format!("`{text}' is not a number")));
        Some(text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()
    }

    pub fn needed_number(&self, value: &Value) -> Result<Number> {
        self.number(value)?.ok_or_else(|| self.blame(value, "An empty cell is not a number"))
    }

    /// How many decimals a value is written with. A cell's format counts unless it also scales the number.
    pub fn places(value: &Value, number: &Number) -> u32 {
        let fits =
            |(shown, places): &(Number, u32)| shown.abs() == number.rounded(*places as i32, Rounding::Nearest).abs();
        let written = value.as_str().and_then(Number::parse_with_places).filter(fits);
        written.map_or_else(|| number.places(), |(_, places)| places)
    }

    /// A date's value, or else that of a text which reads as one.
    pub fn time(&self, value: &Value) -> Option<jiff::civil::DateTime> {
        match self.source(value).map(|source| source.content) {
            Some(Content::Date(serial)) => dates::time_of_serial(serial),
            _ => dates::parse(&self.text(value).ok()?),
        }
    }
}
