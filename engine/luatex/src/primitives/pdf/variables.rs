//! `\pdfvariable`, which expands to a parameter that has no name of its own, and the parameters of the paper.

use rjtex_execute::Engine;
use rjtex_model::generation::LuatexChange;
use rjtex_model::{Bank, DimenParam, Flow, Generation, Meaning, Scaled, Slot, State, Token};
use rjtex_page::FileSettings;

pub(super) use crate::slots::*;

pub(super) const INCH: Scaled = Scaled(4_736_287);

const VARIABLES: [(&str, Bank, Slot); 18] = [
    ("horigin", Bank::Dimen, HORIZONTAL_ORIGIN),
    ("vorigin", Bank::Dimen, VERTICAL_ORIGIN),
    ("pageattr", Bank::Tokens, PAGE_ATTRIBUTES),
    ("pageresources", Bank::Tokens, PAGE_RESOURCES),
    ("pagesattr", Bank::Tokens, PAGE_TREE_ATTRIBUTES),
    ("xformattr", Bank::Tokens, FORM_ATTRIBUTES),
    ("xformresources", Bank::Tokens, FORM_RESOURCES),
    ("linkmargin", Bank::Dimen, LINK_MARGIN),
    ("destmargin", Bank::Dimen, DESTINATION_MARGIN),
    ("xformmargin", Bank::Dimen, FORM_MARGIN),
    ("majorversion", Bank::Int, MAJOR_VERSION),
    ("minorversion", Bank::Int, MINOR_VERSION),
    ("imageresolution", Bank::Int, IMAGE_RESOLUTION),
    ("pagebox", Bank::Int, PAGE_BOX),
    ("suppressoptionalinfo", Bank::Int, SUPPRESSED_INFO),
    ("objcompresslevel", Bank::Int, OBJECT_COMPRESSION),
    ("compresslevel", Bank::Int, COMPRESSION),
    ("trailerid", Bank::Tokens, TRAILER_ID),
];

/// These choose among encodings of the same pages, which the writer does by itself.
pub(crate) const UNHEEDED: [(&str, Bank, Option<LuatexChange>); 22] = [
    ("pkmode", Bank::Tokens, None),
    ("threadmargin", Bank::Dimen, None),
    ("decimaldigits", Bank::Int, None),
    ("pkresolution", Bank::Int, None),
    ("pkfixeddpi", Bank::Int, None),
    ("uniqueresname", Bank::Int, None),
    ("inclusionerrorlevel", Bank::Int, None),
    ("inclusioncopyfonts", Bank::Int, None),
    ("ignoreunknownimages", Bank::Int, None),
    ("gamma", Bank::Int, None),
    ("imageapplygamma", Bank::Int, None),
    ("imagegamma", Bank::Int, None),
    ("imagehicolor", Bank::Int, None),
    ("imageaddfilename", Bank::Int, None),
    ("gentounicode", Bank::Int, None),
    ("omitcidset", Bank::Int, None),
    ("omitcharset", Bank::Int, None),
    ("recompress", Bank::Int, None),
    ("omitmediabox", Bank::Int, Some(LuatexChange::OmitsPdfInfo)),
    ("linking", Bank::Int, Some(LuatexChange::OmitsPdfInfo)),
    ("omitprocset", Bank::Int, Some(LuatexChange::OmitsProcedureSets)),
    ("ptexprefix", Bank::Int, Some(LuatexChange::OmitsProcedureSets)),
];

fn variables(generation: Generation) -> impl Iterator<Item = (&'static str, Bank, Slot)> {
    let unheeded = UNHEEDED.into_iter().enumerate();
    let present = unheeded.filter(move |(_, (.., since))| since.is_none_or(|change| generation.has(change)));
    let omits_info = generation.has(LuatexChange::OmitsPdfInfo).then_some(("omitinfodict", Bank::Int, OMITS_INFO));
    VARIABLES
        .into_iter()
        .chain(omits_info)
        .chain(present.map(|(index, (name, bank, _))| (name, bank, FIRST_UNHEEDED.plus(index))))
}

pub(crate) fn initialize(state: &mut State) {
    const BIG_POINT: Scaled = Scaled(65_781);
    const ORIGIN: Scaled = Scaled(4_736_286);
    let origins = [(HORIZONTAL_ORIGIN, ORIGIN), (VERTICAL_ORIGIN, ORIGIN)];
    for (slot, value) in [(PIXEL, BIG_POINT), (DimenParam::PageRightOffset.slot(), INCH), (BOTTOM_OFFSET, INCH)]
        .into_iter()
        .chain(origins)
    {
        state.overwrite_dimen(slot, value);
    }
    for (slot, value) in [(MINOR_VERSION, usual_minor_version(state)), (COMPRESSION, 9), (OBJECT_COMPRESSION, 2)] {
        state.overwrite_int(slot, value);
    }
}

fn usual_minor_version(state: &State) -> i32 {
    if state.generation.has(LuatexChange::WritesVersion17) { 7 } else { 5 }
}

pub(super) fn file_settings(state: &State) -> FileSettings {
    const INFO_BITS: [(i32, &str); 2] = [(32, "CreationDate"), (128, "Producer")];
    const ID_BIT: i32 = 512;
    let [major, minor] = [MAJOR_VERSION, MINOR_VERSION].map(|slot| state.int_at(slot).clamp(0, 9));
    let is_suppressed = |bit| state.int_at(SUPPRESSED_INFO) & bit != 0;
    let id = state.tokens_at(TRAILER_ID).map(|_| text_of(state, TRAILER_ID).into());
    FileSettings {
        version: [major as u8, minor as u8],
        is_version_asked_for: major > 1 || minor != usual_minor_version(state),
        compresses: state.int_at(COMPRESSION) > 0,
        has_object_streams: state.int_at(OBJECT_COMPRESSION) > 0,
        id: if is_suppressed(ID_BIT) { Some(Vec::new()) } else { id },
        has_info: state.int_at(OMITS_INFO) == 0,
        omitted_info: INFO_BITS.iter().filter(|(bit, _)| is_suppressed(*bit)).map(|&(_, key)| key.into()).collect(),
    }
}

pub(super) fn meanings(generation: Generation) -> Vec<(String, Meaning)> {
    let named = [
        ("pagewidth", Bank::Dimen, PAGE_WIDTH),
        ("pageheight", Bank::Dimen, PAGE_HEIGHT),
        ("pagerightoffset", Bank::Dimen, DimenParam::PageRightOffset.slot()),
        ("pagebottomoffset", Bank::Dimen, BOTTOM_OFFSET),
        ("pxdimen", Bank::Dimen, PIXEL),
        ("draftmode", Bank::Int, DRAFT_MODE),
    ];
    let named = named.map(|(name, bank, slot)| (name.to_owned(), Meaning::Variable(bank, slot)));
    let variables =
        variables(generation).map(|(name, bank, slot)| (format!("pdfvariable {name}"), Meaning::Variable(bank, slot)));
    named.into_iter().chain(variables).collect()
}

pub(super) fn expand(engine: &mut Engine) -> Flow {
    for (keyword, ..) in variables(engine.state().generation) {
        if engine.scan().keyword(keyword)? {
            let name = engine.reader.state.names.intern(&format!("pdfvariable {keyword}"));
            engine.reader.put_back(Token::named(name));
            return Ok(());
        }
    }
    super::unknown_keyword(engine, "pdfvariable")
}

/// A token list parameter as PDF code.
pub(super) fn text_of(state: &State, slot: Slot) -> String {
    state.show_tokens(state.lists.get_or_empty(state.tokens_at(slot)))
}
