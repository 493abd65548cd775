//! The programs for bibliographies and indexes that rjtex has built in, as their command lines ask for them.

use std::io;
use std::path::Path;

use rjtex_bibtex::{Program as Bibtex, Settings};
use rjtex_index::{Arguments, File, Program as Indexer, Task};
use rjtex_io::text;
use rjtex_texmf::{Finder, Kind};

use crate::Encoding;
use crate::options::Options;
use crate::pass::number_setting;

const ERRORS_QUOTED: usize = 3;

pub(crate) const BIBTEX: [(&str, Bibtex); 3] =
    [("bibtex", Bibtex::Bibtex), ("pbibtex", Bibtex::Pbibtex), ("upbibtex", Bibtex::Upbibtex)];
pub(crate) const INDEXERS: [(&str, Indexer); 3] =
    [("makeindex", Indexer::Makeindex), ("mendex", Indexer::Mendex), ("upmendex", Indexer::Upmendex)];

#[derive(Clone, Copy)]
pub(crate) struct Ways {
    pub is_faithful: bool,
    /// In which the programs of pTeX write.
    pub encoding: &'static text::Encoding,
}

impl Ways {
    pub fn of(options: &Options) -> Self {
        let encoding = match options.encoding {
            Encoding::Utf8 => text::UTF_8,
            Encoding::ShiftJis => text::SHIFT_JIS,
            Encoding::EucJp => text::EUC_JP,
            Encoding::Iso2022Jp => text::ISO_2022_JP,
        };
        Self { is_faithful: options.faithful, encoding }
    }
}

#[derive(Hash)]
pub(crate) struct Call {
    pub program: &'static str,
    pub work: Work,
    pub product: String,
    pub log: String,
}

#[derive(Hash)]
pub(crate) enum Work {
    Bibliography { program: Bibtex, auxiliary: String, min_crossrefs: Option<usize> },
    Index(Indexer, Arguments),
}

#[derive(Default)]
pub(crate) struct Verdict {
    pub errors: Vec<String>,
    pub is_written: bool,
    /// What only the real program can do. Nothing has been written.
    pub unsupported: Option<String>,
}

fn with_suffix(name: &str, suffix: &str) -> String {
    Path::new(name).with_extension(suffix).to_string_lossy().into_owned()
}

