//! `pdfcolorstack`: pdfTeX's stacks of literal code, of which the top is in force.

use std::collections::BTreeMap;

use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::canvas::Canvas;

struct Stack {
    codes: Vec<Vec<u8>>,
    starts_pages: bool,
    /// Otherwise the code's origin is the current point.
    is_direct: bool,
}

#[derive(Default)]
pub(super) struct CodeStacks(BTreeMap<i64, Stack>);

impl CodeStacks {
    pub fn begin_page(&self, canvas: &mut Canvas) {
        let stacks = self.0.values().filter(|stack| stack.starts_pages);
        stacks.filter_map(|stack| stack.codes.last()).for_each(|code| canvas.literal(code));
    }
}

impl Special<'_> {
    /// `number [page] [direct] (code)`
    pub(super) fn define_code_stack(&mut self, scanner: &mut Scanner) -> Outcome {
        let (number, options) = (scanner.number()? as i64, [scanner.word(), scanner.word()]);
        let (starts_pages, is_direct) = (options.contains(&"page"), options.contains(&"direct"));
        let stack = Stack { codes: vec![self.string(scanner)?], starts_pages, is_direct };
        self.state.code_stacks.0.insert(number, stack);
        self.apply_code_stack(number)
    }

    /// `number push (code)`, `number set (code)`, `number pop` or `number current`
    pub(super) fn change_code_stack(&mut self, scanner: &mut Scanner) -> Outcome {
        let (number, action, code) = (scanner.number()? as i64, scanner.word(), self.string(scanner).ok());
        let codes = &mut self.state.code_stacks.0.get_mut(&number).ok_or(Refusal::Malformed)?.codes;
        match (action, code, &mut codes[..]) {
            ("push", Some(code), _) => codes.push(code),
            ("set", Some(code), [.., top]) => *top = code,
            ("pop", _, [_, _, ..]) => _ = codes.pop(),
            ("current", ..) => {}
            _ => return Err(Refusal::Malformed),
        }
        self.apply_code_stack(number)
    }

    fn apply_code_stack(&mut self, number: i64) -> Outcome {
        let stack = self.state.code_stacks.0.get(&number).ok_or(Refusal::Malformed)?;
        let code = stack.codes.last().cloned().unwrap_or_default();
        if stack.is_direct {
            self.sheet.canvas.literal(&code)
        } else {
            self.moved_literal(&code)
        }
        Ok(())
    }
}
