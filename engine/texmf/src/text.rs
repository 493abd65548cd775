//! Telling the encoding of a text file that does not declare one.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

/// The encoding of Japanese text. The bytes need not be valid in it.
pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    unmarked_utf16(bytes).or_else(|| legacy_encoding(bytes)).unwrap_or_else(|| {
        // What is valid in none is damaged, and is taken for the encoding in which it is least so.
        let damage = |encoding: &&'static Encoding| encoding.decode(bytes).0.matches('\u{FFFD}').count();
        [UTF_8, SHIFT_JIS, EUC_JP].into_iter().min_by_key(damage).unwrap_or(UTF_8)
    })
}

/// Shift_JIS, EUC-JP or ISO-2022-JP, if the bytes are valid in one of them and are not simply UTF-8.
pub fn legacy_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let fits =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    if fits(UTF_8) {
        return (bytes.contains(&0x1B) && fits(ISO_2022_JP)).then_some(ISO_2022_JP);
    }
    match (fits(SHIFT_JIS), fits(EUC_JP)) {
        (true, true) => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            Some(if detector.guess(Some(b"jp"), Utf8Detection::Deny) == EUC_JP { EUC_JP } else { SHIFT_JIS })
        }
        (true, false) => Some(SHIFT_JIS),
        (false, true) => Some(EUC_JP),
        (false, false) => None,
    }
}

/// No other encoding has zero bytes, and the ends of its lines show the order of the bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let count = |unit: [u8; 2]| bytes.as_chunks::<2>().0.iter().filter(|&&found| found == unit).count();
    let (little, big) = (count([b'\n', 0]) + count([b'\r', 0]), count([0, b'\n']) + count([0, b'\r']));
    (little + big > 0 && bytes.len().is_multiple_of(2)).then_some(if little >= big { UTF_16LE } else { UTF_16BE })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "番号,宛先\n1,株式会社みほん\n";

    #[test]
    fn japanese_encodings_are_told_apart() {
        for encoding in [UTF_8, SHIFT_JIS, EUC_JP, ISO_2022_JP] {
            assert_eq!(encoding_of(&encoding.encode(TEXT).0), encoding);
        }
        assert_eq!(encoding_of(&Vec::from_iter(TEXT.encode_utf16().flat_map(u16::to_le_bytes))), UTF_16LE);
        assert_eq!(encoding_of(&Vec::from_iter(TEXT.encode_utf16().flat_map(u16::to_be_bytes))), UTF_16BE);
    }

    #[test]
    fn damaged_text_keeps_its_encoding() {
        assert_eq!(encoding_of(&[TEXT.as_bytes(), b"\xFF"].concat()), UTF_8);
        assert_eq!(encoding_of(&[&SHIFT_JIS.encode(TEXT).0[..], b"\xFF"].concat()), SHIFT_JIS);
    }
}
