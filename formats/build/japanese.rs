//! Assembles pTeX's JFM and VF files from `tables/japanese-metrics.txt`.
//!
//! Dimensions are in 2⁻²⁰ of the size, and a `SET` is hexadecimal, such as `2121-2123,214A`. Blank lines part the
//! sections. Each describes one design, and ends with the fonts that have it. A section of metrics is:
//!
//! | Line | Says |
//! |---|---|
//! | `metrics DIRECTION` | `yoko` or `tate` |
//! | `parameters VALUE...` | the `\fontdimen`s |
//! | `class NUMBER WIDTH HEIGHT DEPTH ITALIC [SET]` | the box of a class, and its characters |
//! | `after NUMBER AMOUNT=SET...` | the kern, or the glue `WIDTH/STRETCH/SHRINK`, between it and other classes |
//! | `font NAME CHECKSUM DESIGN-SIZE` | a JFM file |
//!
//! A virtual font draws each character as its first font does, unless a line places it:
//!
//! | Line | Says |
//! |---|---|
//! | `virtual NUMBER=SIZE...` | the numbers and sizes of the fonts that it uses |
//! | `place SET STEP...` | `right=` and `down=` move, `font=` selects, `glyph=` substitutes, and `turned=` substitutes upside down |
//! | `font NAME FONT...` | a VF file, with the names of those fonts |

use crate::Result;
use crate::metrics::{Word, intern};

type File = (String, Vec<u8>);

/// The name and the bytes of every file in the table.
pub fn assemble(table: &str) -> Result<Vec<File>> {
    let lines: Vec<Vec<&str>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    let mut files = Vec::new();
    for section in lines.split(Vec::is_empty).skip(1) {
        match section.split_first().map(|(first, rest)| (&first[..], rest)) {
            Some((["metrics", direction], lines)) => files.extend(metric_files(direction, lines)?),
            Some((["virtual", sizes @ ..], lines)) => files.extend(virtual_files(sizes, lines)?),
            _ => return Err(format!("unknown section {:?}", section.first()).into()),
        }
    }
    Ok(files)
}

fn members(set: &str) -> Result<Vec<u32>> {
    let mut members = Vec::new();
    for run in set.split(',') {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        members.extend(u32::from_str_radix(first, 16)?..=u32::from_str_radix(last, 16)?);
    }
    Ok(members)
}

fn word(number: &str) -> Result<Word> {
    Ok((number.parse::<i64>()? as u32).to_be_bytes())
}

fn pair(field: &str) -> Result<(&str, &str)> {
    Ok(field.split_once('=').ok_or_else(|| format!("{field} has no ="))?)
}

/// The tables of a JFM file.
#[derive(Default)]
struct Jfm {
    members: Vec<(u32, u8)>,
    classes: Vec<Word>,
    /// Without the zero with which each starts in the file.
    dimensions: [Vec<Word>; 4],
    steps: Vec<Word>,
    kerns: Vec<Word>,
    glue: Vec<[Word; 3]>,
    parameters: Vec<Word>,
}

fn metric_files(direction: &str, lines: &[Vec<&str>]) -> Result<Vec<File>> {
    let (mut jfm, mut files) = (Jfm::default(), Vec::new());
    for line in lines {
        match line[..] {
            ["parameters", ref values @ ..] => {
                jfm.parameters = values.iter().copied().map(word).collect::<Result<_>>()?
            }
            ["class", number, width, height, depth, italic, ref sets @ ..] => {
                jfm.add_class(number.parse()?, [width, height, depth, italic], sets)?;
            }
            ["after", number, ref fields @ ..] => jfm.add_program(number.parse()?, fields)?,
            ["font", name, checksum, design_size] => {
                files.push((format!("{name}.tfm"), jfm.to_bytes(direction, [word(checksum)?, word(design_size)?])));
            }
            _ => return Err(format!("unknown line {line:?}").into()),
        }
    }
    Ok(files)
}

impl Jfm {
    fn add_class(&mut self, number: u8, dimensions: [&str; 4], sets: &[&str]) -> Result<()> {
        let mut indices = [0; 4];
        for (part, limit) in [255, 15, 15, 63].into_iter().enumerate() {
            indices[part] = 1 + intern(&mut self.dimensions[part], word(dimensions[part])?, limit)?;
        }
        let [width, height, depth, italic] = indices;
        self.classes.push([width, height << 4 | depth, italic << 2, 0]);
        for set in sets {
            self.members.extend(members(set)?.into_iter().map(|code| (code, number)));
        }
        self.members.sort_unstable();
        Ok(())
    }

