//! Turns a character of a face into the glyphs and rules that draw it, once for each character.

use std::ops::Range;
use std::sync::Arc;

use lopdf::Dictionary;
use rjtex_arith::Scaled;
use rjtex_fonts::{
    Collection, Drawing, FIRST_JOINT_CODE, Face, FontError, FontLibrary, Outline, Program, Resolver, Sequence,
    SizeRequest, VirtualFont, characters_of_code, spelling,
};
use rustc_hash::FxHashMap;

use super::{Fallbacks, UsedFonts};
use crate::Driver;
use crate::Memo;
use crate::document::Document;
use crate::text::Sort;
use crate::{PdfError, Standard, Warnings};
use rjtex_dvi::{Command, Commands, Malformed};
use rjtex_page::{Glyph, Point};

pub(crate) struct Piece {
    /// From the character's own position.
    pub offset: Point,
    pub kind: PieceKind,
}

pub(crate) enum PieceKind {
    Glyph {
        sort: Sort,
        /// What this character copies out as, unless that is the next: what the PDF font says of the glyph.
        text: Option<Arc<str>>,
        mapped_text: Option<Arc<str>>,
    },
    Rule {
        width: Scaled,
        height: Scaled,
    },
    Special(Box<[u8]>),
}

#[derive(Clone, Copy)]
pub(crate) struct FontId(usize);

struct KnownFace {
    face: Arc<Face>,
    /// The pieces of each code and glyph index, and whether it hangs in a vertical line.
    characters: FxHashMap<(u32, u16, bool), Range<usize>>,
}

/// Ends virtual fonts that refer to each other in a circle, or that multiply without end.
const DEEPEST: u8 = 16;
const MOST_COMMANDS: u32 = 100_000;

/// One character on its way through virtual fonts.
struct Expansion<'a> {
    text: Option<&'a str>,
    sequence: Option<Sequence>,
    spelling: Option<char>,
    commands_left: u32,
    depth: u8,
    warnings: &'a mut Warnings,
}

pub(crate) struct TypeCase {
    library: Arc<FontLibrary>,
    pub resolver: Resolver,
    pub fallbacks: Fallbacks,
    /// See [`Definition::Spelling`](rjtex_page::Definition::Spelling).
    pub spellings: FxHashMap<u32, char>,
    faces: Vec<KnownFace>,
    /// By the face's address, which `faces` keeps from being reused.
    ids: FxHashMap<usize, FontId>,
    local_faces: FxHashMap<(String, Scaled), Arc<Face>>,
    pieces: Vec<Piece>,
    used: UsedFonts,
}

impl TypeCase {
    pub fn new(library: Arc<FontLibrary>, faults_of: Option<Driver>, fallbacks: Fallbacks) -> Self {
        let (spellings, faces, ids, local_faces, pieces) = Default::default();
        let used = UsedFonts {
            fonts: Vec::new(),
            colored: Default::default(),
            attributes: Vec::new(),
            is_faithful: fallbacks.is_faithful,
            follows_standard: fallbacks.follows_standard,
            faults_of,
        };
        Self {
            resolver: Resolver::new(Arc::clone(&library)),
            library,
            fallbacks,
            spellings,
            faces,
            ids,
            local_faces,
            pieces,
            used,
        }
    }

    pub fn id(&mut self, face: &Arc<Face>) -> FontId {
        *self.ids.entry(Arc::as_ptr(face).addr()).or_insert_with(|| {
            self.faces.push(KnownFace { face: Arc::clone(face), characters: FxHashMap::default() });
            FontId(self.faces.len() - 1)
        })
    }

    /// Hot: where the pieces of a character are, for [`Self::piece`].
    #[inline]
    pub fn pieces(
        &mut self,
        font: FontId,
        glyph: &Glyph,
        hangs: bool,
        warnings: &mut Warnings,
    ) -> Result<Range<usize>, PdfError> {
        match self.faces[font.0].characters.get(&(glyph.code, glyph.index, hangs)) {
            Some(pieces) => Ok(pieces.clone()),
            None => self.learn(font, glyph, hangs, warnings),
        }
    }

    #[inline]
    pub fn piece(&self, index: usize) -> &Piece {
        &self.pieces[index]
    }

    /// Gets on with the fonts' subsets, between two pages.
    pub fn work_ahead(&mut self, memo: Option<&Memo>) -> Result<(), PdfError> {
        self.used.fonts.iter_mut().try_for_each(|font| super::subset::work_ahead(font, memo))
    }

    /// Entries for the dictionary of the PDF font that draws one of TeX's.
    pub fn add_attributes(&mut self, font: String, entries: Dictionary) {
        self.used.attributes.push((font, entries));
    }

