//! `\font` and `\jfont`: loading faces and JFMs.

use std::sync::Arc;

use rjtex_execute::Engine;
use rjtex_execute::assign::fonts::{self, FontRequest as Definition};
use rjtex_fonts::{
    Face, FontError, FontLibrary, FontRequest, KEEPS_SOFT_HYPHENS, Lookup, OpenTypeFace, OptionValue, Options,
    SizeRequest,
};
use rjtex_model::font::Font;
use rjtex_model::generation::{LuaotfloadChange, LuatexjaChange};
use rjtex_model::meaning::MacroFlags;
use rjtex_model::{Bank, Flow, FontId, Meaning, NameId, Problem, Scaled, Scope, State, Token};
use rjtex_read::{Reader, Scanner};
use rjtex_texmf::Kind;

use crate::arguments::{self, with_tokens};
use crate::{LuaTex, parameters};
use rjtex_japanese::jfm::{BINARY_SIZE, Jfm, JfmFeatures, Member, round};
use rjtex_japanese::jfont::JapaneseFont;
use rjtex_japanese::settings::int;
use rjtex_japanese::upright;

/// The names that stand for whichever font is installed, each with its choices. The last is always there.
const DEFAULT_FONTS: [(&str, &[&str]); 2] = [
    (
        "rjtex-mincho",
        &[
            "file:HaranoAjiMincho-Regular.otf",
            "name:HiraMinProN-W3",
            "name:YuMincho-Regular",
            "name:NotoSerifCJKjp-Regular",
            "name:Noto Serif CJK JP",
            "name:Noto Serif JP",
            "file:ipaexm.ttf",
            "file:ipam.ttf",
            "psft:Ryumin-Light",
        ],
    ),
    (
        "rjtex-gothic",
        &[
            "file:HaranoAjiGothic-Medium.otf",
            "name:HiraginoSans-W5",
            "name:YuGothic-Medium",
            "name:NotoSansCJKjp-Regular",
            "name:Noto Sans CJK JP",
            "name:Noto Sans JP",
            "file:ipaexg.ttf",
            "file:ipag.ttf",
            "psft:GothicBBB-Medium",
        ],
    ),
];

/// The keys of a font request that are LuaTeX-ja's.
const JAPANESE_KEYS: [&str; 5] = ["jfm", "jfmvar", "jpotf", "ltjksp", "ltjpci"];

const NOT_EMBEDDED: &str =
    "Japanese text is not embedded in the PDF: install the Harano Aji, Noto CJK or IPAex fonts to embed it.";

const DEFAULT_DESIGN_SIZE: Scaled = Scaled::points(10);

/// The choices for a request that names a default font, and the options that follow the name.
fn default_choices(request: &str) -> Option<(&'static [&'static str], &str)> {
    let (name, options) = request.split_at(request.find(':').unwrap_or(request.len()));
    DEFAULT_FONTS.iter().find(|&&(own, _)| own == name).map(|&(_, choices)| (choices, options))
}

/// A font of the same file, options and size. fontspec tells by this sharing that a family lacks a style.
fn find_twin(engine: &Engine, face: &Face) -> Option<FontId> {
    let new = face.opentype()?;
    let is_twin = |old: &Face| {
        let is_same_file = |old: &&OpenTypeFace| {
            let [old, new] = [old.file(), new.file()].map(|file| (file.path(), file.index(), file.position()));
            old == new
        };
        old.size == face.size
            && old.opentype().filter(is_same_file).is_some_and(|old| old.options().agree_with(new.options()))
    };
    engine.state().fonts.find(face.size, |font| font.face.as_deref().is_some_and(is_twin))
}

/// With the options that luaotfload adds by itself.
pub(crate) fn parse_request(state: &State, text: &str) -> FontRequest {
    let mut request = FontRequest::parse(text);
    if state.generation.has(LuaotfloadChange::KeepsSoftHyphens) {
        request.options.set(KEEPS_SOFT_HYPHENS, OptionValue::On);
    }
    request
}

