//! Appending characters to a horizontal list, and the commands that go among them.

use rjtex_execute::Engine;
use rjtex_fonts::{CharMetrics, Face};
use rjtex_japanese::characters::is_variation_selector;
use rjtex_model::generation::LuatexjaChange;
use rjtex_model::node::{Discretionary, Glue, GlueKind, Glyph, KernKind, Script};
use rjtex_model::{Flow, FontId, GlueParam, GlueSpec, GroupKind, Meaning, Node, Scaled, State};
use rjtex_typeset::hyphenation::{Hyphen, HyphenMarks};

use crate::{LuaTex, direction, fallback, slots};
use rjtex_japanese::jfont::{JapaneseFont, JapaneseFonts};
use rjtex_japanese::list::{CHOSEN, Note};
use rjtex_japanese::settings::Settings;

/// Makes the glyphs of a run of text, during which no setting changes.
struct Pen<'a> {
    state: &'a State,
    settings: Settings,
    font: FontId,
    latin: Glyph,
    latin_face: Option<&'a Face>,
    japanese_font: Option<&'a JapaneseFont>,
}

impl<'a> Pen<'a> {
    fn new(
        dialect: &LuaTex,
        state: &'a State,
        fonts: &'a JapaneseFonts,
        font: FontId,
        settings: Settings,
        is_vertical: bool,
    ) -> Self {
        let japanese = settings.writing(is_vertical).font;
        let attributes = dialect.japanese.settings.borrow_mut().number(state, &settings);
        Self {
            state,
            settings,
            font: japanese,
            latin: Glyph { font, attributes, language: state.language(), ..Glyph::default() },
            latin_face: state.fonts[font].face.as_deref(),
            japanese_font: fonts.get(japanese),
        }
    }

    /// Gets its glyph number and its size when the list is finished.
    #[inline]
    fn japanese(&self, code: u32) -> Option<Glyph> {
        let alternates = &self.japanese_font.filter(|_| self.settings.is_japanese(code, self.state))?.alternates;
        let font = if alternates.is_empty() { None } else { alternates.get(&code).copied() };
        Some(Glyph { font: font.unwrap_or(self.font), code, script: Script::Japanese, ..self.latin })
    }

    /// `None` if the font lacks the character.
    #[inline]
    fn latin(&self, code: u32) -> Option<Glyph> {
        let face = self.latin_face?;
        let CharMetrics { width, height, depth, .. } = face.metrics(code)?;
        Some(Glyph { code, index: face.glyph_index(code).unwrap_or(0), width, height, depth, ..self.latin })
    }
}

fn is_compatibility_ideograph(code: u32) -> bool {
    matches!(code, 0xF900..=0xFAFF | 0x2_F800..=0x2_FA1F)
}

impl Pen<'_> {
    /// Sees to the selectors and compatibility ideographs among the glyphs of a list from `start` on.
    #[cold]
    fn settle_variants(&self, list: &mut [Node], start: usize, fonts: &JapaneseFonts) {
        let follows_base = self.state.generation.has(LuatexjaChange::SelectorsFollowTheirBase);
        for at in start..list.len() {
            let previous =
                list[..at].last().filter(|node| Note::of(node) == Note::Fresh).and_then(Node::glyph).copied();
            let Node::Glyph(glyph) = &mut list[at] else { continue };
            let code = glyph.code;
            if is_variation_selector(code) && follows_base {
                *glyph = match previous
                    .filter(|base| base.script == Script::Japanese && !is_variation_selector(base.code))
                {
                    Some(base) => Glyph { font: base.font, script: base.script, code, ..self.latin },
                    None => self.latin(code).unwrap_or(Glyph { code, ..self.latin }),
                };
            } else if is_compatibility_ideograph(code)
                && glyph.script == Script::Japanese
                && fonts.get(glyph.font).is_some_and(|font| font.protects_ideographs || keeps_kanji(self.state))
                && let Some(face) = self.state.fonts[glyph.font].face.as_deref()
                && let Some(index) = face.glyph_index(code)
            {
                *glyph = Glyph { index, width: face.glyph_advance(index), tag: CHOSEN, ..*glyph };
            }
        }
    }
}

