//! Calling a macro: matching its parameter text against the input (§389).
//!
//! A macro's list is its parameter text, an end-of-match token, and its body.

use rjtex_model::meaning::MacroFlags;
use rjtex_model::{Category, Flow, IntParam, ListId, NameId, Problem, Token};

use crate::gather::Purpose;
use crate::input::{Frame, Origin};
use crate::limits;
use crate::reader::Reader;

/// One macro call's reading of its arguments.
struct Call<'a> {
    reader: &'a mut Reader,
    name: NameId,
    accepts_par: bool,
}

#[inline]
pub(crate) fn call(reader: &mut Reader, name: NameId, flags: MacroFlags, list: ListId) -> Flow {
    let tracing = reader.state.int(IntParam::TracingMacros) > 0 && trace_call(reader, name, list);
    let mut body = list.start() + 1;
    let mut arguments = Arguments::default();
    if reader.state.lists.at(list.start()) != Token::END_MATCH {
        let outer = reader.begin_gathering(Purpose::Argument, name);
        let matched =
            Call { reader, name, accepts_par: flags.long }.match_parameters(list.start(), &mut arguments, tracing)?;
        reader.gathered.truncate(reader.gathering.start as usize);
        reader.gathering = outer;
        let Some(end_of_parameters) = matched else {
            arguments.iter().for_each(|argument| reader.state.lists.release(argument));
            return Ok(());
        };
        body = end_of_parameters + 1;
    }
    reader.world.state.lists.retain(list);
    reader.drop_finished_frames();
    let first_argument = reader.input.arguments.len() as u32;
    arguments.iter().for_each(|argument| reader.input.arguments.push(argument));
    let frame = Frame::owning(list, &reader.world.state.lists, Origin::Macro(name));
    reader.input.push(Frame { position: body, first_argument, ..frame });
    reader.count_list()?;
    reader.check(limits::INPUT_STACK, reader.input.below.len())
}

/// Arguments wait here until the frames that they were read from, and those frames' own arguments, are dropped.
#[derive(Default)]
struct Arguments {
    lists: [Option<ListId>; 9],
    count: usize,
}

impl Arguments {
    #[inline]
    fn iter(&self) -> impl Iterator<Item = ListId> {
        self.lists[..self.count].iter().flatten().copied()
    }
}

