//! The primitives for formulas.

use rjtex_build::Engine;
use rjtex_model::meaning::ExtensionKind;
use rjtex_model::node::MathCode;
use rjtex_model::{CodeTable, Flow, Meaning, Scope};
use rjtex_read::{Scanner, Value};

use super::{Family, primitives};
use crate::LuaTex;

primitives! {
    Math:
    Some(ExtensionKind::Assignment) => {
        "Umathcode" UMathCode,
        "Umathchardef" UMathCharDef,
    }
    Some(ExtensionKind::Variable) => {
        "mathcode" Code,
        "Umathcodenum" UMathCodeNum,
    }
}

impl Family for Math {
    fn assign(self, _: &LuaTex, engine: &mut Engine, _: u32, scope: Scope) -> Flow {
        let scanner = &mut engine.scan();
        if self == Self::UMathCharDef {
            let name = scanner.name_to_define()?;
            scanner.define(name, Meaning::Relax, scope);
            scanner.optional_equals()?;
            return math_code(scanner).map(|code| scanner.define(name, Meaning::GivenMathChar(code), scope));
        }
        let code = scanner.char_code()?;
        scanner.optional_equals()?;
        let value = match self {
            Self::UMathCode => math_code(scanner)?,
            _ => unpack(scanner.int()?, self == Self::Code),
        };
        scanner.set_code(CodeTable::Math, code, value.0.cast_signed(), scope);
        Ok(())
    }

    fn value(self, _: &LuaTex, engine: &mut Engine, _: u32) -> Flow<Value> {
        let code = engine.scan().char_code()?;
        Ok(Value::Int(match engine.state.math_code(code) {
            MathCode::ACTIVE => PACKED_ACTIVE,
            packed => packed.0.cast_signed(),
        }))
    }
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
