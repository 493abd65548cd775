//! Gives arbitrary bytes to each parser of the project, and puts what it accepts to use.
//!
//! The fuzz targets in `fuzz/` call these functions, and so does the test of `fuzz/inputs/`. A refusal is a
//! good result. Only a panic, a hang or exhausted memory is a fault.

mod figure;

use std::fs;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use rjtex::{DialectName, Error, Interaction, Options, OutputFormat, Start, Terminal};
use rjtex_dvi::{DviReader, DviWriter};
use rjtex_fonts::{Encoding, Face, FontLibrary, SizeRequest, Type1Font};
use rjtex_page::{Glyph, Item, Page, Point};
use rjtex_pdf::{Driver, PdfOptions, PdfWriter};
use rjtex_texmf::{Finder, Kind};
use tempfile::TempDir;

pub use self::figure::figure;

pub type Parser = fn(&[u8]);

/// By the names of the fuzz targets.
pub const ALL: [(&str, Parser); 10] = [
    ("tex", tex),
    ("tfm", tfm),
    ("jfm", jfm),
    ("vf", vf),
    ("dvi", dvi),
    ("type1", type1),
    ("map", map),
    ("special", special),
    ("figure", figure),
    ("project", project),
];

/// A document, in the format that its first lines name.
pub fn tex(bytes: &[u8]) {
    let folder = folder_with("doc.tex", bytes);
    let mut options = Options::new(Start::File("doc.tex".into()));
    if bytes.len().is_multiple_of(2) {
        options.output_format = OutputFormat::Dvi;
    }
    typeset(options, &folder);
}

/// Sets every character, and its neighbours' ligatures, in a paragraph and in formulas.
pub fn tfm(bytes: &[u8]) {
    const SAMPLE: &str = r"\font\f=fuzzed \f \hyphenchar\f=45 \patterns{1f1i1l1}
        \def\all{\char\count1 \advance\count1 1 \ifnum\count1<256 \expandafter\all\fi}
        \all\ office shuffle AVAT ``--- !` ?`'' \accent18 a\/
        \textfont0\f \textfont1\f \scriptfont0\f \scriptfont1\f \textfont2\f \textfont3\f
        \scriptfont2\f \scriptfont3\f \scriptscriptfont2\f \scriptscriptfont3\f
        $ffi^a_b \mathaccent98{xyz} \radical112 x \displaystyle\mathop\char80 {1\overwithdelims\delimiter1\delimiter48 2}
        \left\delimiter2 \vrule height80pt\right\delimiter56 $";
    if Face::from_tfm("", "fuzzed", bytes, SizeRequest::Design).is_ok_and(|face| face.tfm().is_some()) {
        typeset_in_font(DialectName::Tex, SAMPLE, bytes);
    }
}

/// One of pTeX's binary JFM files.
pub fn jfm(bytes: &[u8]) {
    const SAMPLE: &str = r"\font\f=fuzzed \f \autospacing \autoxspacing
        「吾輩は、猫。」（a）・―…！？『ー』っ\/ \vbox{\tate \f 「吾輩は、猫。」（a）・―…！？}";
    let Ok(face) = Face::from_tfm("", "fuzzed", bytes, SizeRequest::Design) else { return };
    let Some(jfm) = face.jfm() else { return };
    for (class, _) in jfm.classes() {
        jfm.spacing_after(class).for_each(|(right, _)| _ = jfm.glue_kern(class, right));
    }
    jfm.members().for_each(|(code, _)| _ = face.metrics(code));
    typeset_in_font(DialectName::Uptex, SAMPLE, bytes);
}

/// Draws a font that has the metrics of cmr10 and these packets.
pub fn vf(bytes: &[u8]) {
    let folder = folder_with("fuzzed.vf", bytes);
    let metrics = BUILT_IN.finder().find("cmr10", Kind::Tfm).unwrap().read().unwrap();
    fs::write(folder.path().join("fuzzed.tfm"), metrics).unwrap();
    let library = library_in(&folder);
    let mut page = empty_page();
    add_characters(&mut page, &library, "fuzzed", 0..128);
    _ = pdf_writer(&library).write_page(&page);
}

/// Writes the pages again as DVI, and draws them.
pub fn dvi(bytes: &[u8]) {
    let Ok(reader) = DviReader::new(bytes, &BUILT_IN) else { return };
    let pages: Vec<Page> = reader.map_while(Result::ok).collect();
    let (mut dvi, mut pdf) = (DviWriter::new(b"", DviWriter::DEFAULT_BUFFER_SIZE), pdf_writer(&BUILT_IN));
    pages.iter().for_each(|page| dvi.write_page(page));
    dvi.finish();
    _ = pages.iter().try_for_each(|page| pdf.write_page(page));
}

/// An encoding vector, or a font program whose private part may be yet to be encrypted.
pub fn type1(bytes: &[u8]) {
    const MARK: &[u8] = b"eexec\n";
    _ = Encoding::parse("fuzzed", bytes);
    subset_type1(bytes);
    let Some(start) = bytes.windows(MARK.len()).position(|window| window == MARK) else { return };
    let (mut encrypted, mut key) = (bytes.to_vec(), 55665_u16);
    for byte in &mut encrypted[start + MARK.len()..] {
        *byte ^= key.to_be_bytes()[0];
        key = key.wrapping_add((*byte).into()).wrapping_mul(52845).wrapping_add(22719);
    }
    subset_type1(&encrypted);
}

