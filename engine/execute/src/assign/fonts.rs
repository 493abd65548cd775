//! Defining fonts and changing their properties (§1253, §1257).

use std::sync::Arc;

use rjtex_fonts::{Coding, Face, FontError, SizeRequest};
use rjtex_model::generation::{PtexChange, TexChange};
use rjtex_model::meaning::Assignment;
use rjtex_model::names::Spelling;
use rjtex_model::{Flow, Font, FontId, Meaning, NameId, Problem, Scaled, Scope};
use rjtex_read::{FileName, Scanner, files, limits};
use rjtex_texmf::Kind;

use crate::engine::Engine;

/// `\font\name=file size`.
#[derive(Clone, Debug)]
pub struct FontRequest {
    /// The control sequence being defined.
    pub name: NameId,
    pub file: FileName,
    pub size: SizeRequest,
    /// What pTeX's `in` has named.
    pub coding: Option<Coding>,
}

pub fn define(engine: &mut Engine, owner: NameId, scope: Scope) -> Flow {
    let request = scan_request(engine, owner, scope)?;
    let font = engine.work("loading fonts", |engine| engine.dialect().load_font(engine, &request))?;
    engine.assigner().define(request.name, Meaning::Font(font), scope);
    name_font(engine, font, request.name);
    Ok(())
}

/// Reads what follows `\font`. The name being defined selects `\nullfont` meanwhile.
pub fn scan_request(engine: &mut Engine, owner: NameId, scope: Scope) -> Flow<FontRequest> {
    if engine.reader.files.job_name.is_none() {
        files::open_transcript(engine.reader)?;
    }
    let coding = scan_coding(&mut engine.scan())?;
    let name = engine.reader.name_to_define()?;
    engine.assigner().define(name, Meaning::Font(FontId::NULL), scope);
    let mut scanner = engine.scan();
    scanner.optional_equals()?;
    Ok(FontRequest { name, file: scanner.file_name(owner)?, size: scanner.holding_input(scan_size)?, coding })
}

fn scan_coding(scanner: &mut Scanner) -> Flow<Option<Coding>> {
    if !scanner.state().is_ptex_with(PtexChange::FontCodings) || !scanner.unexpanded_keyword("in")? {
        return Ok(None);
    }
    let has_latin = scanner.state().generation.has(PtexChange::WideLatin);
    for (keyword, coding) in Coding::all().filter(|(_, coding)| has_latin || !matches!(coding, Coding::Latin(_))) {
        if scanner.unexpanded_keyword(&keyword)? {
            return Ok(Some(coding));
        }
    }
    scanner
        .reader
        .recover(Problem::fixed("Unknown TFM encoding", "TFM encoding specification is ignored."))
        .map(|()| None)
}

fn scan_size(scanner: &mut Scanner) -> Flow<SizeRequest> {
    if scanner.keyword("at")? {
        let size = scanner.dimen()?;
        if size > Scaled::ZERO && size < Scaled::points(2048) {
            return Ok(SizeRequest::At(size));
        }
        scanner.reader.recover(Problem::new(
            format!("Improper `at' size ({size}pt), replaced by 10pt"),
            "I can only handle fonts at positive sizes that are\nless than 2048pt, so I've changed what you said to 10pt.",
        ))?;
        return Ok(SizeRequest::At(Scaled::points(10)));
    }
    let scale = if scanner.keyword("scaled")? { scanner.int()? } else { 1000 };
    Ok(match scanner.reader.legal_magnification(scale)? {
        1000 => SizeRequest::Design,
        scale => SizeRequest::Scaled(scale),
    })
}

/// The log calls a font by the last name that was defined for it.
pub fn name_font(engine: &mut Engine, font: FontId, name: NameId) {
    let state = &mut engine.reader.state;
    let text = match state.names.spelling(name) {
        Spelling::Active(character) => format!("FONT{character}"),
        Spelling::Escaped("") => "FONT".into(),
        Spelling::Escaped(text) => text.into(),
    };
    state.names.rename_frozen(state.fonts[font].identifier, &text);
}

/// A font that was loaded under this name and at this size.
pub fn find_loaded(engine: &Engine, name: &str, size: SizeRequest) -> Option<FontId> {
    let (fonts, is_named) = (&engine.state().fonts, |font: &Font| font.pictures.is_none() && font.name == name);
    if let SizeRequest::At(size) = size {
        return fonts.find(size, is_named);
    }
    let mut named = fonts.iter().skip(1).filter(|(_, font)| is_named(font));
    named.find(|(_, font)| font.size() == size.resolve(font.design_size())).map(|(id, _)| id)
}

