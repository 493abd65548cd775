//! The built-in formats, built on first use and kept until rjtex or one of their sources changes.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rjtex_io::cache::{Cache, Sealed};
use rjtex_io::{Digest, Io, Kind, Lookup, Store, platform};
use rjtex_texmf::Finder;
use serde::{Deserialize, Serialize};

use super::Image;
use crate::checkpoint::{Chain, Reach};
use crate::clock::Clock;
use crate::detect::Latexmkrc;
use crate::dialects::Recipe;
use crate::entry::Error;
use crate::job::{Job, finder_for};
use crate::monitor::{Monitor, Orders};
use crate::options::{Options, Start};
use crate::pass::{Console, Ends, FirstLine, Pass};
use crate::sink::{Sink, Stack};

/// What something in the cache was made by and from.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Provenance {
    program: Option<Digest>,
    lookups: Vec<Lookup>,
}

pub(crate) fn this_program(io: &Io) -> Option<Digest> {
    Some(Digest::of_stamp(&**io, &platform::this_program()?))
}

impl Provenance {
    pub fn new(io: &Io, lookups: Vec<Lookup>) -> Self {
        Self { program: this_program(io), lookups }
    }

    /// The files that a job has found, but for its own work, such as the `texsys.aux` that LaTeX writes and reads back.
    pub fn of_sources(finder: &Finder) -> Self {
        let is_source = |lookup: &Lookup| lookup.found.is_some() && !lookup.follows_write;
        Self::new(finder.io(), finder.lookups().into_iter().filter(is_source).collect())
    }

    /// Whether every name still leads to the same, unchanged file.
    pub fn is_current(&self, finder: &Finder) -> bool {
        self.program == this_program(finder.io()) && self.lookups.iter().all(|lookup| finder.still_holds(lookup))
    }
}

/// The format from the cache, or newly built.
pub(crate) fn obtain(recipe: &Recipe, job: &Job, progress: &mut dyn FnMut(&str)) -> Result<Image, Error> {
    let (finder, clock) = (&job.finder, &job.clock);
    let (use_tree, generation, store) = (finder.options().use_tree, finder.generation(), Store::default());
    // The document's own folder has no say in a shared format.
    let options = Options {
        use_tree,
        texlive: Some(generation.year()),
        job_name: Some(recipe.name.into()),
        working_folder: store.folder().into(),
        store: Some(store),
        ..Options::new(Start::File(recipe.source.into()))
    };
    // Two installations, of rjtex or of TeX Live, do not take turns at rebuilding one file.
    let installation = Cache::key((platform::this_program(), finder.variable("TEXMFDIST")));
    let kind = if use_tree { "tree" } else { "alone" };
    let name = format!("formats/{}-{kind}-{}-{:08x}.fmt", recipe.name, generation.year(), installation as u32);
    let finder = Arc::new(finder_for(
        &options.io(),
        &options,
        recipe.name,
        recipe.variant,
        &Latexmkrc::default(),
        &job.packages,
    ));

    let is_current =
        |image: &Image| image.header.generation == generation && image.header.provenance.is_current(&finder);
    match finder.cache().load(&name).and_then(Image::parse).filter(is_current) {
        Some(image) => Ok(image),
        None => {
            build(recipe, &options, &finder, clock, progress).inspect(|image| finder.cache().keep(&name, &image.sealed))
        }
    }
}

fn build(
    recipe: &Recipe,
    options: &Options,
    finder: &Arc<Finder>,
    clock: &Clock,
    progress: &mut dyn FnMut(&str),
) -> Result<Image, Error> {
    if finder.find(recipe.source, Kind::Tex).is_none() {
        return Err(finder
            .failure()
            .map_or(Error::NeedsTree(recipe.name.into(), recipe.source.into()), Error::Packages));
    }
    progress(&format!("building the format {}", recipe.name));
    let pass = Pass {
        options,
        variant: recipe.variant,
        image: None,
        finder,
        first_line: &FirstLine::of_file(recipe.source),
        clock,
        is_built_in: false,
        writes_format: false,
        frees_memory: true,
    };
    let (monitor, sink) = (Monitor::new(None), Sink(Rc::new(RefCell::new(Stack::default()))));
    let supervisor = Box::new(monitor.clone());
    let ends = Ends { console: Console::closed(), sink, monitor, supervisor, orders: Orders::default() };
    let outcome = pass.run(ends, &mut Chain::new(Reach::Nothing, finder.io()), &mut |_| Ok(None))?;
    finder.failure().map_or(Ok(()), |failure| Err(Error::Packages(failure)))?;
    outcome.image.ok_or_else(|| {
        let cause = outcome.report.errors.into_iter().next().unwrap_or_default();
        Error::Format { name: recipe.name.into(), cause: Box::new(cause) }
    })
}

/// A format that a user has dumped.
pub(crate) fn open_file(io: &Io, name: &str, options: &Options) -> Result<Option<Image>, Error> {
    let file = if name.ends_with(".fmt") { name.to_owned() } else { format!("{name}.fmt") };
    let elsewhere = io.variable("TEXFORMATS").unwrap_or_default();
    let folders =
        options.output_folder.iter().cloned().chain([PathBuf::new()]).chain(std::env::split_paths(&elsewhere));
    for path in folders.map(|folder| options.working_folder.join(folder).join(&file)) {
        match io.read(&path) {
            Ok(bytes) => {
                return Sealed::open(Arc::new(bytes))
                    .and_then(Image::parse)
                    .map(Some)
                    .ok_or(Error::BadFormatFile(file));
            }
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            Err(cause) => return Err(Error::Io(file, cause)),
        }
    }
    Ok(None)
}