impl Call<'_> {
    /// Returns the position of the end-of-match token, or `None` if the call failed and has been reported.
    #[inline(never)]
    fn match_parameters(&mut self, start: u32, arguments: &mut Arguments, tracing: bool) -> Flow<Option<u32>> {
        let mut position = self.end_of_delimiter(start);
        if position > start && !self.match_prefix(start, position)? {
            return Ok(None);
        }
        loop {
            let marker = self.reader.state.lists.at(position);
            if marker == Token::END_MATCH {
                return Ok(Some(position));
            }
            let delimiter = position + 1;
            position = self.end_of_delimiter(delimiter);
            let argument =
                if position == delimiter { self.undelimited()? } else { self.delimited(delimiter, position)? };
            let Some(list) = argument else { return Ok(None) };
            arguments.lists[arguments.count] = argument;
            arguments.count += 1;
            if tracing {
                trace_argument(self.reader, marker, arguments.count, list);
            }
        }
    }

    #[inline]
    fn end_of_delimiter(&self, mut position: u32) -> u32 {
        loop {
            let token = self.reader.state.lists.at(position);
            if token.is(Category::Match) || token == Token::END_MATCH {
                return position;
            }
            position += 1;
        }
    }

    fn match_prefix(&mut self, start: u32, end: u32) -> Flow<bool> {
        for position in start..end {
            let token = self.reader.next_lexeme()?.token;
            if token != self.reader.state.lists.at(position) {
                self.reader.recover(Problem::new(
                    format!("Use of {} doesn't match its definition", self.reader.state.show_name(self.name)),
                    "If you say, e.g., `\\def\\a1{...}', then you must always\n\
                     put `1' after `\\a', since control sequence names are\n\
                     made up of letters only. The macro here has not been\n\
                     followed by the required stuff, so I'm ignoring it.",
                ))?;
                return Ok(false);
            }
            self.forget_delimiting_brace(token);
        }
        Ok(true)
    }

    /// The brace of `#{` is read again from the macro's body.
    #[inline]
    fn forget_delimiting_brace(&mut self, token: Token) {
        if token.is(Category::BeginGroup) {
            self.reader.brace_balance -= 1;
        }
    }

    #[inline]
    fn undelimited(&mut self) -> Flow<Option<ListId>> {
        loop {
            let token = self.reader.next()?.token;
            if token.is(Category::BeginGroup) {
                return self.group(token);
            } else if token.is(Category::EndGroup) {
                self.extra_brace(token)?;
            } else if self.is_forbidden_par(token) {
                return self.paragraph_ended(0);
            } else if token != Token::SPACE {
                return Ok(Some(self.reader.world.state.lists.add(&[token])));
            }
        }
    }

    /// The rest of an argument in braces.
    #[inline]
    fn group(&mut self, opening: Token) -> Flow<Option<ListId>> {
        let reader = &mut *self.reader;
        let mut depth = 0;
        let (from, to) = reader.skip_run(&mut depth, Token::END_MATCH);
        // Most arguments lie within one frame, and are copied straight from it.
        if depth == 0 && to < reader.input.top.end && reader.state.lists.at(to).is(Category::EndGroup) {
            reader.input.top.position += 1;
            reader.brace_balance -= 1;
            return Ok(Some(reader.world.state.lists.add_from_within(from, to)));
        }
        let start = reader.gathered.len();
        reader.gathered.push(opening);
        reader.gathered.extend_from_slice(reader.world.state.lists.span(from, to));
        loop {
            let token = self.reader.next()?.token;
            if token.is(Category::BeginGroup) {
                depth += 1;
            } else if token.is(Category::EndGroup) {
                let Some(outer) = depth.checked_sub(1) else { break };
                depth = outer;
            } else if self.is_forbidden_par(token) {
                return self.paragraph_ended(depth + 1);
            }
            self.reader.gather(token)?;
            self.reader.gather_run(&mut depth, Token::END_MATCH);
        }
        let list = self.reader.take_list(start + 1);
        self.reader.gathered.pop();
        Ok(Some(list))
    }

    /// An argument that ends with the tokens from `delimiter` to `end` in the arena.
    fn delimited(&mut self, delimiter: u32, end: u32) -> Flow<Option<ListId>> {
        let start = self.reader.gathered.len();
        let first = self.reader.state.lists.at(delimiter);
        let (mut depth, mut matched) = (0, 0);
        while delimiter + matched < end {
            if matched == 0 {
                self.reader.gather_run(&mut depth, first);
            }
            let token = self.reader.next()?.token;
            if depth == 0 && token == self.reader.state.lists.at(delimiter + matched) {
                matched += 1;
                self.forget_delimiting_brace(token);
                continue;
            }
            if matched > 0 {
                matched = self.rematch(delimiter, matched, token);
                if matched > 0 {
                    continue;
                }
            }
            if token.is(Category::BeginGroup) {
                depth += 1;
            } else if token.is(Category::EndGroup) {
                let Some(outer) = depth.checked_sub(1) else {
                    self.extra_brace(token)?;
                    continue;
                };
                depth = outer;
            } else if self.is_forbidden_par(token) {
                return self.paragraph_ended(depth);
            }
            self.reader.gather(token)?;
        }
        let reader = &mut *self.reader;
        let list = reader.world.state.lists.add(without_outer_braces(&reader.gathered[start..]));
        reader.gathered.truncate(start);
        Ok(Some(list))
    }

    /// After `matched` tokens of the delimiter came `token` instead of the next. Moves to the argument what cannot
    /// start the delimiter any more, and returns how much of it is matched now, `token` included.
    fn rematch(&mut self, delimiter: u32, matched: u32, token: Token) -> u32 {
        let reader = &mut *self.reader;
        let seen = reader.world.state.lists.span(delimiter, delimiter + matched);
        let kept = (0..seen.len()).rev().find(|&kept| seen[kept] == token && seen.ends_with(&seen[..kept]));
        reader.gathered.extend_from_slice(&seen[..seen.len() - kept.unwrap_or(0)]);
        kept.map_or(0, |kept| kept as u32 + 1)
    }

    #[inline]
    fn is_forbidden_par(&self, token: Token) -> bool {
        let state = &self.reader.state;
        token == state.par_token
            && !(self.accepts_par && self.reader.gathering.purpose == Purpose::Argument)
            && state.int(IntParam::SuppressLongError) == 0
    }

    #[cold]
    fn paragraph_ended(&mut self, open_braces: u32) -> Flow<Option<ListId>> {
        if self.reader.gathering.purpose == Purpose::Argument {
            self.reader.show_runaway();
            let problem = Problem::new(
                format!("Paragraph ended before {} was complete", self.reader.state.show_name(self.name)),
                "I suspect you've forgotten a `}', causing me to apply this\n\
                 control sequence to too much text. How can we recover?\n\
                 My plan is to forget the whole thing and hope for the best.",
            );
            self.reader.put_back_and_recover(self.reader.state.par_token, problem)?;
        }
        self.reader.brace_balance -= open_braces.cast_signed();
        Ok(None)
    }

    #[cold]
    fn extra_brace(&mut self, brace: Token) -> Flow {
        self.reader.put_back(brace);
        self.reader.brace_balance += 1;
        self.accepts_par = false;
        self.reader.gathering.purpose = Purpose::Argument;
        let problem = Problem::new(
            format!("Argument of {} has an extra }}", self.reader.state.show_name(self.name)),
            "I've run across a `}' that doesn't seem to match anything.\n\
             For example, `\\def\\a#1{...}' and `\\a}' would produce\n\
             this error. If you simply proceed now, the `\\par' that\n\
             I've just inserted will cause me to report a runaway\n\
             argument that might be the root of the problem. But if\n\
             your `}' was spurious, just type `2' and it will go away.",
        );
        self.reader.insert_and_recover(self.reader.state.par_token, problem)
    }
}

