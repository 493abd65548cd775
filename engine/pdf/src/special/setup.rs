//! The specials that count before their page begins: the paper, dvipdfmx's options, and the form of the file.

use lopdf::Object;
use rjtex_fonts::FontError;
use rjtex_page::{Item, Page};

use super::scanner::Scanner;
use super::{Outcome, Refusal};
use crate::config::{Objection, Setting, Source};
use crate::file::Version;
use crate::geometry::Vector;
use crate::{PdfError, PdfWriter};

impl PdfWriter {
    pub(crate) fn magnification(&self, page: &Page) -> f64 {
        f64::from(page.magnification) / 1000.0 * self.specials.config.magnification.unwrap_or(1.0)
    }

    /// Returns the page's size. As in dvipdfmx the first page is read twice: for the whole document, and for itself.
    pub(crate) fn set_up(&mut self, page: &Page) -> Result<Vector, PdfError> {
        if !std::mem::replace(&mut self.specials.has_begun, true) {
            let size = self.scan(page, true)?;
            let layout = &mut self.specials.config.layout;
            layout.paper = if layout.is_fixed { layout.paper } else { size };
            for setting in self.command_line.clone() {
                self.configure(&setting, Source::CommandLine)?;
            }
            let config = &mut self.specials.config;
            if config.layout.is_landscape {
                config.layout.paper.reverse();
            }
            self.specials.navigation.link_margin = config.link_margin;
            self.type_case.resolver.ignore_licences(config.ignores_licences);
            if config.has_utf8_strings {
                self.specials.text_encoding = Some(encoding_rs::UTF_8);
            }
            self.document.set_format(config.format.clone());
        }
        let before = self.specials.config.layout;
        let mut size = self.scan(page, false)?;
        let after = self.specials.config.layout;
        if after.is_landscape != before.is_landscape {
            size.reverse();
        }
        Ok(if after.is_fixed { before.paper } else { size })
    }

    fn scan(&mut self, page: &Page, is_for_document: bool) -> Result<Vector, PdfError> {
        let mut size = self.specials.config.layout.paper;
        for item in &page.items {
            // A special that is malformed leaves things as they were.
            if let Item::Special { text, .. } = item
                && let Err(Refusal::Fatal(error)) = self.scan_special(text, page, &mut size, is_for_document)
            {
                return Err(error);
            }
        }
        Ok(size)
    }

    fn scan_special(&mut self, text: &[u8], page: &Page, size: &mut Vector, is_for_document: bool) -> Outcome {
        let magnification = self.magnification(page);
        let scanner = &mut Scanner::new(text, magnification);
        let (first, config) = (scanner.word(), &mut self.specials.config);
        let (family, keyword) = if scanner.eat(":") { (first, scanner.word()) } else { ("", first) };
        match (family, keyword) {
            ("" | "x" | "pdf" | "dvipdfmx", "landscape" | "papersize") | ("pdf", "pagesize") => {
                config.layout.scan(size, keyword, scanner, magnification)?;
            }
            ("dvipdfmx", "config") => {
                let setting = Setting::of_line(&String::from_utf8_lossy(scanner.rest())).ok_or(Refusal::Malformed)?;
                self.configure(&setting, Source::Special)?;
            }
            ("pdf", "majorversion" | "minorversion") if is_for_document => {
                scanner.eat("=");
                let (number, Version(major, minor)) = (scanner.number()? as u8, config.format.version);
                let (major, minor) = if keyword == "majorversion" { (number, minor) } else { (major, number) };
                (config.format.version, config.format.is_version_asked_for) = (Version::new(major, minor), true);
            }
            ("pdf", "trailerid") if is_for_document => config.format.id = Some(scanner.object(&mut |_| Object::Null)?),
            // dvipdfmx overlooks it after the first page, and writes an open file.
            ("pdf", "encrypt") if is_for_document || self.document.page_count() > 0 => {
                let format = if is_for_document { &mut config.format } else { &mut self.document.format };
                read_lock(&mut format.lock, scanner).map_err(|_| PdfError::Refused(MALFORMED_LOCK.into()))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn configure(&mut self, setting: &Setting, source: Source) -> Result<(), PdfError> {
        match self.specials.config.set(setting, source, self.specials.images.finder()) {
            Ok(()) => self.load_maps(true),
            Err(Objection::Lacking(warning)) => self.warnings.add(warning),
            Err(Objection::Invalid(cause)) => return Err(PdfError::Refused(cause)),
        }
        Ok(())
    }

    pub(crate) fn load_maps(&mut self, are_asked_for: bool) {
        for map in std::mem::take(&mut self.specials.config.maps) {
            match self.type_case.resolver.add_map_file(&map) {
                Ok(()) => {}
                // A font that needed it is reported when it is used.
                Err(FontError::MissingFile { .. }) if !are_asked_for => {}
                Err(error) => self.warnings.add(error.to_string()),
            }
        }
    }
}

const MALFORMED_LOCK: &str = "the special pdf:encrypt is malformed; it takes `userpw (text)', `ownerpw (text)', \
    `perm NUMBER' and `length BITS', which is 256 or a multiple of 8 from 40 to 128";

fn read_lock(lock: &mut crate::file::Lock, scanner: &mut Scanner) -> Outcome {
    let mut passwords = [Vec::new(), Vec::new()];
    while !scanner.rest().is_empty() {
        match (scanner.word(), scanner.object(&mut |_| Object::Null)?) {
            ("userpw", Object::String(password, _)) => passwords[0] = password,
            ("ownerpw", Object::String(password, _)) => passwords[1] = password,
            ("length", Object::Integer(bits)) => lock.set_key_bits(bits).ok_or(Refusal::Malformed)?,
            ("perm", Object::Integer(permissions)) => lock.permissions = permissions as u32,
            _ => return Err(Refusal::Malformed),
        }
    }
    (lock.is_wanted, lock.passwords) = (true, Some(passwords));
    Ok(())
}
