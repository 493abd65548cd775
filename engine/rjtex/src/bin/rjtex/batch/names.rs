//! The names of a batch's files.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::str::FromStr;

use rjtex::batch::{Record, Records, composed};
use unicode_normalization::UnicodeNormalization;

use crate::Failure;

/// In bytes. Most file systems allow 255.
const LONGEST_NAME: usize = 240;

#[derive(Clone)]
enum Piece {
    Text(String),
    Column(String),
    Row,
}

/// A name with `{column}` in it, or `{#}` for the row's number. Its own slashes make folders.
#[derive(Clone)]
pub struct Pattern(Vec<Vec<Piece>>);

impl FromStr for Pattern {
    type Err = &'static str;

    fn from_str(pattern: &str) -> Result<Self, Self::Err> {
        let mut rest = pattern.strip_suffix(".pdf").unwrap_or(pattern);
        let mut parts = vec![Vec::new()];
        while let Some(first) = rest.chars().next() {
            let piece;
            (piece, rest) = match first {
                '/' => {
                    parts.push(Vec::new());
                    rest = &rest[1..];
                    continue;
                }
                '{' => match rest[1..].split_once('}').ok_or("a `{' is not closed")? {
                    ("#", after) => (Piece::Row, after),
                    (column, after) => (Piece::Column(composed(column.trim())), after),
                },
                _ => {
                    let (text, after) = rest.split_at(rest.find(['/', '{']).unwrap_or(rest.len()));
                    (Piece::Text(text.into()), after)
                }
            };
            parts.last_mut().into_iter().for_each(|part| part.push(piece.clone()));
        }
        if parts.iter().any(|part| is_only_dots(part)) {
            Err("a name must lie inside the output folder")
        } else {
            Ok(Self(parts))
        }
    }
}

fn is_only_dots(part: &[Piece]) -> bool {
    part.iter().all(|piece| matches!(piece, Piece::Text(text) if text.chars().all(|letter| letter == '.')))
}

impl Pattern {
    pub fn of_column(column: Option<&str>) -> Self {
        Self(vec![vec![column.map_or(Piece::Row, |column| Piece::Column(column.into()))]])
    }

    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .flatten()
            .filter_map(|piece| if let Piece::Column(column) = piece { Some(&**column) } else { None })
    }

    pub fn check_columns(&self, data: &Records, option: &str) -> Result<(), Failure> {
        Ok(self
            .columns()
            .try_for_each(|column| data.check_column(column))
            .map_err(|error| format!("{option}: {error}"))?)
    }

    /// Makes sure that no two records get one name, on any file system.
    pub fn check_uniqueness(&self, records: &[Record]) -> Result<(), Failure> {
        let names = || records.iter().filter_map(|&record| Some((self.name(record).ok()?, record.row())));
        let plain = |name: &str| name.to_lowercase().nfc().collect::<String>();
        // Only the names whose hashes meet are kept.
        let hasher = RandomState::new();
        let mut hashes = Vec::from_iter(names().map(|(name, _)| hasher.hash_one(plain(&name))));
        hashes.sort_unstable();
        let twice = Vec::from_iter(hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
        let mut rows = HashMap::new();
        for (name, row) in names().take_while(|_| !twice.is_empty()) {
            if twice.binary_search(&hasher.hash_one(plain(&name))).is_ok()
                && let Some(earlier) = rows.insert(plain(&name), row)
            {
                let advice = "add a column or {#} to --name, or join the rows with --group-by";
                return Err(format!("rows {earlier} and {row} both have the name `{name}'; {advice}").into());
            }
        }
        Ok(())
    }

    /// With the values as they are.
    pub fn text(&self, record: Record) -> Result<String, String> {
        Ok(self.0.iter().map(|pieces| filled(pieces, record)).collect::<Result<Vec<_>, _>>()?.join("/"))
    }

    /// The path below the output folder, without a suffix.
    pub fn name(&self, record: Record) -> Result<String, String> {
        let part = |pieces: &Vec<Piece>| match harmless(&filled(pieces, record)?) {
            name if name.is_empty() => Err("The name of this record's file is empty".to_owned()),
            name if name.len() > LONGEST_NAME => Err(format!("The name of this record's file is too long: {name}")),
            name => Ok(name),
        };
        Ok(self.0.iter().map(part).collect::<Result<Vec<_>, _>>()?.join("/"))
    }
}

fn filled(pieces: &[Piece], record: Record) -> Result<String, String> {
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => Ok(text.clone()),
        Piece::Column(column) => record.key(column),
        Piece::Row => Ok(record.row().to_string()),
    };
    pieces.iter().map(text).collect()
}

/// One name that is neither a path, nor hidden, nor refused by Windows.
fn harmless(name: &str) -> String {
    let is_barred = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    let mut name: String =
        composed(name.trim()).chars().map(|letter| if is_barred(letter) { '_' } else { letter }).collect();
    if name.starts_with('.') {
        name.replace_range(..1, "_");
    }
    if name.ends_with('.') {
        name.replace_range(name.len() - 1.., "_");
    }
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9']
    );
    if is_device { format!("_{name}") } else { name }
}
