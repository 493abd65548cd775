//! Listing, updating and cleaning.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::catalogue::Package;
use crate::store::megabytes;
use crate::tree::{names_in, side_by_side};
use crate::{Error, Result, Store, Tree, read_text};

/// A package that has been unpacked.
pub struct Listed {
    pub name: String,
    pub revision: u64,
    /// That of its archive, in words.
    pub size: String,
}

impl Tree {
    fn unpacked(&self) -> Result<Vec<&Package>> {
        let catalogue = self.catalogue()?;
        Ok(names_in(&self.folder.join("unpacked")).iter().filter_map(|name| catalogue.packages.get(name)).collect())
    }

    pub fn list(&self) -> Result<Vec<Listed>> {
        Ok(self.unpacked()?.into_iter().map(listed).collect())
    }

    pub fn day(&self) -> &str {
        &self.edition.day
    }
}

fn listed(package: &Package) -> Listed {
    Listed { name: package.name.clone(), revision: package.archive.revision, size: megabytes(package.archive.size) }
}

impl Store {
    /// Takes up the mirrors' present database, once all packages in use have arrived from it. Damaged files are restored.
    /// Returns the packages that have changed.
    pub fn update(self: &Arc<Self>) -> Result<Vec<Listed>> {
        let (_turn, old) = (self.wait_for_turn("database")?, self.kept());
        let new =
            self.latest(old.as_ref().map_or(Ok(0), |old| old.catalogue().map(|catalogue| catalogue.revision()))?)?;
        let (catalogue, in_use) = (new.catalogue()?, old.as_ref().map_or(Ok(Vec::new()), Tree::unpacked)?);
        let pairs =
            Vec::from_iter(in_use.into_iter().filter_map(|old| Some((old, catalogue.packages.get(&old.name)?))));
        side_by_side(pairs.clone(), |(_, package)| new.unpack_unless(package, || false))?;
        let changed =
            pairs.into_iter().filter(|(old, new)| old.archive != new.archive).map(|(_, new)| listed(new)).collect();
        self.adopt(new).map(|_| changed)
    }

    /// Removes the trees that are no longer in use, those of locks among them, and the archives that only they had; or else
    /// `everything`. Returns how much that was.
    pub fn clean(self: &Arc<Self>, everything: bool) -> Result<String> {
        let (_turn, folder) = (self.wait_for_turn("database")?, &self.settings.folder);
        let below = |name: &str| {
            Vec::from_iter(names_in(&folder.join(name)).into_iter().map(|own| folder.join(name).join(own)))
        };
        let mut unwanted = [below("trees"), below("archives")].concat();
        for pointer in below("current") {
            let Some(tree) = Tree::open(self, &read_text(&pointer)?).filter(|_| !everything) else {
                unwanted.insert(0, pointer);
                continue;
            };
            let archives = Vec::from_iter(
                tree.unpacked()?.iter().map(|package| self.archive_path(&package.name, &package.archive)),
            );
            unwanted.retain(|path| !path.ends_with(tree.name()) && !archives.contains(path));
        }
        let freed = unwanted.iter().map(|path| size(path)).sum();
        for path in &unwanted {
            // A tree without this file is no tree, however much of it is left.
            fs::remove_file(path.join("edition")).ok();
            if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
                .map_err(Error::of_file(path))?;
        }
        Ok(megabytes(freed))
    }
}

fn size(path: &Path) -> u64 {
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => metadata.len(),
        _ => names_in(path).iter().map(|name| size(&path.join(name))).sum(),
    }
}
