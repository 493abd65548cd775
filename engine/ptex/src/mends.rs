//! What the dialects do better than pTeX in PDF output.
//!
//! Each mend begins where the reference would fail or print nonsense. A character that pTeX reads as bytes stays so,
//! and is taken up only if LaTeX has no definition for it, so a document that provides one keeps its own.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use rjtex_execute::Engine;
use rjtex_execute::mends::{self, Fallbacks, Mends};
use rjtex_fonts::{FontLibrary, Modifier, is_attached, is_invisible};
use rjtex_model::charset::{byte_of_char, char_of_byte};
use rjtex_model::image::{Packer, Unpacker};
use rjtex_model::names::Spelling;
use rjtex_model::node::{Glyph, Script, Tag};
use rjtex_model::volatile::Line;
use rjtex_model::{Category, Charset, Flow, FontId, IntParam, Meaning, Node, State, Token};
use rjtex_page::{Definition, Place};
use rjtex_read::{Origin, sources};

use crate::kanji::{Kanji, Repertoire};
use crate::spelling::Spellings;
use crate::{primitives, settings};
use rjtex_fonts::jis;

/// LaTeX's name for the meaning of a character, before its bytes.
const DEFINITION_PREFIX: &str = "u8:";

pub(crate) struct Mender {
    pub mends: Mends,
    library: OnceCell<FontLibrary>,
    fallbacks: RefCell<Fallbacks>,
    seen: RefCell<BTreeSet<u32>>,
    spellings: Spellings,
    /// The first bytes of a character that its font has lacked.
    lost_bytes: RefCell<Vec<u8>>,
    /// What the PDF writer has yet to be told of them.
    pub news: RefCell<Vec<Definition>>,
}

impl Mender {
    pub fn new(mends: Mends) -> Self {
        let (library, seen, spellings, lost_bytes, news) = Default::default();
        Self { mends, library, fallbacks: Fallbacks::new(mends).into(), seen, spellings, lost_bytes, news }
    }

    pub fn pack(&self, packer: &mut Packer) -> Option<()> {
        for news in &*self.news.borrow() {
            if let Definition::FirstUse(_, Place { file, line }) = news {
                packer.lines.push(Line { file: file.clone(), number: *line });
            }
        }
        packer.put_bulk(&(&self.fallbacks, &self.seen, &self.news))
    }

    pub fn unpack(&self, unpacker: &mut Unpacker) -> Option<()> {
        (*self.fallbacks.borrow_mut(), *self.seen.borrow_mut(), *self.news.borrow_mut()) = unpacker.take()?;
        Some(())
    }

    pub fn start_job(&self, engine: &mut Engine) -> Flow {
        let is_latex = is_defined(engine.state(), "documentclass");
        if !self.mends.are_on || !is_latex || engine.builder.is_ini {
            return Ok(());
        }
        primitives::define_for_mends(&mut engine.reader.state);
        let lines = rjtex_formats::file("rjtex-ptex-mends.tex").map(|file| file.bytes()).unwrap_or_default();
        sources::begin_pseudo_file(engine.reader, String::from_utf8_lossy(&lines).lines().map(String::from).collect())
    }

    /// Tells the PDF writer what it cannot know of a character. Kana and the kanji of JIS X 0208 need nothing.
    #[inline]
    pub fn note_character(&self, engine: &Engine, kanji: Kanji, code: u32) {
        let is_common = (0x3041..0xFF00).contains(&code) && jis::from_unicode(code).is_some();
        if self.mends.minds_characters() && !is_common && self.seen.borrow_mut().insert(code) {
            self.news.borrow_mut().extend(self.news_of(engine, kanji, code));
        }
    }

    #[cold]
    fn news_of(&self, engine: &Engine, kanji: Kanji, code: u32) -> Option<Definition> {
        let (character, place) = (char::from_u32(code)?, mends::place(engine.reader)?);
        if jis::from_unicode(code).is_none() {
            return Some(Definition::FirstUse(character, place));
        }
        // pTeX reads both spellings of a cell as one character, and vertical fonts draw quotation marks as primes.
        let typed = match jis::spellings(code).filter(|_| kanji.repertoire == Repertoire::Jis) {
            Some(spellings) => place.look_back(&spellings, &engine.reader.files.finder)?.1[0].chars().next_back()?,
            None => Some(character).filter(|&character| "‘’“”".contains(character))?,
        };
        self.mends.are_on.then(|| Definition::Spelling(kanji.usual_metric_code(code), typed))
    }

    /// The note on a glyph that says how it was typed, where that cannot be told from its code.
    #[inline]
    pub fn spelling(&self, engine: &Engine, kanji: Kanji, code: u32) -> Tag {
        let may_differ = self.mends.are_on && kanji.repertoire == Repertoire::Jis && !(0x3041..0xFF00).contains(&code);
        may_differ.then(|| self.spellings.tag(engine.reader, code)).flatten().unwrap_or_default()
    }

