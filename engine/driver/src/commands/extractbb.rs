//! `extractbb`, which tells LaTeX the size of an image.

use std::path::Path;

use rjtex_page::PageBox;
use rjtex_pdf::bounding_box_report;
use rjtex_texmf::{Finder, Kind};

/// What it prints. `None` if it fails, and then `fault` is what is wrong with the image, if anything.
pub(super) fn run(finder: &Finder, arguments: &[String], fault: &mut Option<String>) -> Option<String> {
    if arguments.iter().any(|word| word == "--version") {
        // Packages read the date to learn which specials there are.
        return Some("This is extractbb Version 20260317\n".into());
    }
    let (mut page, mut page_box, mut suffix) = (1, None, Some("xbb"));
    let mut words = arguments.iter().map(String::as_str).peekable();
    while let Some(option) = words.next_if(|word| word.starts_with('-')) {
        let mut value = || option.get(2..).filter(|attached| !attached.is_empty()).or_else(|| words.next());
        match option.get(..2)? {
            "-p" => page = value()?.parse().ok()?,
            "-B" => page_box = PageBox::from_name(value()?),
            "-O" => suffix = None,
            "-m" => suffix = suffix.and(Some("bb")),
            _ => {}
        }
    }
    // LaTeX does not always quote a name that has spaces.
    let file = Vec::from_iter(words).join(" ");
    let report = bounding_box_report(finder, &file, page, page_box, 0);
    let report = report.map_err(|error| *fault = finder.find(&file, Kind::Other).map(|_| error.to_string())).ok()?;
    let Some(suffix) = suffix else { return Some(report) };
    finder.io().record_unrepeatable();
    let path = finder.claim(Path::new(&file).with_extension(suffix).to_str()?)?;
    finder.write(&path, report.as_bytes()).ok().map(|()| String::new())
}
