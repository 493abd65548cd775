//! Carries out `\special`s, with the meanings that dvipdfmx gives them.
//!
//! A special that cannot be understood is skipped with a warning, as there; only a missing or damaged file is an error.

mod code_stacks;
mod colors;
mod graphics;
mod html;
mod links;
mod objects;
mod paper;
mod parameters;
mod pdfmark;
mod placement;
mod postscript;
mod scanner;
mod setup;
mod sheet;
mod text;
mod tpic;
mod xetex;

use encoding_rs::Encoding;
use lopdf::{Dictionary, ObjectId};
use rustc_hash::FxHashMap;

use self::code_stacks::CodeStacks;
use self::colors::ColorStack;
use self::links::Phantoms;
pub(crate) use self::paper::{Layout, parse_lengths, parse_paper};
use self::parameters::ParameterStack;
use self::pdfmark::Marks;
use self::scanner::Scanner;
pub(crate) use self::scanner::parse_object;
pub(crate) use self::sheet::Sheet;
use self::tpic::Tpic;
use super::color::Color;
use super::config::Config;
use super::document::Document;
use super::font::TypeCase;
use super::geometry::Vector;
use super::image::Images;
use super::navigation::Navigation;
use super::{Driver, PdfError, Warnings};
use rjtex_page::Direction;

/// What specials set up for the rest of the document.
pub(crate) struct SpecialState {
    pub config: Config,
    /// As `dvipdfmx.cfg` has it.
    usual_config: Config,
    has_begun: bool,
    pub navigation: Navigation,
    colors: ColorStack,
    background: Option<Color>,
    pub images: Images,
    /// The encoding of the text in bookmarks and the like, which is to become Unicode.
    text_encoding: Option<&'static Encoding>,
    /// PDF code for the start and the end of every page.
    page_hooks: [Vec<u8>; 2],
    /// What every page and form gets among its resources.
    page_resources: Dictionary,
    parameters: ParameterStack,
    tpic: Tpic,
    marks: Marks,
    /// Further keys whose strings are text.
    text_keys: Vec<Vec<u8>>,
    code_stacks: CodeStacks,
    phantoms: Phantoms,
    /// The first and last bead of each article, by its information.
    articles: FxHashMap<ObjectId, [ObjectId; 2]>,
    /// What the addresses of HyperTeX's links are relative to.
    base_address: Vec<u8>,
    /// The factors of the open `x:bscale` specials.
    scalings: Vec<Vector>,
    /// The one that is shown.
    overlay: Vec<u8>,
}

impl SpecialState {
    pub fn new(images: Images, config: Config) -> Self {
        let (navigation, colors, background, text_encoding, page_hooks, page_resources) = Default::default();
        let (parameters, tpic, marks, text_keys, code_stacks, phantoms, articles) = Default::default();
        let (base_address, scalings, overlay) = Default::default();
        Self {
            usual_config: Config { maps: Vec::new(), ..config.clone() },
            config,
            has_begun: false,
            images,
            navigation,
            colors,
            background,
            text_encoding,
            page_hooks,
            page_resources,
            parameters,
            tpic,
            marks,
            text_keys,
            code_stacks,
            phantoms,
            articles,
            base_address,
            scalings,
            overlay,
        }
    }

    /// Forgets all but the images and the navigation.
    pub fn reset(&mut self) {
        let fresh = Self::new(self.images.afresh(), self.usual_config.clone());
        let old = std::mem::replace(self, fresh);
        (self.images, self.navigation) = (old.images, old.navigation);
    }
}

/// Why a special had no effect.
enum Refusal {
    Malformed,
    Unknown,
    /// It is PostScript, for dvips.
    PostScript,
    Fatal(PdfError),
}

impl<T: Into<PdfError>> From<T> for Refusal {
    fn from(error: T) -> Self {
        Self::Fatal(error.into())
    }
}

type Outcome<T = ()> = Result<T, Refusal>;

