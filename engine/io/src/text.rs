//! Turning the bytes of a text file into text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use encoding_rs::{EUC_JP, Encoding, ISO_2022_JP, SHIFT_JIS, UTF_8};

/// What a file is taken to be written in, before its bytes are seen.
#[derive(Clone, Copy)]
pub enum Language {
    Japanese,
    /// TeX's own sources are often in Latin-1.
    Any,
}

/// By the byte order mark, or else the detector's guess. The bytes need not be valid in it.
pub fn encoding_of(bytes: &[u8], language: Language) -> &'static Encoding {
    /// The detector is slow, so it gets only this much, from the first byte that could tell it anything.
    const SAMPLE: usize = 1 << 14;
    let start = Encoding::iso_2022_jp_ascii_valid_up_to(bytes).saturating_sub(2);
    Encoding::for_bom(bytes).map(|(marked, _)| marked).unwrap_or_else(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
        detector.feed(&bytes[start..bytes.len().min(start + SAMPLE)], false);
        detector.guess(matches!(language, Language::Japanese).then_some(b"jp"), Utf8Detection::Allow)
    })
}

/// Byte 0x5C is always a backslash. The flag says whether the bytes were valid.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> (String, bool) {
    let mut bytes = Cow::Borrowed(bytes);
    if encoding == ISO_2022_JP {
        // JIS-Roman would make it a yen sign.
        for at in Vec::from_iter(memchr::memmem::find_iter(&bytes, b"\x1B(J")) {
            bytes.to_mut()[at + 2] = b'B';
        }
    }
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes);
    (text.into_owned(), !has_errors)
}

/// The encoding of a TeX or Lua source, if that is Unicode's or a Japanese one. `None` for ASCII, too.
pub fn encoding_of_source(bytes: &[u8]) -> Option<&'static Encoding> {
    if memchr::memchr(0x1B, bytes).is_none() && Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        // The detector would say the same, at a hundredth of the speed.
        return (!bytes.is_ascii()).then_some(UTF_8);
    }
    let encoding = encoding_of(bytes, Language::Any);
    [UTF_8, SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&encoding.output_encoding()).then_some(encoding)
}

/// A source in UTF-8, if it is in another encoding that can be told. Otherwise it stays as it is.
pub fn to_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    to_utf8_expecting(bytes, UTF_8)
}

/// As [`to_utf8`], with the encoding of a text that does not show its own.
pub fn to_utf8_expecting<'a>(bytes: &'a [u8], expected: &'static Encoding) -> Cow<'a, [u8]> {
    match encoding_of_source(bytes).unwrap_or(expected) {
        encoding if encoding == UTF_8 => bytes.into(),
        encoding => decode(bytes, encoding).0.into_bytes().into(),
    }
}

pub fn from_utf8(utf8: Vec<u8>, encoding: &'static Encoding) -> Vec<u8> {
    if encoding == UTF_8 { utf8 } else { encoding.encode(&String::from_utf8_lossy(&utf8)).0.into_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn japanese_encodings_are_told_apart() {
        for encoding in [UTF_8, SHIFT_JIS, EUC_JP, ISO_2022_JP] {
            let [table, source] = ["氏名\n林\n", "\\def\\name{予定表のソフト}\n"].map(|text| encoding.encode(text).0);
            assert_eq!(
                (encoding_of(&table, Language::Japanese), encoding_of_source(&source)),
                (encoding, Some(encoding))
            );
        }
    }

    #[test]
    fn other_languages_are_not_taken_for_japanese() {
        for (encoding, text) in [
            (encoding_rs::WINDOWS_1252, "Größe, Müller, informação, élève"),
            (encoding_rs::WINDOWS_1252, "Don’t say “never”, René."),
            (encoding_rs::WINDOWS_1252, "ÉTÉ À ZÜRICH"),
            (encoding_rs::WINDOWS_1251, "Это русский текст для проверки"),
            (encoding_rs::GBK, "这是一个用于测试的中文句子，它没有任何日文假名，应该不会被误认。"),
            (encoding_rs::EUC_KR, "이것은 시험을 위한 한국어 문장이며 일본어로 읽으면 안 됩니다."),
        ] {
            assert_eq!(encoding_of_source(&encoding.encode(text).0), None, "{text}");
        }
    }

    #[test]
    fn jis_roman_has_a_backslash() {
        assert_eq!(*to_utf8(b"\x1B$BI=\x1B(J\\par~"), *"表\\par~".as_bytes());
    }
}
