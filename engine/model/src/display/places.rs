//! The lines of `\tracingassigns` and `\tracingrestores`.

use super::Printer;
use crate::font::FontId;
use crate::meaning::{Assignment, Meaning};
use crate::parameters::{Bank, ShapeParam, Slot};
use crate::state::CodeTable;
use crate::state::places::Binding;

/// How much of a token list a trace shows.
const TOKEN_COLUMNS: usize = 32;

impl Printer<'_> {
    /// Shows what the binding's place holds now (§252). A dialect's nameless places are its own business.
    #[cold]
    pub(crate) fn trace_place(&mut self, verb: &str, binding: &Binding) {
        let Some(text) = self.describe_place(binding) else { return };
        self.diagnostic(false, |out| {
            out.print(&format!("{{{verb} {text}"));
            if let Binding::Box(number, _) = *binding
                && let Some(content) = out.state.box_register(number)
            {
                out.box_outline(content);
            }
            out.print("}");
        });
    }

    fn describe_place(&self, binding: &Binding) -> Option<String> {
        let state = self.state;
        let primitive = |meaning| state.primitive_name(meaning).map(|name| state.escaped(name));
        let variable = |bank, slot: Slot, value: String| {
            let named = slot.register_number().is_some() || primitive(Meaning::Variable(bank, slot)).is_some();
            named.then(|| format!("{}={value}", state.show_variable(bank, slot)))
        };
        let tokens = |list| state.show_tokens_within(state.lists.get_or_empty(list), TOKEN_COLUMNS);
        let font = |font: FontId| state.show_font_identifier(font);
        match *binding {
            Binding::Meaning(name, _) => {
                let meaning = state.meaning(name);
                let text = format!("{}={}", state.show_name(name), state.show_command(meaning));
                Some(if let Meaning::Macro(_, list) = meaning {
                    format!("{text}:{}", tokens(Some(list)))
                } else {
                    text
                })
            }
            Binding::Int(slot, _) => variable(Bank::Int, slot, state.int_at(slot).to_string()),
            Binding::Dimen(slot, _) => variable(Bank::Dimen, slot, format!("{}pt", state.dimen_at(slot))),
            Binding::Glue(slot, _) => variable(Bank::Glue, slot, state.glue_at(slot).show("pt")),
            Binding::MuGlue(slot, _) => variable(Bank::MuGlue, slot, state.mu_glue_at(slot).show("mu")),
            Binding::Tokens(slot, _) => variable(Bank::Tokens, slot, tokens(state.tokens_at(slot))),
            Binding::Box(number, _) => {
                let void = if state.box_register(number).is_none() { "void" } else { "" };
                Some(format!("{}{number}={void}", state.escaped("box")))
            }
            Binding::Font(_) => Some(format!("current font={}", font(state.current_font()))),
            Binding::Family(size, family, _) => Some(format!(
                "{}{family}={}",
                state.escaped(size.primitive_name()),
                font(state.family_font(size, family))
            )),
            Binding::Shape(parameter, _) => {
                let name = primitive(Meaning::Assignment(Assignment::Shape(parameter)))?;
                Some(match (parameter, state.shape(parameter)) {
                    (ShapeParam::ParShape, lines) => format!("{name}={}", lines.len() / 2),
                    (_, []) => format!("{name}=0"),
                    (_, [only]) => format!("{name}=1 {only}"),
                    (_, all @ [first, ..]) => format!("{name}={} {first}{}", all.len(), state.escaped("ETC.")),
                })
            }
            Binding::Code(table, code, _) => {
                let named = if matches!(table, CodeTable::Catcodes(_)) { CodeTable::Category } else { table };
                let name = primitive(Meaning::Assignment(Assignment::Code(named)))?;
                Some(format!("{name}{code}={}", state.code_as_number(table, code)))
            }
        }
    }
}
