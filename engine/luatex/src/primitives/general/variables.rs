//! The primitives that assign, and those that have a value.

use rjtex_model::{Flow, Meaning, Scope};
use rjtex_read::{Scanner, Value};

use super::General;
use crate::primitives::Table;
use crate::settings::table;
use crate::{LuaTex, VERSION};

pub(super) fn assign(scanner: &mut Scanner, primitive: General, operand: u32, scope: Scope) -> Flow {
    match primitive {
        General::AttributeDef => define(scanner, General::GivenAttribute, scope),
        General::LuaDef => define(scanner, General::GivenLuaFunction, scope),
        _ => {
            let number = attribute(scanner, primitive, operand)?;
            scanner.optional_equals()?;
            scanner.int().map(|value| scanner.set_code(table::ATTRIBUTE, number, value, scope))
        }
    }
}

fn define(scanner: &mut Scanner, given: General, scope: Scope) -> Flow {
    let name = scanner.name_to_define()?;
    scanner.define(name, Meaning::Relax, scope);
    scanner.optional_equals()?;
    scanner.register().map(|number| scanner.define(name, given.meaning(number.into()), scope))
}

fn attribute(scanner: &mut Scanner, primitive: General, operand: u32) -> Flow<u32> {
    if primitive == General::GivenAttribute { Ok(operand) } else { scanner.register().map(u32::from) }
}

pub(super) fn value(dialect: &LuaTex, scanner: &mut Scanner, primitive: General, operand: u32) -> Flow<Value> {
    Ok(Value::Int(match primitive {
        General::Version => VERSION,
        General::RandomSeed => dialect.random(&scanner.state).seed(),
        General::FontId => scanner.font()?.0.into(),
        _ => attribute(scanner, primitive, operand).map(|number| scanner.state.code(table::ATTRIBUTE, number))?,
    }))
}
