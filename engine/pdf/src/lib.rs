//! Writes pages as PDF, as dvipdfmx or LuaTeX would draw them.
//!
//! Each page is compressed as it arrives; fonts are cut down and embedded at the end. The same pages and options
//! always give the same bytes.

mod canvas;
mod color;
mod config;
mod content;
mod date;
mod deflate;
mod document;
mod file;
mod font;
mod geometry;
mod image;
mod luatex;
mod memo;
mod navigation;
mod painter;
mod parts;
mod special;
mod standard;
mod text;

use std::path::PathBuf;
use std::sync::Arc;

use lopdf::{Object, dictionary};
use rjtex_fonts::{FontError, FontLibrary};

pub use self::config::{CommandLine, Setting};
use self::config::{Config, Source};
use self::date::Date;
use self::document::Document;
pub use self::file::Password;
use self::file::{Lock, Version};
use self::font::{Fallbacks, TypeCase};
pub use self::geometry::Matrix;
use self::image::Images;
pub use self::image::{Figure, ImageError, bounding_box_report};
use self::luatex::ExtensionState;
pub use self::memo::Memo;
use self::painter::Painter;
use self::special::SpecialState;
pub use self::standard::Standard;
use rjtex_page::{Lack, Page};

/// The program whose conventions the pages were made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// For TeX and the pTeX dialects: its specials, maps and default paper apply, and so does `\mag`.
    Dvipdfmx,
    /// The page gives the paper, `\mag` is ignored, and a `pdf:` special is literal PDF code.
    LuaTex,
}

#[derive(Clone, Debug)]
pub struct PdfOptions {
    pub driver: Driver,
    /// Seconds since 1970. Without it the file has no date.
    pub creation_time: Option<i64>,
    /// Whether Ghostscript may be run to convert EPS figures.
    pub may_run_ghostscript: bool,
    /// Whether to copy the driver's faults. Neither driver gives the text of fonts that are not embedded, and dvipdfmx
    /// displaces the text after a glyph that is not as wide as its JFM says.
    pub is_faithful: bool,
    /// Whether a character that cannot be printed is an error.
    pub is_strict: bool,
    /// For a document that is written again and again.
    pub memo: Option<Memo>,
    /// The words of dvipdfmx's command line, which count for that driver alone.
    pub dvipdfmx: Vec<String>,
    /// Encrypts the file with AES-256, whatever the document says.
    pub password: Option<Password>,
    pub standard: Option<Standard>,
    /// The ICC profile of the standard's output intent.
    pub output_intent: Option<PathBuf>,
    pub attachments: Vec<PathBuf>,
}

