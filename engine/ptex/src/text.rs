//! Appending text. Unlike LuaTeX-ja, pTeX puts in JFM glue and kinsoku penalties as the characters come, so that
//! anything unexpandable between two characters separates them.

use rjtex_build::{Engine, synctex, text};
use rjtex_fonts::{BinaryJfm, GlueKern, JfmDirection, is_half_width};
use rjtex_model::meaning::Command;
use rjtex_model::node::{GlueKind, Glyph, KernKind, Penalty, PenaltyKind, Script, Tag};
use rjtex_model::{Category, Flow, FontId, GlueSpec, IntParam, List, Meaning, Node, State};
use rjtex_read::{Lexeme, Lexicon, Mode, limits};
use rjtex_typeset::text::{Word, WordStart};

use crate::Ptex;
use crate::kanji::Kanji;
use crate::primitives::{Primitive, primitive_of};
use crate::settings::{self, Side};

#[derive(Clone, Copy)]
pub(crate) enum Character {
    Latin(u8),
    /// The category is that of a token; `\char` gives none.
    Japanese(u32, Option<Category>),
}

/// What ended a run of one script.
enum Follower {
    Character(Character),
    Command(Lexeme),
    /// An error, after which nothing has been read.
    Nothing,
}

/// The character that `meaning` begins, if any.
#[inline]
pub(crate) fn character(kanji: Kanji, engine: &mut Engine, meaning: Meaning) -> Flow<Option<Character>> {
    let (number, is_japanese) = match meaning {
        Meaning::Char(category, code) if category.is_kanji() => {
            return Ok(Some(Character::Japanese(code, Some(category))));
        }
        Meaning::Char(Category::Letter | Category::Other, code) | Meaning::GivenChar(code) => (code, false),
        Meaning::GivenKanji(number) => (number, true),
        Meaning::Command(command @ (Command::Char | Command::KChar)) => {
            (engine.scan().char_or_kanji_code()?, command == Command::KChar)
        }
        _ => return Ok(None),
    };
    Ok(match u8::try_from(number) {
        Ok(byte) if !is_japanese => Some(Character::Latin(byte)),
        _ => kanji.kanji_of_number(number.cast_signed()).map(|code| Character::Japanese(code, None)),
    })
}

/// A glyph keeps its JFM class as its index, and its token's category as its attributes.
#[inline]
pub(crate) fn japanese_glyph(font: FontId, jfm: &BinaryJfm, class: u8, code: u32, category: Option<Category>) -> Glyph {
    let glyph = Glyph::new(font, code, jfm.class_metrics(class).unwrap_or_default());
    Glyph {
        index: class.into(),
        script: Script::Japanese,
        attributes: category.map_or(0, |category| category as u32),
        ..glyph
    }
}

pub(crate) fn append(dialect: &Ptex, engine: &mut Engine, mut first: Lexeme) -> Flow<Option<Lexeme>> {
    let mut left_boundary = first.meaning != Meaning::Command(Command::NoBoundary);
    if !left_boundary {
        first = engine.scan().expanded()?;
    }
    let Some(mut next) = character(dialect.kanji, engine, first.meaning)? else { return Ok(Some(first)) };
    if !left_boundary && engine.state.int(IntParam::TracingCommands) > 0 {
        engine.scan().trace_command(first.meaning);
    }
    loop {
        let follower = match next {
            Character::Latin(code) => latin_run(dialect, engine, code, std::mem::replace(&mut left_boundary, true))?,
            Character::Japanese(..) => japanese_run(dialect, engine, next)?,
        };
        next = match follower {
            Follower::Character(character) => character,
            Follower::Command(lexeme) => return Ok(Some(lexeme)),
            Follower::Nothing => return Ok(None),
        };
    }
}

/// Reads on, past any `\inhibitglue`, which does not end a run.
#[inline]
fn look_ahead(kanji: Kanji, engine: &mut Engine, is_after_latin: bool) -> Flow<Follower> {
    loop {
        let next = engine.next_lexeme()?;
        let next = engine.scan().expanded_from(next)?;
        if let Some(character) = character(kanji, engine, next.meaning)? {
            let length = engine.level().list.len();
            engine.check(limits::NODES, length)?;
            return Ok(Follower::Character(character));
        }
        match primitive_of(next.meaning) {
            Some(Primitive::InhibitGlue(inhibits)) => engine.level().inhibits_glue = inhibits || is_after_latin,
            _ => return Ok(Follower::Command(next)),
        }
    }
}