impl LuaTex {
    pub(crate) fn note_ignored_options(&self, reader: &mut Reader, face: &Face, request: &FontRequest) {
        let scripted = self.scripted_features.borrow();
        let known: Vec<&str> = scripted.iter().flatten().map(String::as_str).chain(JAPANESE_KEYS).collect();
        for option in face.opentype().into_iter().flat_map(|face| face.ignored_options(&known)) {
            reader.note(&format!("rjtex ignores the option {option} of the font {}.", request.name));
        }
    }

    pub(crate) fn library(&self, reader: &Reader) -> &FontLibrary {
        self.library.get_or_init(|| FontLibrary::new(reader.files.finder.clone()))
    }

    fn note_letterspacing(&self, face: &Face) {
        self.has_letterspacing.update(|has| has || !face.effects().letterspace.is_zero());
    }

    /// The font for `\font`. One that cannot be loaded is reported, and gives `\nullfont`.
    pub(crate) fn load(&self, engine: &mut Engine, definition: &Definition) -> Flow<FontId> {
        let request = parse_request(engine.state(), &definition.file.0);
        let name = request.text.strip_suffix(".tfm").unwrap_or(&request.text);
        if let Some(font) = fonts::find_loaded(engine, name, definition.size) {
            engine.state().fonts[font].face.iter().for_each(|face| self.note_letterspacing(face));
            return Ok(font);
        }
        match self.library(engine.reader).load(&request, definition.size).inspect(|face| self.note_letterspacing(face))
        {
            Ok(face) if let Some(font) = find_twin(engine, &face) => Ok(font),
            Ok(face) => {
                let unknown = self.fallback_lists.borrow().unknown_list(&face);
                if let Some(list) = unknown {
                    let cause = format!("luaotfload.add_fallback has not defined the fallback `{list}'");
                    return fonts::report_unloadable(engine, definition, &cause);
                }
                self.note_ignored_options(engine.reader, &face, &request);
                let is_watched = face.opentype().is_some() && self.scripted_features.borrow().is_some();
                let id = fonts::add(engine, Arc::new(face), name)?;
                if is_watched {
                    self.call_script::<()>(engine, "patch_font", id.0)?;
                }
                Ok(id)
            }
            Err(FontError::NotFound { .. }) if engine.state().int_at(crate::slots::SUPPRESS_FONT_NOT_FOUND) != 0 => {
                Ok(FontId::NULL)
            }
            Err(error) => fonts::report_unloadable(engine, definition, &error.to_string()),
        }
    }

    /// The same through the callback `define_font`.
    pub(crate) fn load_by_script(&self, engine: &mut Engine, definition: &Definition) -> Flow<FontId> {
        let size = match definition.size {
            SizeRequest::Design => -1000,
            SizeRequest::Scaled(factor) => -factor,
            SizeRequest::At(size) => size.0,
        };
        let font = self.call_script::<Option<u16>>(engine, "define_font", (&*definition.file.0, size))?.flatten();
        match font.map(FontId).filter(|&font| engine.state().fonts.get(font).is_some()) {
            Some(font) => Ok(font),
            None => fonts::report_unloadable(engine, definition, "the callback define_font has given no font"),
        }
    }

    /// `\jfont` and `\tfont`, which define a macro that selects the font. After an error the name means `\relax`.
    pub(crate) fn define_japanese_font(
        &self,
        engine: &mut Engine,
        owner: NameId,
        is_vertical: bool,
        scope: Scope,
    ) -> Flow {
        let definition = fonts::scan_request(engine, owner, scope)?;
        let Some(font) = self.load_japanese(engine, &definition, is_vertical)? else {
            engine.assigner().define(definition.name, Meaning::Relax, scope);
            return Ok(());
        };
        fonts::name_font(engine, font, definition.name);
        let register = if is_vertical { "ltj@curtfnt" } else { "ltj@curjfnt" };
        let [select, relax] = [register, "relax"].map(|name| Token::named(engine.reader.state.names.intern(name)));
        let digits = font.0.to_string();
        let body: Vec<Token> =
            [Token::END_MATCH, select].into_iter().chain(digits.bytes().map(Token::other)).chain([relax]).collect();
        let body = engine.reader.state.lists.add(&body);
        engine.assigner().define(
            definition.name,
            Meaning::Macro(MacroFlags { protected: true, ..MacroFlags::default() }, body),
            scope,
        );
        Ok(())
    }

