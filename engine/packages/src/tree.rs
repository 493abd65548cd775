//! The tree of one database.
//!
//! Its folder holds the database, `texmf-dist` with the `ls-R` of all that could be there, and a mark for each package
//! that has been unpacked. The file `edition` is written last, and says that the rest is complete.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rjtex_io::{lock, platform};
use rjtex_texmf::Supply;

use crate::catalogue::{Catalogue, Package};
use crate::generated::GENERATED;
use crate::store::Store;
use crate::{Error, Result, archive, read_text, sha512, write};

/// How many packages are fetched side by side.
pub(crate) const AT_ONCE: usize = 6;

/// What rjtex reads without searching for it.
const FOUNDATION: [&str; 2] = ["web2c/texmf.cnf", "dvipdfmx/dvipdfmx.cfg"];

#[derive(Clone)]
pub(crate) struct Edition {
    pub year: u16,
    /// On which the database was fetched, as `2026-12-31`.
    pub day: String,
}

pub struct Tree {
    pub(crate) store: Arc<Store>,
    pub(crate) folder: PathBuf,
    pub(crate) edition: Edition,
    /// `texmf-dist`, as search paths spell it.
    root: String,
    /// Read only when a file is lacking.
    catalogue: OnceLock<Result<Catalogue>>,
    /// After one, nothing more is fetched.
    failure: Mutex<Option<Error>>,
    /// The fonts from elsewhere that have been used.
    pub(crate) foreign_fonts: Mutex<BTreeSet<PathBuf>>,
}

impl Tree {
    pub(crate) fn open(store: &Arc<Store>, name: &str) -> Option<Self> {
        let folder = std::path::absolute(store.settings.folder.join("trees").join(name)).ok()?;
        let edition = read_text(&folder.join("edition")).ok()?;
        let (year, day) = edition.split_once(' ')?;
        let tree = Self::at(store, folder, Edition { year: year.parse().ok()?, day: day.into() });
        (tree.folder.join("texlive.tlpdb").is_file() && (tree.path("ls-R").is_file() || tree.write_listing().is_ok()))
            .then_some(tree)
    }

    fn at(store: &Arc<Store>, folder: PathBuf, edition: Edition) -> Self {
        let root = platform::with_slashes(&folder.join("texmf-dist").to_string_lossy()).into_owned();
        let (catalogue, failure, foreign_fonts) = Default::default();
        Self { store: Arc::clone(store), folder, edition, root, catalogue, failure, foreign_fonts }
    }

    /// Its name is `name`, or if that is empty comes from its contents.
    pub(crate) fn create(store: &Arc<Store>, database: &str, edition: Edition, name: &str) -> Result<Self> {
        let name =
            if name.is_empty() { &format!("{}-{}", edition.year, &sha512(database.as_bytes())[..12]) } else { name };
        let folder = store.settings.folder.join("trees").join(name);
        let tree = Self::at(store, std::path::absolute(&folder).map_err(Error::of_file(&folder))?, edition);
        let Edition { year, day } = &tree.edition;
        write(&folder.join("texlive.tlpdb"), database.as_bytes())?;
        write(
            &folder.join("release-texlive.txt"),
            format!("TeX Live (as fetched by rjtex) version {year}\n").as_bytes(),
        )?;
        tree.write_listing()?;
        write(&folder.join("edition"), format!("{year} {day}").as_bytes()).map(|()| tree)
    }

    fn write_listing(&self) -> Result<()> {
        write(&self.path("ls-R"), self.catalogue()?.listing(&GENERATED).as_bytes())
    }

    /// Fetches what every job needs.
    pub fn with_foundation(self) -> Result<Self> {
        FOUNDATION.iter().try_for_each(|file| self.provide(file).map(drop))?;
        Ok(self)
    }

