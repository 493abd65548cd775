//! TeX's registers, parameters and codes, as Lua reads and assigns them.

use mlua::{IntoLuaMulti, Lua, MultiValue, Result, Value};
use rjtex_model::{Bank, CodeTable, GlueSpec, Meaning, Order, Scaled, Slot, Token};
use rjtex_read::Value as TexValue;

use super::host::{Host, refuse};
use crate::jfm::round;
use crate::parameters;
use crate::primitives::{General, Table};
use crate::settings::table;

enum Place {
    Variable(Bank, Slot),
    /// With the largest value that it may have, if there is one.
    Code(CodeTable, u32, Option<i32>),
}

const LAST_CHARACTER: i32 = 0x10_FFFF;

impl Host<'_, '_> {
    /// The number of the register or attribute that a control sequence names.
    pub fn register_number(&self, name: &str) -> Option<u32> {
        match self.meaning(name) {
            Meaning::Variable(_, slot) => slot.register_number(),
            Meaning::GivenChar(number) => Some(number),
            Meaning::GivenMathChar(code) => code.short().try_into().ok(),
            Meaning::Extension(_, number) if let Some((General::GivenAttribute, number)) = General::decode(number) => {
                Some(number)
            }
            _ => None,
        }
    }

    fn number(&self, key: &Value, last: i32) -> Result<u32> {
        let number = match key {
            Value::String(name) => self.register_number(&name.to_string_lossy()),
            Value::Integer(number) => u32::try_from(*number).ok(),
            Value::Number(number) => u32::try_from(*number as i64).ok(),
            _ => None,
        };
        match number.filter(|&number| number <= last.cast_unsigned()) {
            Some(number) => Ok(number),
            None => refuse(format!("'{}' names no register or character", key.to_string()?)),
        }
    }

    fn place(&self, kind: &str, key: &Value) -> Result<Place> {
        let name = key.as_string().map(|name| name.to_string_lossy());
        let code = |table, last_value| Ok(Place::Code(table, self.number(key, LAST_CHARACTER)?, last_value));
        let bank = match kind {
            "catcode" => return code(CodeTable::Category, Some(15)),
            "lccode" => return code(CodeTable::Lowercase, Some(LAST_CHARACTER)),
            "uccode" => return code(CodeTable::Uppercase, Some(LAST_CHARACTER)),
            "sfcode" => return code(CodeTable::SpaceFactor, Some(0x7FFF)),
            "attribute" => {
                return match name.map(|name| self.meaning(&name)) {
                    // LuaTeX-ja's own attributes, such as \jfam, are parameters here.
                    Some(Meaning::Variable(bank, slot)) if slot.register_number().is_none() => {
                        Ok(Place::Variable(bank, slot))
                    }
                    _ => code(table::ATTRIBUTE, None),
                };
            }
            "parameter" => {
                return match name.and_then(|name| self.scanner.state.primitive_called(&name)) {
                    Some(Meaning::Variable(bank, slot)) => Ok(Place::Variable(bank, slot)),
                    _ => refuse(format!("rjtex does not support tex.{}", key.to_string()?)),
                };
            }
            "count" => Bank::Int,
            "dimen" => Bank::Dimen,
            "skip" => Bank::Glue,
            _ => Bank::Tokens,
        };
        match name.map(|name| self.meaning(&name)) {
            Some(Meaning::Variable(own, slot)) if own == bank => Ok(Place::Variable(bank, slot)),
            Some(_) => refuse(format!("'{}' is not a \\{} register", key.to_string()?, bank.register_name())),
            None => Ok(Place::Variable(bank, Slot::register(self.number(key, u16::MAX.into())? as u16))),
        }
    }

