//! Running a template's expressions and statements on a record.

mod context;
pub(crate) mod lookup;
pub(crate) mod operators;
mod rewrite;
mod session;
pub(crate) mod values;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, OutputSpan, UndefinedBehavior};

use self::lookup::Table;
use self::rewrite::Rewritten;
pub(crate) use self::session::{Miss, Session};
use self::values::{Result, invalid};
use crate::{Record, filters, literal};

/// Ends a template that loops for ever, even with no time limit. Filling ten thousand rows takes a hundredth of this.
const FUEL: u64 = 50_000_000;

pub(crate) type Tables = BTreeMap<String, Arc<Table>>;

/// A template that is ready to run.
pub(crate) struct Program {
    name: String,
    environment: Environment<'static>,
    rewritten: Rewritten,
}

/// What a program has made of a record, with each value between the marks of [`literal::marked`].
pub(crate) struct Output {
    pub marked: String,
    pub spans: Vec<OutputSpan>,
    pub warnings: Vec<String>,
}

/// Why it has made nothing.
pub(crate) struct Stop {
    pub error: Error,
    /// The place in the template's text.
    pub offset: usize,
    pub miss: Option<Miss>,
}

impl Program {
    pub fn new(name: &str, text: &str) -> std::result::Result<Self, Box<Stop>> {
        let stop =
            |error: Error| Box::new(Stop { offset: error.range().map_or(0, |range| range.end), error, miss: None });
        let mut program = Self {
            name: name.into(),
            environment: environment(),
            rewritten: Rewritten::new(name, text, syntax()).map_err(stop)?,
        };
        let added = program.environment.add_template_owned(name.to_owned(), program.rewritten.text.clone());
        added.map_err(|error| program.stop(error, None))?;
        Ok(program)
    }

    pub fn run(
        &self,
        record: Record,
        tables: &Tables,
        time_limit: Option<Duration>,
    ) -> std::result::Result<Output, Box<Stop>> {
        let session = Arc::new(Session::new(time_limit));
        let context = context::context(record, tables, &session);
        let rendered =
            self.environment.get_template(&self.name).and_then(|template| template.render_with_spans(context));
        let findings = session.finish();
        match (rendered, findings.fault) {
            (Ok((marked, spans)), None) => Ok(Output { marked, spans, warnings: findings.warnings }),
            (Err(error), None) => Err(self.stop(error, findings.miss)),
            (Err(error), Some(fault)) => Err(Box::new(Stop { error: invalid(fault), ..*self.stop(error, None) })),
            (Ok(_), Some(fault)) => Err(self.stop(invalid(fault), None)),
        }
    }

    fn stop(&self, error: Error, miss: Option<Miss>) -> Box<Stop> {
        Box::new(Stop {
            offset: self.rewritten.original_offset(error.range().map_or(0, |range| range.end)),
            error,
            miss,
        })
    }
}

/// The words and strings in a template's expressions, among which are all the columns that it uses.
pub(crate) fn names(text: &str) -> Vec<String> {
    let name = |(token, _)| match token {
        Token::Ident(name) | Token::Str(name) => Some(name.to_owned()),
        Token::String(name) => Some(name.into()),
        _ => None,
    };
    tokenize(text, false, syntax()).map_while(Result::ok).filter_map(name).collect()
}

fn syntax() -> SyntaxConfig {
    let mut syntax = SyntaxConfig::builder();
    syntax.variable_delimiters(r"\VAR{", "}").block_delimiters(r"\BLOCK{", "}").comment_delimiters(r"\COMMENT{", "}");
    syntax.trim_blocks(true).lstrip_blocks(true).build().expect("the delimiters differ")
}

fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_syntax(syntax());
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_fuel(Some(FUEL));
    environment.set_debug(false);
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("tex".into()));
    environment.set_formatter(|output, state, value| {
        let session = Session::of(state)?;
        session.mind_the_time()?;
        let text = session.text(value)?;
        let is_source = value.is_safe() || *state.auto_escape() == AutoEscape::None;
        Ok(if is_source { output.write_str(&text) } else { output.write_str(&literal::marked(&text)) }?)
    });
    operators::add_to(&mut environment);
    filters::add_to(&mut environment);
    environment
}
