//! All that the PDF writer reads from a file.

use std::sync::Arc;

use rjtex_fonts::{FontLibrary, SizeRequest};
use rjtex_io::{Io, Store};
use rjtex_page::{Glyph, Item, Page, Point};
use rjtex_pdf::{Driver, PdfOptions, PdfWriter, Standard};
use rjtex_texmf::{Finder, Options};

/// An image of any kind, subfont definitions, an ICC profile, or one special on each line.
pub fn figure(bytes: &[u8]) {
    let store = Store::default();
    store.add(&store.folder().join("fuzzed.sfd"), bytes.into());
    let options = Options { use_tree: false, working_folder: store.folder().into(), ..Options::default() };
    let finder = Finder::with_environment(Io::disk().with_store(&store), options, []);
    let library = Arc::new(FontLibrary::new(Arc::new(finder.confined("doc.tex".as_ref(), None))));
    let face = Arc::new(library.load_tfm("cmr10", SizeRequest::Design).unwrap());
    let uses: [&[u8]; 2] = [b"pdf:image (fuzzed.sfd)", b"pdf:mapline cmr@fuzzed@ unicode Ryumin-Light"];
    let lines = bytes.split(|&byte| byte == b'\n');
    for specials in [vec![uses[0]], lines.collect(), vec![uses[1]]] {
        let mut page = Page::new([0; 10], Point::default(), 1000);
        page.items.extend(specials.iter().map(|&text| Item::Special { at: Point::default(), text: text.into() }));
        if specials == [uses[1]] {
            let font = page.use_font(0, &face);
            page.items.push(Item::Glyph(Glyph::character(font, 65, Point::default(), face.size)));
        }
        let mut options = PdfOptions { may_run_ghostscript: false, ..PdfOptions::new(Driver::Dvipdfmx) };
        options.standard = (bytes.len() % 8 == 1).then_some(Standard::A3b);
        options.output_intent = (bytes.len() % 16 == 1).then(|| "fuzzed.sfd".into());
        let mut writer = PdfWriter::new(Arc::clone(&library), options);
        _ = writer.write_page(&page).and_then(|()| writer.finish());
    }
}