/// A batch and the report package print names as they were typed, whatever the year of the tree.
fn keeps_kanji(state: &State) -> bool {
    state.names.find("rjtex@keepskanji").is_some_and(|name| state.meaning(name) != Meaning::Undefined)
}

fn is_in_discretionary(state: &State) -> bool {
    let mut kinds = state.groups().iter().map(|group| group.kind);
    kinds.rfind(|kind| !matches!(kind, GroupKind::Simple | GroupKind::SemiSimple)) == Some(GroupKind::Discretionary)
}

impl LuaTex {
    pub(crate) fn append_codes(&self, engine: &mut Engine, codes: &[u32], forced_japanese: Option<bool>) -> Flow {
        self.append_codes_in(engine, engine.state().current_font(), codes, forced_japanese)
    }

    /// This is the path of every character. One that its font lacks stays in the list, without size, as in LuaTeX.
    pub(crate) fn append_codes_in(
        &self,
        engine: &mut Engine,
        latin_font: FontId,
        codes: &[u32],
        forced_japanese: Option<bool>,
    ) -> Flow {
        let stays_latin = self.japanese.is_faithful && is_in_discretionary(engine.state());
        let forced_japanese = forced_japanese.or(stays_latin.then_some(false));
        let settings = Settings { forced_japanese, ..Settings::current(engine.state()) };
        let is_vertical = engine.orientation().is_upright_vertical();
        let font = settings.writing(is_vertical).font;
        let is_ready = self.japanese.fonts.borrow().ready(font).is_some();
        if !is_ready && codes.iter().any(|&code| settings.is_japanese(code, engine.state())) {
            self.make_ready(engine.reader, font)?;
        }
        let (mut missing, start) = (Vec::new(), engine.level().list.len());
        let fonts = self.japanese.fonts.borrow();
        let pen = Pen::new(self, &engine.reader.state, &fonts, latin_font, settings, is_vertical);
        engine.builder.nest.top.list.extend(codes.iter().map(|&code| {
            Node::Glyph(pen.japanese(code).or_else(|| pen.latin(code)).unwrap_or_else(|| {
                // The shaper reports those of OpenType fonts.
                missing.extend(Some(code).filter(|_| !pen.latin_face.is_some_and(Face::has_glyphs)));
                Glyph { code, ..pen.latin }
            }))
        }));
        if codes.iter().any(|&code| is_variation_selector(code) || is_compatibility_ideograph(code)) {
            pen.settle_variants(&mut engine.builder.nest.top.list, start, &fonts);
        }
        drop(fonts);
        if self.fallback_lists.borrow().are_in_use() {
            self.apply_fallback_lists(engine, start)?;
        }
        if self.mends.minds_characters() {
            self.mend_text(engine, start)?;
        }
        for code in missing {
            let is_lost =
                |node: &Node| node.glyph().is_some_and(|glyph| (glyph.font, glyph.code) == (latin_font, code));
            if engine.level().list[start..].iter().any(is_lost) {
                rjtex_execute::text::report_missing(engine, latin_font, code);
            }
        }
        Ok(())
    }

    /// A character of the current Latin font, whatever its range.
    pub(crate) fn single_glyph(&self, engine: &mut Engine, code: u32) -> Flow<Option<Glyph>> {
        let own = engine.state().current_font();
        let font = self.font_with(engine.reader, own, code)?;
        let fonts = self.japanese.fonts.borrow();
        let pen = Pen::new(self, engine.state(), &fonts, own, Settings::current(engine.state()), false);
        let other = (font != own).then(|| fallback::in_font(engine.state(), Glyph { code, ..pen.latin }, font));
        let glyph = other.or_else(|| pen.latin(code));
        if glyph.is_none() {
            rjtex_execute::text::report_missing(engine, own, code);
        }
        Ok(glyph)
    }

