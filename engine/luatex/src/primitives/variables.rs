//! The primitives that assign, and those that have a value.

use rjtex_build::Engine;
use rjtex_model::node::MathCode;
use rjtex_model::{CodeTable, Flow, Meaning, Scaled, Scope};
use rjtex_read::{Scanner, Value};

use super::{Primitive, decode, unknown};
use crate::settings::{Settings, table};
use crate::{LuaTex, VERSION};

pub(crate) fn assign(dialect: &LuaTex, engine: &mut Engine, number: u32, scope: Scope) -> Flow {
    let (primitive, operand) = decode(engine, number)?;
    let owner = primitive.name(engine);
    match primitive {
        Primitive::JapaneseFont => dialect.define_japanese_font(engine, owner, scope),
        Primitive::GlobalJapaneseFont => dialect.define_japanese_font(engine, owner, Scope::Global),
        Primitive::AttributeDef | Primitive::LuaDef | Primitive::UMathCharDef => {
            define(&mut engine.scan(), primitive, scope)
        }
        _ => set_code(&mut engine.scan(), primitive, operand, scope),
    }
}

fn define(scanner: &mut Scanner, primitive: Primitive, scope: Scope) -> Flow {
    let name = scanner.name_to_define()?;
    scanner.define(name, Meaning::Relax, scope);
    scanner.optional_equals()?;
    let meaning = match primitive {
        Primitive::UMathCharDef => Meaning::GivenMathChar(math_code(scanner)?),
        Primitive::AttributeDef => Primitive::GivenAttribute.meaning(scanner.register()?.into()),
        _ => Primitive::GivenLuaFunction.meaning(scanner.register()?.into()),
    };
    scanner.define(name, meaning, scope);
    Ok(())
}

/// A class, a family and a character.
fn math_code(scanner: &mut Scanner) -> Flow<MathCode> {
    const ACTIVE_CLASS: u32 = 8;
    let class = scanner.int_up_to(ACTIVE_CLASS, "math class", || "A class is between 0 and 8.".into())?;
    let (family, code) = (scanner.family()?, scanner.char_code()?);
    Ok(if class == ACTIVE_CLASS { MathCode::ACTIVE } else { MathCode::new(class as u8, family, code) })
}

/// How LuaTeX reports the math code `"8000`.
const PACKED_ACTIVE: i32 = 1 << 24;

/// `\mathcode` reads as a packed number, and takes that as well as TeX's fifteen bits.
fn unpack(number: i32, may_be_short: bool) -> MathCode {
    match number {
        PACKED_ACTIVE => MathCode::ACTIVE,
        0..=0x8000 if may_be_short => MathCode::from_short(number.cast_unsigned()),
        _ => MathCode(number.cast_unsigned()),
    }
}

/// Reads the rest of the name of a place in a table.
fn place(scanner: &mut Scanner, primitive: Primitive, operand: u32) -> Flow<(CodeTable, u32)> {
    match primitive {
        Primitive::Attribute => Ok((table::ATTRIBUTE, scanner.register()?.into())),
        Primitive::GivenAttribute => Ok((table::ATTRIBUTE, operand)),
        Primitive::MathCode | Primitive::UMathCode | Primitive::UMathCodeNum => {
            Ok((CodeTable::Math, scanner.char_code()?))
        }
        _ => unknown(scanner),
    }
}

fn set_code(scanner: &mut Scanner, primitive: Primitive, operand: u32, scope: Scope) -> Flow {
    let (table, code) = place(scanner, primitive, operand)?;
    scanner.optional_equals()?;
    let value = match (primitive, table) {
        (Primitive::UMathCode, _) => math_code(scanner)?.0.cast_signed(),
        (_, CodeTable::Math) => unpack(scanner.int()?, primitive == Primitive::MathCode).0.cast_signed(),
        _ => scanner.int()?,
    };
    scanner.set_code(table, code, value, scope);
    Ok(())
}

pub(crate) fn value(dialect: &LuaTex, scanner: &mut Scanner, number: u32) -> Flow<Value> {
    let (primitive, operand) = decode(scanner, number)?;
    Ok(match primitive {
        Primitive::Version => Value::Int(VERSION),
        Primitive::RandomSeed => Value::Int(dialect.random(&scanner.state).seed()),
        Primitive::FontId => Value::Int(scanner.font()?.0.into()),
        // LuaTeX-ja's \zh gives the JFM's zw too, and documents are laid out by that.
        Primitive::Zw | Primitive::Zh => Value::Dimen(
            dialect.fonts.borrow().get(Settings::current(&scanner.state).font).map_or(Scaled::ZERO, |font| font.zw),
        ),
        _ => Value::Int(match place(scanner, primitive, operand)? {
            (CodeTable::Math, code) => match scanner.state.math_code(code) {
                MathCode::ACTIVE => PACKED_ACTIVE,
                packed => packed.0.cast_signed(),
            },
            (table, code) => scanner.state.code(table, code),
        }),
    })
}
