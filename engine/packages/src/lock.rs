//! `rjtex.lock`: the exact packages of a document.
//!
//! It needs no database. Each archive is vouched for by its checksum there, and lists its own files. The tree of a lock has
//! just those packages, so a file that the document did not find when it was locked is not found later either.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use rjtex_io::lock;
use serde::{Deserialize, Serialize};

use crate::catalogue::{Archive, essentials, is_plain_name};
use crate::tree::{Edition, names_in, side_by_side};
use crate::{Error, Result, Store, Tree, archive, read_text, sha512};

pub const LOCK_FILE: &str = "rjtex.lock";
const VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Lock {
    version: i64,
    rjtex: String,
    texlive: u16,
    /// On which the mirrors had these packages.
    day: String,
    packages: BTreeMap<String, Archive>,
    /// The checksums of the system's fonts that were used, by their files' names.
    #[serde(default)]
    fonts: BTreeMap<String, String>,
}

impl Lock {
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let faulty = |cause: &dyn std::fmt::Display| Error(format!("{}: {cause}", path.display()));
        let text = text.trim_start_matches('\u{FEFF}');
        let table: toml::Table = text.parse().map_err(|cause| faulty(&cause))?;
        if let Some(version) =
            table.get("version").and_then(toml::Value::as_integer).filter(|&version| version > VERSION)
        {
            return Err(faulty(&format!("it is of version {version}, which needs a newer rjtex")));
        }
        let lock: Self = toml::from_str(text).map_err(|cause| faulty(&cause))?;
        match lock.packages.keys().find(|name| !is_plain_name(name)) {
            Some(name) => Err(faulty(&format!("`{name}' is not the name of a package"))),
            None => Ok(lock),
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let text = toml::to_string(self).map_err(|cause| Error(cause.to_string()))?;
        crate::write(path, format!("# Written by `rjtex packages lock`.\n{text}").as_bytes())
    }

    pub fn package_count(&self) -> usize {
        self.packages.len()
    }

    /// Why the bytes that a job has made with this lock's tree may not be those of the machine that wrote the lock.
    pub fn doubts(&self, tree: &Tree) -> Vec<String> {
        let own = env!("CARGO_PKG_VERSION");
        let of_program =
            (self.rjtex != own).then(|| format!("{LOCK_FILE} was written by rjtex {}, and this is {own}", self.rjtex));
        let others =
            tree.foreign_font_checksums().into_iter().filter(|(name, checksum)| self.fonts.get(name) != Some(checksum));
        let of_fonts =
            others.map(|(name, _)| format!("the system's font {name} is not one that {LOCK_FILE} was written with"));
        of_program.into_iter().chain(of_fonts).map(|doubt| doubt + ", so the output may differ").collect()
    }
}

impl Store {
    pub fn locked(self: &Arc<Self>, lock_file: &Lock) -> Result<Tree> {
        let name =
            format!("locked-{}", &sha512(format!("{} {:?}", lock_file.texlive, lock_file.packages).as_bytes())[..12]);
        if let Some(tree) = Tree::open(self, &name) {
            return Ok(tree);
        }
        let _turn = self.wait_for_turn(&name)?;
        Tree::open(self, &name).map_or_else(|| self.create_locked(lock_file, &name), Ok)
    }

    fn create_locked(self: &Arc<Self>, lock_file: &Lock, name: &str) -> Result<Tree> {
        let (edition, records) =
            (Edition { year: lock_file.texlive, day: lock_file.day.clone() }, Mutex::new(BTreeMap::new()));
        side_by_side(Vec::from_iter(&lock_file.packages), |(name, archive)| {
            let bytes = self.archive(name, archive, &edition).map_err(|error| {
                Error(format!("{LOCK_FILE} asks for revision {} of {name}, and {error}\n`rjtex packages lock` then writes it anew.", archive.revision))
            })?;
            let Archive { revision, size, sha512 } = archive;
            let own = essentials(&archive::record(name, &bytes)?);
            let record = format!(
                "{}\nname {name}\nrevision {revision}\ncontainersize {size}\ncontainerchecksum {sha512}\n\n",
                own.trim_end()
            );
            lock(&records).insert(name, record);
            Ok(())
        })?;
        let tree =
            Tree::create(self, &String::from_iter(std::mem::take(&mut *lock(&records)).into_values()), edition, name)?;
        tree.unpack_all(tree.catalogue()?.packages.values().collect())?;
        Ok(tree)
    }

    /// Gives `typeset` an empty copy of the current tree, and locks what it has then unpacked.
    pub fn survey<E: From<Error>>(
        self: &Arc<Self>,
        typeset: impl FnOnce(&Arc<Tree>) -> std::result::Result<(), E>,
    ) -> std::result::Result<Lock, E> {
        let (current, _turn) = (self.current()?, self.wait_for_turn("survey")?);
        let clear = || _ = fs::remove_dir_all(current.folder.with_file_name("survey"));
        clear();
        let database = read_text(&current.folder.join("texlive.tlpdb"))?;
        let tree = Arc::new(Tree::create(self, &database, current.edition.clone(), "survey")?.with_foundation()?);
        let locked = typeset(&tree).and_then(|()| Ok(tree.as_lock()?));
        clear();
        locked
    }
}

impl Tree {
    fn as_lock(&self) -> Result<Lock> {
        let catalogue = self.catalogue()?;
        let used = names_in(&self.folder.join("unpacked")).into_iter().filter_map(|name| catalogue.packages.get(&name));
        Ok(Lock {
            version: VERSION,
            rjtex: env!("CARGO_PKG_VERSION").into(),
            texlive: self.edition.year,
            day: self.edition.day.clone(),
            packages: used.map(|package| (package.name.clone(), package.archive.clone())).collect(),
            fonts: self.foreign_font_checksums(),
        })
    }

    fn foreign_font_checksums(&self) -> BTreeMap<String, String> {
        let describe =
            |file: &Path| Some((file.file_name()?.to_string_lossy().into_owned(), sha512(&fs::read(file).ok()?)));
        lock(&self.foreign_fonts).iter().filter_map(|file| describe(file)).collect()
    }
}
