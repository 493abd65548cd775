//! `\pdfextension`.

use rjtex_execute::Engine;
use rjtex_model::generation::LuatexChange;
use rjtex_model::{Flow, Problem};
use rjtex_page::{Annotation, Definition, Label, LiteralMode, Owner, PdfMark, Reach, View};

use super::actions::{self, Action, pdf_string, scan_positive};
use super::objects::{ObjectKind, scan_dimensions, scan_number_to_define};
use super::resources::read_file;
use super::{Pdf, choice, code, optional_int, optional_text, owner, text, tokens, unknown_keyword};
use crate::LuaTex;
use crate::primitives::Table;

type Handler = fn(&LuaTex, &mut Engine) -> Flow;

/// The commonest come first.
const KEYWORDS: [(&str, Handler); 25] = [
    ("literal", |_, engine| literal(engine, false)),
    ("colorstack", color),
    ("dest", destination),
    ("save", |_, engine| bare(engine, Pdf::Save)),
    ("restore", |_, engine| bare(engine, Pdf::Restore)),
    ("setmatrix", |_, engine| tokens(engine).map(|matrix| Pdf::SetMatrix.append(engine, 0, Some(matrix)))),
    ("startlink", start_link),
    ("endlink", |dialect, engine| in_line(engine, "endlink").map(|()| store(dialect, engine, PdfMark::EndLink))),
    ("linkstate", |_, engine| engine.scan().int().map(|state| Pdf::LinkState.append(engine, state, None))),
    ("annot", annotation),
    ("obj", object),
    ("refobj", reference),
    ("outline", bookmark),
    ("catalog", catalog),
    ("info", |dialect, engine| entries(dialect, engine, Owner::Info)),
    ("names", |dialect, engine| entries(dialect, engine, Owner::Names)),
    ("trailer", |dialect, engine| entries(dialect, engine, Owner::Trailer)),
    ("mapfile", |dialect, engine| text(engine).map(|name| define(dialect, Definition::MapFile(name)))),
    ("mapline", |dialect, engine| text(engine).map(|line| define(dialect, Definition::MapLine(line)))),
    // The writer knows the glyph names that these tables are made of.
    ("glyphtounicode", |_, engine| tokens(engine).and_then(|_| tokens(engine)).map(drop)),
    ("fontattr", |_, engine| for_font(engine, "fontattr")),
    ("includechars", |_, engine| for_font(engine, "includechars")),
    ("startthread", no_threads),
    ("endthread", no_threads),
    ("thread", no_threads),
];

pub(crate) const LITERAL_MODES: [(&str, LiteralMode); 5] = [
    ("origin", LiteralMode::Origin),
    ("direct", LiteralMode::Direct),
    ("page", LiteralMode::Page),
    ("text", LiteralMode::Text),
    ("raw", LiteralMode::Direct),
];

/// A whatsit's value has the position of its action in this list, and above that the stack.
pub(super) const COLOR_ACTIONS: [(&str, i32); 4] = [("set", 0), ("push", 1), ("pop", 2), ("current", 3)];

pub(super) fn execute(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    match choice(engine, &KEYWORDS)? {
        Some(handler) => handler(dialect, engine),
        None if has_late_literals(engine) && engine.scan().keyword("lateliteral")? => literal(engine, true),
        None => unknown_keyword(engine, "pdfextension"),
    }
}

fn has_late_literals(engine: &Engine) -> bool {
    engine.state().generation.has(LuatexChange::DeferredLiterals)
}

/// `\deferred`, which makes a literal or a special late, and leaves all else as it is.
pub(super) fn execute_deferred(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    let next = engine.scan().expanded()?;
    if next.meaning == Pdf::Extension.meaning(0) {
        return if engine.scan().keyword("literal")? { literal(engine, true) } else { execute(dialect, engine) };
    }
    engine.reader.put_back(next.token);
    Ok(())
}

fn define(dialect: &LuaTex, definition: Definition) {
    dialect.pdf.borrow_mut().define(definition);
}

