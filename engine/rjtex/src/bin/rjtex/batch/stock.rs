//! The pages of a merged file, kept in the cache so that `--resume` need only set the records that have changed.
//!
//! They are written in bundles as they come, so a run that is killed has kept most of its work.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rjtex::Options;
use rjtex::batch::Packed;
use rjtex_io::cache::Cache;
use rjtex_io::{Digest, Disk, platform};
use serde::{Deserialize, Serialize};

use super::stamps::{FileSet, Stamps};

const FOLDER: &str = "merged";
const ROOM: u64 = 512 << 20;
const RECORDS_IN_A_BUNDLE: usize = 256;

#[derive(Clone)]
pub struct Kept {
    pub pages: Packed,
    pub inputs: Vec<Rc<FileSet>>,
}

/// Its records name their parts and sets by position, since they share most.
#[derive(Default, Serialize, Deserialize)]
struct Bundle {
    parts: Vec<Arc<[u8]>>,
    sets: Vec<Rc<FileSet>>,
    records: Vec<(String, Vec<usize>, Vec<usize>)>,
}

pub struct Stock {
    cache: Cache,
    key: u64,
    bundle: Bundle,
    positions: HashMap<Arc<[u8]>, usize>,
    bundles_written: usize,
}

impl Stock {
    pub fn new(merged: &Path, options: &Options) -> Self {
        let program = platform::this_program().map(|path| Digest::of_stamp(&Disk, &path));
        let key = Cache::key((std::path::absolute(merged).ok(), &options.working_folder, program));
        let cache = rjtex_driver::series::cache(options);
        Self { cache, key, bundle: Bundle::default(), positions: HashMap::new(), bundles_written: 0 }
    }

    fn name(&self, bundle: usize) -> String {
        format!("{FOLDER}/{:016x}-{bundle}", self.key)
    }

    /// The pages whose inputs have not changed, by their records' digests.
    pub fn load(&self, stamps: &mut Stamps) -> HashMap<String, Kept> {
        let mut kept = HashMap::new();
        for Bundle { parts, sets, records } in (0..).map_while(|bundle| self.cache.load_value(&self.name(bundle))) {
            let holds = Vec::from_iter(sets.iter().map(|set| stamps.still_holds(set)));
            for (digest, own_parts, own_sets) in
                records.into_iter().filter(|(.., own)| own.iter().all(|&set| holds[set]))
            {
                let pages = Packed(own_parts.iter().map(|&part| Arc::clone(&parts[part])).collect());
                kept.insert(
                    digest,
                    Kept { pages, inputs: own_sets.iter().map(|&set| Rc::clone(&sets[set])).collect() },
                );
            }
        }
        kept
    }

    pub fn add(&mut self, digest: String, Kept { pages, inputs }: Kept) {
        let Bundle { parts, sets, records } = &mut self.bundle;
        let place_part = |part: Arc<[u8]>| {
            *self.positions.entry(Arc::clone(&part)).or_insert_with(|| {
                parts.push(part);
                parts.len() - 1
            })
        };
        let place_set = |set: Rc<FileSet>| {
            sets.iter().position(|known| known.id == set.id).unwrap_or_else(|| {
                sets.push(set);
                sets.len() - 1
            })
        };
        records.push((
            digest,
            pages.0.into_iter().map(place_part).collect(),
            inputs.into_iter().map(place_set).collect(),
        ));
        if records.len() == RECORDS_IN_A_BUNDLE {
            self.write_bundle();
        }
    }

    pub fn close(mut self) {
        if !self.bundle.records.is_empty() {
            self.write_bundle();
        }
        self.cache.trim(FOLDER, ROOM);
    }

    fn write_bundle(&mut self) {
        self.cache.keep_value(&self.name(self.bundles_written), &std::mem::take(&mut self.bundle));
        self.positions.clear();
        self.bundles_written += 1;
    }
}
