//! ICC profiles, which PDF holds as they are. Only their headers are read.

use lopdf::{Object, ObjectId, dictionary};

use crate::document::Document;
use crate::file::Version;

pub(crate) struct Profile<'a> {
    bytes: &'a [u8],
    pub components: u8,
}

impl<'a> Profile<'a> {
    /// `None` unless it describes the grey, RGB, CMYK or Lab colours of a device or a colour space.
    pub fn read(bytes: &'a [u8]) -> Option<Self> {
        let header = bytes.get(..132).filter(|header| &header[36..40] == b"acsp" && header[8] < 5)?;
        let components = match &header[16..20] {
            b"GRAY" => 1,
            b"RGB " | b"Lab " => 3,
            b"CMYK" => 4,
            _ => return None,
        };
        matches!(&header[12..16], b"scnr" | b"mntr" | b"prtr" | b"spac").then_some(Self { bytes, components })
    }

    pub fn is_of_printer(&self) -> bool {
        &self.bytes[12..16] == b"prtr"
    }

    pub fn is_of_monitor(&self) -> bool {
        &self.bytes[12..16] == b"mntr"
    }

    /// The name that a profile of version 2 gives itself.
    pub fn description(&self) -> Option<String> {
        let number = |at: usize| Some(u32::from_be_bytes(*self.bytes.get(at..)?.first_chunk()?) as usize);
        let entry = self.bytes[132..].chunks(12).take(number(128)?).position(|entry| entry.starts_with(b"desc"))?;
        let text = self.bytes.get(number(136 + 12 * entry)?..)?.strip_prefix(b"desc")?.get(8..)?;
        Some(String::from_utf8_lossy(text.split(|&byte| byte == 0).next()?).into())
    }

    /// Images that have the same profile share it.
    pub fn embed(&self, document: &mut Document) -> ObjectId {
        if let Some(&id) = document.profiles.get(self.bytes) {
            return id;
        }
        let id = document.add_stream(dictionary! { "N" => self.components }, self.bytes);
        document.profiles.insert(self.bytes.into(), id);
        id
    }

    /// The colour space for an image, unless the profile is for other colours or is newer than the file may hold.
    pub(super) fn space(bytes: &[u8], components: u8, document: &mut Document) -> Option<Object> {
        let profile = Profile::read(bytes).filter(|profile| profile.components == components)?;
        let newest = match document.format.version {
            Version(1, ..=3) => [2, 0x10],
            Version(1, 4) => [2, 0x20],
            Version(1, 5 | 6) => [4, 0x00],
            _ => [4, 0x20],
        };
        (bytes[8..10] <= newest[..]).then(|| vec!["ICCBased".into(), profile.embed(document).into()].into())
    }
}