/// An argument that is a single group loses its braces.
#[inline]
fn without_outer_braces(tokens: &[Token]) -> &[Token] {
    let [first, inside @ .., last] = tokens else { return tokens };
    let mut depth = 0;
    let is_one_group = first.is(Category::BeginGroup)
        && last.is(Category::EndGroup)
        && inside.iter().all(|token| {
            depth += i32::from(token.is(Category::BeginGroup)) - i32::from(token.is(Category::EndGroup));
            depth >= 0
        });
    if is_one_group { inside } else { tokens }
}

/// Returns false if the call lies beyond `\tracingstacklevels`, where only its name is shown.
#[cold]
fn trace_call(reader: &mut Reader, name: NameId, list: ListId) -> bool {
    let depth = reader.input.below.len();
    let levels = usize::try_from(reader.state.int(IntParam::TracingStackLevels)).unwrap_or(0);
    let is_in_full = levels == 0 || depth < levels;
    reader.out().diagnostic(false, |out| {
        let name = out.state.show_tokens(&[Token::named(name)]);
        if !is_in_full {
            return out.print(&format!("~~{name}"));
        }
        let indent = if levels == 0 { String::new() } else { format!("~{}", ".".repeat(depth)) };
        out.end_line();
        out.print(&(indent + &name + &out.state.show_tokens(out.state.lists.get(list))));
    });
    is_in_full
}

#[cold]
fn trace_argument(reader: &mut Reader, marker: Token, number: usize, list: ListId) {
    reader.out().diagnostic(false, |out| {
        let sign = out.state.charset().char_of(marker.code());
        out.line(&format!("{sign}{number}<-{}", out.state.show_tokens_within(out.state.lists.get(list), 1000)));
    });
}
