//! The state together with the log: assignments and groups, each with its trace.

use std::rc::Rc;

use rjtex_arith::Scaled;

use crate::display::Printer;
use crate::font::FontId;
use crate::glue::GlueSpec;
use crate::lists::ListId;
use crate::log::Log;
use crate::meaning::Meaning;
use crate::names::NameId;
use crate::node::{MathSize, SharedBox};
use crate::parameters::{IntParam, ShapeParam, Slot};
use crate::state::groups::Undo;
use crate::state::places::Binding;
use crate::state::{CodeTable, GroupKind, Level, Scope, State};
use crate::token::Token;

pub struct World {
    pub state: State,
    pub log: Log,
}

impl World {
    pub fn out(&mut self) -> Printer<'_> {
        Printer::new(&mut self.log, &self.state)
    }

    /// Takes over the count that the caller holds on a macro's list.
    pub fn define(&mut self, name: NameId, meaning: Meaning, scope: Scope) {
        self.assign(Binding::Meaning(name, meaning), scope);
    }

    #[inline]
    pub fn set_int(&mut self, slot: Slot, value: i32, scope: Scope) {
        self.assign(Binding::Int(slot, value), scope);
    }

    #[inline]
    pub fn set_dimen(&mut self, slot: Slot, value: Scaled, scope: Scope) {
        self.assign(Binding::Dimen(slot, value), scope);
    }

    pub fn set_glue(&mut self, slot: Slot, value: GlueSpec, scope: Scope) {
        self.set_glue_as_given(slot, if value.is_zero() { GlueSpec::ZERO } else { value }, scope);
    }

    /// As [`Self::set_glue`], but a zero does not become the shared one.
    pub fn set_glue_as_given(&mut self, slot: Slot, value: GlueSpec, scope: Scope) {
        let value = self.stored_glue(value);
        self.assign(Binding::Glue(slot, value), scope);
    }

    pub fn set_mu_glue(&mut self, slot: Slot, value: GlueSpec, scope: Scope) {
        let value = self.stored_glue(if value.is_zero() { GlueSpec::ZERO } else { value });
        self.assign(Binding::MuGlue(slot, value), scope);
    }

    fn stored_glue(&mut self, glue: GlueSpec) -> GlueSpec {
        self.state.glue_serial = self.state.glue_serial % (1 << 31) + 1;
        glue.stored(self.state.glue_serial)
    }

    /// Takes over the count that the caller holds on the list.
    pub fn set_tokens(&mut self, slot: Slot, value: Option<ListId>, scope: Scope) {
        self.assign(Binding::Tokens(slot, value), scope);
    }

    pub fn set_box(&mut self, number: u16, value: Option<SharedBox>, scope: Scope) {
        self.assign(Binding::Box(number, value), scope);
    }

    pub fn set_font(&mut self, font: FontId, scope: Scope) {
        self.assign(Binding::Font(font), scope);
    }

    pub fn set_family_font(&mut self, size: MathSize, family: u8, font: FontId, scope: Scope) {
        self.assign(Binding::Family(size, family, font), scope);
    }

    pub fn set_shape(&mut self, parameter: ShapeParam, value: &[i32], scope: Scope) {
        self.assign(Binding::Shape(parameter, (!value.is_empty()).then(|| Rc::from(value))), scope);
    }

    pub fn set_code(&mut self, table: CodeTable, code: u32, value: i32, scope: Scope) {
        self.assign(Binding::Code(self.state.resolve(table), code, value), scope);
    }

    #[inline(always)]
    fn assign(&mut self, binding: Binding, scope: Scope) {
        // e-TeX saves nothing for a local assignment that changes nothing.
        if scope == Scope::Local && self.state.conventions.extended && self.state.holds(&binding) {
            self.trace(IntParam::TracingAssigns, "reassigning", &binding);
            return self.state.discard(binding);
        }
        let (level, verb) = match scope {
            Scope::Local => (self.state.saved.level(), "changing"),
            Scope::Global => (0, "globally changing"),
        };
        self.trace(IntParam::TracingAssigns, verb, &binding);
        let old_level = self.state.level_of(&binding);
        let old = self.state.exchange(binding, level);
        self.trace(IntParam::TracingAssigns, "into", &old);
        if level == 0 || level == old_level {
            self.state.discard(old);
        } else {
            self.state.saved.remember(old, old_level);
        }
    }

    /// Shows the present value of the binding's place, if the parameter `switch` is on.
    #[inline(always)]
    fn trace(&mut self, switch: IntParam, verb: &str, binding: &Binding) {
        if self.state.int(switch) > 0 {
            self.out().trace_place(verb, binding);
        }
    }

    pub fn begin_group(&mut self, kind: GroupKind, line: u32) {
        self.state.saved.begin(kind, line);
        self.trace_group(false);
    }

    /// Queues a token for the end of the current group; outside all groups it is dropped.
    pub fn after_group(&mut self, token: Token) {
        if self.state.saved.level() > 0 {
            self.state.saved.undos.push(Undo::AfterGroup(token));
        }
    }

    /// Undoes the innermost group's assignments, and returns its `\aftergroup` tokens, last first.
    /// The group itself stays open until [`Self::end_group`].
    pub fn undo_group(&mut self) -> Vec<Token> {
        let mut queued = Vec::new();
        let Some(&group) = self.state.groups().last() else { return queued };
        while self.state.saved.undos.len() > group.first_undo {
            match self.state.saved.undos.pop() {
                Some(Undo::Restore(binding, level)) => self.restore(binding, level),
                Some(Undo::AfterGroup(token)) => queued.push(token),
                Some(Undo::ExtraRegisters) | None => {
                    while self.state.saved.extra_undos.len() > group.first_extra_undo
                        && let Some((binding, level)) = self.state.saved.extra_undos.pop()
                    {
                        self.restore(binding, level);
                    }
                }
            }
        }
        self.trace_group(true);
        queued
    }

    pub fn end_group(&mut self) {
        self.state.saved.groups.pop();
    }

    /// A place whose level has fallen to 0 was assigned globally in the meantime, and keeps that value (§283).
    #[inline]
    fn restore(&mut self, binding: Binding, level: Level) {
        let (verb, spent) = match self.state.level_of(&binding) {
            0 => ("retaining", binding),
            _ => ("restoring", self.state.exchange(binding, level)),
        };
        self.trace(IntParam::TracingRestores, verb, &spent);
        self.state.discard(spent);
    }

    #[inline]
    fn trace_group(&mut self, leaving: bool) {
        if self.state.int(IntParam::TracingGroups) > 0
            && let Some(group) = self.state.groups().last()
        {
            let group = group.describe(self.state.groups().len(), leaving);
            let verb = if leaving { "leaving" } else { "entering" };
            self.out().diagnostic(false, |out| out.print(&format!("{{{verb} {group}}}")));
        }
    }

    /// How many values wait to be restored.
    pub fn saved_count(&self) -> usize {
        self.state.saved.undos.len() + self.state.saved.extra_undos.len()
    }
}
