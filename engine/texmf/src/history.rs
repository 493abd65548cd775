//! What a finder puts into its job's log, and the questions that the log answers.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use rjtex_io::{Digest, Kind, Lookup, Overwrite, Sighting};
use serde::{Deserialize, Serialize};

use crate::{Finder, Found, kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Touch {
    Found,
    /// A file here would have been found.
    Missed,
    Written,
}

/// A file that a job read, or looked for, and then wrote differently.
pub struct Change {
    pub name: String,
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
}

/// Whether looking for one name may lead to the file of the other. Folders can be spelled in too many ways to count.
pub fn may_lead_to(sought: &str, written: &str) -> bool {
    let [sought, written] = [sought, written].map(|name| name.rsplit(['/', '\\']).next().unwrap_or(name));
    sought.eq_ignore_ascii_case(written) || written.strip_suffix(".tex") == Some(sought)
}

/// Pictures and fonts take long to read, and are not rewritten within one tick of a file system's clock.
fn is_bulky(name: &str) -> bool {
    const SUFFIXES: [&str; 12] = ["pdf", "png", "jpg", "jpeg", "eps", "ps", "ai", "bmp", "otf", "otc", "ttf", "ttc"];
    name.rsplit_once('.').is_some_and(|(_, own)| SUFFIXES.iter().any(|suffix| own.eq_ignore_ascii_case(suffix)))
}

impl Finder {
    /// The name under which `\input` and `\openout` mean the same file.
    pub fn canonical(name: &str) -> String {
        let has_extension = name.rsplit(std::path::is_separator).next().is_some_and(|last| last.contains('.'));
        [name.trim_start_matches("./"), if has_extension { "" } else { ".tex" }].concat()
    }

    /// An installed file always goes by its stamp.
    fn sighting(&self, found: &Found, by_contents: bool) -> Sighting {
        let is_in_output_folder = |path: &Path| self.options().output_folder.iter().any(|own| path.starts_with(own));
        let is_own = |path: &Path| Path::new(found.log_name()).is_relative() || is_in_output_folder(path);
        let digest = match found.path() {
            None => Digest::BuiltIn,
            Some(path) if by_contents && is_own(path) => {
                Digest::of_contents(&found.read().unwrap_or(Cow::Borrowed(&[])))
            }
            Some(path) => Digest::of_stamp(&**self.io(), path),
        };
        Sighting { log_name: found.log_name().into(), path: found.path().map(PathBuf::from), digest }
    }

    pub(crate) fn note_lookup(&self, name: &str, kind: Kind, found: Option<&Found>) {
        let has_journal = self.io().log().journal.is_some();
        let by_contents = |found: &Found| self.goes_by_contents || has_journal && !is_bulky(found.log_name());
        self.note_sighting(name, kind, found.map(|found| self.sighting(found, by_contents(found))));
    }

    /// Finds a file of which only the place matters.
    pub fn find_unread(&self, name: &str, kind: Kind) -> Option<Found> {
        let found = self.look_for(name, kind);
        let sighting = |found| Sighting { digest: Digest::Unread, ..self.sighting(found, false) };
        self.note_sighting(name, kind, found.as_ref().map(sighting));
        found
    }

    /// Logs a lookup whose result is known.
    pub fn note_sighting(&self, name: &str, kind: Kind, sighting: Option<Sighting>) {
        let mut log = self.io().log();
        let follows_write = !log.writes.is_empty() && log.writes.contains_key(&Self::canonical(name));
        log.note_lookup(name, kind, follows_write, sighting);
    }

    /// Whether a lookup, of this job or an earlier one, would now find the same.
    pub fn still_holds(&self, lookup: &Lookup) -> bool {
        let earlier = lookup.found.as_ref().map(|found| found.digest);
        self.sight_again(&lookup.name, lookup.kind, earlier).map(|found| found.digest) == earlier
    }

    /// What a lookup would find now, with a digest of the same kind as the `earlier` one. It is not logged.
    pub fn sight_again(&self, name: &str, kind: Kind, earlier: Option<Digest>) -> Option<Sighting> {
        let sighting = self.sighting(&self.look_for(name, kind)?, matches!(earlier, Some(Digest::Contents(_))));
        Some(if earlier == Some(Digest::Unread) { Sighting { digest: Digest::Unread, ..sighting } } else { sighting })
    }

    /// Where a file that the job is about to write or remove goes, if it may write there.
    pub fn claim(&self, name: &str) -> Option<PathBuf> {
        let (path, canonical) = (self.output_path(name)?, Self::canonical(name));
        if !self.io().log().writes.contains_key(&canonical) {
            let earlier = self.io().read(&path).ok();
            let elsewhere = || Some(self.look_for(name, Kind::Tex)?.read().ok()?.into_owned());
            let hidden = earlier.is_none().then(elsewhere).flatten();
            self.io().log().writes.insert(canonical, Overwrite { name: name.into(), earlier, hidden });
        }
        Some(path)
    }

    /// Replaces one of the job's files. A link there stays, unless it may have come with an untrusted document.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let destination = if self.is_confined() { path.into() } else { self.io().destination(path) };
        self.io().write(&destination, bytes).map(|()| self.note_written(path))
    }

    pub fn lookups(&self) -> Vec<Lookup> {
        self.io().log().lookups().cloned().collect()
    }

    /// The canonical names that the job has looked for without having written them.
    pub fn consulted(&self) -> Vec<String> {
        let log = self.io().log();
        let names = log.lookups().filter(|lookup| !lookup.follows_write).map(|lookup| Self::canonical(&lookup.name));
        BTreeSet::from_iter(names).into_iter().collect()
    }

    /// The files that the job has consulted and then written differently.
    pub fn changes(&self) -> Vec<Change> {
        let (consulted, mut changes) = (self.consulted(), Vec::new());
        for (written, Overwrite { name, earlier, hidden }) in &self.io().log().writes {
            for sought in consulted.iter().filter(|sought| may_lead_to(sought, written)) {
                let now = self.output_path(name).and_then(|path| self.io().read(&path).ok());
                let [before, after] = [earlier.clone(), now].map(|own| own.or_else(|| hidden.clone()));
                changes.extend((before != after).then(|| Change { name: sought.clone(), before, after }));
            }
        }
        changes
    }

    /// The files that the document's commands have made or changed since it looked for them. What they remove is taken
    /// for their scratch.
    pub fn changed_by_commands(&self) -> Vec<String> {
        let log = self.io().log();
        let is_new = |lookup: &&Lookup| {
            !log.writes.contains_key(&Self::canonical(&lookup.name))
                && self.look_for(&lookup.name, lookup.kind).is_some()
                && (lookup.was_missed || !self.still_holds(lookup))
        };
        let lookups = log.lookups().filter(|_| self.goes_by_contents && log.programs_run > 0);
        lookups.filter(is_new).map(|lookup| Self::canonical(&lookup.name)).collect()
    }

    /// Each file that the job has written or removed, as it was before.
    pub fn originals(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let log = self.io().log();
        log.writes.values().filter_map(|file| Some((self.output_path(&file.name)?, file.earlier.clone()))).collect()
    }

    /// The log by paths: the files that were found, that were missed in the working folder, and that were written.
    pub fn trail(&self) -> Vec<(Touch, PathBuf)> {
        let (log, mut trail) = (self.io().log(), Vec::new());
        for Lookup { name, kind, was_missed, found, .. } in log.lookups().filter(|lookup| !lookup.name.is_empty()) {
            trail.extend(found.as_ref().and_then(|found| Some((Touch::Found, found.path.clone()?))));
            let missed = kind::candidates(*kind, name).into_iter().filter(|_| *was_missed);
            trail.extend(missed.map(|name| (Touch::Missed, self.resolve(&name))));
        }
        trail.extend(log.writes.values().filter_map(|file| Some((Touch::Written, self.output_path(&file.name)?))));
        trail
    }
}