    pub fn embed(
        &mut self,
        document: &mut Document,
        standard: Option<Standard>,
        warnings: &mut Warnings,
    ) -> Result<(), PdfError> {
        for font in self.used.fonts.iter().filter(|_| !self.resolver.ignores_licences()) {
            if matches!(&font.program, Program::Sfnt(file) if !file.may_be_embedded()) {
                let fact = format!("the licence of the font {} forbids embedding it", font.program.postscript_name());
                standard.map_or(Ok(()), |standard| Err(standard.refusal(&fact)))?;
                warnings.add(format!("{fact}; it is embedded all the same, as LuaTeX would do"));
            }
        }
        self.used.embed(document, warnings)
    }

    #[cold]
    fn learn(
        &mut self,
        font: FontId,
        glyph: &Glyph,
        hangs: bool,
        warnings: &mut Warnings,
    ) -> Result<Range<usize>, PdfError> {
        let (face, start) = (Arc::clone(&self.faces[font.0].face), self.pieces.len());
        let text = glyph.text.as_deref().filter(|text| !text.is_empty());
        match Outline::of_glyph(&face, glyph.index, glyph.code)
            .map(|outline| self.fallbacks.embedded(outline, warnings))
        {
            Some(outline) if hangs => {
                let offset = UsedFonts::hanging_point(&outline);
                let outline = Outline { is_vertical: true, offset, ..outline };
                self.add_glyph(&outline, text, &face, glyph.advance, Point::default());
            }
            Some(outline) => self.add_glyph(&outline, text, &face, glyph.advance, Point::default()),
            None => {
                let (code, sequence) = Sequence::of(glyph.code, glyph.index);
                let is_joint = code >= FIRST_JOINT_CODE && !self.fallbacks.is_faithful;
                let typed = is_joint.then(|| String::from_iter(characters_of_code(code)));
                let text = text.or(typed.as_deref());
                let spelling =
                    spelling(code, glyph.index).or(self.spellings.get(&code).copied()).filter(|_| face.jfm().is_some());
                let mut expansion =
                    Expansion { text, sequence, spelling, commands_left: MOST_COMMANDS, depth: 0, warnings };
                self.expand(&face, code, Point::default(), &mut expansion)?;
            }
        }
        self.faces[font.0].characters.insert((glyph.code, glyph.index, hangs), start..self.pieces.len());
        Ok(start..self.pieces.len())
    }

    fn add_glyph(&mut self, outline: &Outline, text: Option<&str>, face: &Face, width: Scaled, at: Point) {
        let (sort, mapped_text) = self.used.add(outline, text.or(outline.text.as_deref()), face, width);
        let [along, up] = outline.offset.map(|ems| Scaled::round(ems * f64::from(face.size.0)));
        let text = outline.text.as_deref().filter(|_| self.used.gives_text(&outline.program));
        let text = text.filter(|&text| Some(text) != mapped_text.as_deref()).map(Arc::from);
        let kind = PieceKind::Glyph { sort, text, mapped_text };
        self.pieces.push(Piece { offset: Point::new(at.h + along, at.v - up), kind });
    }

    fn expand(&mut self, face: &Face, code: u32, at: Point, expansion: &mut Expansion) -> Result<(), PdfError> {
        let outline = match self.resolver.drawing(face)? {
            Drawing::Virtual(font) if code < FIRST_JOINT_CODE || font.packet(code).is_some() => {
                return self.expand_virtual(&font, face, face.slot(code), at, expansion);
            }
            Drawing::Real(outlines) if code < FIRST_JOINT_CODE => outlines(face, face.slot(code)),
            _ => return self.expand_sequence(face, code, at, expansion),
        };
        if outline.as_ref().is_none_or(|outline| outline.is_missing() && outline.character().is_none()) {
            self.fallbacks.lose_code(
                format!("the font {} has no glyph for character {code:#X}", face.name),
                expansion.warnings,
            )?;
        }
        let Some(outline) = outline else { return Ok(()) };
        let Some(outline) = self.mended(outline, expansion)? else { return Ok(()) };
        let outline = self.fallbacks.embedded(outline, expansion.warnings);
        if let Some(note) = &outline.note {
            expansion.warnings.add(note);
        } else if let Program::ResidentCid { collection: Collection::Japan1, .. } = outline.program {
            expansion.warnings.add(NOT_EMBEDDED);
        }
        self.add_glyph(&outline, expansion.text.take(), face, face.metrics(code).unwrap_or_default().width, at);
        Ok(())
    }

    /// A joint code of upTeX that the font lacks. dvipdfmx leaves a gap, where the mend asks the font for the sequence.
    fn expand_sequence(
        &mut self,
        face: &Face,
        code: u32,
        at: Point,
        expansion: &mut Expansion,
    ) -> Result<(), PdfError> {
        let characters = characters_of_code(code);
        let Some((base, sequence)) = Sequence::of_joint(&characters).filter(|_| !self.fallbacks.is_faithful) else {
            let first = characters.first().copied().unwrap_or(char::REPLACEMENT_CHARACTER);
            return self.fallbacks.lose(first, face.name.clone(), expansion.warnings);
        };
        expansion.sequence = Some(sequence);
        self.expand(face, base, at, expansion)
    }