/// One special, with all that it can act on.
pub(crate) struct Special<'a> {
    pub document: &'a mut Document,
    pub type_case: &'a mut TypeCase,
    pub state: &'a mut SpecialState,
    pub sheet: &'a mut Sheet,
    pub warnings: &'a mut Warnings,
    /// In big points from TeX's origin.
    pub at: Vector,
    pub direction: Direction,
    /// How many boxes are open.
    pub depth: usize,
    /// That of the last character, in big points.
    pub font_size: f64,
    pub is_faithful: bool,
}

impl Special<'_> {
    pub fn execute(mut self, driver: Driver, text: &[u8]) -> Result<(), PdfError> {
        let mut scanner = Scanner::new(text, self.sheet.magnification);
        let outcome = match driver {
            Driver::Dvipdfmx => self.for_dvipdfmx(&mut scanner),
            Driver::LuaTex => Err(Refusal::Unknown),
        };
        let text = || String::from_utf8_lossy(text.trim_ascii());
        match outcome {
            Ok(()) => {}
            Err(Refusal::Fatal(error)) => return Err(error),
            Err(Refusal::Malformed) => {
                let start: String = text().chars().take(60).collect();
                self.warnings.add(format!(
                    "a special on page {} is malformed and was skipped: {start}",
                    self.document.page_count()
                ));
            }
            Err(Refusal::Unknown) => {
                let keyword: String = text().chars().take_while(|letter| !" =({<".contains(*letter)).take(30).collect();
                self.warnings.add(format!("the special `{keyword}' is not supported and was skipped"));
            }
            Err(Refusal::PostScript) => {
                self.warnings
                    .add("PostScript specials for dvips were skipped; give the document class the option `dvipdfmx'");
            }
        }
        Ok(())
    }

    /// The current point in the canvas's coordinates.
    fn here(&self) -> Vector {
        self.sheet.local(self.at)
    }

    fn for_dvipdfmx(&mut self, scanner: &mut Scanner) -> Outcome {
        if scanner.eat("!") {
            return if self.is_faithful { Err(Refusal::PostScript) } else { self.postscript_header(scanner) };
        } else if scanner.eat("\"") {
            return self.isolated_postscript(scanner.rest());
        }
        match (scanner.word(), scanner.eat(":")) {
            ("pdf", true) => self.pdf_command(scanner),
            ("x", true) => self.xetex_command(scanner),
            ("ps", true) if !self.is_faithful && scanner.eat("SDict begin") => self.hyperref_code(scanner),
            ("ps" | "PS", true) if scanner.eat("plotfile") => self.plot_file(scanner),
            ("ps" | "PS", true) => self.inline_postscript(scanner.rest()),
            ("pst" | "PST", true) => Err(Refusal::PostScript),
            ("html", true) => self.html_tag(scanner),
            ("dvipdfmx", true) if scanner.eat("catch_phantom") => self.catch_phantoms(scanner),
            ("postscriptbox", false) => self.postscript_box(scanner),
            ("pdfcolorstackinit", false) => self.define_code_stack(scanner),
            ("pdfcolorstack", false) => self.change_code_stack(scanner),
            ("pdffontattr", false) => self.font_attributes(scanner),
            ("color", _) => self.dvips_color(scanner),
            ("background", _) => self.set_background(scanner),
            ("PSfile" | "psfile", _) => self.postscript_file(scanner),
            // The paper was settled before the page began. The others do not affect how pages look.
            ("papersize" | "landscape" | "header", _) | ("src" | "pos" | "om", true) => Ok(()),
            ("dvipdfmx", true) if scanner.eat("config") => Ok(()),
            ("", _) if scanner.rest().is_empty() => Ok(()),
            ("tpic", true) => self.tpic_command(scanner.word(), scanner),
            (command, false) => self.tpic_command(command, scanner),
            _ => Err(Refusal::Unknown),
        }
    }

    fn pdf_command(&mut self, scanner: &mut Scanner) -> Outcome {
        match scanner.word() {
            "bcolor" | "begincolor" | "bc" | "bgray" | "begingray" | "bg" => self.push_colors(scanner)?,
            "scolor" | "setcolor" | "sc" => self.replace_colors(scanner)?,
            "ecolor" | "endcolor" | "ec" | "egray" | "endgray" | "eg" => self.pop_colors(),
            "bgcolor" | "bgc" | "bbc" | "bbg" => self.set_background(scanner)?,

            "code" => self.sheet.canvas.literal(scanner.rest()),
            "direct" | "page" if scanner.eat(":") => self.sheet.canvas.literal(scanner.rest()),
            "literal" => match (scanner.eat("reverse"), scanner.eat("direct")) {
                (_, true) => self.sheet.canvas.literal(scanner.rest()),
                (_, false) => self.moved_literal(scanner.rest()),
            },
            "content" => self.isolated_literal(scanner.rest()),
            "bcontent" => self.sheet.push_origin(self.at),
            "econtent" => {
                self.sheet.pop_origin();
                self.state.parameters.reapply(&mut self.sheet.canvas);
            }
            "bxgstate" => self.push_parameters(scanner)?,
            "exgstate" => self.pop_parameters()?,
            "bop" => self.state.page_hooks[0] = scanner.rest().into(),
            "eop" => self.state.page_hooks[1] = scanner.rest().into(),
            "btrans" | "begintransform" | "begintrans" | "bt" => self.begin_transformation(scanner)?,
            "etrans" | "endtransform" | "endtrans" | "et" => self.restore(),
            "image" | "img" | "epdf" => self.image(scanner)?,
            "bxobj" | "beginxobj" | "bform" => self.begin_form(scanner)?,
            "exobj" | "endxobj" | "eform" => self.end_form(scanner)?,
            "uxobj" | "usexobj" => self.use_form(scanner)?,

            "obj" | "object" => self.define_object(scanner)?,
            "stream" => self.define_stream(scanner, false)?,
            "fstream" => self.define_stream(scanner, true)?,
            "put" => self.put(scanner)?,
            "pageresources" => self.state.page_resources = self.optional_dictionary(scanner)?,
            "docinfo" => self.merge_into(self.document.info, scanner)?,
            "docview" => self.merge_into(self.document.catalog, scanner)?,
            "tounicode" => self.set_text_encoding(scanner)?,
            "dest" | "destination" => self.add_names(b"Dests", scanner)?,
            "names" => self.add_names_by_category(scanner)?,
            "outline" | "out" => self.bookmark(scanner)?,
            "ann" | "annot" | "annotate" | "annotation" => self.annotation(scanner)?,
            "bann" | "bannot" | "beginann" => self.begin_link(scanner)?,
            "eann" | "eannot" | "endann" => self.end_link(),
            "xann" | "xannot" | "extendann" => self.extend_link(scanner)?,
            "article" | "art" => self.article(scanner, false)?,
            "bead" | "thread" => self.article(scanner, true)?,
            keyword @ ("link" | "nolink") => self.state.navigation.is_link_suspended = keyword == "nolink",

            "mapline" => self.map_line(scanner),
            "mapfile" => self.map_file(scanner),
            // These were heeded before the page began.
            "pagesize" | "majorversion" | "minorversion" | "encrypt" | "trailerid" => {}
            "close" => {}
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    /// `font [size] <<entries>>`
    fn font_attributes(&mut self, scanner: &mut Scanner) -> Outcome {
        let font = String::from_utf8_lossy(scanner.token()).into_owned();
        scanner.length().ok();
        self.optional_dictionary(scanner).map(|entries| self.type_case.add_attributes(font, entries))
    }

    fn map_line(&mut self, scanner: &mut Scanner) {
        let line = self.file_name(scanner.rest());
        self.type_case.resolver.add_map_line(&line);
    }

    fn map_file(&mut self, scanner: &mut Scanner) {
        if let Err(error) = self.type_case.resolver.add_map_file(&String::from_utf8_lossy(scanner.rest())) {
            self.warnings.add(error.to_string());
        }
    }
}
