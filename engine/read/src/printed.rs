//! The level of input that holds what Lua has printed to TeX.

use rjtex_model::{Flow, Token};

use crate::input::Origin;
use crate::lexer::LineState;
use crate::reader::Reader;
use crate::sources::{SourceKind, begin_source, finish_line};

pub enum Printed {
    /// A line of its own, which gets `\endlinechar` unless it is the last.
    Line(Text),
    PartOfLine(Text),
    Tokens(Vec<Token>),
}

pub struct Text {
    pub characters: String,
    /// `None` for whichever is in force as the text is read.
    pub catcode_table: Option<u16>,
}

/// Makes `printed` the next to be read, in order.
pub fn begin(reader: &mut Reader, printed: Vec<Printed>) -> Flow {
    match &printed[..] {
        [] => Ok(()),
        [Printed::Tokens(tokens)] => {
            drop_finished(reader);
            reader.push_tokens(tokens, Origin::Inserted)
        }
        _ => {
            drop_finished(reader);
            begin_source(reader, SourceKind::Printed(printed.into_iter()))?;
            reader.input.source.state = LineState::MidLine;
            Ok(())
        }
    }
}

/// Keeps a loop that goes through Lua from growing the stack.
fn drop_finished(reader: &mut Reader) {
    loop {
        reader.drop_finished_frames();
        let source = &reader.input.source;
        let is_finished = matches!(&source.kind, SourceKind::Printed(rest) if rest.len() == 0);
        if !is_finished || reader.input.origin() != Origin::Source || source.position < source.line.len() {
            return;
        }
        reader.input.pop_source();
    }
}

pub(crate) fn next(reader: &mut Reader) -> Flow {
    let source = &mut reader.input.source;
    let SourceKind::Printed(rest) = &mut source.kind else { return Ok(()) };
    let (Some(printed), is_last) = (rest.next(), rest.len() == 0) else {
        reader.input.pop_source();
        return Ok(());
    };
    source.position = 0;
    source.line.clear();
    match printed {
        Printed::Tokens(tokens) => {
            source.state = LineState::MidLine;
            return reader.push_tokens(&tokens, Origin::Inserted);
        }
        Printed::PartOfLine(text) => {
            source.catcode_table = text.catcode_table;
            source.line.extend(text.characters.chars());
        }
        Printed::Line(text) => {
            (source.catcode_table, source.state) = (text.catcode_table, LineState::NewLine);
            source.line.extend(text.characters.trim_end_matches(' ').chars());
            if !is_last {
                finish_line(reader);
            }
        }
    }
    Ok(())
}