fn latin_run(dialect: &Ptex, engine: &mut Engine, code: u8, left_boundary: bool) -> Flow<Follower> {
    let font = engine.state.current_font();
    let shift = Some(settings::baseline_shift(&engine.state, engine.orientation(), font));
    dialect.last_font.set(font);
    engine.level().inhibits_glue = false;
    engine.level().begin_shift(shift);
    text::adjust_space_factor(engine, code.into());
    text::note_language(engine);
    let start = WordStart { font, left_boundary, breaks_after_hyphens: engine.mode() == Mode::Horizontal };
    let mut outcome = Word::start(&engine.reader.state, &mut engine.builder.nest.top.list, start, code);
    let fault = loop {
        let mut word = match outcome {
            Ok(word) => word,
            Err(fault) => break fault,
        };
        match look_ahead(dialect.kanji, engine, true)? {
            Follower::Character(Character::Latin(code)) => {
                text::adjust_space_factor(engine, code.into());
                engine.level().inhibits_glue = false;
                outcome = word.push(&mut engine.level().list, code).map(|()| word);
            }
            Follower::Command(next) => {
                let right_boundary = next.meaning != Meaning::Command(Command::NoBoundary);
                word.finish(&mut engine.level().list, right_boundary)
                    .or_else(|fault| fault.report(&mut engine.context()))?;
                engine.level().end_shift(shift);
                return Ok(Follower::Command(next));
            }
            japanese => {
                word.interrupt(&mut engine.level().list);
                return Ok(japanese);
            }
        }
    };
    fault.report(&mut engine.context()).map(|()| Follower::Nothing)
}

fn japanese_run(dialect: &Ptex, engine: &mut Engine, first: Character) -> Flow<Follower> {
    let (level, state) = (&mut engine.builder.nest.top, &engine.reader.state);
    if let Some(latin) = level.list.last().and_then(Node::glyph).filter(|glyph| glyph.script == Script::Latin) {
        let number = latin.code;
        add_penalty_after(state, &mut level.list, number);
    }
    let font = settings::japanese_font(state, level.orientation);
    level.end_shift(Some(settings::baseline_shift(state, level.orientation, dialect.last_font.replace(font))));
    let face = state.fonts[font].face.clone();
    let jfm = face.as_ref().and_then(|face| face.jfm());

    // Whatever is not a Japanese character of this run counts as class 0.
    let (mut previous_class, mut next) = (0, Follower::Character(first));
    while let Follower::Character(Character::Japanese(code, category)) = next {
        if dialect.mender.join(engine, code) {
            next = look_ahead(dialect.kanji, engine, false)?;
            continue;
        }
        dialect.mender.note_character(engine, dialect.kanji, code);
        // A run goes on across the ends of lines.
        let provenance = synctex::here(engine);
        let (level, state) = (&mut engine.builder.nest.top, &engine.reader.state);
        let is_inhibited = std::mem::take(&mut level.inhibits_glue);
        level.space_factor = 1000;
        if let Some(jfm) = jfm {
            let (class, number) = (jfm.class_of(dialect.kanji.metric_code(code)), dialect.kanji.kanji_number(code));
            let follows_only_displacement = matches!(level.list[..], [Node::Displacement(_)]);
            add_penalty_before(state, &mut level.list, number);
            if !is_inhibited && !follows_only_displacement {
                level.list.extend(space_between(jfm, previous_class, class));
            }
            level.baseline.begin_unshifted(&mut level.list);
            let mut glyph = Glyph { provenance, ..japanese_glyph(font, jfm, class, code, category) };
            // The JFMs of pTeX have no class for these, which only a mend lets through.
            if number == 0 && is_half_width(code) && jfm.direction() == JfmDirection::Yoko {
                glyph.width = glyph.width.half();
            }
            level.list.push(Node::Glyph(glyph));
            add_penalty_after(state, &mut level.list, number);
            previous_class = class;
        }
        next = look_ahead(dialect.kanji, engine, false)?;
    }
    let (level, state) = (&mut engine.builder.nest.top, &engine.reader.state);
    if let Follower::Character(Character::Latin(code)) = next {
        add_penalty_before(state, &mut level.list, code.into());
    }
    match jfm {
        Some(jfm) if !level.inhibits_glue => level.list.extend(space_between(jfm, previous_class, 0)),
        Some(_) => {}
        None => level.inhibits_glue = false,
    }
    Ok(next)
}

#[inline]
fn space_between(jfm: &BinaryJfm, left: u8, right: u8) -> Option<Node> {
    Some(match jfm.glue_kern(left, right)? {
        GlueKern::Glue { width, stretch, shrink } => Node::glue(GlueSpec::new(width, stretch, shrink), GlueKind::Jfm),
        GlueKern::Kern(width) => Node::kern(width, KernKind::Font),
    })
}

pub(crate) fn penalty_node(value: i32, kind: PenaltyKind) -> Node {
    Node::Penalty(Penalty { value, kind, tag: Tag::default() })
}

/// Joins a penalty that is already there.
#[inline]
fn add_penalty_before(state: &State, list: &mut List, number: u32) {
    match (settings::kinsoku_penalty(state, number, Side::Before), list.last_mut()) {
        (0, _) => {}
        (value, Some(Node::Penalty(penalty))) => penalty.value = penalty.value.wrapping_add(value),
        (value, _) => list.push(penalty_node(value, PenaltyKind::Kinsoku)),
    }
}

#[inline]
fn add_penalty_after(state: &State, list: &mut List, number: u32) {
    match settings::kinsoku_penalty(state, number, Side::After) {
        0 => {}
        value => list.push(penalty_node(value, PenaltyKind::Kinsoku)),
    }
}
