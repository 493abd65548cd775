//! What a process has beside the contents of its memory: its mappings and its open files.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::ops::Range;

/// A line of `/proc/self/maps`.
#[derive(Clone, PartialEq)]
pub(super) struct Mapping {
    pub addresses: Range<usize>,
    /// The rights, the offset, the device and the inode.
    rest: String,
}

impl Mapping {
    fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split_ascii_whitespace();
        let (start, end) = fields.next()?.split_once('-')?;
        let addresses = usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?;
        Some(Self { addresses, rest: Vec::from_iter(fields.take(4)).join(" ") })
    }

    /// Whether it is memory that the process alone can change.
    pub fn is_own(&self) -> bool {
        matches!(self.rest.as_bytes(), [_, b'w', _, b'p', ..])
    }

    pub fn has_file(&self) -> bool {
        !self.rest.ends_with(" 0")
    }

    fn is_view_of_file(&self) -> bool {
        self.rest.starts_with("r--s")
    }
}

pub(super) struct Surroundings {
    pub mappings: Vec<Mapping>,
    descriptors: BTreeSet<OsString>,
}

impl Surroundings {
    pub fn now() -> Option<Self> {
        let descriptors = fs::read_dir("/proc/self/fd").ok()?.map(|entry| Some(entry.ok()?.file_name()));
        let descriptors = descriptors.collect::<Option<_>>()?;
        let maps = fs::read("/proc/self/maps").ok()?;
        Some(Self {
            mappings: String::from_utf8_lossy(&maps).lines().map(Mapping::parse).collect::<Option<_>>()?,
            descriptors,
        })
    }

    /// The views of files, such as fonts, that have been added. `None` if anything else differs.
    pub fn views_since(&self, earlier: &Self) -> Option<Vec<Range<usize>>> {
        let (mut kept, mut views) = (earlier.mappings.iter().peekable(), Vec::new());
        for mapping in &self.mappings {
            if kept.next_if_eq(&mapping).is_none() {
                views.push(mapping.is_view_of_file().then(|| mapping.addresses.clone())?);
            }
        }
        (kept.next().is_none() && self.descriptors == earlier.descriptors).then_some(views)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEAP: &str = "1000-3000 rw-p 00000000 00:00 0 [heap]";
    const FONT: &str = "8000-9000 r--s 00000000 fe:00 70 /fonts/a b.otf";

    fn of(lines: &[&str], descriptors: &[&str]) -> Surroundings {
        let mappings = lines.iter().map(|line| Mapping::parse(line).unwrap()).collect();
        Surroundings { mappings, descriptors: descriptors.iter().map(OsString::from).collect() }
    }

    #[test]
    fn only_new_views_of_files_can_be_undone() {
        let earlier = of(&[HEAP], &["0"]);
        assert_eq!(of(&[HEAP], &["0"]).views_since(&earlier), Some(Vec::new()));
        assert_eq!(of(&[HEAP, FONT], &["0"]).views_since(&earlier).unwrap().pop(), Some(0x8000..0x9000));
        for changed in [of(&[], &["0"]), of(&[&HEAP.replace("3000", "4000")], &["0"]), of(&[HEAP], &["0", "1"])] {
            assert_eq!(changed.views_since(&earlier), None);
        }
    }
}
