//! JSON: an array of objects, or objects one after another.

use std::sync::Arc;

use serde_json::Value;
use serde_json::value::RawValue;

use super::store::Fields;
use super::{Flaw, Records};

pub(super) fn begins(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{') || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']))
}

pub(super) fn read(text: &str) -> Result<Records, Flaw> {
    let mut records = Records::default();
    if text.trim_start().starts_with('[') {
        let items: Vec<&RawValue> = serde_json::from_str(text).map_err(flaw)?;
        for (number, item) in (1..).zip(items) {
            add(&mut records, number, item.get()).map_err(|error| Flaw::new(None, error))?;
        }
    } else if text.lines().filter(|line| !line.trim().is_empty()).take(2).any(is_object) {
        // In JSON Lines a damaged line fails alone.
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            if let Err(error) = add(&mut records, number, line) {
                records.push(number, &Fields::Json(line.into()), Some(flaw(error).message));
            }
        }
    } else {
        for (number, item) in (1..).zip(serde_json::Deserializer::from_str(text).into_iter::<&RawValue>()) {
            item.and_then(|item| add(&mut records, number, item.get())).map_err(flaw)?;
        }
    }
    Ok(records)
}

fn is_object(text: &str) -> bool {
    serde_json::from_str::<Value>(text).is_ok_and(|value| value.is_object())
}

fn flaw(error: serde_json::Error) -> Flaw {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Flaw::new(error.line().max(1), format!("This is not valid JSON: {cause}, in column {}", error.column()))
}

pub(super) fn add(records: &mut Records, number: usize, text: &str) -> serde_json::Result<()> {
    let value: Value = serde_json::from_str(text)?;
    for name in value.as_object().into_iter().flat_map(|fields| fields.keys()) {
        if !records.heading.names.contains(name) {
            Arc::make_mut(&mut records.heading).names.push(name.clone());
        }
    }
    note_keys(records, &value);
    let fault = (!value.is_object()).then(|| "A record must be an object".into());
    records.push(number, &Fields::Json(text.trim().into()), fault);
    Ok(())
}

fn note_keys(records: &mut Records, value: &Value) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| note_keys(records, item)),
        Value::Object(fields) => {
            for (name, field) in fields {
                records.keys.insert(name.clone());
                note_keys(records, field);
            }
        }
        _ => {}
    }
}