    /// `\-`, which in LuaTeX pays no heed to `\hyphenchar`.
    pub(crate) fn append_discretionary_hyphen(&self, engine: &mut Engine) -> Flow {
        let marks = engine.builder.languages.marks(engine.state().language().number);
        self.append_break(engine, Hyphen::Explicit, [marks.before, marks.after, 0])
    }

    /// `\automaticdiscretionary`: what hyphenation makes of a typed hyphen.
    pub(crate) fn append_automatic_discretionary(&self, engine: &mut Engine) -> Flow {
        let marks = engine.builder.languages.marks(engine.state().language().number);
        let typed = engine.state().int_at(slots::TYPED_HYPHEN);
        let before = if marks.before_typed > 0 { marks.before_typed } else { typed };
        self.append_break(engine, Hyphen::Automatic, [before, marks.after_typed, typed])
    }

    /// With the characters before the break, after it, and in its place.
    fn append_break(&self, engine: &mut Engine, hyphen: Hyphen, [before, after, unbroken]: [i32; 3]) -> Flow {
        let mut list_of = |setting| match HyphenMarks::code(setting) {
            Some(code) => self.single_glyph(engine, code).map(|glyph| Vec::from_iter(glyph.map(Node::Glyph))),
            None => Ok(Vec::new()),
        };
        let (pre_break, post_break, unbroken) = (list_of(before)?, list_of(after)?, list_of(unbroken)?);
        let (penalty, replace_count) = (Some(hyphen.penalty(engine.state())), unbroken.len());
        let node = Discretionary { pre_break, post_break, replace_count, penalty, ..Discretionary::default() };
        engine.append(Node::Discretionary(Box::new(node)));
        engine.level().list.extend(unbroken);
        Ok(())
    }

    /// `\/`, which for a Japanese character goes by its JFM.
    pub(crate) fn append_italic_correction(&self, engine: &mut Engine) {
        let level = &engine.builder.nest.top;
        let last = level.last_node().filter(|node| Note::of(node) != Note::Boxed && !level.ends_in_discretionary());
        let Some(glyph) = last.and_then(Node::glyph) else { return };
        let italic = match self.japanese.fonts.borrow().ready(glyph.font).filter(|_| glyph.script == Script::Japanese) {
            Some(font) => Some(font.metrics.class_box(font.metrics.class_of(glyph.code)).italic),
            None => engine.state().fonts[glyph.font]
                .metrics(glyph.code)
                .map(|own| own.italic)
                .filter(|italic| !italic.is_zero()),
        };
        engine.level().list.extend(italic.map(|width| Node::kern(width, KernKind::Italic)));
    }

    /// `\insertkanjiskip` and `\insertxkanjiskip`.
    pub(crate) fn append_skip(&self, engine: &mut Engine, parameter: GlueParam) -> Flow {
        let is_late = engine.scan().keyword("late")?;
        let (font, is_x) = (
            Settings::current(engine.state()).writing(direction::is_vertical(engine)).font,
            parameter == GlueParam::XKanjiSkip,
        );
        let mut spec = engine.state().glue(parameter);
        if is_late || spec.width == Scaled::MAX_DIMEN {
            self.make_ready(engine.reader, font)?;
            let fonts = self.japanese.fonts.borrow();
            spec = fonts
                .ready(font)
                .map_or(GlueSpec::ZERO, |font| if is_x { font.metrics.xkanji_skip } else { font.metrics.kanji_skip });
        }
        let note = match (is_late, is_x) {
            (false, false) => Note::RequestedKanjiSkip,
            (false, true) => Note::RequestedXKanjiSkip,
            (true, false) => Note::LateKanjiSkip,
            (true, true) => Note::LateXKanjiSkip,
        };
        engine.append(Node::Glue(Glue {
            spec,
            kind: GlueKind::Normal,
            tag: note.tag(),
            leaders: None,
            stamp: Default::default(),
        }));
        Ok(())
    }
}
