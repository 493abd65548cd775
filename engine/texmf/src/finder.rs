//! The search itself.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rjtex_io::cache::Cache;
use rjtex_io::{Event, Io, Store, platform};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::config::Config;
use crate::confinement::{self, Confinement};
use crate::database::Database;
use crate::element::{self, Element};
use crate::generation::TexChange;
use crate::{Found, Generation, Kind, Supply, expand, kind, spelling, write};

#[derive(Clone, Debug)]
pub struct Options {
    /// Whether to look for an installed TeX tree. `TEXINPUTS` and its kin count either way.
    pub use_tree: bool,
    /// What `.` and other relative names start from.
    pub working_folder: PathBuf,
    /// Searched before anything else; may be relative to the working folder.
    pub output_folder: Option<PathBuf>,
    /// The format's name (`tex`, `luatex`, `uplatex`), which selects the search paths.
    pub program: String,
    /// The name of the engine that would run that format (`tex`, `luatex`, `euptex`).
    pub engine: String,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            use_tree: true,
            working_folder: PathBuf::from("."),
            output_folder: None,
            program: "luatex".to_owned(),
            engine: "luatex".to_owned(),
        }
    }
}

/// Finds the files of one job. It can be shared between threads.
#[derive(Clone)]
pub struct Finder {
    io: Io,
    options: Options,
    environment: Arc<FxHashMap<String, String>>,
    config: Arc<OnceLock<Config>>,
    databases: Arc<OnceLock<Vec<Database>>>,
    paths: Arc<[OnceLock<Vec<Element>>; Kind::COUNT]>,
    generation: Arc<OnceLock<Generation>>,
    reading_policy: Arc<OnceLock<write::Policy>>,
    /// Whether the log is to tell the document's own files by their contents, as where commands may write them again.
    pub(crate) goes_by_contents: bool,
    confinement: Option<Arc<Confinement>>,
    supply: Option<Arc<dyn Supply>>,
    /// Whether that is the only tree.
    is_supplied_only: bool,
}

impl fmt::Debug for Finder {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Finder").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Finder {
    /// A finder of the real files.
    pub fn new(options: Options) -> Self {
        Self::with_environment(Io::disk(), options, Io::disk().variables())
    }

    /// A finder that sees these variables instead of the process's.
    pub fn with_environment(io: Io, options: Options, environment: impl IntoIterator<Item = (String, String)>) -> Self {
        Self {
            io,
            options,
            environment: Arc::new(environment.into_iter().collect()),
            config: Arc::default(),
            databases: Arc::default(),
            paths: Arc::default(),
            generation: Arc::default(),
            reading_policy: Arc::default(),
            goes_by_contents: false,
            confinement: None,
            supply: None,
            is_supplied_only: false,
        }
    }

    /// A finder whose output folder is the store's. It shares all that this one has learnt, and its log.
    pub fn writing_to(&self, store: &Store) -> Self {
        let options = Options { output_folder: Some(store.folder().into()), ..self.options.clone() };
        Self { io: self.io.with_store(store), options, ..self.clone() }
    }

    /// A new finder with one more tree, which comes last. If it `is_exclusive`, not even the user's own tree counts.
    pub fn with_supply(self, supply: Arc<dyn Supply>, is_exclusive: bool) -> Self {
        Self { supply: Some(supply), is_supplied_only: is_exclusive, ..self }
    }

    pub fn supply(&self) -> Option<&Arc<dyn Supply>> {
        self.supply.as_ref()
    }

    /// A finder that takes its files not to change; see [`Io::steady`].
    pub fn steady(self) -> Self {
        Self { io: self.io.steady(), ..self }
    }

    /// A finder that gives this generation, whatever the tree's is.
    pub fn with_generation(self, generation: Generation) -> Self {
        Self { generation: Arc::new(generation.into()), ..self }
    }

