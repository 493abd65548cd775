//! The cache's folder: verified archives, the tree of each database, and which of those is in use.

use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rjtex_texmf::Generation;

use crate::catalogue::{Archive, Catalogue, essentials, is_plain_name};
use crate::mirror::Mirrors;
use crate::signature::Key;
use crate::tree::{Edition, Tree};
use crate::{Error, Result, Settings, archive, read_text, sha512};

/// It sends each client to some mirror.
const CURRENT: &str = "https://mirror.ctan.org/systems/texlive/tlnet";
/// Each has the last state of every past year.
const HISTORIC: [&str; 3] = [
    "https://ftp.math.utah.edu/pub/tex/historic",
    "https://ftp.tu-chemnitz.de/pub/tug/historic",
    "https://pi.kwarc.info/historic",
];
/// The current year as it was on each day.
const DAILY: &str = "https://texlive.info/tlnet-archive";

const TRIES_OF_FIRST_SOURCE: usize = 3;
const PAUSE: Duration = Duration::from_millis(200);
const LARGEST_DATABASE: u64 = 64 << 20;
const LARGEST_SIGNATURE: u64 = 64 << 10;
const LARGEST_ARCHIVE: u64 = 1 << 30;

pub struct Store {
    pub(crate) settings: Settings,
    mirrors: OnceLock<Mirrors>,
    has_announced: AtomicBool,
}

impl Store {
    pub fn new(settings: Settings) -> Arc<Self> {
        Arc::new(Self { settings, mirrors: OnceLock::new(), has_announced: AtomicBool::new(false) })
    }

    /// The tree that is in use. Only the very first call fetches a database.
    pub fn current(self: &Arc<Self>) -> Result<Tree> {
        if let Some(tree) = self.kept() {
            return Ok(tree);
        }
        let _turn = self.wait_for_turn("database")?;
        self.kept().map_or_else(|| self.latest(0).and_then(|tree| self.adopt(tree)), Ok)
    }

    pub fn kept(self: &Arc<Self>) -> Option<Tree> {
        let name = read_text(&self.pointer()).ok().filter(|name| is_plain_name(name))?;
        Tree::open(self, &name)
    }

    pub(crate) fn adopt(&self, tree: Tree) -> Result<Tree> {
        crate::write(&self.pointer(), tree.name().as_bytes()).map(|()| tree)
    }

    /// The file that names the tree in use. Each year and each key has its own, and mirrors of one repository share it.
    pub fn pointer(&self) -> PathBuf {
        let key = self.settings.key.as_ref().map(|file| sha512(&fs::read(file).unwrap_or_default()));
        let year = self.settings.year.map_or("latest".into(), |year| year.to_string());
        self.settings
            .folder
            .join("current")
            .join(format!("{year}-{}", key.as_ref().map_or("texlive", |key| &key[..16])))
    }

    /// The tree of the database that the mirrors have now, which must not be older than `least_revision`.
    pub(crate) fn latest(self: &Arc<Self>, least_revision: u64) -> Result<Tree> {
        let (key, year) = (Key::read(self.settings.key.as_deref())?, self.settings.year);
        let mut sources = self.settings.sources.clone();
        if sources.is_empty() {
            sources.extend(year.is_none_or(|year| year >= Generation::CURRENT_YEAR).then(|| CURRENT.into()));
            sources.extend(year.into_iter().flat_map(historic));
        }
        let (database, year) = self.fetch("TeX Live's list of packages", &sources, |mirrors, source, _| {
            let get = |suffix, limit| mirrors.get(source, &format!("tlpkg/texlive.tlpdb.{suffix}"), limit);
            let checksum = get("sha512", LARGEST_SIGNATURE)?;
            let signature =
                get("sha512.asc", LARGEST_SIGNATURE).map_err(|cause| format!("its signature is lacking: {cause}"))?;
            if !key.has_signed(&checksum, &signature) {
                return Err("its signature is not that of the repository's key".into());
            }
            let whole = archive::decompress(&get("xz", LARGEST_DATABASE)?)
                .map_err(|cause| format!("the list is damaged: {cause}"))?;
            if !checksum.starts_with(sha512(&whole).as_bytes()) {
                return Err("the list is not the one that was signed".into());
            }
            let database = essentials(&String::from_utf8_lossy(&whole));
            let catalogue = Catalogue::parse(&database);
            match (catalogue.year().ok_or("the list names no release")?, year) {
                (own, Some(wanted)) if own != wanted => {
                    Err(format!("it has TeX Live {own}, which is not mixed with {wanted}"))
                }
                _ if catalogue.revision() < least_revision => {
                    Err("it is older than the packages that are in use".into())
                }
                (own, _) => Ok((database, own)),
            }
        })?;
        let day = jiff::Timestamp::now().to_zoned(jiff::tz::TimeZone::UTC).date().to_string();
        Tree::create(self, &database, Edition { year, day }, "")
    }

