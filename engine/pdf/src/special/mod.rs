//! Carries out `\special`s, with the meanings that dvipdfmx gives them.
//!
//! A special that cannot be understood is skipped with a warning, as there; only a missing or damaged file is an error.

mod colors;
mod graphics;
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

use std::sync::Arc;

use encoding_rs::Encoding;
use lopdf::Dictionary;
use rjtex_fonts::Resolver;
use rjtex_texmf::Finder;

use self::colors::ColorStack;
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
}

impl SpecialState {
    pub fn new(finder: Arc<Finder>, config: Config, may_run_ghostscript: bool) -> Self {
        Self {
            usual_config: config.clone(),
            config,
            has_begun: false,
            navigation: Navigation::default(),
            colors: ColorStack::default(),
            background: None,
            images: Images::new(finder, may_run_ghostscript),
            text_encoding: None,
            page_hooks: Default::default(),
            page_resources: Dictionary::new(),
            parameters: ParameterStack::default(),
            tpic: Tpic::default(),
            marks: Marks::default(),
        }
    }

    /// Forgets all but the images and the navigation.
    pub fn reset(&mut self) {
        (self.config, self.has_begun) = (self.usual_config.clone(), false);
        self.config.maps.clear();
        (self.colors, self.background, self.text_encoding, self.page_hooks) = Default::default();
        (self.page_resources, self.parameters, self.tpic, self.marks) = Default::default();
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
    pub resolver: &'a mut Resolver,
    pub state: &'a mut SpecialState,
    pub sheet: &'a mut Sheet,
    pub warnings: &'a mut Warnings,
    /// In big points from TeX's origin.
    pub at: Vector,
    pub direction: Direction,
    /// How many boxes are open.
    pub depth: usize,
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
            return Err(Refusal::PostScript);
        }
        match (scanner.word(), scanner.eat(":")) {
            ("pdf", true) => self.pdf_command(scanner),
            ("x", true) => self.xetex_command(scanner),
            ("ps", true) if !self.is_faithful && scanner.eat("SDict begin") => self.hyperref_code(scanner),
            ("ps" | "PS", true) => postscript::run(scanner, self.here(), self.sheet).ok_or(Refusal::PostScript),
            ("color", _) => self.dvips_color(scanner),
            ("background", _) => self.set_background(scanner),
            ("PSfile" | "psfile", _) => self.postscript_file(scanner),
            // The paper was settled before the page began. The others do not affect how pages look.
            ("papersize" | "landscape" | "header", _) | ("dvipdfmx" | "src", true) => Ok(()),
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
            "literal" if scanner.eat("direct") => self.sheet.canvas.literal(scanner.rest()),
            "literal" => self.moved_literal(scanner.rest()),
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
            "eann" | "eannot" | "endann" => self.state.navigation.end_link(self.document),
            keyword @ ("link" | "nolink") => self.state.navigation.is_link_suspended = keyword == "nolink",

            "mapline" => self.resolver.add_map_line(&String::from_utf8_lossy(scanner.rest())),
            "mapfile" => self.map_file(scanner),
            // These were heeded before the page began.
            "pagesize" | "majorversion" | "minorversion" | "encrypt" | "trailerid" => {}
            "close" => {}
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    fn xetex_command(&mut self, scanner: &mut Scanner) -> Outcome {
        match scanner.word() {
            "gsave" => self.sheet.canvas.save(),
            "grestore" => self.restore(),
            "scale" => self.scale(scanner)?,
            "rotate" => self.rotate(scanner)?,
            "backgroundcolor" => self.set_background(scanner)?,
            "fontmapline" => self.resolver.add_map_line(&String::from_utf8_lossy(scanner.rest())),
            "fontmapfile" => self.map_file(scanner),
            "papersize" => {}
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    fn map_file(&mut self, scanner: &mut Scanner) {
        if let Err(error) = self.resolver.add_map_file(&String::from_utf8_lossy(scanner.rest())) {
            self.warnings.add(error.to_string());
        }
    }
}