impl PdfOptions {
    pub fn new(driver: Driver) -> Self {
        Self {
            driver,
            creation_time: None,
            may_run_ghostscript: true,
            is_faithful: false,
            is_strict: false,
            memo: None,
            dvipdfmx: Vec::new(),
            password: None,
            standard: None,
            output_intent: None,
            attachments: Vec::new(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PdfError {
    #[error(transparent)]
    Font(#[from] FontError),
    #[error(transparent)]
    Image(#[from] ImageError),
    #[error("{}", .0.error())]
    Lost(Box<Lack>),
    /// What was asked of the file cannot be done, and the file would lie without it.
    #[error("{0}")]
    Refused(String),
    #[error("the PDF file cannot be put together: {0}")]
    Assembly(#[from] std::io::Error),
}

pub struct FinishedPdf {
    pub bytes: Vec<u8>,
    pub pages: usize,
    /// What the user should know, each thing once.
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct Warnings(Vec<String>);

impl Warnings {
    fn add(&mut self, warning: impl AsRef<str>) {
        const MOST: usize = 100;
        let warning = if self.0.len() < MOST { warning.as_ref() } else { "there were further warnings" };
        if !self.0.iter().any(|known| known == warning) {
            self.0.push(warning.into());
        }
    }
}

pub struct PdfWriter {
    options: PdfOptions,
    command_line: Vec<Setting>,
    /// All the pages, if only some are to be written, perhaps in another order.
    held_pages: Option<Vec<Page>>,
    document: Document,
    type_case: TypeCase,
    specials: SpecialState,
    extensions: ExtensionState,
    warnings: Warnings,
    /// Only in a file of several jobs.
    part: Option<parts::Part>,
    /// That of the last page, and its size in big points.
    paper: Option<(rjtex_page::Paper, geometry::Vector)>,
}

impl PdfWriter {
    pub fn new(library: Arc<FontLibrary>, options: PdfOptions) -> Self {
        let mut info =
            dictionary! { "Producer" => Object::string_literal(concat!("rjtex ", env!("CARGO_PKG_VERSION"))) };
        if let Some(seconds) = options.creation_time {
            info.set("CreationDate", Object::string_literal(Date::from_unix_time(seconds).in_pdf_form()));
        }
        let (config, command_line) = match options.driver {
            Driver::Dvipdfmx => (Config::read(library.finder()), CommandLine::parse(&options.dvipdfmx).settings),
            Driver::LuaTex => (Config::of_luatex(), Vec::new()),
        };
        let specials = SpecialState::new(Images::new(Arc::clone(library.finder()), &options), config);
        // Without a tree there are stand-ins in place of the fonts that dvipdfmx would drift with.
        let faults_of = (options.is_faithful && library.finder().has_tree()).then_some(options.driver);
        let fallbacks = Fallbacks::new(Arc::clone(&library), &options);
        // AES-256 came with an extension of PDF 1.7.
        let least_version = options.password.as_ref().map(|_| Version(1, 7));
        let mut document = Document::new(info, options.standard.map(Standard::version).or(least_version));
        document.deflater.memo.clone_from(&options.memo);
        let mut writer = Self {
            options,
            held_pages: command_line.iter().any(|setting| setting.name == "s").then(Vec::new),
            command_line,
            document,
            type_case: TypeCase::new(library, faults_of, fallbacks),
            specials,
            extensions: ExtensionState::default(),
            warnings: Warnings::default(),
            part: None,
            paper: None,
        };
        writer.load_maps(false);
        writer
    }

    pub fn page_count(&self) -> usize {
        self.document.page_count() as usize
    }

    /// After an error the writer is of no further use.
    pub fn write_page(&mut self, page: &Page) -> Result<(), PdfError> {
        if let Some(pages) = &mut self.held_pages {
            pages.push(page.clone());
            return Ok(());
        }
        Painter::begin(self, page)?.paint()?;
        self.type_case.work_ahead(self.document.deflater.memo.as_ref())
    }

    fn write_selected_pages(&mut self, pages: &[Page]) -> Result<(), PdfError> {
        let mut selection = Config::default();
        for setting in self.command_line.iter().filter(|setting| setting.name == "s") {
            let invalid = |_| PdfError::Refused(format!("dvipdfmx's option `{setting}' names no ranges of pages"));
            selection.set(setting, Source::CommandLine, self.specials.images.finder()).map_err(invalid)?;
        }
        // The first page speaks for the document even if it is left out.
        let is_skipped = selection.pages.first().is_some_and(|&(first, _)| first > 1);
        pages.first().filter(|_| is_skipped).map(|first| self.set_up(first)).transpose()?;
        for (first, last) in selection.pages {
            let last = last.unwrap_or(pages.len());
            let mut range = Vec::from_iter(pages.iter().take(first.max(last)).skip(first.min(last).saturating_sub(1)));
            if first > last {
                range.reverse();
            }
            range.into_iter().try_for_each(|page| self.write_page(page))?;
        }
        if self.page_count() == 0 { Err(PdfError::Refused("no page is in the ranges of -s".into())) } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<FinishedPdf, PdfError> {
        self.held_pages.take().map(|pages| self.write_selected_pages(&pages)).transpose()?;
        self.end_part();
        let Self { options, mut document, mut type_case, mut specials, mut warnings, .. } = self;
        let finder = specials.images.finder();
        type_case.embed(&mut document, options.standard, &mut warnings)?;
        specials.images.warnings.iter().for_each(|warning| warnings.add(warning));
        for path in &options.attachments {
            file::attach(path, finder, &mut document, &mut specials.navigation)?;
        }
        specials.navigation.finish(&mut document);
        document.complete();
        if !options.is_faithful {
            document.mend_info();
        }
        if let Some(password) = &options.password {
            document.format.lock = Lock::with(password);
        }
        if let Some(standard) = options.standard {
            let read = |path: &PathBuf| {
                let bytes = finder.io().read(&finder.options().working_folder.join(path));
                bytes.map_err(|error| standard.refusal(format!("{} cannot be read: {error}", path.display())))
            };
            standard.impose(&mut document, options.output_intent.as_ref().map(read).transpose()?, &mut warnings)?;
        }
        document.deflater.memo.iter().for_each(Memo::age);
        let pages = document.page_count() as usize;
        Ok(FinishedPdf { bytes: file::save(document, &mut warnings)?, pages, warnings: warnings.0 })
    }
}