    fn mended(&mut self, mut outline: Outline, expansion: &mut Expansion) -> Result<Option<Outline>, PdfError> {
        let sequence = expansion.sequence.take();
        if let Some(sequence) = sequence {
            outline = sequence.with_base(outline);
        }
        let Some(character) = outline.character() else { return Ok(Some(outline)) };
        if outline.is_missing() {
            let Some(other) = self.fallbacks.mend(outline, character, expansion.warnings)? else { return Ok(None) };
            outline = other;
        }
        outline.text = expansion.spelling.take().map(String::from).or(outline.text);
        if sequence.is_some_and(|sequence| !sequence.modify(&mut outline, &self.library)) {
            expansion.warnings.add(self.fallbacks.lack(character, &outline).warning_of_plain_form());
        }
        Ok(Some(outline))
    }

    fn expand_virtual(
        &mut self,
        font: &VirtualFont,
        face: &Face,
        code: u32,
        at: Point,
        expansion: &mut Expansion,
    ) -> Result<(), PdfError> {
        if expansion.depth == DEEPEST {
            return Err(damaged(face, Malformed("it refers to itself")).into());
        }
        expansion.depth += 1;
        match font.packet(code) {
            Some(packet) => self.run_packet(font, face, packet, at, expansion)?,
            // A Japanese virtual font leaves out the characters that its first font draws unchanged.
            None if face.jfm().is_some() => {
                let first = self.local_face(font, face, None)?;
                self.expand(&first, code, at, expansion)?;
            }
            None => self
                .fallbacks
                .lose_code(format!("the virtual font {} has no character {code:#X}", face.name), expansion.warnings)?,
        }
        expansion.depth -= 1;
        Ok(())
    }

    fn run_packet(
        &mut self,
        font: &VirtualFont,
        face: &Face,
        packet: &[u8],
        mut at: Point,
        expansion: &mut Expansion,
    ) -> Result<(), PdfError> {
        let length = |units| VirtualFont::length(units, face.size);
        let (mut commands, mut selected, mut saved) = (Commands::new(packet), None, Vec::new());
        while let Some(command) = commands.read().map_err(|cause| damaged(face, cause))? {
            let left = expansion.commands_left.checked_sub(1);
            expansion.commands_left = left.ok_or_else(|| damaged(face, Malformed("a character has too many parts")))?;
            match command {
                Command::Character { code, advances } => {
                    let local = self.local_face(font, face, selected)?;
                    self.expand(&local, code, at, expansion)?;
                    at.h += local.metrics(code).unwrap_or_default().width * advances.into();
                }
                Command::Rule { height, width, advances } => {
                    self.pieces.push(Piece {
                        offset: at,
                        kind: PieceKind::Rule { width: length(width), height: length(height) },
                    });
                    at.h += length(width) * advances.into();
                }
                Command::Push => saved.push(at),
                Command::Pop => at = saved.pop().unwrap_or(at),
                Command::Right(distance) => at.h += length(distance),
                Command::Down(distance) => at.v += length(distance),
                Command::Font(number) => selected = Some(number),
                Command::Special(text) => self.pieces.push(Piece { offset: at, kind: PieceKind::Special(text.into()) }),
                Command::Turn(_) => {
                    return Err(FontError::Unsupported {
                        name: face.name.clone(),
                        feature: "a change of direction within a character".into(),
                    }
                    .into());
                }
                _ => return Err(damaged(face, Malformed("a character has a command that only pages may have")).into()),
            }
        }
        Ok(())
    }

    /// The font with this number in the virtual font of `face`, or its first.
    fn local_face(&mut self, font: &VirtualFont, face: &Face, number: Option<u32>) -> Result<Arc<Face>, FontError> {
        let local = font.fonts().iter().find(|local| number.is_none_or(|number| local.number == number));
        let local = local.ok_or_else(|| damaged(face, Malformed("it uses a font that it has not defined")))?;
        self.face(&local.name, VirtualFont::length(local.size, face.size))
    }

    /// A font of TeX's that no page has named.
    pub fn face(&mut self, name: &str, size: Scaled) -> Result<Arc<Face>, FontError> {
        let key = (name.to_owned(), size);
        if let Some(known) = self.local_faces.get(&key) {
            return Ok(Arc::clone(known));
        }
        let loaded = Arc::new(self.library.load_tfm(&key.0, SizeRequest::At(key.1))?);
        self.local_faces.insert(key, Arc::clone(&loaded));
        Ok(loaded)
    }
}

const NOT_EMBEDDED: &str = "Japanese fonts are not embedded, so each viewer will draw its own; \
    to embed them, install the Harano Aji fonts, and in TeX Live run `kanji-config-updmap-user haranoaji`";

fn damaged(face: &Face, Malformed(cause): Malformed) -> FontError {
    FontError::Damaged { file: format!("{}.vf", face.name), cause }
}
