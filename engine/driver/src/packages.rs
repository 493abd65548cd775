//! When a job fetches packages, and from where.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rjtex_packages::{LOCK_FILE, Lock, Settings, Store, Tree};
use rjtex_texmf::{Finder, Generation, Kind};

use crate::entry::{Error, compile_to_bytes};
use crate::job::{Job, plain_finder};
use crate::options::{Fetch, Options};
use crate::terminal::{Progress, Terminal};

const PATIENCE: Duration = Duration::from_secs(20);

/// The packages of one job.
#[derive(Clone, Default)]
pub(crate) struct Packages {
    pub tree: Option<Arc<Tree>>,
    /// Whether that is the only tree.
    pub is_exclusive: bool,
    /// The files whose contents, or absence, have decided on that tree.
    pub deciders: Vec<PathBuf>,
    lock: Option<Arc<Lock>>,
    warning: Option<String>,
}

impl std::fmt::Debug for Packages {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Packages")
    }
}

impl From<rjtex_packages::Error> for Error {
    fn from(error: rjtex_packages::Error) -> Self {
        Self::Packages(error.to_string())
    }
}

impl Packages {
    /// `home` is the document's folder.
    pub fn choose(options: &Options, is_latex: bool, home: &Path, progress: &Progress) -> Result<Self, Error> {
        let is_asked = options.fetch == Fetch::Always;
        if let Some(given) = &options.packages {
            return Ok(given.clone());
        } else if !is_asked && (options.fetch == Fetch::Never || !is_latex || !options.use_tree) {
            return Ok(Self::default());
        }
        let (installed, io) = (plain_finder(options), options.io());
        let lock_path = Some(home.join(LOCK_FILE)).filter(|path| io.is_file(path));
        if installed.has_tree() && !is_asked {
            let warning = format!(
                "{LOCK_FILE} is not heeded, since a TeX tree is installed; --fetch uses it instead of that tree"
            );
            return Ok(Self { warning: lock_path.map(|_| warning), ..Self::default() });
        }
        let read = |path: PathBuf| {
            let bytes = io.read(&path).map_err(|cause| Error::Io(path.display().to_string(), cause))?;
            Ok::<_, Error>(Arc::new(Lock::parse(&String::from_utf8_lossy(&bytes), &path)?))
        };
        let (lock, store) = (lock_path.map(read).transpose()?, store(options, &installed, progress)?);
        let tree = lock.as_ref().map_or_else(|| store.current(), |lock| store.locked(lock))?;
        let deciders = [home.join(LOCK_FILE)].into_iter().chain(lock.is_none().then(|| store.pointer())).collect();
        Ok(Self {
            tree: Some(Arc::new(tree.with_foundation()?)),
            is_exclusive: lock.is_some(),
            deciders,
            lock,
            warning: None,
        })
    }

    pub fn warnings(&self) -> Vec<String> {
        let doubts = self.lock.iter().zip(&self.tree).flat_map(|(lock, tree)| lock.doubts(tree));
        doubts.chain(self.warning.clone()).collect()
    }

    /// For a job that has missed a file.
    pub fn hint(&self) -> Option<String> {
        self.lock
            .as_ref()
            .map(|_| format!("only the packages of {LOCK_FILE} are used; `rjtex packages lock` writes it anew"))
    }
}

impl Job<'_> {
    /// Before each build: forgets an earlier failure, and fetches what the preamble names.
    pub fn prepare_packages(&self, text: Option<&[u8]>) {
        let Some(tree) = &self.packages.tree else { return };
        tree.forget_failure();
        if !self.packages.is_exclusive {
            let (installed, main) = (plain_finder(self.options), self.main_path());
            let text = text.map(Vec::from).or_else(|| self.finder.io().read(&main?).ok()).unwrap_or_default();
            tree.fetch_ahead(&self.program, &crate::detect::decode(&text), &|name| {
                installed.find(name, Kind::Tex).is_some()
            });
        }
    }
}

fn store(options: &Options, installed: &Finder, progress: &Progress) -> Result<Arc<Store>, Error> {
    let io = installed.io();
    let variable = |name| io.variable(name).filter(|value| !value.is_empty());
    let text = |name| variable(name).map(|value| value.to_string_lossy().into_owned());
    let folder =
        installed.cache_folder().ok_or(Error::Packages("there is no folder for packages; set RJTEX_CACHE".into()))?;
    let bans = [
        (options.offline, "--offline forbids fetching"),
        (text("RJTEX_OFFLINE").is_some_and(|value| value != "0"), "RJTEX_OFFLINE forbids fetching"),
        (
            options.untrusted && options.fetch != Fetch::Always,
            "nothing is fetched for an untrusted document without --fetch",
        ),
    ];
    let patience = text("RJTEX_PATIENCE").and_then(|seconds| Duration::try_from_secs_f64(seconds.parse().ok()?).ok());
    let (progress, announcement) =
        (progress.clone(), format!("fetching from TeX Live's repository into {}", folder.display()));
    Ok(Store::new(Settings {
        folder: folder.join("packages"),
        sources: text("RJTEX_REPOSITORY")
            .iter()
            .flat_map(|list| list.split(';'))
            .map(|source| source.trim().into())
            .collect(),
        key: variable("RJTEX_REPOSITORY_KEY").map(PathBuf::from),
        year: Generation::year_of_tree(installed).or(options.texlive),
        ban: bans.into_iter().find_map(|(applies, ban)| applies.then_some(ban)),
        patience: patience.unwrap_or(PATIENCE),
        listener: Box::new(
            move |news| if news.is_empty() { progress.line(&announcement) } else { progress.status(news) },
        ),
    }))
}

/// The store that a job with these options would use.
pub fn open_store(options: &Options, terminal: Terminal) -> Result<Arc<Store>, Error> {
    store(options, &plain_finder(options), &Progress::new(terminal.progress, terminal.status))
}

/// Typesets documents with the fetched packages alone, and gives the lock of all that they use.
pub fn lock(store: &Arc<Store>, documents: &[Options]) -> Result<Lock, Error> {
    store.survey(|tree| {
        let packages = Some(Packages { tree: Some(Arc::clone(tree)), is_exclusive: true, ..Packages::default() });
        let survey = |options: &Options| Options {
            packages: packages.clone(),
            keeps_checkpoints: false,
            worker: None,
            ..options.clone()
        };
        documents.iter().try_for_each(|options| compile_to_bytes(&survey(options)).map(drop))
    })
}