    pub(crate) fn name(&self) -> String {
        self.folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn year(&self) -> u16 {
        self.edition.year
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        Path::new(&self.root).join(file)
    }

    pub(crate) fn catalogue(&self) -> Result<&Catalogue> {
        let read = || read_text(&self.folder.join("texlive.tlpdb")).map(|text| Catalogue::parse(&text));
        self.catalogue.get_or_init(read).as_ref().map_err(Error::clone)
    }

    pub(crate) fn mark_of(&self, package: &str) -> PathBuf {
        self.folder.join("unpacked").join(package)
    }

    /// Whether the file is there now.
    pub(crate) fn provide(&self, file: &str) -> Result<bool> {
        let is_there = || self.path(file).is_file();
        if is_there() {
        } else if GENERATED.contains(&file) {
            write(&self.path(file), self.generate(file)?.as_bytes())?;
        } else if let Some(package) = self.catalogue()?.owner(file) {
            self.unpack_unless(package, is_there)?;
        }
        Ok(is_there())
    }

    pub(crate) fn read(&self, file: &str) -> Result<String> {
        if self.provide(file)? { read_text(&self.path(file)) } else { Ok(String::new()) }
    }

    /// `is_done` is asked once any other job that is at this package has finished.
    pub(crate) fn unpack_unless(&self, package: &Package, is_done: impl Fn() -> bool) -> Result<()> {
        let _turn = self.store.wait_for_turn(&format!("package-{}", package.name))?;
        if is_done() {
            return Ok(());
        }
        lock(&self.failure).clone().map_or(Ok(()), Err)?;
        let bytes = self.store.archive(&package.name, &package.archive, &self.edition)?;
        archive::unpack(package, &bytes, Path::new(&self.root), &GENERATED)?;
        write(&self.mark_of(&package.name), b"")
    }

    /// Those that are not there yet, side by side.
    pub(crate) fn unpack_all(&self, mut packages: Vec<&Package>) -> Result<()> {
        let is_done = |package: &Package| package.files.is_empty() || self.mark_of(&package.name).is_file();
        packages.retain(|package| !is_done(package));
        packages.sort_by_key(|package| (package.archive.size, &package.name));
        packages.dedup_by_key(|package| &package.name);
        side_by_side(packages, |package| self.unpack_unless(package, || is_done(package)))
    }

    /// Keeps an error for [`Supply::failure`].
    fn noting<T: Default>(&self, result: Result<T>) -> T {
        result.unwrap_or_else(|error| {
            lock(&self.failure).get_or_insert(error);
            T::default()
        })
    }

    pub fn forget_failure(&self) {
        lock(&self.failure).take();
    }
}

/// Starts from the last item, and stops at the first error.
pub(crate) fn side_by_side<T: Send>(items: Vec<T>, work: impl Fn(T) -> Result<()> + Sync) -> Result<()> {
    let (threads, queue) = (items.len().min(AT_ONCE), Mutex::new(items));
    let work_off =
        || std::iter::from_fn(|| lock(&queue).pop()).try_for_each(&work).inspect_err(|_| lock(&queue).clear());
    std::thread::scope(|scope| {
        let others =
            Vec::from_iter((1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work_off).ok()));
        let own = work_off();
        others
            .into_iter()
            .try_for_each(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .and(own)
    })
}

impl Supply for Tree {
    fn root(&self) -> &str {
        &self.root
    }

    fn obtain(&self, file: &str) -> bool {
        self.noting(self.provide(file))
    }

    fn map_line(&self, font: &str) -> Option<String> {
        self.noting(self.remembered_map_line(font))
    }

    fn obtain_family(&self, name: &str) {
        self.noting(self.unpack_family(name));
    }

    fn note_font(&self, file: &Path) {
        if !file.starts_with(&self.root) {
            lock(&self.foreign_fonts).insert(file.into());
        }
    }

    fn failure(&self) -> Option<String> {
        lock(&self.failure).as_ref().map(Error::to_string)
    }
}

pub(crate) fn names_in(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok()),
    );
    names.sort();
    names
}