    /// The JFM of a request at a size, with no face: a value for `\ltj@curjfnt` or `\ltj@curtfnt` that is negative.
    pub(crate) fn load_faceless(
        &self,
        engine: &mut Engine,
        request: &str,
        size: Scaled,
        is_vertical: bool,
    ) -> Flow<i32> {
        let jfm = self.requested_jfm(engine, &FontRequest::parse(request).options, is_vertical)?;
        Ok(jfm.map_or(-1, |jfm| self.japanese.fonts.borrow_mut().add_faceless(jfm, size)))
    }

    fn requested_jfm(&self, engine: &mut Engine, options: &Options, is_vertical: bool) -> Flow<Option<usize>> {
        let usual = if is_vertical { "ujisv" } else { "ujis" };
        if options.text("jfm").is_none() {
            let help = format!("A Japanese font needs the key jfm. I'm using jfm={usual}.");
            engine.reader.recover(Problem::new("No JFM specified", help))?;
        }
        let key = options.text("jfm").unwrap_or(usual);
        let Some(jfm) = self.jfm(engine, key)? else { return Ok(None) };
        if self.japanese.fonts.borrow().jfm(jfm).is_vertical != is_vertical {
            let cause = if is_vertical { "it is for horizontal writing" } else { "it is for vertical writing" };
            return report_bad_jfm(&mut engine.scan(), key, cause).map(|_| None);
        }
        Ok(Some(jfm))
    }

    fn load_japanese(&self, engine: &mut Engine, definition: &Definition, is_vertical: bool) -> Flow<Option<FontId>> {
        let options = FontRequest::parse(&definition.file.0).options;
        let Some(jfm) = self.requested_jfm(engine, &options, is_vertical)? else { return Ok(None) };
        let Some((id, size)) = self.face_for_japanese(engine, definition)? else { return Ok(None) };
        let shift = ["left", "down"].map(|key| glyph_shift(engine.reader, &options, key, size));
        let may_protect = engine.state().generation.has(LuatexjaChange::KeepsCompatibilityIdeographs);
        let mut fonts = self.japanese.fonts.borrow_mut();
        if fonts.get(id).is_none() {
            let font = JapaneseFont {
                jfm,
                size,
                variant: options.text("jfmvar").unwrap_or_default().into(),
                zw: round(fonts.jfm(jfm).zw * f64::from(size.0)),
                shapes_kanji_skip: options.switch("ltjksp") != Some(false),
                protects_ideographs: may_protect && options.switch("ltjpci") != Some(false),
                shift,
                alternates: Default::default(),
                ready: None,
            };
            fonts.insert(id, font);
        }
        drop(fonts);
        self.offer_font(engine, id).map(|()| Some(id))
    }

    /// A default font gets its number now and its face on first use, so that a format suits any machine.
    fn face_for_japanese(&self, engine: &mut Engine, definition: &Definition) -> Flow<Option<(FontId, Scaled)>> {
        let name = &definition.file.0;
        if default_choices(name).is_some() {
            let size = definition.size.resolve(DEFAULT_DESIGN_SIZE);
            let loaded = self.japanese.fonts.borrow().of_size(size).find(|&id| engine.state().fonts[id].name == *name);
            return Ok(Some((loaded.map_or_else(|| fonts::add(engine, Arc::new(Face::null()), name), Ok)?, size)));
        }
        let id = self.load(engine, definition)?;
        match engine.state().fonts[id].face.as_deref() {
            Some(face) if face.has_glyphs() => Ok(Some((id, face.size))),
            Some(_) => {
                const CAUSE: &str = "a Japanese font must be an OpenType, TrueType or psft: font";
                fonts::report_unloadable(engine, definition, CAUSE).map(|_| None)
            }
            None => Ok(None),
        }
    }