    /// A finder with another program's search paths. `None` for a name that could lead those out of the trees.
    pub fn for_program(&self, program: &str) -> Option<Self> {
        let is_plain = program.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        let options = Options { program: program.into(), ..self.options.clone() };
        is_plain.then(|| Self { options, config: Arc::default(), paths: Arc::default(), ..self.clone() })
    }

    /// Which year's programs and packages the job imitates.
    pub fn generation(&self) -> Generation {
        *self.generation.get_or_init(|| Generation::of_tree(self))
    }

    /// A file of the trees' lists, although a built-in one or one of the document's may hide it.
    pub(crate) fn installed(&self, name: &str) -> Option<PathBuf> {
        let folder = self.databases().iter().flat_map(|database| database.folders_with(name)).next()?;
        Some(element::join(&folder, name)).filter(|file| self.is_present(file)).map(PathBuf::from)
    }

    /// A finder for an untrusted document, which [may read](Self::may_read) little and writes only in its output folder.
    pub fn confined(self, document: &Path, job_name: Option<&str>) -> Self {
        Self { confinement: Some(Arc::new(Confinement::new(document, job_name))), ..self }
    }

    pub fn is_confined(&self) -> bool {
        self.confinement.is_some()
    }

    /// A confined finder allows what lies in the document's folder, the output folder or the folders of the search
    /// paths, and is not hidden there.
    pub fn may_read(&self, path: &Path) -> bool {
        let Some(confinement) = &self.confinement else { return true };
        let searched = Kind::ALL.into_iter().flat_map(|kind| self.path(kind)).map(|element| Path::new(element.root()));
        searched.filter(|root| root.is_absolute()).any(|root| confinement::is_below(path, root))
            || confinement.may_read(&self.io, path, &self.options)
    }

    /// Lets an untrusted document read back a file that it has replaced.
    pub(crate) fn note_written(&self, path: &Path) {
        self.confinement.iter().for_each(|confinement| confinement.note_written(&self.io, path));
    }

    /// A [variable](Self::variable) that a document asks for. An untrusted one learns only those of TeX.
    pub fn variable_for_document(&self, name: &str) -> Option<String> {
        let value = self.variable(name).filter(|_| !self.is_confined() || self.config().is_of_tex(name));
        self.io.record(|| Event::Variable { name: name.into(), value: value.clone() });
        value
    }

    /// A finder that shares all that this one has learnt, and has a log and a deadline of its own.
    pub fn afresh(&self, goes_by_contents: bool) -> Self {
        Self { io: self.io.afresh(), goes_by_contents, ..self.clone() }
    }

    pub fn io(&self) -> &Io {
        &self.io
    }

    /// In `RJTEX_CACHE`, or else the platform's usual place.
    pub fn cache_folder(&self) -> Option<PathBuf> {
        let chosen = self.environment.get("RJTEX_CACHE").filter(|folder| !folder.is_empty());
        chosen.map(PathBuf::from).or_else(|| platform::cache_folder(&*self.io))
    }

    pub fn cache(&self) -> Cache {
        Cache::new(self.io.clone(), self.cache_folder())
    }