    fn add_program(&mut self, class: usize, fields: &[&str]) -> Result<()> {
        let [.., tag, start] = self.classes.get_mut(class).ok_or("a program has no class")?;
        (*tag, *start) = (*tag | 1, self.steps.len().try_into()?);
        for field in fields {
            let (amount, rights) = pair(field)?;
            let [operation, operand] = match amount.split('/').map(word).collect::<Result<Vec<_>>>()?[..] {
                [kern] => [128, intern(&mut self.kerns, kern, 256)?],
                [width, stretch, shrink] => [0, intern(&mut self.glue, [width, stretch, shrink], 256)?],
                _ => return Err(format!("{amount} is neither a kern nor glue").into()),
            };
            for right in members(rights)? {
                self.steps.push([0, right.try_into()?, operation, operand]);
            }
        }
        self.steps.last_mut().ok_or("a program is empty")?[0] = 128;
        Ok(())
    }

    fn to_bytes(&self, direction: &str, header: [Word; 2]) -> Vec<u8> {
        let member = |&(code, class): &(u32, u8)| {
            let [_, high, middle, low] = code.to_be_bytes();
            [middle, low, high, class]
        };
        let members: Vec<Word> = [(0, 0)].iter().chain(&self.members).map(member).collect();
        let [widths, heights, depths, italics] = self.dimensions.each_ref().map(|rest| [&[[0; 4]], &rest[..]].concat());
        let tables: [&[Word]; 8] = [
            &widths,
            &heights,
            &depths,
            &italics,
            &self.steps,
            &self.kerns,
            self.glue.as_flattened(),
            &self.parameters,
        ];
        let words = [&header[..], &members, &self.classes, &tables.concat()].concat();
        let identifier = if direction == "tate" { 9 } else { 11 };
        let counts = [identifier, members.len(), 7 + words.len(), header.len(), 0, self.classes.len() - 1];
        let counts = counts.into_iter().chain(tables.map(<[Word]>::len));
        counts.flat_map(|count| (count as u16).to_be_bytes()).chain(words.into_iter().flatten()).collect()
    }
}

const SET4: u8 = 131;
const RIGHT4: u8 = 146;
const DOWN4: u8 = 160;
const FONT4: u8 = 238;
const SPECIAL1: u8 = 239;
const LONG_PACKET: u8 = 242;
const DEFINE_FONT4: u8 = 246;
const POSTAMBLE: u8 = 248;
/// With no comment.
const PREAMBLE: [u8; 3] = [247, 202, 0];
/// No checksum, and a design size of ten points.
const HEADER: [Word; 2] = [[0; 4], (10u32 << 20).to_be_bytes()];

fn virtual_files(sizes: &[&str], lines: &[Vec<&str>]) -> Result<Vec<File>> {
    let (mut packets, mut files) = (Vec::new(), Vec::new());
    for line in lines {
        match line[..] {
            ["place", set, ref steps @ ..] => {
                for code in members(set)? {
                    let packet = packet(code, steps)?;
                    // Widths are the JFM's business.
                    packets.push(LONG_PACKET);
                    packets.extend([packet.len() as u32, code, 0].map(u32::to_be_bytes).as_flattened());
                    packets.extend(packet);
                }
            }
            ["font", name, ref fonts @ ..] => {
                let mut bytes = [&PREAMBLE, HEADER.as_flattened()].concat();
                for (font, size) in fonts.iter().zip(sizes) {
                    let (number, size) = pair(size)?;
                    bytes.push(DEFINE_FONT4);
                    bytes.extend([word(number)?, HEADER[0], word(size)?, HEADER[1]].as_flattened());
                    bytes.extend([0, font.len().try_into()?].into_iter().chain(font.bytes()));
                }
                files.push((format!("{name}.vf"), [&bytes[..], &packets, &[POSTAMBLE]].concat()));
            }
            _ => return Err(format!("unknown line {line:?}").into()),
        }
    }
    Ok(files)
}

fn packet(code: u32, steps: &[&str]) -> Result<Vec<u8>> {
    let command = |opcode: u8, operand: Word| [&[opcode][..], &operand].concat();
    let special = |text: &str| [&[SPECIAL1, text.len() as u8], text.as_bytes()].concat();
    let (mut moves, mut glyph) = (Vec::new(), command(SET4, code.to_be_bytes()));
    for step in steps {
        let (keyword, value) = pair(step)?;
        let with_value = |opcode| word(value).map(|operand| command(opcode, operand));
        match keyword {
            "right" => moves.extend(with_value(RIGHT4)?),
            "down" => moves.extend(with_value(DOWN4)?),
            "font" => moves.extend(with_value(FONT4)?),
            "glyph" => glyph = with_value(SET4)?,
            "turned" => glyph = [special("pdf:btrans rotate 180"), with_value(SET4)?, special("pdf:etrans")].concat(),
            _ => return Err(format!("unknown step {step}").into()),
        }
    }
    Ok([moves, glyph].concat())
}
