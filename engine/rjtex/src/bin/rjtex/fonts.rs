//! `rjtex fonts`.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Args;
use rjtex_fonts::{FontLibrary, JapaneseFont};
use rjtex_texmf::Finder;

use crate::{Failure, table};

#[derive(Args)]
pub struct Arguments {
    /// List only the fonts that have this in one of their names
    #[arg(value_name = "TEXT")]
    text: Option<String>,

    /// Show each font's file too
    #[arg(long)]
    files: bool,

    /// Ignore installed TeX trees
    #[arg(long)]
    no_texmf: bool,
}

const NONE_INSTALLED: &str = "no Japanese font is installed; Harano Aji, Noto CJK and IPAex are free ones";

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let finder = Finder::new(rjtex_texmf::Options { use_tree: !self.no_texmf, ..Default::default() });
        let library = FontLibrary::new(Arc::new(finder));
        let fonts: Vec<_> = library.japanese_fonts().into_iter().filter(|font| self.selects(font)).collect();
        if fonts.is_empty() {
            let by_text = self.text.as_ref().map(|text| format!("no Japanese font has `{text}' in its name"));
            writeln!(io::stderr(), "{}", by_text.as_deref().unwrap_or(NONE_INSTALLED))?;
            return Ok(ExitCode::FAILURE);
        }
        let defaults = [false, true].map(|is_gothic| Some(library.default_japanese_font(is_gothic)?.postscript_name()));
        let headings = ["Name", "Family", "Weight", "Notes", "File"];
        let rows = fonts.iter().map(|font| row(font, &defaults));
        match io::stdout().write_all(table::aligned(&headings[..4 + usize::from(self.files)], rows).as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(ExitCode::SUCCESS),
        }
    }

    fn selects(&self, font: &JapaneseFont) -> bool {
        let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "");
        let text = plain(self.text.as_deref().unwrap_or_default());
        font.families.iter().chain([&font.postscript_name]).any(|name| plain(name).contains(&text))
    }
}

fn row(font: &JapaneseFont, [mincho, gothic]: &[Option<String>; 2]) -> Vec<String> {
    let name = Some(&font.postscript_name);
    let notes = [
        (font.has_vertical_forms, "vertical"),
        (font.has_variation_sequences, "IVS"),
        (font.is_adobe_japan1, "CID"),
        (mincho.as_ref() == name, "default mincho"),
        (gothic.as_ref() == name, "default gothic"),
    ];
    let notes: Vec<_> = notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect();
    let index = if font.index > 0 { format!(" (font {})", font.index) } else { String::new() };
    let file = format!("{}{index}", font.path.display());
    vec![font.postscript_name.clone(), font.families.join(", "), font.weight.to_string(), notes.join(", "), file]
}
