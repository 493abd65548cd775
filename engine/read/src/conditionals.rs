//! `\if` and its kin: evaluating tests, and skipping the branches that are not taken (§487).

use std::cmp::Ordering;

use rjtex_model::meaning::{Expandable, Test};
use rjtex_model::names::Spelling;
use rjtex_model::node::BoxKind;
use rjtex_model::{Category, Flow, IntParam, Meaning, NameId, Problem, State, Token, Traits};
use serde::{Deserialize, Serialize};

use crate::commands::Shell;
use crate::expand::Scanner;
use crate::gather::Purpose;
use crate::limits;
use crate::reader::{Lexeme, Reader};

/// What may come next in a conditional. Each stage allows the endings that are not greater than itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Stage {
    Evaluating,
    Fi,
    Else,
    Or,
}

impl Stage {
    #[inline]
    pub(crate) fn ended_by(command: Expandable) -> Option<Self> {
        match command {
            Expandable::Fi => Some(Self::Fi),
            Expandable::Else => Some(Self::Else),
            Expandable::Or => Some(Self::Or),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Conditional {
    pub(crate) test: Test,
    pub(crate) negated: bool,
    pub line: u32,
    pub(crate) stage: Stage,
}

impl Conditional {
    /// Such as `\unless\ifx`.
    pub fn name(&self, state: &State) -> String {
        let unless = if self.negated { state.escaped("unless") } else { String::new() };
        unless + &state.show_command(Meaning::Expandable(Expandable::If(self.test)))
    }

    pub(crate) fn entered(&self) -> String {
        if self.line == 0 { String::new() } else { format!(" entered on line {}", self.line) }
    }

    /// The name, the branch and the line.
    pub(crate) fn describe(&self, state: &State) -> String {
        let branch = if self.stage == Stage::Fi { state.escaped("else") } else { String::new() };
        self.name(state) + &branch + &self.entered()
    }
}

impl Reader {
    /// The open conditionals, outermost first.
    pub fn conditionals(&self) -> &[Conditional] {
        &self.conditionals
    }
}

/// `\showifs`.
pub fn show_conditionals(reader: &mut Reader) {
    let state = &reader.state;
    let lines = reader.conditionals.iter().enumerate().rev();
    let lines: Vec<_> =
        lines.map(|(index, open)| format!("### level {}: {}", index + 1, open.describe(state))).collect();
    let mut out = reader.out();
    out.line("");
    out.end_line();
    if lines.is_empty() {
        out.line("### no active conditionals");
    }
    lines.iter().for_each(|line| out.line(line));
}

#[inline(never)]
pub(crate) fn begin(scanner: &mut Scanner, test: Test, negated: bool) -> Flow {
    if test == Test::Condition {
        return Ok(());
    }
    let conditional = Conditional { test, negated, line: scanner.reader.line(), stage: Stage::Evaluating };
    if is_traced(scanner.state()) {
        trace_test(scanner, conditional);
    }
    scanner.reader.conditionals.push(conditional);
    let depth = scanner.reader.conditionals.len();
    scanner.reader.check(limits::CONDITIONALS, depth)?;
    let (mut branches_to_skip, stage) = if test == Test::Case {
        let case = scanner.int()?;
        trace_outcome(scanner.reader, || format!("{{case {case}}}"));
        (case, Stage::Or)
    } else {
        let holds = evaluate(scanner, test)? != negated;
        trace_outcome(scanner.reader, || format!("{{{holds}}}"));
        (i32::from(!holds), Stage::Else)
    };
    while branches_to_skip != 0 {
        let ending = skip_branch(scanner)?;
        match ending {
            // The test itself opened a conditional, which is still open.
            Stage::Fi if scanner.reader.conditionals.len() > depth => scanner.reader.pop_conditional(),
            _ if scanner.reader.conditionals.len() > depth => {}
            Stage::Or if test == Test::Case => branches_to_skip = branches_to_skip.wrapping_sub(1),
            Stage::Or => extra(scanner.reader, Expandable::Or)?,
            Stage::Fi => {
                scanner.reader.pop_conditional();
                return Ok(());
            }
            _ => {
                set_stage(scanner.reader, depth, Stage::Fi);
                return Ok(());
            }
        }
    }
    set_stage(scanner.reader, depth, stage);
    Ok(())
}

#[inline]
fn set_stage(reader: &mut Reader, depth: usize, stage: Stage) {
    if let Some(conditional) = reader.conditionals.get_mut(depth - 1) {
        conditional.stage = stage;
    }
}

/// `\fi`, `\else` or `\or` at the end of the branch that was taken (§510).
#[inline]
pub(crate) fn end_branch(scanner: &mut Scanner, token: Token, command: Expandable, mut ending: Stage) -> Flow {
    if is_traced(scanner.state()) {
        trace_ending(scanner, command);
    }
    match scanner.reader.conditionals.last().map(|conditional| conditional.stage) {
        Some(Stage::Evaluating) => scanner.insert_relax_before(token),
        Some(stage) if ending <= stage => {
            while ending != Stage::Fi {
                ending = skip_branch(scanner)?;
            }
            scanner.reader.pop_conditional();
        }
        _ => extra(scanner.reader, command)?,
    }
    Ok(())
}

#[cold]
fn extra(reader: &mut Reader, command: Expandable) -> Flow {
    let message = format!("Extra {}", reader.state.show_command(Meaning::Expandable(command)));
    reader.recover(Problem::new(message, "I'm ignoring this; it doesn't match any \\if."))
}

/// Skips to the next `\fi`, `\else` or `\or` that no skipped conditional claims.
#[inline(never)]
fn skip_branch(scanner: &mut Scanner) -> Flow<Stage> {
    let reader = &mut *scanner.reader;
    let outer = reader.begin_gathering(Purpose::Skipping(reader.line()), NameId::EMPTY);
    let mut depth = 0_u32;
    let (command, ending) = loop {
        skip_plain_run(reader);
        let (fetched, traits) = reader.fetch_with_traits()?;
        if !traits.any_of(Traits::CONDITIONAL) {
            continue;
        }
        let Meaning::Expandable(command) = reader.state.meaning_of(fetched.token()) else { continue };
        match (command, Stage::ended_by(command)) {
            (Expandable::If(_), _) => depth += 1,
            (_, Some(ending)) if depth == 0 => break (command, ending),
            (Expandable::Fi, _) => depth -= 1,
            _ => {}
        }
    };
    reader.gathering = outer;
    if reader.state.int(IntParam::TracingIfs) > 0 {
        trace_ending(scanner, command);
    }
    Ok(ending)
}

/// Passes the tokens of the top frame that cannot matter to skipping.
#[inline]
fn skip_plain_run(reader: &mut Reader) {
    let state = &reader.state;
    let top = &mut reader.input.top;
    let (mut length, mut balance) = (0, 0);
    for &token in state.lists.span(top.position, top.end) {
        let traits = state.traits(token);
        if traits.any_of(Traits::CONDITIONAL | Traits::UNUSUAL) {
            break;
        }
        (length, balance) = (length + 1, balance + traits.nesting());
    }
    top.position += length;
    reader.brace_balance += balance;
}

fn evaluate(scanner: &mut Scanner, test: Test) -> Flow<bool> {
    Ok(match test {
        Test::Char => character(scanner)?.map(|(_, code)| code) == character(scanner)?.map(|(_, code)| code),
        Test::Cat => {
            character(scanner)?.map(|(category, _)| category) == character(scanner)?.map(|(category, _)| category)
        }
        Test::Num if scanner.state().volatile.follows_clock() => scanner.compare_varying()?,
        Test::Num => scanner.compare(test, Scanner::int)?,
        Test::Dim => scanner.compare(test, Scanner::dimen)?,
        Test::Odd => scanner.int()? % 2 != 0,
        Test::VMode => scanner.host.mode().is_vertical(),
        Test::HMode => scanner.host.mode().is_horizontal(),
        Test::MMode => scanner.host.mode().is_math(),
        Test::Inner => scanner.host.mode().is_inner(),
        Test::Void => box_kind(scanner)?.is_none(),
        Test::HBox => box_kind(scanner)? == Some(BoxKind::Horizontal),
        Test::VBox => box_kind(scanner)? == Some(BoxKind::Vertical),
        Test::X => {
            let (first, second) = (scanner.reader.next_unchecked()?.meaning, scanner.reader.next_unchecked()?.meaning);
            have_same_meaning(scanner.state(), first, second)
        }
        Test::Eof => {
            let stream = scanner.stream_to_test()?;
            // All of TeX Live's engines but Knuth's own run at least the restricted commands.
            let shell = scanner.reader.files.commands.shell();
            let lacks_shell =
                shell == Shell::Off || shell == Shell::Restricted && !scanner.state().conventions.extended;
            scanner.reader.files.read_streams.get(usize::from(stream)).map_or(lacks_shell, Option::is_none)
        }
        Test::True => true,
        Test::False | Test::Case | Test::Condition => false,
        Test::Defined => scanner.reader.next_unchecked()?.meaning != Meaning::Undefined,
        Test::CsName if scanner.state().int(IntParam::SuppressIfCsNameError) != 0 => {
            scanner.lenient_cs_name()?.is_some_and(|name| scanner.state().meaning(name) != Meaning::Undefined)
        }
        Test::CsName => {
            scanner.existing_cs_name()?.is_some_and(|name| scanner.state().meaning(name) != Meaning::Undefined)
        }
        Test::InCsName => scanner.reader.open_cs_names > 0,
        Test::FontChar => scanner.font_char()?.is_some(),
        Test::Extension(number) => scanner.host.test_extension(scanner.reader, number)?,
    })
}

#[inline]
fn have_same_meaning(state: &State, first: Meaning, second: Meaning) -> bool {
    match (first, second) {
        (Meaning::Macro(flags, list), Meaning::Macro(other_flags, other_list)) => {
            [list, other_list].into_iter().for_each(|list| state.volatile.use_list(list));
            flags == other_flags && (list == other_list || state.lists.get(list) == state.lists.get(other_list))
        }
        _ => first == second,
    }
}

/// What `\if` and `\ifcat` see: `None` for anything but a character, which a shielded active one still is (§506).
fn character(scanner: &mut Scanner) -> Flow<Option<(Category, u32)>> {
    let Lexeme { token, meaning } = scanner.expanded()?;
    let state = scanner.state();
    Ok(match meaning {
        Meaning::Char(category, code) => Some((category, code)),
        Meaning::Shielded
            if let Some(Spelling::Active(active)) = token.name().map(|name| state.names.spelling(name)) =>
        {
            Some((Category::Active, state.code_of_active(active)))
        }
        _ => None,
    })
}

fn box_kind(scanner: &mut Scanner) -> Flow<Option<BoxKind>> {
    let number = scanner.register()?;
    Ok(scanner.state().box_register(number).map(|content| content.unturned().kind))
}

impl Scanner<'_> {
    /// Reads two values with `<`, `=` or `>` between them, on behalf of `test`.
    #[inline]
    pub fn compare<T: Ord>(&mut self, test: Test, read: impl Fn(&mut Self) -> Flow<T>) -> Flow<bool> {
        let (left, relation) = (read(self)?, self.relation(test)?);
        Ok(left.cmp(&read(self)?) == relation)
    }

    #[inline]
    pub(crate) fn relation(&mut self, test: Test) -> Flow<Ordering> {
        let token = self.non_blank()?.token;
        let relations = [(b'<', Ordering::Less), (b'=', Ordering::Equal), (b'>', Ordering::Greater)];
        let relation = relations.into_iter().find(|&(sign, _)| token == Token::other(sign));
        if relation.is_none() {
            let test = self.state().show_command(Meaning::Expandable(Expandable::If(test)));
            let help = "I was expecting to see `<', `=', or `>'. Didn't.";
            self.reader.put_back_and_recover(token, Problem::new(format!("Missing = inserted for {test}"), help))?;
        }
        Ok(relation.map_or(Ordering::Equal, |(_, ordering)| ordering))
    }
}

#[inline]
fn is_traced(state: &State) -> bool {
    state.int(IntParam::TracingIfs) > 0 || state.int(IntParam::TracingCommands) > 1
}

#[cold]
fn trace_test(scanner: &mut Scanner, conditional: Conditional) {
    let mut text = conditional.name(scanner.state());
    if scanner.state().int(IntParam::TracingIfs) > 0 {
        text += &format!(": (level {}){}", scanner.reader.conditionals.len() + 1, conditional.entered());
    }
    scanner.trace_text(&text);
}

#[cold]
fn trace_ending(scanner: &mut Scanner, command: Expandable) {
    let mut text = scanner.state().show_command(Meaning::Expandable(command));
    if scanner.state().int(IntParam::TracingIfs) > 0 {
        let none = Conditional { test: Test::Char, negated: false, line: 0, stage: Stage::Evaluating };
        let open = scanner.reader.conditionals.last().unwrap_or(&none);
        text += &format!(
            ": {} (level {}){}",
            open.name(scanner.state()),
            scanner.reader.conditionals.len(),
            open.entered()
        );
    }
    scanner.trace_text(&text);
}

#[inline]
fn trace_outcome(reader: &mut Reader, text: impl FnOnce() -> String) {
    if reader.state.int(IntParam::TracingCommands) > 1 {
        reader.out().diagnostic(false, |out| out.print(&text()));
    }
}
