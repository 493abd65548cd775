//! Making bibliographies, indexes and glossaries between two passes.
//!
//! A list is needed when a pass has looked for it, as for `doc.bbl`. The last line of its log has a fingerprint of all
//! that went in and came out; while that is right, it is not made again.

mod bibliography;
mod call;
mod glossary;
mod index;
mod outside;
mod review;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;

use rjtex_io::cache::Cache;
use rjtex_texmf::{Finder, Kind};

pub(crate) use self::call::{BIBTEX, Call, INDEXERS, Ways};
use self::outside::{Outsider, Papers};
use crate::commands;
use crate::job::Job;
use crate::options::ShellEscape;

const FINGERPRINT: &str = "rjtex's fingerprint of this run: ";

/// How one list is made.
struct Errand {
    built_in: Option<Call>,
    /// For what that cannot do.
    outsider: Option<Outsider>,
    /// The part of the job's own files that matters.
    input: Vec<u8>,
    /// The other files that are read.
    sources: Vec<(String, Kind)>,
    log: String,
}

/// What a pass has looked for, and where the errands for that come from.
struct Inquiry<'a> {
    job: &'a Job<'a>,
    finder: &'a Finder,
    consulted: &'a [String],
}

impl Inquiry<'_> {
    /// One of the files that the job writes.
    fn read(&self, name: &str) -> Option<Vec<u8>> {
        self.finder.io().read(&self.finder.output_path(name)?).ok()
    }

    fn has_used(&self, package: &str) -> bool {
        self.consulted.iter().any(|name| name == package)
    }
}

pub(crate) struct Companions<'a> {
    job: &'a Job<'a>,
    finder: &'a Finder,
    /// The fingerprint with which each list has been tried in this build, and what went wrong.
    tried: BTreeMap<String, (u64, Option<String>)>,
    /// The programs that have been run.
    pub ran: Vec<String>,
}

impl<'a> Companions<'a> {
    pub fn new(job: &'a Job, finder: &'a Finder) -> Self {
        Self { job, finder, tried: BTreeMap::new(), ran: Vec::new() }
    }

    /// Brings up to date the lists among the names that a pass has looked for. Returns those that have changed.
    pub fn update(&mut self, consulted: &[String], status: &mut dyn FnMut(&str)) -> Vec<String> {
        let inquiry = Inquiry { job: self.job, finder: self.finder, consulted };
        let (glossaries, mut changed) = (glossary::Declared::read(&inquiry), Vec::new());
        for name in BTreeSet::from_iter(consulted) {
            let Some((stem, suffix)) = name.rsplit_once('.') else { continue };
            let errand = match suffix {
                "bbl" => bibliography::errand(&inquiry, stem),
                "glstex" if inquiry.read(name).is_none() => {
                    self.tried.insert(name.clone(), (0, Some(not_installed(name, "bib2gls", "rjtex does not run"))));
                    continue;
                }
                _ => glossaries.errand(&inquiry, stem, suffix).or_else(|| index::errand(&inquiry, stem, suffix)),
            };
            let Some((errand, product)) = errand.and_then(|errand| Some((errand, self.finder.claim(name)?))) else {
                continue;
            };
            let before = self.finder.io().read(&product).ok();
            self.attend_to(&errand, name, &product, status);
            changed.extend((self.finder.io().read(&product).ok() != before).then(|| name.clone()));
        }
        changed
    }