    /// Tells the user of a character that a Latin font lacks, which pTeX mentions only in the log, a byte at a time.
    #[cold]
    pub fn lose(&self, engine: &mut Engine, font: FontId, code: u16) -> Flow {
        let name = engine.state().fonts[font].face.as_ref().map(|face| face.name.clone());
        let Some(name) = name.filter(|_| self.mends.minds_characters()) else { return Ok(()) };
        let mut bytes = self.lost_bytes.take();
        bytes.extend(u8::try_from(code));
        if str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()) {
            let next = engine.reader.next_lexeme()?;
            engine.reader.put_back(next.token);
            if matches!(next.meaning, Meaning::Char(_, 0x80..0xC0)) {
                self.lost_bytes.replace(bytes);
                return Ok(());
            }
        }
        let typed = str::from_utf8(&bytes).ok().and_then(|text| text.chars().next());
        let character = typed.or(char::from_u32(code.into())).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.fallbacks.borrow_mut().lose(engine.reader, character, name)
    }

    /// Tells the writer where a character has got a modifier, whose form its font may lack.
    pub fn note_base(&self, engine: &Engine, code: u32) {
        let news = char::from_u32(code).filter(|_| self.mends.are_on).zip(mends::place(engine.reader));
        self.news.borrow_mut().extend(news.map(|(base, place)| Definition::FirstUse(base, place)));
    }

    /// Makes a variation selector or sound mark part of the character before it. False if `code` is to be set itself.
    #[inline]
    pub fn join(&self, engine: &mut Engine, code: u32) -> bool {
        let Some(modifier) = Modifier::new(code).filter(|_| self.mends.are_on) else { return false };
        match engine.level().list.iter_mut().rfind(|node| !matches!(node, Node::Penalty(_))) {
            Some(Node::Glyph(base)) if base.script == Script::Japanese && modifier.joins(base.code) => {
                base.tag = Tag(modifier.number());
                let base = base.code;
                self.note_base(engine, base);
                true
            }
            _ => char::from_u32(code).is_some_and(is_invisible),
        }
    }

    /// `\rjtex@letter`, which sets the kanji token after it as a Latin letter in the style of the current font.
    pub fn append_letter(&self, engine: &mut Engine) -> Flow {
        let (code, font) = (engine.reader.next_lexeme()?.token.code(), engine.state().current_font());
        let library = self.library.get_or_init(|| FontLibrary::new(engine.reader.files.finder.clone()));
        let text = Vec::from_iter(char::from_u32(code));
        let Some(other) = self.fallbacks.borrow_mut().font_for(engine.reader, library, (font, false), &text)? else {
            return Ok(());
        };
        let face = engine.state().fonts[other].face.as_deref();
        let glyph = face.and_then(|face| {
            Some(Glyph { index: face.glyph_index(code)?, ..Glyph::new(other, code, face.metrics(code)?) })
        });
        let shift = Some(settings::baseline_shift(engine.state(), engine.orientation(), font));
        let level = engine.level();
        level.begin_shift(shift);
        level.list.extend(glyph.map(Node::Glyph));
        level.end_shift(shift);
        level.space_factor = 1000;
        Ok(())
    }
}

fn is_defined(state: &State, name: &str) -> bool {
    state.names.find(name).is_some_and(|name| !matches!(state.meaning(name), Meaning::Undefined | Meaning::Relax))
}

/// Whether a character is spaced as Latin text rather than given a kanji's square.
fn is_latin(character: char) -> bool {
    character < '\u{2000}' && (character.is_alphabetic() || is_attached(character))
}

/// `\rjtex@character`, which turns LaTeX's name for the meaning of a character into the character itself.
pub(crate) fn expand_character(engine: &mut Engine) -> Flow {
    let name = engine.reader.next_lexeme()?.token.name();
    let Some(Spelling::Escaped(name)) = name.map(|name| engine.state().names.spelling(name)) else { return Ok(()) };
    let text = Charset::BytesAndKanji.export_lossy(name.trim_start_matches(DEFINITION_PREFIX));
    let Some(character) = text.chars().next() else { return Ok(()) };
    let token = Token::character(
        if character.is_alphabetic() { Category::Kanji } else { Category::OtherKanji },
        character.into(),
    );
    let set_letter = Token::named(engine.reader.state.names.intern("rjtex@setletter"));
    let tokens = [set_letter, token];
    let is_kanji = !is_latin(character) || engine.mode().is_math();
    engine.reader.push_tokens(&tokens[usize::from(is_kanji)..], Origin::Inserted)
}

pub(crate) fn as_bytes(character: char) -> impl Iterator<Item = char> {
    character.to_string().into_bytes().into_iter().map(char_of_byte)
}

/// pTeX gives no space for the end of a line after a kanji, but does after one that it reads as bytes.
pub(crate) fn hide_line_end(state: &State, line: &mut Vec<char>) {
    let backwards = line.iter().rev().skip_while(|last| matches!(last, '{' | '}'));
    let mut bytes: Vec<u8> =
        backwards.take(4).map_while(|&one| byte_of_char(one).filter(|byte| !byte.is_ascii())).collect();
    bytes.reverse();
    let Some(last) = String::from_utf8_lossy(&bytes).chars().next_back() else { return };
    let name: String = DEFINITION_PREFIX.chars().chain(as_bytes(last)).collect();
    let end_of_line = u32::try_from(state.int(IntParam::EndLineChar)).ok().filter(|&code| code < 256);
    if last > '\u{2000}'
        && last != char::REPLACEMENT_CHARACTER
        && is_defined(state, "rjtex@character")
        && !is_defined(state, &name)
        && state.category('%'.into()) == Category::Comment
        && end_of_line.is_some_and(|code| state.category(code) == Category::EndOfLine)
    {
        line.push('%');
    }
}