    /// The names with this suffix in the trees' lists of files.
    pub fn listed_names(&self, suffix: &str) -> Vec<&str> {
        let files = self.databases().iter().flat_map(|database| database.files(|name| name.ends_with(suffix)));
        files.map(|(_, name)| name).collect()
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether a TeX installation was found.
    pub fn has_tree(&self) -> bool {
        self.config().has_tree()
    }

    /// A variable of the environment or of `texmf.cnf`, with the variables in its value replaced.
    pub fn variable(&self, name: &str) -> Option<String> {
        self.config().variable(name)
    }

    /// Finds a file by the name that a document gave, with or without its suffix.
    pub fn find(&self, name: &str, kind: Kind) -> Option<Found> {
        let found = self.look_for(name, kind);
        self.note_lookup(name, kind, found.as_ref());
        found
    }

    /// As [`Self::find`], but not logged.
    pub(crate) fn look_for(&self, name: &str, kind: Kind) -> Option<Found> {
        if name.is_empty() {
            return None;
        }
        let name = platform::with_slashes(name);
        if kind == Kind::Tex && !self.reading_policy().allows(&name, None) {
            return None;
        }
        let built_in = kind::candidates(kind, &name).iter().find_map(|name| rjtex_formats::file(name));
        if let Some(file) = built_in.filter(|file| file.overrides_installed()) {
            return Some(Found::BuiltIn(file));
        }
        let by_alias = || {
            let is_font = matches!(kind, Kind::Tfm | Kind::Ofm) && self.has_tree();
            is_font.then(|| self.real_font_names(&name).iter().find_map(|real| self.search(real, kind)))?
        };
        let on_disk = self.in_output_folder(&name, kind).or_else(|| self.search(&name, kind)).or_else(by_alias);
        match on_disk.filter(|file| !self.is_confined() || self.may_read(&self.resolve(file))) {
            Some(log_name) => Some(Found::Outside { io: self.io.clone(), path: self.resolve(&log_name), log_name }),
            None => built_in.map(Found::BuiltIn),
        }
    }

    fn reading_policy(&self) -> write::Policy {
        *self.reading_policy.get_or_init(|| {
            let setting = self.variable("openin_any").filter(|_| !self.generation().has(TexChange::ReadsAnyFile));
            write::Policy::from_setting(setting.as_deref().or(Some("a")))
        })
    }

    /// Every OpenType and TrueType file on the search paths, the working folder's aside, for an index by font name.
    pub fn font_files(&self) -> Vec<PathBuf> {
        let is_font = |name: &str| {
            let suffix = name.rsplit_once('.').map_or("", |(_, suffix)| suffix);
            ["otf", "otc", "ttf", "ttc"].iter().any(|known| suffix.eq_ignore_ascii_case(known))
        };
        let mut listed: Vec<_> = self.databases().iter().flat_map(|database| database.files(is_font)).collect();
        listed.sort_unstable();
        let mut files = Vec::new();
        for element in self.path(Kind::OpenType).iter().chain(self.path(Kind::TrueType)) {
            if element.is_listed {
                let inside = listed.iter().filter(|(folder, _)| element.matches(folder, ""));
                files.extend(inside.map(|(folder, name)| element::join(folder, name)));
            } else if element.may_use_disk && !element.matches(".", "") {
                files.extend(element.files_on_disk(&self.io, &self.options.working_folder, is_font));
            }
        }
        let mut seen = FxHashSet::default();
        let is_unfetched = |file: &str| {
            self.supply().is_some_and(|supply| file.starts_with(supply.root()) && !self.io.is_file(file.as_ref()))
        };
        files.iter().filter(|file| seen.insert(*file) && !is_unfetched(file)).map(|file| self.resolve(file)).collect()
    }

    /// Where `\openout` writes the file of this name, or `None` if `openout_any` forbids it. By default a file may
    /// not be hidden, nor lie outside the output folder and `TEXMFOUTPUT`.
    pub fn output_path(&self, name: &str) -> Option<PathBuf> {
        let setting = |name| self.variable(name).filter(|_| !self.is_confined());
        let policy = write::Policy::from_setting(setting("openout_any").as_deref());
        let allowed = policy.allows(&platform::with_slashes(name), setting("TEXMFOUTPUT").as_deref());
        let folder = self.options.working_folder.join(self.options.output_folder.as_deref().unwrap_or(Path::new("")));
        let path =
            allowed.then(|| folder.join(spelling::for_writing(&self.io, &folder, &platform::with_slashes(name))))?;
        (!self.is_confined() || confinement::stays_in(&self.io, &path, &folder)).then_some(path)
    }

    pub(crate) fn config(&self) -> &Config {
        self.config.get_or_init(|| {
            let options = Options { use_tree: self.options.use_tree && !self.is_supplied_only, ..self.options.clone() };
            let mut config = Config::load(&self.io, &options, (*self.environment).clone());
            self.supply().inspect(|supply| config.add_tree(&self.io, supply.root(), options.use_tree));
            config
        })
    }

    pub(crate) fn databases(&self) -> &[Database] {
        self.databases.get_or_init(|| {
            if !self.has_tree() {
                return Vec::new();
            }
            let (cache, roots) = (self.cache(), self.config().search_path(&["TEXMFDBS"], ""));
            roots.iter().filter_map(|root| Database::open(&self.io, &cache, root.trim_start_matches("!!"))).collect()
        })
    }

    fn path(&self, kind: Kind) -> &[Element] {
        self.paths[kind as usize].get_or_init(|| {
            let elements = self.config().search_path(kind::variables(kind), ".");
            elements.iter().map(|text| Element::new(text, self.databases())).collect()
        })
    }

    pub(crate) fn resolve(&self, name: &str) -> PathBuf {
        self.options.working_folder.join(name.strip_prefix("./").unwrap_or(name))
    }

    /// As in TeX Live, the output folder is asked for the exact name only. One in memory stands for the working folder.
    fn in_output_folder(&self, name: &str, kind: Kind) -> Option<String> {
        let folder = self.options.output_folder.as_ref().filter(|_| !platform::is_absolute(name))?;
        let look = |name: &str| {
            let name = spelling::for_writing(&self.io, &self.options.working_folder.join(folder), name);
            let file = element::join(&platform::with_slashes(folder.to_str()?), &name);
            self.io.is_file(&self.resolve(&file)).then_some(file)
        };
        let candidates = if self.io.has_in_memory(folder) { kind::candidates(kind, name) } else { Vec::new() };
        candidates.iter().find_map(|name| look(name)).or_else(|| look(name))
    }

    fn search(&self, name: &str, kind: Kind) -> Option<String> {
        let config = self.config();
        let name = config.expand_home(expand::variables(name, |variable| self.variable_for_document(variable)));
        let names = kind::candidates(kind, &name);
        let base = &self.options.working_folder;
        let fold_case = self.variable("texmf_casefold_search").is_none_or(|value| !value.starts_with(['0', 'f']));

        if platform::is_absolute(&name) || name.starts_with("./") || name.starts_with("../") {
            let folded = names.iter().filter_map(|name| spelling::on_disk(&self.io, base, name, fold_case));
            return names.iter().cloned().chain(folded).find(|name| self.io.is_file(&base.join(name)));
        }

        let listed = self.listed_files(&names);
        let on_disk =
            |element: &Element| element.may_use_disk.then(|| element.search_disk(&self.io, base, &names, fold_case))?;
        let in_list = |element: &Element| {
            listed.iter().filter_map(|file| file.path_in(element)).find(|file| self.is_present(file))
        };
        let path = self.path(kind);
        path.iter()
            .find_map(|element| if element.is_listed { in_list(element) } else { on_disk(element) })
            // A list may be out of date.
            .or_else(|| path.iter().filter(|element| element.is_listed).find_map(on_disk))
    }

    /// What the `ls-R` files know of these names: by name, then by tree, then in the list's order.
    pub(crate) fn listed_files<'a>(&'a self, names: &'a [String]) -> Vec<ListedFile<'a>> {
        let mut files = Vec::new();
        for name in names {
            let (given_folders, name) = name.rsplit_once('/').unwrap_or(("", name));
            for name in [name].into_iter().chain(self.databases().iter().flat_map(|database| database.real_names(name)))
            {
                let folders = self.databases().iter().flat_map(|database| database.folders_with(name));
                files.extend(folders.map(|folder| ListedFile { folder, given_folders, name }));
            }
        }
        files
    }
}

pub(crate) struct ListedFile<'a> {
    folder: String,
    /// The part of the wanted name before its last slash, with which `folder` has to end.
    given_folders: &'a str,
    name: &'a str,
}

impl ListedFile<'_> {
    pub fn path_in(&self, element: &Element) -> Option<String> {
        element.matches(&self.folder, self.given_folders).then(|| element::join(&self.folder, self.name))
    }
}
