//! Appending text. Unlike LuaTeX-ja, pTeX puts in JFM glue and kinsoku penalties as the characters come, so that
//! anything unexpandable between two characters separates them.

use rjtex_execute::{Engine, synctex, text};
use rjtex_fonts::{BinaryJfm, Coding, GlueKern, JfmDirection, is_half_width, joint_code};
use rjtex_model::generation::PtexChange;
use rjtex_model::meaning::Command;
use rjtex_model::node::{GlueKind, Glyph, KernKind, Penalty, PenaltyKind, Script, Tag};
use rjtex_model::{Category, Flow, FontId, GlueSpec, IntParam, List, Meaning, Node, Problem, State};
use rjtex_read::{Lexeme, Lexicon, Mode, limits};
use rjtex_typeset::text::{Fault, Word, WordStart};

use crate::Ptex;
use crate::kanji::Kanji;
use crate::primitives::{Primitive, primitive_of};
use crate::settings::{self, Side};

#[derive(Clone, Copy)]
pub(crate) enum Character {
    Latin(u16),
    /// The category is that of a token; `\char` may give none.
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
        Meaning::Char(Category::Letter | Category::Other, code) => return Ok(Some(Character::Latin(code as u16))),
        Meaning::GivenChar(code) => (code, false),
        Meaning::GivenKanji(number) => (number, true),
        Meaning::Command(command @ (Command::Char | Command::KChar)) => {
            (engine.scan().char_or_kanji_code()?, command == Command::KChar)
        }
        _ => return Ok(None),
    };
    if !is_japanese && (number < 256 || engine.state().is_wide_latin(number)) {
        return Ok(Some(Character::Latin(number as u16)));
    }
    // With EUC-JP inside, a byte is no Japanese character. Like any code that JIS lacks, it is 0 in the DVI file.
    let code = kanji.kanji_of_number(number.cast_signed()).unwrap_or(number & 0x7F);
    let has_category = kanji.generation.has(PtexChange::NumberedCharactersHaveCategories);
    Ok(Some(Character::Japanese(code, has_category.then(|| engine.state().kanji_category(code)))))
}

/// A glyph keeps its JFM class as its index.
#[inline]
pub(crate) fn japanese_glyph(font: FontId, jfm: &BinaryJfm, class: u8, code: u32, category: Option<Category>) -> Glyph {
    let glyph = Glyph::new(font, code, jfm.class_metrics(class).unwrap_or_default());
    Glyph { index: class.into(), script: Script::Japanese, category, ..glyph }
}

pub(crate) fn append(dialect: &Ptex, engine: &mut Engine, mut first: Lexeme) -> Flow<Option<Lexeme>> {
    let mut left_boundary = first.meaning != Meaning::Command(Command::NoBoundary);
    if !left_boundary {
        first = engine.scan().expanded()?;
    }
    let Some(mut next) = character(dialect.kanji, engine, first.meaning)? else { return Ok(Some(first)) };
    if !left_boundary && engine.state().int(IntParam::TracingCommands) > 0 {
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
        let next = engine.reader.next_lexeme()?;
        let next = engine.scan().expanded_from(next)?;
        if let Some(character) = character(kanji, engine, next.meaning)? {
            let length = engine.level().list.len();
            engine.reader.check(limits::NODES, length)?;
            return Ok(Follower::Character(character));
        }
        match primitive_of(next.meaning) {
            Some(Primitive::InhibitGlue(inhibits)) => engine.level().inhibits_glue = inhibits || is_after_latin,
            _ => return Ok(Follower::Command(next)),
        }
    }
}

fn latin_run(dialect: &Ptex, engine: &mut Engine, code: u16, left_boundary: bool) -> Flow<Follower> {
    let font = engine.state().current_font();
    let shift = Some(settings::baseline_shift(engine.state(), engine.orientation(), font));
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
    fault.report(&mut engine.context())?;
    if let Fault::Missing(font, code) = fault {
        dialect.mender.lose(engine, font, code)?;
    }
    Ok(Follower::Nothing)
}