/// Adds a font that `\fontname` will call `name`.
pub fn add(engine: &mut Engine, face: Arc<Face>, name: &str) -> Flow<FontId> {
    match engine.reader.state.add_font(face, name.to_owned(), "") {
        Some(font) => Ok(font),
        None => engine.reader.overflow(limits::FONTS),
    }
}

/// Loads the request from a TFM, OFM or binary JFM file, unless it is loaded already.
pub fn load_tfm(engine: &mut Engine, request: &FontRequest) -> Flow<FontId> {
    let (area, stem, _) = request.file.parts();
    let charset = engine.state().charset();
    let (file_area, file_stem) = (charset.export_lossy(area), charset.export_lossy(stem));
    let is_same = |font: &Font| font.face.as_ref().is_some_and(|face| face.area == file_area && face.name == file_stem);
    let fonts = &engine.state().fonts;
    let first = fonts.iter().find(|(_, font)| is_same(font));
    if let Some(font) = first.and_then(|(_, first)| fonts.find(request.size.resolve(first.design_size()), is_same)) {
        return Ok(font);
    }
    let takes_ofm = engine.state().is_ptex_with(PtexChange::WideLatin);
    let mut read =
        |suffix, kind| engine.reader.files.read(&format!("{file_area}{file_stem}.{suffix}"), kind).ok().flatten();
    let file = takes_ofm.then(|| read("ofm", Kind::Ofm)).flatten().or_else(|| read("tfm", Kind::Tfm));
    let request = &FontRequest { file: FileName(format!("{area}{stem}")), ..*request };
    let kinds = if takes_ofm { "TFM/OFM" } else { "TFM" };
    let Some((_, bytes)) = file else {
        return report_unloadable(engine, request, &format!("Metric ({kinds}) file not found"));
    };
    let load = |size| Face::from_tfm(&file_area, &file_stem, &bytes, size);
    let mut face = load(request.size);
    if matches!(face, Err(FontError::TooLarge { .. })) && engine.state().is_web2c_with(TexChange::LimitsScaledFonts) {
        let message = format!("{} scaled to 2048pt or higher", describe(engine, request));
        engine.reader.recover(Problem::new(message, "I will ignore the scaling factor."))?;
        face = load(SizeRequest::Design);
    }
    let is_known = |face: &Face| face.tfm().map_or(charset.has_kanji(), |tfm| takes_ofm || !tfm.is_from_ofm);
    match face.ok().filter(is_known) {
        Some(face) => add(engine, Arc::new(face.with_coding(request.coding)), stem),
        None => report_unloadable(engine, request, &format!("Bad metric ({kinds}) file")),
    }
}

fn describe(engine: &Engine, request: &FontRequest) -> String {
    let size = match request.size {
        SizeRequest::Design => String::new(),
        SizeRequest::At(size) => format!(" at {size}pt"),
        SizeRequest::Scaled(scale) => format!(" scaled {scale}"),
    };
    format!("Font {}={}{size}", engine.state().show_name(request.name), request.file.quoted())
}

/// Reports why the font cannot be loaded, and gives `\nullfont`.
pub fn report_unloadable(engine: &mut Engine, request: &FontRequest, cause: &str) -> Flow<FontId> {
    let problem = Problem::new(
        format!("{} not loadable: {cause}", describe(engine, request)),
        "I wasn't able to read the size data for this font,\n\
         so I will ignore the font specification.\n\
         [Wizards can fix TFM files using TFtoPL/PLtoTF.]\n\
         You might try inserting a different font spec;\n\
         e.g., type `I\\font<same font id>=<substitute font name>'.",
    );
    engine.reader.recover(problem).map(|()| FontId::NULL)
}

/// `\textfont` and its kin, `\fontdimen`, `\hyphenchar` and `\skewchar`.
pub(super) fn set_property(engine: &mut Engine, command: Assignment, scope: Scope) -> Flow {
    let mut scanner = engine.scan();
    if let Assignment::Family(size) = command {
        let family = scanner.family()?;
        scanner.optional_equals()?;
        let font = scanner.font()?;
        engine.assigner().set_family_font(size, family, font, scope);
        if engine.state().conventions.has_math_parameters {
            rjtex_typeset::math::adopt_parameters(&mut engine.assigner(), size, family, font, scope);
        }
    } else if command == Assignment::FontDimen {
        let place = scanner.font_dimen()?;
        scanner.optional_equals()?;
        let length = scanner.dimen()?;
        if let Some((font, number)) = place {
            engine.reader.state.fonts[font].parameters[number - 1] = length;
        }
    } else {
        let font = scanner.font()?;
        scanner.optional_equals()?;
        let code = scanner.int()?;
        let font = &mut engine.reader.state.fonts[font];
        *if command == Assignment::HyphenChar { &mut font.hyphen_char } else { &mut font.skew_char } = code;
    }
    Ok(())
}
