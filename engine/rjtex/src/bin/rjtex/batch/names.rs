//! The names of a batch's files.

use std::collections::HashMap;
use std::str::FromStr;

use rjtex::batch::{Record, Records};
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
                    (column, after) => (Piece::Column(column.trim().nfc().collect()), after),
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

    /// Makes sure that its columns exist, and that no two records get one name, on any file system.
    pub fn check(&self, data: &Records, records: &[Record]) -> Result<(), Failure> {
        for piece in self.0.iter().flatten() {
            if let Piece::Column(column) = piece {
                data.check_column(column).map_err(|error| format!("--name: {error}"))?;
            }
        }
        let mut rows = HashMap::new();
        for (name, row) in records.iter().filter_map(|&record| Some((self.name(record).ok()?, record.row()))) {
            if let Some(earlier) = rows.insert(name.to_lowercase().into_boxed_str(), row) {
                let advice = "add a column or {#} to --name, or join the rows with --group-by";
                return Err(format!("rows {earlier} and {row} both have the name `{name}'; {advice}").into());
            }
        }
        Ok(())
    }

    /// The path below the output folder, without a suffix.
    pub fn name(&self, record: Record) -> Result<String, String> {
        if let Some(fault) = record.fault() {
            return Err(fault.into());
        }
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Column(column) => record.get(column).unwrap_or_default(),
            Piece::Row => record.row().to_string(),
        };
        let part = |pieces: &Vec<Piece>| match harmless(&pieces.iter().map(text).collect::<String>()) {
            name if name.is_empty() => Err("The name of this record's file is empty".to_owned()),
            name if name.len() > LONGEST_NAME => Err(format!("The name of this record's file is too long: {name}")),
            name => Ok(name),
        };
        Ok(self.0.iter().map(part).collect::<Result<Vec<_>, _>>()?.join("/"))
    }
}

/// One name that is neither a path, nor hidden, nor refused by Windows.
fn harmless(name: &str) -> String {
    let is_barred = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    let mut name: String = name.trim().nfc().map(|letter| if is_barred(letter) { '_' } else { letter }).collect();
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