fn japanese_run(dialect: &Ptex, engine: &mut Engine, first: Character) -> Flow<Follower> {
    let (level, state) = (&mut engine.builder.nest.top, &engine.reader.state);
    // pTeX takes a kanji from a box for a Latin character, whose penalty is still to come.
    let is_unboxed = level.last_unboxed_glyph.is_some_and(|position| position + 1 == level.list.len());
    if let Some(last) =
        level.list.last().and_then(Node::glyph).filter(|last| is_unboxed || last.script == Script::Latin)
    {
        let number = if last.script == Script::Latin { last.code } else { dialect.kanji.kanji_number(last.code) };
        add_penalty_after(state, &mut level.list, number);
    }
    let font = settings::japanese_font(state, level.orientation);
    level.end_shift(Some(settings::baseline_shift(state, level.orientation, dialect.last_font.replace(font))));
    let face = state.fonts[font].face.clone();
    let jfm = face.as_ref().and_then(|face| face.jfm());

    // Whatever is not a Japanese character of this run counts as class 0.
    let (mut previous_class, mut next) = (0, Follower::Character(first));
    while let Follower::Character(Character::Japanese(code, category)) = next {
        let joint = (category == Some(Category::Modifier)).then(|| find_base(dialect.kanji, engine, code)).flatten();
        if joint.is_none() && dialect.mender.join(engine, code) {
            next = look_ahead(dialect.kanji, engine, false)?;
            continue;
        }
        if joint.is_some()
            && let Some(base) = engine.builder.nest.top.list.iter().rev().find_map(Node::glyph)
        {
            dialect.mender.note_base(engine, base.code);
        }
        dialect.mender.note_character(engine, dialect.kanji, code);
        if face.as_ref().is_some_and(|face| face.coding() == Some(Coding::Jis)) {
            check_in_jis(dialect.kanji, engine, font, code)?;
        }
        // A run goes on across the ends of lines.
        let (provenance, tag) = (synctex::here(engine), dialect.mender.spelling(engine, dialect.kanji, code));
        let (level, state) = (&mut engine.builder.nest.top, &engine.reader.state);
        let is_inhibited = std::mem::take(&mut level.inhibits_glue);
        level.space_factor = 1000;
        if let Some(jfm) = jfm {
            let class = jfm.class_of(dialect.kanji.class_code(&state.fonts[font], code));
            let number = dialect.kanji.kanji_number(code);
            let follows_only_displacement = matches!(level.list[..], [Node::Displacement(_)]);
            if joint.is_none() {
                add_penalty_before(state, &mut level.list, number);
            }
            if !is_inhibited && !follows_only_displacement {
                level.list.extend(space_between(jfm, previous_class, class));
            }
            previous_class = class;
            if let Some((position, joint)) = joint
                && let Node::Glyph(base) = &mut level.list[position]
            {
                // The base keeps its box and penalties, but the glue on both sides of the modifier is the modifier's.
                (base.code, base.category) = (joint, Some(state.kanji_category(joint)));
            } else {
                level.baseline.begin_unshifted(&mut level.list);
                let mut glyph = Glyph { provenance, tag, ..japanese_glyph(font, jfm, class, code, category) };
                // The JFMs of pTeX have no class for these, which only a mend lets through.
                if number == 0 && is_half_width(code) && jfm.direction() == JfmDirection::Yoko {
                    glyph.width = glyph.width.half();
                }
                level.list.push(Node::Glyph(glyph));
                add_penalty_after(state, &mut level.list, number);
            }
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

/// The position of the character that `modifier` joins, and their joint code. upTeX takes the latest Japanese
/// character, whatever Latin text or commands have come since, unless there was a space or a ligature.
#[cold]
fn find_base(kanji: Kanji, engine: &Engine, modifier: u32) -> Option<(usize, u32)> {
    const FARTHEST: usize = 64;
    let ends_search = |(_, node): &(usize, &Node)| match node {
        Node::Glyph(glyph) => glyph.script == Script::Japanese,
        Node::Glue(glue) => glue.kind != GlueKind::Jfm,
        _ => matches!(node, Node::Ligature(_) | Node::Box(_)),
    };
    let mut backwards = engine.builder.nest.top.list.iter().enumerate().rev().take(FARTHEST);
    let (position, Node::Glyph(base)) = backwards.find(ends_search)? else { return None };
    let may_join = kanji.generation.has(PtexChange::SequencesAfterKinsoku)
        || settings::kinsoku_penalty(engine.state(), base.code, Side::Before) == 0;
    joint_code(base.code, modifier).filter(|_| may_join).map(|joint| (position, joint))
}

/// Reports a character that `\jfont in jis` has no code for, as loudly as `\tracinglostchars` asks.
#[cold]
fn check_in_jis(kanji: Kanji, engine: &mut Engine, font: FontId, code: u32) -> Flow {
    let (state, level) = (engine.state(), engine.state().int(IntParam::TracingLostChars));
    if level <= 0 || kanji.metric_code(&state.fonts[font], code) != 0 {
        return Ok(());
    }
    let (character, name) = (state.show_character(Script::Japanese, code), &state.fonts[font].name);
    let message = format!("Character {character} (\"{code:X}) cannot be typeset in JIS-encoded JFM {name},");
    if level > 2 {
        return engine.reader.recover(Problem::new(message + " so I use .notdef glyph instead", ""));
    }
    engine.reader.out().diagnostic(false, |out| {
        out.line(&message);
        out.line("so I use .notdef glyph instead.");
    });
    Ok(())
}

#[inline]
fn space_between(jfm: &BinaryJfm, left: u8, right: u8) -> Option<Node> {
    Some(match jfm.glue_kern(left, right)? {
        GlueKern::Glue { width, stretch, shrink } => Node::glue(GlueSpec::new(width, stretch, shrink), GlueKind::Jfm),
        GlueKern::Kern(width) => Node::kern(width, KernKind::Font),
    })
}

pub(crate) fn penalty_node(value: i32, kind: PenaltyKind) -> Node {
    Node::Penalty(Penalty { value, kind, tag: Tag::default(), stamp: Default::default() })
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