    pub fn get(&mut self, lua: &Lua, kind: &str, key: &Value) -> Result<MultiValue> {
        let state = &self.scanner.state;
        match key.as_string().filter(|_| kind == "parameter").map(|name| name.to_string_lossy()).as_deref() {
            Some("jobname") => return self.scanner.files.job_name.as_deref().into_lua_multi(lua),
            Some("inputlineno") => return self.scanner.line().into_lua_multi(lua),
            Some("currentgrouplevel") => return state.groups().len().into_lua_multi(lua),
            _ => {}
        }
        match self.place(kind, key)? {
            Place::Code(table, code, _) => state.code(table, code).into_lua_multi(lua),
            Place::Variable(bank, slot) => match TexValue::of_variable(state, bank, slot) {
                TexValue::Glue(glue) | TexValue::MuGlue(glue) => {
                    let orders = [glue.stretch_order, glue.shrink_order].map(|order| order as u8);
                    (glue.width.0, glue.stretch.0, glue.shrink.0, orders[0], orders[1]).into_lua_multi(lua)
                }
                TexValue::Tokens(list) => state.show_tokens(state.lists.get_or_empty(list)).into_lua_multi(lua),
                number => number.as_int().into_lua_multi(lua),
            },
        }
    }

    pub fn set(&mut self, lua: &Lua, kind: &str, is_global: bool, key: &Value, values: MultiValue) -> Result<()> {
        let scope = parameters::scope(self.scanner, is_global);
        let value = |index: usize| values.get(index).cloned().unwrap_or(Value::Nil);
        let int = |index| lua.unpack::<f64>(value(index)).map(|number| round(number).0);
        match self.place(kind, key)? {
            Place::Code(_, _, Some(last)) if !(0..=last).contains(&int(0)?) => {
                return refuse(format!("a {kind} is between 0 and {last}"));
            }
            Place::Code(table, code, _) => self.scanner.set_code(table, code, int(0)?, scope),
            Place::Variable(Bank::Int, slot) => self.scanner.set_int(slot, int(0)?, scope),
            Place::Variable(Bank::Dimen, slot) => {
                let length = self.as_length(lua, value(0))?;
                self.scanner.set_dimen(slot, length, scope);
            }
            Place::Variable(bank @ (Bank::Glue | Bank::MuGlue), slot) => {
                let order = |index| Order::ALL.get(int(index).unwrap_or(0) as usize).copied().unwrap_or_default();
                let glue = GlueSpec::fixed(self.as_length(lua, value(0))?)
                    .plus(self.as_length(lua, value(1))?, order(3))
                    .minus(self.as_length(lua, value(2))?, order(4));
                match bank {
                    Bank::Glue => self.scanner.set_glue(slot, glue, scope),
                    _ => self.scanner.set_mu_glue(slot, glue, scope),
                }
            }
            Place::Variable(Bank::Tokens, slot) => {
                let text: String = lua.unpack(value(0))?;
                let tokens: Vec<Token> = text.chars().map(|character| self.scanner.token_of_char(character)).collect();
                let list = (!tokens.is_empty()).then(|| self.scanner.state.lists.add(&tokens));
                self.scanner.set_tokens(slot, list, scope);
            }
        }
        Ok(())
    }

    /// From scaled points, or from text such as `"2pt"`.
    fn as_length(&mut self, lua: &Lua, value: Value) -> Result<Scaled> {
        let length = match value {
            Value::String(text) => return self.length(&text.to_string_lossy()),
            number => round(lua.unpack::<Option<f64>>(number)?.unwrap_or(0.0)),
        };
        if length.0.unsigned_abs() > Scaled::MAX_DIMEN.0.unsigned_abs() {
            refuse("the length is too large")
        } else {
            Ok(length)
        }
    }

    pub fn box_size(&self, key: &Value) -> Result<(Option<i32>, Option<i32>, Option<i32>)> {
        let found = self.scanner.state.box_register(self.number(key, u16::MAX.into())? as u16);
        Ok((found.map(|found| found.width.0), found.map(|found| found.height.0), found.map(|found| found.depth.0)))
    }
}
