//! The file that keeps the index: a line for each font file, followed by an indented line for each font in it.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use super::Entry;
use crate::sfnt::{Identity, OpticalSize};

const HEADING: &str = "rjtex font names 1";

/// `None` if the file is missing or not as [`write`] left it.
pub(super) fn read(file: &Path) -> Option<Vec<Entry>> {
    let text = fs::read_to_string(file).ok()?;
    let mut entries: Vec<Entry> = Vec::new();
    for line in text.strip_prefix(HEADING)?.lines().skip(1) {
        if let Some(font) = line.strip_prefix('\t') {
            entries.last_mut()?.fonts.push(read_font(font)?);
        } else {
            let (stamp, path) = line.split_once('\t')?;
            entries.push(Entry { path: path.into(), stamp: stamp.parse().ok()?, fonts: Vec::new() });
        }
    }
    Some(entries)
}

fn read_font(line: &str) -> Option<Identity> {
    let mut fields = line.split('\t');
    let mut names = || Some(fields.next()?.split_terminator(' ').map(String::from).collect());
    let (families, full_names) = (names()?, names()?);
    let numbers: Vec<u16> = fields.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let [index, weight, width, italic, oblique, design, from, to] = numbers.try_into().ok()?;
    let optical_size = (design != 0).then_some(OpticalSize { design, from, to });
    let (is_italic, is_oblique) = (italic != 0, oblique != 0);
    Some(Identity { index: index.into(), families, full_names, weight, width, is_italic, is_oblique, optical_size })
}

pub(super) fn write(file: &Path, entries: &[Entry]) -> io::Result<()> {
    let mut text = format!("{HEADING}\n");
    for entry in entries {
        let Some(path) = entry.path.to_str().filter(|path| !path.contains('\n')) else { continue };
        writeln!(text, "{}\t{path}", entry.stamp).map_err(io::Error::other)?;
        for font in &entry.fonts {
            let [design, from, to] = font.optical_size.map_or([0; 3], |size| [size.design, size.from, size.to]);
            let numbers = [
                font.index as u16,
                font.weight,
                font.width,
                font.is_italic.into(),
                font.is_oblique.into(),
                design,
                from,
                to,
            ];
            let numbers = numbers.map(|number| number.to_string()).join("\t");
            writeln!(text, "\t{}\t{}\t{numbers}", font.families.join(" "), font.full_names.join(" "))
                .map_err(io::Error::other)?;
        }
    }
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    rjtex_texmf::write_atomically(file, text.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_reads_back() {
        let optical_size = Some(OpticalSize { design: 100, from: 95, to: 110 });
        let families = vec!["ipaex明朝".into(), "ipaexmincho".into()];
        let font = Identity { index: 2, families, weight: 700, is_italic: true, optical_size, ..Identity::default() };
        let entries = [Entry { path: "/a b/c.ttc".into(), stamp: u64::MAX, fonts: vec![font] }];
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("new/index");
        write(&file, &entries).unwrap();
        assert_eq!(read(&file).unwrap(), entries);
    }
}
