//! A package's `.tar.xz` file, whose checksum has been verified.

use std::io::{self, Read};
use std::path::Path;

use lzma_rust2::XzReader;
use rustc_hash::FxHashSet;

use crate::catalogue::Package;
use crate::{Error, Result};

const LARGEST_FILE: u64 = 256 << 20;

/// At most [`LARGEST_FILE`] bytes.
fn read_whole(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(io::Error::other("a file is larger than 256 MiB")) } else { Ok(bytes) }
}

pub(crate) fn decompress(xz: &[u8]) -> io::Result<Vec<u8>> {
    read_whole(XzReader::new(xz, true))
}

/// Gives each entry's path, without `texmf-dist/`, and then its bytes or what it links to.
fn for_each_entry(name: &str, xz: &[u8], mut visit: impl FnMut(&str, Contents) -> Result<()>) -> Result<()> {
    let damaged = |cause| Error(format!("the archive of the package {name} is damaged: {cause}"));
    let mut archive = tar::Archive::new(XzReader::new(xz, true));
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_start_matches("texmf-dist/").to_owned();
        let (path, kind) = (text(&entry.path_bytes()), entry.header().entry_type());
        match entry.link_name_bytes().map(|target| text(&target)) {
            Some(target) if kind.is_symlink() => visit(&path, Contents::Link(beside(&path, &target)))?,
            Some(target) => visit(&path, Contents::Link(target))?,
            None if kind.is_file() => visit(&path, Contents::Bytes(read_whole(entry).map_err(damaged)?))?,
            None => {}
        }
    }
    Ok(())
}

enum Contents {
    Bytes(Vec<u8>),
    Link(String),
}

/// The path that a link's relative target stands for.
fn beside(link: &str, target: &str) -> String {
    let mut parts = Vec::from_iter(link.split('/'));
    for part in [".."].into_iter().chain(target.split('/')).filter(|part| *part != ".") {
        if part == ".." { _ = parts.pop() } else { parts.push(part) }
    }
    parts.join("/")
}

/// Writes only files that the database lists for the package, and those are known to lie in the tree. A link becomes a
/// copy, if it leads to another of them.
pub(crate) fn unpack(package: &Package, xz: &[u8], root: &Path, generated: &[&str]) -> Result<()> {
    let listed: FxHashSet<&str> =
        package.files.iter().map(String::as_str).filter(|file| !generated.contains(file)).collect();
    let put = |file: &str, bytes: &[u8]| match std::fs::read(root.join(file)) {
        // Other jobs may be using it.
        Ok(there) if there == bytes => Ok(()),
        _ => crate::write(&root.join(file), bytes),
    };
    let mut links = Vec::new();
    for_each_entry(&package.name, xz, |file, contents| {
        match contents {
            _ if !listed.contains(file) => {}
            Contents::Bytes(bytes) => put(file, &bytes)?,
            Contents::Link(target) => {
                links.extend(listed.get(&*target).map(|target| (file.to_owned(), root.join(target))))
            }
        }
        Ok(())
    })?;
    links.iter().try_for_each(|(file, target)| std::fs::read(target).map_or(Ok(()), |bytes| put(file, &bytes)))
}

/// The package's own copy of its record in the database.
pub(crate) fn record(name: &str, xz: &[u8]) -> Result<String> {
    let (wanted, mut record) = (format!("tlpkg/tlpobj/{name}.tlpobj"), None);
    for_each_entry(name, xz, |file, contents| {
        if let (true, Contents::Bytes(bytes)) = (file == wanted, contents) {
            record = Some(String::from_utf8_lossy(&bytes).into_owned());
        }
        Ok(())
    })?;
    record.ok_or_else(|| Error(format!("the archive of the package {name} does not describe itself")))
}

#[cfg(test)]
mod tests {
    use lzma_rust2::{XzOptions, XzWriter};
    use tar::{EntryType, Header};

    use super::*;
    use crate::catalogue::Catalogue;
    use crate::tree::names_in;

    #[test]
    fn nothing_is_written_or_read_outside_the_tree() {
        let folder = tempfile::tempdir().unwrap();
        let (root, outside) = (folder.path().join("tree"), folder.path().join("outside").display().to_string());
        std::fs::write(&outside, "secret").unwrap();
        let entries = [
            ("tex/a", None),
            ("tex/copy", Some("a")),
            ("../outside", None),
            (&outside, None),
            ("tex/unlisted", None),
            ("tex/door", Some("../..")),
            ("tex/door/outside", None),
            ("tex/leak", Some("../../outside")),
        ];
        let mut archive = tar::Builder::new(XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap());
        for (path, target) in entries {
            let (mut header, text) = (Header::new_ustar(), if target.is_some() { "" } else { "text" });
            header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
            header.set_entry_type(target.map_or(EntryType::Regular, |_| EntryType::Symlink));
            target.iter().for_each(|target| header.set_link_name(target).unwrap());
            header.set_size(text.len() as u64);
            header.set_cksum();
            archive.append(&header, text.as_bytes()).unwrap();
        }
        let listed =
            entries.iter().filter(|(path, _)| *path != "tex/unlisted").map(|(path, _)| format!(" RELOC/{path}\n"));
        let catalogue = Catalogue::parse(&format!("name p\nrunfiles size=1\n{}", String::from_iter(listed)));
        unpack(&catalogue.packages["p"], &archive.into_inner().unwrap().finish().unwrap(), &root, &[]).unwrap();
        assert_eq!(names_in(&root.join("tex")), ["a", "copy", "door"]);
        assert_eq!(
            [Path::new(&outside), &root.join("tex/copy")].map(|file| crate::read_text(file).unwrap()),
            ["secret", "text"]
        );
    }
}