fn bare(engine: &mut Engine, whatsit: Pdf) -> Flow {
    whatsit.append(engine, 0, None);
    Ok(())
}

fn store(dialect: &LuaTex, engine: &mut Engine, mark: PdfMark) {
    let number = dialect.pdf.borrow_mut().store(mark);
    Pdf::Stored.append(engine, number, None);
    engine.builder.marks_frames = true;
}

fn literal(engine: &mut Engine, is_late: bool) -> Flow {
    let is_late = has_late_literals(engine) && engine.scan().keyword("shipout")? || is_late;
    let mode = choice(engine, &LITERAL_MODES)?;
    let position = LITERAL_MODES.iter().position(|&(_, known)| Some(known) == mode).unwrap_or(0);
    let (owner, kind) = (owner(engine), if is_late { Pdf::LateLiteral } else { Pdf::Literal });
    engine.scan().text(owner, !is_late).map(|code| kind.append(engine, position as i32, Some(code)))
}

fn color(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    let last = dialect.pdf.borrow().color_stacks.into();
    let help = || "Make a stack with \\pdffeedback colorstackinit.".into();
    let stack = engine.scan().int_up_to(last, "color stack number", help)?.cast_signed();
    let Some(action) = choice(engine, &COLOR_ACTIONS)? else {
        return engine
            .reader
            .recover(Problem::fixed("Color stack action is missing", "It is set, push, pop or current."));
    };
    let code = if action < 2 { Some(tokens(engine)?) } else { None };
    Pdf::Color.append(engine, stack << 2 | action, code);
    Ok(())
}

fn scan_reach(engine: &mut Engine) -> Flow<Reach> {
    scan_dimensions(engine).map(|[width, height, depth]| Reach { width, height, depth, ..Reach::default() })
}

fn destination(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    const VIEWS: [(&str, Option<View>); 8] = [
        ("xyz", Some(View::Point(None))),
        ("fitbh", Some(View::FitBH)),
        ("fitbv", Some(View::FitBV)),
        ("fitb", Some(View::FitB)),
        ("fith", Some(View::FitH)),
        ("fitv", Some(View::FitV)),
        ("fitr", None),
        ("fit", Some(View::Fit)),
    ];
    let is_structural = optional_int(engine, "struct")?.is_some();
    let label = if engine.scan().keyword("num")? {
        let number = scan_positive(engine, "destination")?;
        Label::Object(dialect.pdf.borrow_mut().destination_object(number))
    } else if engine.scan().keyword("name")? {
        Label::Name(code(engine)?)
    } else {
        return engine.reader.fail("A destination needs `num' or `name'");
    };
    let view = match choice(engine, &VIEWS)? {
        Some(Some(View::Point(_))) => Some(View::Point(optional_int(engine, "zoom")?)),
        Some(view) => view,
        None => return engine.reader.fail("A destination needs a view, such as `xyz' or `fit'"),
    };
    engine.scan().optional_space()?;
    let view = view.map_or_else(|| scan_reach(engine).map(View::Area), Ok)?;
    if is_structural {
        return bare(engine, Pdf::Reference);
    }
    store(dialect, engine, PdfMark::Destination(label, view));
    Ok(())
}

fn in_line(engine: &mut Engine, keyword: &str) -> Flow {
    if engine.mode().is_vertical() {
        return engine.reader.fail(&format!("\\pdfextension {keyword} cannot be used in vertical mode"));
    }
    Ok(())
}

fn start_link(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    in_line(engine, "startlink")?;
    let (reach, attributes) = (scan_reach(engine)?, optional_text(engine, "attr")?);
    let entries = match actions::scan(dialect, engine)? {
        Action::User(entries) => format!("{attributes}\n{entries}"),
        Action::GoTo(action) => format!("/Subtype/Link {attributes}\n/A{action}"),
    };
    let number = dialect.pdf.borrow_mut().add_object(ObjectKind::Defined);
    dialect.pdf.borrow_mut().last.link = number.0.cast_signed();
    store(dialect, engine, PdfMark::StartLink(Annotation { number, reach, entries: entries.into() }));
    Ok(())
}