/// The entry of a table for the program that a command's first word names.
pub(crate) fn named<T: Copy>(word: &str, table: [(&'static str, T); 3]) -> Option<(&'static str, T)> {
    table.into_iter().find(|(name, _)| Path::new(word).file_stem().is_some_and(|stem| stem == *name))
}

impl Call {
    /// `None` for another program, and for one that would read its standard input.
    pub fn parse(words: &[String]) -> Option<Self> {
        let (program, arguments) = words.split_first()?;
        if let Some(program) = named(program, INDEXERS) {
            return Self::index(program, Arguments::parse(program.1, arguments));
        }
        Some(Self::bibliography(
            named(program, BIBTEX)?,
            arguments.last().filter(|name| !name.starts_with('-'))?,
            arguments,
        ))
    }

    pub fn bibliography((name, program): (&'static str, Bibtex), job: &str, options: &[String]) -> Self {
        let auxiliary = format!("{}.aux", job.strip_suffix(".aux").unwrap_or(job));
        let mut words = options.iter().flat_map(|option| option.trim_start_matches('-').split('='));
        let min_crossrefs = words.find(|word| *word == "min-crossrefs").and_then(|_| words.next()?.parse().ok());
        let [product, log] = ["bbl", "blg"].map(|suffix| with_suffix(&auxiliary, suffix));
        Self { program: name, work: Work::Bibliography { program, auxiliary, min_crossrefs }, product, log }
    }

    pub fn index((name, program): (&'static str, Indexer), arguments: Arguments) -> Option<Self> {
        let first = arguments.entries.first()?;
        let product = arguments.output.clone().unwrap_or_else(|| with_suffix(first, "ind"));
        let log = arguments.log.clone().unwrap_or_else(|| with_suffix(first, "ilg"));
        Some(Self { program: name, work: Work::Index(program, arguments), product, log })
    }

    /// Finds a file as this program would.
    pub fn read(&self, finder: &Finder, name: &str, kind: Kind) -> Option<Vec<u8>> {
        let own = (kind != Kind::Tex).then(|| finder.for_program(self.program)).flatten();
        Some(own.as_ref().unwrap_or(finder).find(name, kind)?.read().ok()?.into_owned())
    }

    /// Writes the product and the log.
    pub fn perform(&self, finder: &Finder, ways: Ways) -> io::Result<Verdict> {
        let knows_bytes_only = matches!(self.program, "bibtex" | "makeindex");
        let mut open = |name: &str, kind| {
            let bytes = self.read(finder, name, kind)?;
            Some(if knows_bytes_only { bytes } else { text::to_utf8_expecting(&bytes, ways.encoding).into_owned() })
        };
        let (product, log, mut verdict) = match &self.work {
            Work::Bibliography { program, auxiliary, min_crossrefs } => {
                let settings = bibtex_settings(finder, *program, *min_crossrefs, ways);
                let (product, report) = rjtex_bibtex::make(auxiliary, &settings, &mut open);
                let errors = report.errors.iter().map(|error| String::from_utf8_lossy(error).into_owned()).collect();
                // An empty file would take the place of a good one that came with the document.
                let product = Some(product).filter(|product| !product.is_empty() || report.errors.is_empty());
                (product, report.log, Verdict { errors, ..Verdict::default() })
            }
            Work::Index(program, arguments) => make_index(finder, *program, arguments, ways, &mut open),
        };
        if verdict.unsupported.is_some() {
            return Ok(verdict);
        }
        verdict.is_written = product.is_some();
        let encoding = if knows_bytes_only || self.program == "upmendex" { text::UTF_8 } else { ways.encoding };
        let heading = format!("This is {} (rjtex {})\n", self.program, env!("CARGO_PKG_VERSION"));
        let files = [
            (&self.product, product.map(|product| text::from_utf8(product, encoding))),
            (&self.log, Some([heading.into(), log].concat())),
        ];
        for (name, bytes) in files {
            let path = finder.claim(name).ok_or_else(|| io::Error::other(format!("`{name}' may not be written")))?;
            bytes.iter().try_for_each(|bytes| finder.write(&path, bytes))?;
        }
        Ok(verdict)
    }
}

fn bibtex_settings(finder: &Finder, program: Bibtex, min_crossrefs: Option<usize>, ways: Ways) -> Settings {
    let usual = Settings::new(program, finder.generation());
    Settings {
        is_faithful: ways.is_faithful,
        min_crossrefs: min_crossrefs.unwrap_or(usual.min_crossrefs),
        line_length: number_setting(finder, "max_print_line", usual.line_length),
        longest_entry_text: number_setting(finder, "ent_str_size", usual.longest_entry_text),
        longest_global_text: number_setting(finder, "glob_str_size", usual.longest_global_text),
        deadline: finder.io().deadline(),
        ..usual
    }
}

/// The styles and dictionaries, with the usual ones where the arguments name none.
pub(crate) fn index_sources(finder: &Finder, program: Indexer, arguments: &Arguments) -> [Vec<String>; 2] {
    let of_japanese = |variable| finder.variable(variable).filter(|_| program != Indexer::Makeindex);
    let beside_entries = arguments.entries.first().map(|entries| with_suffix(entries, "mst"));
    let beside_entries =
        beside_entries.filter(|name| program == Indexer::Makeindex && finder.find(name, Kind::Tex).is_some());
    let styles = match arguments.styles.is_empty() {
        true => Vec::from_iter(beside_entries.or_else(|| of_japanese("INDEXDEFAULTSTYLE"))),
        false => arguments.styles.clone(),
    };
    [styles, arguments.dictionary.iter().cloned().chain(of_japanese("INDEXDEFAULTDICTIONARY")).collect()]
}

fn make_index(
    finder: &Finder,
    program: Indexer,
    arguments: &Arguments,
    ways: Ways,
    open: &mut dyn FnMut(&str, Kind) -> Option<Vec<u8>>,
) -> (Option<Vec<u8>>, Vec<u8>, Verdict) {
    let (mut errors, [styles, dictionaries]) = (Vec::new(), index_sources(finder, program, arguments));
    let first_page = arguments.first_page_number(|| {
        arguments.entries.first().and_then(|entries| open(&with_suffix(entries, "log"), Kind::Tex)).unwrap_or_default()
    });
    let mut read = |names: &[String], kind, suffix: &str| {
        let file = |name: &String| {
            let spellings =
                if name.contains('.') { vec![name.clone()] } else { vec![format!("{name}.{suffix}"), name.clone()] };
            let file = spellings.into_iter().find_map(|name| Some(File { text: open(&name, kind)?, name }));
            errors.extend(file.is_none().then(|| format!("there is no file `{name}'")));
            file
        };
        Vec::from_iter(names.iter().filter_map(file))
    };
    let task = Task {
        program,
        generation: finder.generation(),
        is_faithful: ways.is_faithful,
        switches: arguments.switches,
        first_page,
        entries: read(&arguments.entries, Kind::Tex, "idx"),
        styles: read(&styles, Kind::IndexStyle, "ist"),
        dictionaries: read(&dictionaries, Kind::IndexStyle, "dict"),
    };
    let is_complete = task.entries.len() == arguments.entries.len() && task.styles.len() == styles.len();
    let (product, report) = if is_complete { task.run() } else { Default::default() };
    errors.extend(report.errors);
    let log = errors.iter().chain(&report.warnings).flat_map(|line| [line, "\n"]).collect::<String>();
    let unsupported = arguments.unsupported.first().map(|option| format!("the option {option}")).or(report.unsupported);
    (product, log.into(), Verdict { errors, is_written: false, unsupported })
}

impl Verdict {
    /// The program's exit status.
    pub fn status(&self) -> i32 {
        if self.errors.is_empty() { 0 } else { 2 }
    }

    pub fn warning(&self, call: &Call) -> Option<String> {
        let Call { program, product, log, .. } = call;
        let quoted: String = self.errors.iter().take(ERRORS_QUOTED).flat_map(|error| ["\n  ", error]).collect();
        let more =
            self.errors.len().checked_sub(ERRORS_QUOTED + 1).map(|more| format!("\n  and {} more in {log}", more + 1));
        let fate = if self.is_written { " properly" } else { "" };
        (!self.errors.is_empty())
            .then(|| format!("{program} could not make {product}{fate}:{quoted}{}", more.unwrap_or_default()))
    }
}
