//! Telling the encoding of a text file that does not declare one.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, UTF_16BE, UTF_16LE};
pub use encoding_rs::{EUC_JP, Encoding, ISO_2022_JP, SHIFT_JIS, UTF_8};

const ESCAPE: u8 = 0x1B;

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
        return (bytes.contains(&ESCAPE) && fits(ISO_2022_JP)).then_some(ISO_2022_JP);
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

/// The encoding of a TeX source that has Japanese text. `None` for ASCII, Western text and binary data, which a document
/// may mean to be read byte by byte. Where the bytes leave a doubt, `usual` is preferred.
pub fn encoding_of_source(bytes: &[u8], usual: &'static Encoding) -> Option<&'static Encoding> {
    const SAMPLE: usize = 1 << 16;
    let valid = Encoding::utf8_valid_up_to(bytes);
    if valid == bytes.len() {
        let is_shifted =
            memchr::memchr_iter(ESCAPE, bytes).any(|at| matches!(bytes[at + 1..], [b'$', b'@' | b'B', ..]));
        let has_kanji = || bytes.iter().any(|byte| (0xE3..=0xE9).contains(byte));
        return if is_shifted && bytes.is_ascii() { Some(ISO_2022_JP) } else { has_kanji().then_some(UTF_8) };
    }
    let line_start = memchr::memrchr2(b'\n', b'\r', &bytes[..valid]).map_or(0, |end| end + 1);
    let start = Encoding::ascii_valid_up_to(bytes).max(line_start.saturating_sub(SAMPLE)).saturating_sub(1);
    let sample = &bytes[start..bytes.len().min(valid + SAMPLE)];
    if sample.contains(&0) {
        return None;
    }
    // Of equals, `max_by_key` takes the last.
    let candidates = [EUC_JP, SHIFT_JIS, UTF_8, usual].into_iter().filter(|&encoding| encoding != ISO_2022_JP);
    let (encoding, evidence) = candidates
        .map(|encoding| (encoding, Evidence::of(&encoding.decode_without_bom_handling(sample).0)))
        .max_by_key(|(_, evidence)| evidence.weight)?;
    let is_foreign = || encoding != UTF_8 && evidence.kana == 0 && is_chinese_or_korean(sample);
    (evidence.weight > 0 && !is_foreign()).then_some(encoding)
}

/// How much like Japanese some decoded text is.
#[derive(Default)]
struct Evidence {
    weight: isize,
    kana: usize,
}

impl Evidence {
    fn of(text: &str) -> Self {
        let characters: Vec<char> = [' '].into_iter().chain(text.chars()).chain([' ']).collect();
        let mut evidence = Self::default();
        for &[before, character, after] in characters.array_windows() {
            let is_alone = before.is_ascii() && after.is_ascii();
            evidence.weight += match character {
                '\0'..='\x7F' => 0,
                char::REPLACEMENT_CHARACTER => -2,
                'ぁ'..='ヶ' => {
                    evidence.kana += 1;
                    3
                }
                '「'..='』' => 2,
                // An accented letter or a curly quote, with the letter after it, is often a kanji in Shift_JIS.
                _ if is_alone && (before.is_ascii_alphabetic() || after.is_ascii_alphabetic()) => -1,
                _ if is_common(character) => 2,
                _ => -1,
            };
        }
        evidence
    }
}

/// Whether it is among JIS X 0208's signs and first-level kanji.
fn is_common(character: char) -> bool {
    matches!(*EUC_JP.encode(character.encode_utf8(&mut [0; 4])).0, [0xA1..=0xA3 | 0xAD | 0xB0..=0xCF, _])
}

/// Their encodings use the same bytes as EUC-JP. A few words are too little to tell by.
fn is_chinese_or_korean(bytes: &[u8]) -> bool {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    bytes.iter().filter(|byte| !byte.is_ascii()).count() > 40 && [GBK, BIG5, EUC_KR].contains(&guess)
}

/// Text in one of the Japanese encodings, and whether it is valid. Byte 0x5C is always a backslash.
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

/// The text of a file that starts with the byte order mark of UTF-16.
pub fn decode_marked_utf16(bytes: &[u8]) -> Option<String> {
    let (encoding, _) = Encoding::for_bom(bytes).filter(|&(encoding, _)| encoding != UTF_8)?;
    Some(encoding.decode(bytes).0.into_owned())
}

/// A source in UTF-8, if it is in another encoding that can be told. Otherwise it stays as it is.
pub fn to_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    let legacy = || encoding_of_source(bytes, UTF_8).filter(|&encoding| encoding != UTF_8);
    let text = decode_marked_utf16(bytes).or_else(|| Some(decode(bytes, legacy()?).0));
    text.map_or(bytes.into(), |text| text.into_bytes().into())
}