    /// What has gone wrong. None of it stops the build.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.tried.values().filter_map(|(_, warning)| warning.clone())
    }

    fn attend_to(&mut self, errand: &Errand, name: &str, product: &Path, status: &mut dyn FnMut(&str)) {
        let (io, Some(log)) = (self.finder.io(), self.finder.output_path(&errand.log)) else { return };
        let (logged, fingerprint) = (io.read(&log).unwrap_or_default(), self.fingerprint(errand, product));
        if errand.input.is_empty() {
            // A list that rjtex has made goes when the document has no entries left.
            return memchr::memmem::find(&logged, FINGERPRINT.as_bytes()).map_or((), |_| _ = io.remove(product));
        } else if logged.ends_with(last_line(fingerprint).as_bytes())
            || self.tried.get(name).is_some_and(|&(tried, _)| tried == fingerprint)
        {
            return;
        }
        let is_missing = |source: &&(String, Kind)| source.1 == Kind::Bib && self.read(errand, source).is_none();
        let warning = if let Some((database, _)) = errand.sources.iter().find(is_missing) {
            // Papers are often sent with their bibliography but without its database.
            let fate = if self.finder.find(name, Kind::Tex).is_some() { "is used as it is" } else { "cannot be made" };
            Some(format!("{name} {fate}, since its database `{database}' is missing"))
        } else {
            let papers = Papers { input: &errand.input, sources: &errand.sources, product, log: &log };
            self.make(errand, name, &papers, status)
                .unwrap_or_else(|cause| Some(format!("{name} could not be made: {cause}")))
        };
        let fingerprint = self.fingerprint(errand, product);
        if warning.is_none() {
            io.write(&log, &[io.read(&log).unwrap_or_default(), last_line(fingerprint).into()].concat()).ok();
        }
        self.tried.insert(name.into(), (fingerprint, warning));
    }

    /// Returns a warning.
    fn make(
        &mut self,
        errand: &Errand,
        name: &str,
        papers: &Papers,
        status: &mut dyn FnMut(&str),
    ) -> io::Result<Option<String>> {
        let mut purpose = String::new();
        if let Some(call) = &errand.built_in {
            status(call.program);
            let verdict = call.perform(self.finder, Ways::of(self.job.options))?;
            let Some(lack) = &verdict.unsupported else {
                self.note_run(call.program);
                return Ok(verdict.warning(call));
            };
            purpose = format!(" for {lack}");
        }
        let Some(outsider @ Outsider { program, .. }) = &errand.outsider else { return Ok(None) };
        let needed = format!("{program}{purpose}");
        if self.job.options.untrusted {
            return Ok(Some(format!("{name} needs {needed}, which is not run for an untrusted document")));
        } else if program.ends_with("xindy") && commands::policy(self.job.options, self.finder) != ShellEscape::Any {
            // Its styles are programs, which the document writes.
            return Ok(Some(not_installed(name, program, "is run only with -shell-escape")));
        }
        status(program);
        match outsider.run(self.job, self.finder, papers) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Ok(Some(not_installed(name, &needed, "is not installed or not on PATH")))
            }
            complaint => {
                self.note_run(program);
                Ok(complaint?.map(|complaint| format!("{program} could not make {name} properly:{complaint}")))
            }
        }
    }

    fn note_run(&mut self, program: &str) {
        if !self.ran.iter().any(|earlier| earlier == program) {
            self.ran.push(program.into());
        }
    }

    fn read(&self, errand: &Errand, (name, kind): &(String, Kind)) -> Option<Vec<u8>> {
        match &errand.built_in {
            Some(call) => call.read(self.finder, name, *kind),
            None => Some(self.finder.find(name, *kind)?.read().ok()?.into_owned()),
        }
    }

    fn fingerprint(&self, errand: &Errand, product: &Path) -> u64 {
        let outsider = errand.outsider.as_ref().map(|outsider| (outsider.program, &outsider.options));
        let sources = Vec::from_iter(errand.sources.iter().map(|source| self.read(errand, source)));
        let options = self.job.options;
        let maker =
            (&errand.built_in, outsider, options.faithful, options.encoding as u8, self.finder.generation().year());
        Cache::key((maker, &errand.input, sources, self.finder.io().read(product).ok()))
    }
}

fn last_line(fingerprint: u64) -> String {
    format!("{FINGERPRINT}{fingerprint:016x}\n")
}

fn not_installed(list: &str, program: &str, hindrance: &str) -> String {
    format!(
        "{list} needs the program {program}, which {hindrance}; install it from TeX Live, or the document lacks that list"
    )
}