/// Reads `reserveobjnum`, if that comes next.
fn reservation(dialect: &LuaTex, engine: &mut Engine) -> Flow<Option<i32>> {
    if !engine.scan().keyword("reserveobjnum")? {
        return Ok(None);
    }
    engine.scan().optional_space()?;
    Ok(Some(dialect.pdf.borrow_mut().add_object(ObjectKind::Reserved).0.cast_signed()))
}

fn annotation(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    if let Some(number) = reservation(dialect, engine)? {
        dialect.pdf.borrow_mut().last.annotation = number;
        return Ok(());
    }
    let number = scan_number_to_define(dialect, engine)?;
    let annotation = Annotation { number, reach: scan_reach(engine)?, entries: code(engine)? };
    store(dialect, engine, PdfMark::Annotation(annotation));
    dialect.pdf.borrow_mut().last.annotation = number.0.cast_signed();
    Ok(())
}

/// The writer keeps just the objects that something refers to, so `\immediate` and `refobj` change nothing.
fn object(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    if let Some(number) = reservation(dialect, engine)? {
        dialect.pdf.borrow_mut().last.object = number;
        return Ok(());
    }
    let number = scan_number_to_define(dialect, engine)?;
    let may_compress = !engine.scan().keyword("uncompressed")? && engine.state().int_at(crate::slots::COMPRESSION) > 0;
    let entries = if engine.scan().keyword("stream")? { Some(optional_text(engine, "attr")?) } else { None };
    let is_file = engine.scan().keyword("file")?;
    let text = text(engine)?;
    let bytes = if is_file { read_file(engine, &text)? } else { text.into_bytes() };
    let mut pdf = dialect.pdf.borrow_mut();
    pdf.define(match entries {
        Some(entries) => Definition::Stream { number, entries: entries.into(), bytes, may_compress },
        None => Definition::Object(number, bytes),
    });
    pdf.last.object = number.0.cast_signed();
    Ok(())
}

fn reference(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    let number = engine.scan().int()?;
    if dialect.pdf.borrow().kind(number).is_none() {
        return engine.reader.fail(&format!("There is no PDF object {number}"));
    }
    bare(engine, Pdf::Reference)
}

fn bookmark(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    let attributes = optional_text(engine, "attr")?;
    let action = match optional_int(engine, "useobjnum")? {
        Some(number) => format!("{number} 0 R"),
        None => actions::scan(dialect, engine)?.code().into(),
    };
    let children = optional_int(engine, "count")?.unwrap_or(0);
    let entries = format!("/Title{}/A {action}\n{attributes}", pdf_string(&text(engine)?)).into();
    define(dialect, Definition::Bookmark { entries, children });
    Ok(())
}

fn entries(dialect: &LuaTex, engine: &mut Engine, owner: Owner) -> Flow {
    code(engine).map(|entries| define(dialect, Definition::Entries(owner, entries)))
}

fn catalog(dialect: &LuaTex, engine: &mut Engine) -> Flow {
    entries(dialect, engine, Owner::Catalog)?;
    if engine.scan().keyword("openaction")? {
        let entry = format!("/OpenAction {}", actions::scan(dialect, engine)?.code());
        define(dialect, Definition::Entries(Owner::Catalog, entry.into()));
    }
    Ok(())
}

fn for_font(engine: &mut Engine, keyword: &str) -> Flow {
    engine.scan().font()?;
    if !tokens(engine)?.is_empty() {
        engine
            .reader
            .note(&format!("\\pdfextension {keyword} has no effect, since rjtex describes each font by itself"));
    }
    Ok(())
}

fn no_threads(_: &LuaTex, engine: &mut Engine) -> Flow {
    engine.reader.fail("rjtex does not support article threads (\\pdfextension thread, startthread and endthread)")
}