    /// The number of the JFM that `key` names. `None` after an error.
    fn jfm(&self, engine: &mut Engine, key: &str) -> Flow<Option<usize>> {
        let (name, features) = key.split_once('/').unwrap_or((key, ""));
        let features = JfmFeatures::parse(features);
        let key = if features.0.is_empty() { name.into() } else { format!("{name}/{features}") };
        if let Some(number) = self.japanese.fonts.borrow().jfm_called(&key) {
            return Ok(Some(number));
        }
        let file = format!("jfm-{name}.lua");
        let mut outcome = engine.reader.files.read(&file, Kind::Tex);
        if matches!(outcome, Ok(None))
            && self.has_started_lua()
            && let Some(Some(path)) = self.call_script::<Option<String>>(engine, "in_input_path", file)?
        {
            outcome = engine.reader.files.read(&path, Kind::Tex);
        }
        let jfm = match outcome {
            Ok(Some((found, source))) => self.run_jfm(engine, &source, found.log_name(), &features)?,
            Ok(None) => self.binary_jfm(&mut engine.scan(), name)?,
            Err(error) => report_bad_jfm(&mut engine.scan(), name, &error.to_string())?,
        };
        let Some(jfm) = jfm else { return Ok(None) };
        Ok(self.offer_jfm(engine, jfm, &key)?.map(|jfm| self.japanese.fonts.borrow_mut().add_jfm(key, jfm)))
    }

    fn binary_jfm(&self, scanner: &mut Scanner, name: &str) -> Flow<Option<Jfm>> {
        let cause = match self.library(scanner.reader).load_tfm(name, SizeRequest::At(BINARY_SIZE)) {
            Ok(face) => match face.jfm() {
                Some(file) => return Ok(Some(Jfm::from_binary(file, &face.parameters()))),
                None => format!("{name}.tfm is not a JFM"),
            },
            Err(FontError::NotFound { .. }) => format!("neither jfm-{name}.lua nor {name}.tfm was found"),
            Err(error) => error.to_string(),
        };
        report_bad_jfm(scanner, name, &cause)
    }

    /// Prepares a Japanese font for its first character.
    #[cold]
    pub(crate) fn make_ready(&self, reader: &mut Reader, id: FontId) -> Flow {
        let Some(size) = self.japanese.fonts.borrow().get(id).filter(|font| font.ready.is_none()).map(|font| font.size)
        else {
            return Ok(());
        };
        let font = &reader.state.fonts[id];
        if font.size().is_zero()
            && let Some((choices, options)) = default_choices(&font.name.clone())
        {
            let face = self.default_face(reader, choices, options, size)?;
            reader.state.fonts[id].face = Some(Arc::new(face));
        }
        let mut fonts = self.japanese.fonts.borrow_mut();
        if fonts.get(id).is_some_and(|font| fonts.jfm(font.jfm).is_vertical) {
            turn_on_vertical_feature(&mut reader.state.fonts[id]);
        }
        fonts.make_ready(id);
        fonts.fit_to_face(id, &reader.state.fonts[id]);
        Ok(())
    }

    fn default_face(&self, reader: &mut Reader, choices: &[&str], options: &str, size: Scaled) -> Flow<Face> {
        let library = self.library(reader);
        let size = SizeRequest::At(size);
        for choice in choices {
            let request = FontRequest::parse(&format!("{choice}{options}"));
            let face = match library.open_as_default(&request) {
                Ok(file) => Face::from_opentype(file, &request, size),
                Err(_) if request.lookup == Lookup::Unembedded => {
                    reader.note(NOT_EMBEDDED);
                    library.load(&request, size)
                }
                Err(FontError::NotFound { .. }) => continue,
                Err(error) => {
                    reader.note(&format!("A default Japanese font is passed over, since {error}."));
                    continue;
                }
            };
            return face.or_else(|error| reader.fail(&format!("The default Japanese font is not loadable: {error}")));
        }
        reader.fail("There is no default Japanese font")
    }