/// What a name may mean that pTeX has written in EUC-JP, but for the characters outside JIS X 0208, which stay UTF-8.
pub fn readings_of_mixture(bytes: &[u8]) -> Vec<String> {
    const MOST_STEPS: usize = 10_000;
    let (mut readings, mut pending) = (Vec::new(), vec![(String::new(), bytes)]);
    for _ in 0..MOST_STEPS {
        let Some((read, rest)) = pending.pop() else { break };
        let as_utf8 = rest[..rest.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        pending.extend(as_utf8.map(|character| (format!("{read}{character}"), &rest[character.len_utf8()..])));
        if let [0xA1..=0xFE, 0xA1..=0xFE, after @ ..] = rest
            && let Some(character) = EUC_JP.decode_without_bom_handling_and_without_replacement(&rest[..2])
        {
            pending.push((read + &character, after));
        } else if rest.is_empty() {
            readings.push(read);
        }
    }
    readings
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
    fn a_source_needs_only_one_word_of_japanese() {
        for encoding in [UTF_8, SHIFT_JIS, EUC_JP, ISO_2022_JP] {
            for word in
                ["表", "林", "あ", "請求書", "山田太郎", "渡邊商會の①", "ソ", "ｶﾅの表", "第1章", "「a」", "TeXの本"]
            {
                let source = format!("\\def\\name{{{word}}}\n");
                // That word in EUC-JP is also valid UTF-8, which always prevails.
                let expected = ((word, encoding) != ("表", EUC_JP)).then_some(encoding);
                assert_eq!(encoding_of_source(&encoding.encode(&source).0, UTF_8), expected, "{word}");
            }
        }
    }

    #[test]
    fn other_languages_are_not_taken_for_japanese() {
        for (encoding, text) in [
            (encoding_rs::WINDOWS_1252, "Größe, Müller, informação, élève"),
            (encoding_rs::WINDOWS_1252, "Don’t say “never”, René."),
            (encoding_rs::WINDOWS_1252, "ÉTÉ À ZÜRICH"),
            (encoding_rs::WINDOWS_1251, "Это русский текст для проверки"),
            (GBK, "这是一个用于测试的中文句子，它没有任何日文假名，应该不会被误认。"),
            (EUC_KR, "이것은 시험을 위한 한국어 문장이며 일본어로 읽으면 안 됩니다."),
        ] {
            assert_eq!(encoding_of_source(&encoding.encode(text).0, UTF_8), None, "{text}");
        }
    }

    #[test]
    fn a_damaged_source_keeps_its_encoding() {
        for encoding in [UTF_8, SHIFT_JIS, EUC_JP] {
            assert_eq!(encoding_of_source(&[&encoding.encode(TEXT).0[..], b"\xFF"].concat(), UTF_8), Some(encoding));
        }
    }

    #[test]
    fn jis_roman_has_a_backslash() {
        assert_eq!(*to_utf8(b"\x1B$BI=\x1B(J\\par~"), *"表\\par~".as_bytes());
    }

    #[test]
    fn damaged_text_keeps_its_encoding() {
        assert_eq!(encoding_of(&[TEXT.as_bytes(), b"\xFF"].concat()), UTF_8);
        assert_eq!(encoding_of(&[&SHIFT_JIS.encode(TEXT).0[..], b"\xFF"].concat()), SHIFT_JIS);
    }
}
