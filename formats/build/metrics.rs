//! Assembles TFM files from `tables/metrics.txt`.
//!
//! Dimensions are in 2⁻²⁰ of the design size, and `CODES` is a set of characters such as `1-3,7`. A font is:
//!
//! | Line | Says |
//! |---|---|
//! | `font NAME CHECKSUM DESIGN-SIZE` | a new font begins |
//! | `parameters VALUE...` | its `\fontdimen`s |
//! | `width VALUE=CODES...` | which characters exist, and their widths |
//! | `height`, `depth`, `italic`, likewise | the other dimensions, where they are not zero |
//! | `ligatures CODES RESULT=CODES...` | what one of the first codes and one of the second become |
//! | `kerns CODES VALUE=CODES...` | the kern between them |
//! | `larger CODE=CODES...` | the next size of a character |
//! | `pieces CODE TOP MIDDLE BOTTOM REPEATED` | how to build it to any size; 0 is an absent piece |

use std::collections::BTreeMap;

use crate::Result;

pub type Word = [u8; 4];

#[derive(Default)]
struct Font {
    header: Vec<Word>,
    parameters: Vec<Word>,
    characters: BTreeMap<u8, Character>,
}

#[derive(Default)]
struct Character {
    /// Width, height, depth and italic correction.
    dimensions: [i32; 4],
    program: Vec<Step>,
    larger: Option<u8>,
    pieces: Option<Word>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Ligature { right: u8, result: u8 },
    Kern { right: u8, amount: i32 },
}

/// The name and the TFM file of every font in the table.
pub fn assemble(table: &str) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for section in table.split("\nfont ").skip(1) {
        let (name, description) = section.split_once(' ').ok_or("a font has no header")?;
        let bytes = Font::parse(description).and_then(|font| font.to_tfm());
        files.push((format!("{name}.tfm"), bytes.map_err(|error| format!("metrics of {name}: {error}"))?));
    }
    Ok(files)
}

fn codes(set: &str) -> Result<Vec<u8>> {
    let mut codes = Vec::new();
    for run in set.split(',') {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        codes.extend(first.parse::<u8>()?..=last.parse()?);
    }
    Ok(codes)
}

/// Each code of the fields `VALUE=CODES`, with its value.
fn values(fields: &[&str]) -> Result<Vec<(u8, i32)>> {
    let mut values = Vec::new();
    for field in fields {
        let (value, set) = field.split_once('=').ok_or("a value has no codes")?;
        let value = value.parse()?;
        values.extend(codes(set)?.into_iter().map(|code| (code, value)));
    }
    Ok(values)
}

/// The place of an item in a table, to which it is added if it is new.
pub fn intern<T: PartialEq>(table: &mut Vec<T>, item: T, limit: usize) -> Result<u8> {
    let index = table.iter().position(|other| *other == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    });
    if index < limit { Ok(index as u8) } else { Err("too many different values for a TFM file".into()) }
}

impl Font {
    fn parse(description: &str) -> Result<Self> {
        let mut lines = description.lines().filter(|line| !line.is_empty());
        let mut font = Self::default();
        for field in lines.next().unwrap_or_default().split(' ') {
            font.header.push(field.parse::<u32>()?.to_be_bytes());
        }
        for line in lines {
            font.add(&line.split(' ').collect::<Vec<_>>())?;
        }
        Ok(font)
    }

    fn character(&mut self, code: u8) -> &mut Character {
        self.characters.entry(code).or_default()
    }