fn subset_type1(bytes: &[u8]) {
    if let Ok(font) = Type1Font::parse("fuzzed", bytes, None) {
        (0..=u8::MAX).for_each(|code| _ = (font.glyph_name(code).map(rjtex_fonts::text_of_glyph), font.advance(code)));
        _ = (font.design(), font.subset("Fuzzed", 0..=u8::MAX));
    }
}

/// Lines of a map, for a Latin and a Japanese font.
pub fn map(bytes: &[u8]) {
    let library = library_in(&EMPTY_FOLDER);
    for (font, codes) in [("cmr10", [65, 127]), ("rml", [0x2422, 0x7E7E])] {
        let mut page = empty_page();
        page.items.push(Item::Special { at: Point::default(), text: [b"pdf:mapline ", bytes].concat().into() });
        add_characters(&mut page, &library, font, codes);
        _ = pdf_writer(&library).write_page(&page);
    }
}

/// One special on each line. A form feed begins another page.
pub fn special(bytes: &[u8]) {
    let mut writer = pdf_writer(&BUILT_IN);
    for specials in bytes.split(|&byte| byte == b'\x0C') {
        let mut page = empty_page();
        let lines = specials.split(|&byte| byte == b'\n');
        page.items.extend(lines.map(|text| Item::Special { at: Point::default(), text: text.into() }));
        if writer.write_page(&page).is_err() {
            return;
        }
    }
    _ = writer.finish();
}

/// A project's settings, with the options of dvipdfmx in them, and the names that stand for others.
pub fn project(bytes: &[u8]) {
    for name in ["latexmkrc", "llmk.toml"] {
        let folder = folder_with(name, bytes);
        fs::write(folder.path().join("texfonts.map"), bytes).unwrap();
        let mut options = Options::new(Start::File("doc.tex".into()));
        (options.working_folder, options.use_tree) = (folder.path().into(), false);
        rjtex_driver::project::complete(&mut options);
        let library = library_in(&folder);
        _ = library.finder().find("alias", Kind::Tfm);
        let settings = PdfOptions { dvipdfmx: options.pdf.dvipdfmx, ..PdfOptions::new(Driver::Dvipdfmx) };
        let mut writer = PdfWriter::new(library, settings);
        _ = writer.write_page(&empty_page()).and_then(|()| writer.finish());
    }
}

static EMPTY_FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
static BUILT_IN: LazyLock<Arc<FontLibrary>> = LazyLock::new(|| library_in(&EMPTY_FOLDER));

fn folder_with(name: &str, bytes: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    folder
}

fn library_in(folder: &TempDir) -> Arc<FontLibrary> {
    let options = rjtex_texmf::Options { use_tree: false, working_folder: folder.path().into(), ..Default::default() };
    Arc::new(FontLibrary::new(Arc::new(Finder::new(options).confined("doc.tex".as_ref(), None))))
}

fn pdf_writer(library: &Arc<FontLibrary>) -> PdfWriter {
    PdfWriter::new(Arc::clone(library), PdfOptions { may_run_ghostscript: false, ..PdfOptions::new(Driver::Dvipdfmx) })
}

fn empty_page() -> Page {
    Page::new([0; 10], Point::default(), 1000)
}

fn add_characters(page: &mut Page, library: &FontLibrary, font: &str, codes: impl IntoIterator<Item = u32>) {
    let face = Arc::new(library.load_tfm(font, SizeRequest::Design).unwrap());
    let slot = page.use_font(0, &face);
    let glyph = |code| Glyph::character(slot, code, Point::default(), face.metrics(code).unwrap_or_default().width);
    page.items.extend(codes.into_iter().map(glyph).map(Item::Glyph));
}

/// Without a format, which would take longer to load than the sample takes to set.
fn typeset_in_font(dialect: DialectName, sample: &str, font: &[u8]) {
    const START: &str = r"\catcode`\{=1 \catcode`\}=2 \catcode`\$=3 \catcode`\^=7 \catcode`\_=8 \hsize=90pt \vsize=900pt
        \parfillskip=0pt plus1fil \hbadness=10000 \hfuzz=9000pt \tolerance=10000 ";
    let mut options = Options::new(Start::Text { name: "doc.tex".into(), text: format!("{START}{sample}\\end") });
    (options.ini, options.dialect, options.output_format) = (true, Some(dialect), OutputFormat::Dvi);
    typeset(options, &folder_with("fuzzed.tfm", font));
}

/// Goes on after errors, as TeX does, since its repairs are the likeliest place for a fault.
fn typeset(mut options: Options, folder: &TempDir) {
    (options.working_folder, options.use_tree, options.untrusted) = (folder.path().into(), false, true);
    (options.interaction, options.timeout) = (Some(Interaction::Batch), Some(Duration::from_secs(2)));
    if let Err(Error::Internal(message)) = rjtex::compile(&options, Terminal::silent()) {
        panic!("{message}");
    }
}