    pub(crate) fn archive_path(&self, name: &str, archive: &Archive) -> PathBuf {
        let start: String = archive.sha512.chars().filter(char::is_ascii_hexdigit).take(16).collect();
        self.settings.folder.join("archives").join(format!("{name}-{start}.tar.xz"))
    }

    /// A package's verified archive. Mirrors keep only the latest revision, so an older one comes from TeX Live's archives.
    pub(crate) fn archive(&self, name: &str, archive: &Archive, edition: &Edition) -> Result<Vec<u8>> {
        let (path, is_right) = (self.archive_path(name, archive), |bytes: &Vec<u8>| sha512(bytes) == archive.sha512);
        if let Some(kept) = fs::read(&path).ok().filter(is_right) {
            return Ok(kept);
        }
        let mut sources = self.settings.sources.clone();
        if sources.is_empty() {
            let day = edition.day.parse::<jiff::civil::Date>().ok();
            let days = std::iter::successors(day, |day| day.yesterday().ok()).take(3);
            sources.extend((edition.year >= Generation::CURRENT_YEAR).then(|| CURRENT.into()));
            sources.extend(
                historic(edition.year).chain(days.map(|day| format!("{DAILY}/{}/tlnet", day.strftime("%Y/%m/%d")))),
            );
        }
        let what = format!("the package {name} ({})", megabytes(archive.size));
        let bytes = self.fetch(&what, &sources, |mirrors, source, is_retry| {
            let get = |file: String| {
                Some(mirrors.get(source, &file, archive.size.min(LARGEST_ARCHIVE)))
                    .filter(|got| got.as_ref().map_or(true, is_right))
            };
            let by_revision = is_retry.then(|| get(format!("archive/{name}.r{}.tar.xz", archive.revision))).flatten();
            by_revision
                .filter(|got| got.is_ok())
                .or_else(|| get(format!("archive/{name}.tar.xz")))
                .unwrap_or(Err("its file has another checksum".into()))
        });
        let advice = "If the repository has moved on since its list was fetched, `rjtex packages update` follows it.";
        let bytes = bytes
            .map_err(|error| if self.settings.ban.is_some() { error } else { Error(format!("{error}\n{advice}")) })?;
        crate::write(&path, &bytes).map(|()| bytes)
    }

    /// Tries the sources in turn. The closure is told whether this one has been tried before.
    fn fetch<T>(
        &self,
        what: &str,
        sources: &[String],
        get: impl Fn(&Mirrors, &str, bool) -> std::result::Result<T, String>,
    ) -> Result<T> {
        if let Some(ban) = self.settings.ban {
            return Err(Error(format!("{what} is needed, but {ban}")));
        } else if !self.has_announced.swap(true, Ordering::Relaxed) {
            (self.settings.listener)("");
        }
        (self.settings.listener)(&format!("fetching {what}"));
        let (mirrors, mut faults) = (self.mirrors.get_or_init(|| Mirrors::new(self.settings.patience)), Vec::new());
        for (index, source) in sources.iter().enumerate() {
            for attempt in 0..if index == 0 { TRIES_OF_FIRST_SOURCE } else { 1 } {
                std::thread::sleep(PAUSE * attempt as u32);
                match get(mirrors, source, attempt > 0) {
                    Ok(got) => return Ok(got),
                    Err(fault) => faults.push(format!("\n  {}: {fault}", without_password(source))),
                }
                mirrors.leave(source);
            }
        }
        faults.dedup();
        Err(Error(format!("{what} cannot be fetched:{}", faults.concat())))
    }

    /// Keeps other jobs from doing the same work, until the result is dropped or the process ends.
    pub(crate) fn wait_for_turn(&self, work: &str) -> Result<File> {
        let path = self.settings.folder.join("turns").join(work);
        let open = || File::options().create(true).append(true).read(true).open(&path);
        let file = fs::create_dir_all(path.with_file_name("")).and_then(|()| open()).map_err(Error::of_file(&path))?;
        // Where a file system has no locks, the work is merely done twice.
        file.lock().ok();
        Ok(file)
    }
}

fn historic(year: u16) -> impl Iterator<Item = String> {
    HISTORIC.into_iter().map(move |host| format!("{host}/systems/texlive/{year}/tlnet-final"))
}

fn without_password(source: &str) -> String {
    let parts = source.split_once("://").and_then(|(scheme, rest)| Some((scheme, rest.split_once('@')?.1)));
    parts.map_or(source.into(), |(scheme, place)| format!("{scheme}://{place}"))
}

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes.div_ceil(100_000) as f64 / 10.0)
}
