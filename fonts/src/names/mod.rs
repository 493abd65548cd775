//! Finds fonts by their names, among those of the TeX tree and of the system.
//!
//! Reading every font's names takes long, so they are kept in the cache folder. The cache is trusted when it has an
//! answer whose file is unchanged; otherwise the folders are scanned again, once, and only new files are opened.

mod choose;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rjtex_arith::Scaled;
use rjtex_io::cache::Cache;
use rjtex_io::{Digest, Event, Io, platform};
use rjtex_texmf::Finder;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::FontRequest;
use crate::sfnt::{self, Identity};

/// A font file, with its names in the form that [`simplify`] gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Entry {
    path: PathBuf,
    stamp: Digest,
    fonts: Vec<Identity>,
}

/// Where a font is installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FontPlace {
    System,
    Tree,
}

/// A font file, and the index of a font in it.
pub(crate) type Location = (PathBuf, u32);

#[derive(Default)]
pub(crate) struct NameIndex {
    cached: OnceLock<Vec<Entry>>,
    current: OnceLock<Vec<Entry>>,
    system_folders: OnceLock<Vec<PathBuf>>,
}

/// Names are compared without case, spaces and punctuation.
pub(crate) fn simplify(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl NameIndex {
    /// Looks only in `places`, and prefers the earlier ones.
    pub fn by_name(
        &self,
        finder: &Finder,
        places: &[FontPlace],
        request: &FontRequest,
        size: Option<Scaled>,
    ) -> Option<Location> {
        let name = simplify(&request.name);
        let system = self.system_folders.get_or_init(|| platform::system_font_folders(&**finder.io()));
        let rank = |path: &Path| {
            let is_system = system.iter().any(|folder| path.starts_with(folder));
            places.iter().position(|&place| (place == FontPlace::System) == is_system)
        };
        let search =
            |index: &Self| index.search(finder, |entries| choose::by_name(entries, &rank, &name, request.style, size));
        // A new index has the fonts that have been fetched since this one was made.
        search(self).or_else(|| {
            finder.supply().map(|supply| supply.obtain_family(&request.name)).and_then(|_| search(&Self::default()))
        })
    }

    /// The font file with this name, in any case and with or without its suffix.
    pub fn by_file_name(&self, finder: &Finder, name: &str) -> Option<PathBuf> {
        let is_wanted = |path: &Path| {
            [path.file_name(), path.file_stem()].iter().flatten().any(|known| known.eq_ignore_ascii_case(name))
        };
        self.search(finder, |entries| Some((entries.iter().find(|entry| is_wanted(&entry.path))?, 0)))
            .map(|(path, _)| path)
    }

    /// The suitable font with the least `distance`.
    pub fn best<D: Ord>(
        &self,
        finder: &Finder,
        distance: impl Fn(&Identity) -> D,
        is_suitable: impl Fn(&Location, &Identity) -> bool,
    ) -> Option<Location> {
        // The cache might have an answer that is not the best.
        let mut fonts: Vec<_> = self.fonts(finder).collect();
        fonts.sort_by_cached_key(|(_, font)| distance(font));
        let mut located = fonts.into_iter().map(|(path, font)| ((path.to_owned(), font.index), font));
        let (location, _) = located.find(|(location, font)| is_suitable(location, font))?;
        finder.supply().inspect(|supply| supply.note_font(&location.0));
        Some(location)
    }

    /// All that are installed now.
    pub fn fonts(&self, finder: &Finder) -> impl Iterator<Item = (&Path, &Identity)> {
        self.current(finder).iter().flat_map(|entry| entry.fonts.iter().map(|font| (entry.path.as_path(), font)))
    }

    /// Changes when any font is installed, changed or removed.
    pub fn digest(&self, finder: &Finder) -> u64 {
        digest(self.current(finder))
    }

    fn current(&self, finder: &Finder) -> &[Entry] {
        self.current.get_or_init(|| {
            let entries = scan(finder, self.cached(finder));
            finder.io().record(|| Event::InstalledFonts(digest(&entries)));
            entries
        })
    }

    fn cached(&self, finder: &Finder) -> &[Entry] {
        self.cached.get_or_init(|| finder.cache().load_value(&cache_file(finder)).unwrap_or_default())
    }

    fn search(&self, finder: &Finder, choose: impl Fn(&[Entry]) -> Option<(&Entry, u32)>) -> Option<Location> {
        let remembered = choose(self.cached(finder))
            .filter(|(entry, _)| Digest::of_stamp(&**finder.io(), &entry.path) == entry.stamp);
        let (entry, index) = remembered.or_else(|| choose(self.current(finder)))?;
        finder.io().record_stamp(&entry.path);
        finder.supply().inspect(|supply| supply.note_font(&entry.path));
        Some((entry.path.clone(), index))
    }
}

fn digest(entries: &[Entry]) -> u64 {
    Cache::key(Vec::from_iter(entries.iter().map(|entry| entry.stamp)))
}

/// Each set of search paths has a file of its own.
fn cache_file(finder: &Finder) -> String {
    let paths = ["TEXMF", "OPENTYPEFONTS", "TTFONTS", "OSFONTDIR"].map(|name| finder.variable(name));
    format!("font-names-{:016x}", Cache::key((finder.has_tree(), paths)))
}

fn scan(finder: &Finder, cached: &[Entry]) -> Vec<Entry> {
    let (io, mut paths) = (finder.io(), finder.font_files());
    for folder in platform::system_font_folders(&**finder.io()) {
        add_fonts_below(io, &folder, 0, &mut paths);
    }
    let known: FxHashMap<&Path, &Entry> = cached.iter().map(|entry| (entry.path.as_path(), entry)).collect();
    let examine = |path: PathBuf| {
        let stamp = Digest::of_stamp(&**io, &path);
        let unchanged = known.get(path.as_path()).filter(|entry| entry.stamp == stamp);
        let fonts = unchanged.map_or_else(|| read_identities(io, &path), |entry| entry.fonts.clone());
        Entry { path, stamp, fonts }
    };
    let entries: Vec<Entry> = paths.into_iter().filter(|path| path.to_str().is_some()).map(examine).collect();
    if entries != cached {
        finder.cache().keep_value(&cache_file(finder), &entries);
    }
    entries
}

fn read_identities(io: &Io, path: &Path) -> Vec<Identity> {
    let mut fonts = io.map(path).map(|bytes| sfnt::identities((*bytes).as_ref())).unwrap_or_default();
    for names in fonts.iter_mut().flat_map(|font| [&mut font.families, &mut font.full_names]) {
        for name in std::mem::take(names).iter().map(|name| simplify(name)) {
            if !name.is_empty() && !names.contains(&name) {
                names.push(name);
            }
        }
    }
    fonts
}

/// By its suffix.
pub fn is_outline_font(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    ["otf", "otc", "ttf", "ttc"].iter().any(|known| suffix.eq_ignore_ascii_case(known))
}

fn add_fonts_below(io: &Io, folder: &Path, depth: u8, paths: &mut Vec<PathBuf>) {
    /// Ends cycles of links.
    const DEEPEST: u8 = 8;
    for child in io.list(folder).into_iter().map(|(name, _)| folder.join(name)) {
        if is_outline_font(&child) {
            paths.push(child);
        } else if depth < DEEPEST && io.is_folder(&child) {
            add_fonts_below(io, &child, depth + 1, paths);
        }
    }
}