    fn add(&mut self, line: &[&str]) -> Result<()> {
        match *line {
            ["parameters", ref fields @ ..] => {
                for field in fields {
                    self.parameters.push(field.parse::<i32>()?.to_be_bytes());
                }
            }
            [keyword @ ("ligatures" | "kerns"), lefts, ref fields @ ..] => {
                for (right, value) in values(fields)? {
                    let step = match keyword {
                        "kerns" => Step::Kern { right, amount: value },
                        _ => Step::Ligature { right, result: value.try_into()? },
                    };
                    codes(lefts)?.into_iter().for_each(|left| self.character(left).program.push(step));
                }
            }
            ["larger", ref fields @ ..] => {
                for (code, larger) in values(fields)? {
                    self.character(code).larger = Some(larger.try_into()?);
                }
            }
            ["pieces", code, top, middle, bottom, repeated] => {
                let pieces = [top.parse()?, middle.parse()?, bottom.parse()?, repeated.parse()?];
                self.character(code.parse()?).pieces = Some(pieces);
            }
            [keyword, ref fields @ ..] => {
                let index = ["width", "height", "depth", "italic"].iter().position(|name| *name == keyword);
                let index = index.ok_or_else(|| format!("unknown keyword {keyword}"))?;
                for (code, value) in values(fields)? {
                    self.character(code).dimensions[index] = value;
                }
            }
            [] => {}
        }
        Ok(())
    }

    fn to_tfm(&self) -> Result<Vec<u8>> {
        let (first, last) = self.characters.keys().min().zip(self.characters.keys().max()).ok_or("no characters")?;
        let mut tables = Tables::default();
        let info = (*first..=*last).map(|code| self.characters.get(&code).map_or(Ok([0; 4]), |c| tables.add(c)));
        let info = info.collect::<Result<Vec<Word>>>()?;

        let with_zero = |values: &Vec<Word>| [&[[0; 4]], &values[..]].concat();
        let [widths, heights, depths, italics] = tables.dimensions.each_ref().map(with_zero);
        let body =
            [&widths, &heights, &depths, &italics, &tables.steps, &tables.kerns, &tables.recipes, &self.parameters];
        let words: Vec<Word> = [&self.header, &info].into_iter().chain(body).flatten().copied().collect();
        let counts = [6 + words.len(), self.header.len(), usize::from(*first), usize::from(*last)];
        let counts = counts.into_iter().chain(body.map(Vec::len));
        Ok(counts.flat_map(|count| (count as u16).to_be_bytes()).chain(words.into_iter().flatten()).collect())
    }
}

/// The parts of a TFM file to which characters point.
#[derive(Default)]
struct Tables {
    /// Without the zero with which each starts in the file.
    dimensions: [Vec<Word>; 4],
    steps: Vec<Word>,
    program_starts: BTreeMap<Vec<Step>, u8>,
    kerns: Vec<Word>,
    recipes: Vec<Word>,
}

impl Tables {
    /// Returns the character's `char_info` word (§543).
    fn add(&mut self, character: &Character) -> Result<Word> {
        let mut indices = [0; 4];
        for (part, limit) in [255, 15, 15, 63].into_iter().enumerate() {
            let value = character.dimensions[part];
            // Width index 0 means that there is no such character, so a width of zero needs an entry.
            if value != 0 || part == 0 {
                indices[part] = 1 + intern(&mut self.dimensions[part], value.to_be_bytes(), limit)?;
            }
        }
        let (tag, remainder) = match character {
            Character { larger: Some(code), .. } => (2, *code),
            Character { pieces: Some(pieces), .. } => (3, intern(&mut self.recipes, *pieces, 256)?),
            Character { program, .. } if program.is_empty() => (0, 0),
            Character { program, .. } => (1, self.add_program(program)?),
        };
        let [width, height, depth, italic] = indices;
        Ok([width, height << 4 | depth, italic << 2 | tag, remainder])
    }

    fn add_program(&mut self, program: &[Step]) -> Result<u8> {
        if let Some(&start) = self.program_starts.get(program) {
            return Ok(start);
        }
        let start = self.steps.len().try_into()?;
        for (index, step) in program.iter().enumerate() {
            let stop = if index + 1 == program.len() { 128 } else { 0 };
            self.steps.push(match *step {
                Step::Ligature { right, result } => [stop, right, 0, result],
                Step::Kern { right, amount } => [stop, right, 128, intern(&mut self.kerns, amount.to_be_bytes(), 256)?],
            });
        }
        self.program_starts.insert(program.to_vec(), start);
        Ok(start)
    }
}