    /// Reads a control sequence that `\jfont` or `\tfont` has defined.
    pub(crate) fn scan_japanese_font(&self, scanner: &mut Scanner) -> Flow<Option<FontId>> {
        let lexeme = scanner.significant()?;
        if matches!(lexeme.meaning, Meaning::Variable(Bank::Int, int::JAPANESE_FONT | int::VERTICAL_FONT)) {
            let font = u16::try_from(scanner.int()?).ok().map(FontId);
            if font.is_some_and(|font| self.japanese.fonts.borrow().get(font).is_some()) {
                return Ok(font);
            }
        }
        let message = format!("{} is not a Japanese font", scanner.state().show_token(lexeme.token));
        parameters::complain(scanner, message).map(|()| None)
    }

    fn font_argument(&self, scanner: &mut Scanner, owner: NameId) -> Flow<Option<FontId>> {
        let tokens = arguments::argument(scanner, owner)?;
        with_tokens(scanner, &tokens, |scanner| self.scan_japanese_font(scanner))
    }

    /// `\ltjdeclarealtfont`. A negative number in its list stands for a class of the first font's JFM.
    pub(crate) fn declare_alternates(&self, scanner: &mut Scanner, owner: NameId) -> Flow {
        let (base, alternate) = (self.font_argument(scanner, owner)?, self.font_argument(scanner, owner)?);
        let ranges = arguments::argument(scanner, owner)?;
        let ranges = arguments::code_ranges(scanner, &ranges)?;
        let (Some(base), Some(alternate)) = (base, alternate) else { return Ok(()) };
        self.make_ready(scanner.reader, alternate)?;
        let mut fonts = self.japanese.fonts.borrow_mut();
        let members = fonts.get(base).into_iter().flat_map(|font| &fonts.jfm(font.jfm).members);
        let in_classes = members.filter_map(|(member, &class)| match *member {
            Member::Char(code)
                if ranges.iter().any(|&(first, last)| (first.into()..=last.into()).contains(&-class)) =>
            {
                Some(code)
            }
            _ => None,
        });
        let face = scanner.state().fonts[alternate].face.as_deref();
        let codes = ranges.iter().copied().flat_map(parameters::non_ascii).chain(in_classes);
        let codes: Vec<u32> = codes.filter(|&code| face.is_some_and(|face| face.glyph_index(code).is_some())).collect();
        if let Some(font) = fonts.get_mut(base) {
            font.alternates.extend(codes.into_iter().map(|code| (code, alternate)));
        }
        Ok(())
    }

    /// `\ltjclearaltfont`.
    pub(crate) fn clear_alternates(&self, scanner: &mut Scanner, owner: NameId) -> Flow {
        if let Some(id) = self.font_argument(scanner, owner)?
            && let Some(font) = self.japanese.fonts.borrow_mut().get_mut(id)
        {
            font.alternates.clear();
        }
        Ok(())
    }
}

/// The key `left` or `down` of a request, which is in ems.
fn glyph_shift(reader: &mut Reader, options: &Options, key: &str, size: Scaled) -> Scaled {
    let cause = match options.number(key) {
        _ if options.get(key).is_none() => return Scaled::ZERO,
        _ if !reader.state.generation.has(LuatexjaChange::FontsShiftGlyphs) => "this TeX Live's LuaTeX-ja lacks it",
        Some(ems) if (ems * f64::from(size.0)).abs() <= Scaled::MAX_DIMEN.0.into() => {
            return round(ems * f64::from(size.0));
        }
        Some(_) => "its value is too large",
        None => "its value is not a number",
    };
    reader.note(&format!("rjtex ignores the key {key} of a Japanese font, since {cause}."));
    Scaled::ZERO
}

fn turn_on_vertical_feature(font: &mut Font) {
    let with_feature = |face: &Face| {
        let request = upright::completed_request(face, &FontRequest::parse(&face.name))?;
        Face::from_opentype(Arc::clone(face.opentype()?.file()), &request, SizeRequest::At(face.size)).ok()
    };
    if let Some(face) = font.face.as_deref().and_then(with_feature) {
        font.face = Some(Arc::new(face));
    }
}

fn report_bad_jfm(scanner: &mut Scanner, name: &str, cause: &str) -> Flow<Option<Jfm>> {
    scanner
        .reader
        .recover(Problem::new(format!("Bad JFM `{name}': {cause}"), "So I can't define this Japanese font."))
        .map(|()| None)
}
