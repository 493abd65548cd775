//! Ordering numbers and dates by their values, where minijinja's filters would order the texts of their cells.

use minijinja::value::Kwargs;
use minijinja::{Environment, State, Value, filters};

use super::{dates, field};
use crate::fill::values::{Operand, Result};
use crate::fill::{Session, operators};
use crate::number::Number;

/// An item, with a key for each attribute. An empty cell has none, and comes first.
type Keyed = (Vec<Option<Number>>, Value);

pub(super) fn add_to(environment: &mut Environment) {
    environment.add_filter("sort", |state: &State, items: Value, options: Kwargs| {
        let Some(mut keyed) = keyed(state, &items, &options)? else { return filters::sort(state, items, options) };
        let is_reversed = options.get::<Option<bool>>("reverse")? == Some(true);
        keyed.sort_by(|one, other| if is_reversed { other.0.cmp(&one.0) } else { one.0.cmp(&other.0) });
        Ok(keyed.into_iter().map(|(_, item)| item).collect())
    });
    environment.add_filter("min", |state: &State, items: Value, options: Kwargs| {
        let least = filled(state, &items, &options)?.min_by(|one, other| one.0.cmp(&other.0));
        least.map_or_else(|| filters::min(state, items, options), |(_, item)| Ok(item))
    });
    environment.add_filter("max", |state: &State, items: Value, options: Kwargs| {
        let greatest = filled(state, &items, &options)?.min_by(|one, other| other.0.cmp(&one.0));
        greatest.map_or_else(|| filters::max(state, items, options), |(_, item)| Ok(item))
    });
}

fn filled(state: &State, items: &Value, options: &Kwargs) -> Result<impl Iterator<Item = Keyed> + use<>> {
    Ok(keyed(state, items, options)?.into_iter().flatten().filter(|(keys, _)| keys.iter().all(Option::is_some)))
}

/// `None` if minijinja's own order is the right one.
fn keyed(state: &State, items: &Value, options: &Kwargs) -> Result<Option<Vec<Keyed>>> {
    let (session, Ok(items)) = (Session::of(state)?, items.try_iter()) else { return Ok(None) };
    session.mind_the_time()?;
    let paths = match options.get::<Option<&str>>("attribute")? {
        Some(list) => list.split(',').map(|path| Some(path.trim())).collect(),
        None => vec![None],
    };
    let (mut keyed, mut is_by_value): (Vec<Keyed>, _) = (items.map(|item| (Vec::new(), item)).collect(), false);
    for path in paths {
        let values = Vec::from_iter(keyed.iter().map(|(_, item)| field(item, path).unwrap_or_default()));
        let keys = by_value(&session, &values).inspect(|_| is_by_value = true).unwrap_or_else(|| by_rank(&values));
        keyed.iter_mut().zip(keys).for_each(|((keys, _), key)| keys.push(key));
    }
    Ok(is_by_value.then_some(keyed))
}

/// If all the values are dates, or all are numbers.
fn by_value(session: &Session, values: &[Value]) -> Option<Vec<Option<Number>>> {
    let all = |key: &dyn Fn(&Value) -> Option<Number>| {
        let is_empty = |value: &Value| value.is_none() || value.as_str() == Some("");
        values.iter().map(|value| key(value).map(Some).or(is_empty(value).then_some(None))).collect::<Option<Vec<_>>>()
    };
    all(&|value| Number::of_float(dates::serial_of(session.time(value)?))).or_else(|| {
        let keys = all(&|value| session.operand(value).number().cloned())?;
        let numeral = values
            .iter()
            .map(|value| (value, session.operand(value)))
            .find(|(_, operand)| matches!(operand, Operand::Numeral(_)));
        numeral.inspect(|(value, operand)| operators::admit_numeral(session, value, operand));
        Some(keys)
    })
}

fn by_rank(values: &[Value]) -> Vec<Option<Number>> {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.clone(), |text| text.to_lowercase().into());
    let mut sorted = Vec::from_iter(values.iter().map(plain));
    sorted.sort();
    values
        .iter()
        .map(plain)
        .map(|value| Some((sorted.partition_point(|known| *known < value) as i128).into()))
        .collect()
}
