//! Finds the damage in a JPEG file, which a viewer would show as half a picture.
//!
//! The format has no checksum. But the codes of a sequential scan must make up exactly the blocks that its frame
//! needs, so they are counted, which is far quicker than decoding them. Of a progressive file only the markers are read.

use super::{Segment, segments};

type Verdict<T = ()> = Result<T, &'static str>;

const CUT_SHORT: &str = "it ends too early";
const DAMAGED: &str = "its pixels are damaged";
const MALFORMED: &str = "its tables are damaged";

/// For each 16 bits that may come next, the length of the code that they begin with, and its symbol.
type Codes = Box<[[u8; 2]]>;

fn read_codes(segment: &mut &[u8]) -> Option<Codes> {
    let (mut codes, counts) = (Vec::with_capacity(1 << 16), segment.split_off(..16)?);
    for (length, &count) in (1..).zip(counts) {
        for &symbol in segment.split_off(..count.into())? {
            codes.resize(Some(codes.len() + (1 << (16 - length))).filter(|&end| end <= 1 << 16)?, [length, symbol]);
        }
    }
    codes.resize(1 << 16, [0; 2]);
    Some(codes.into())
}

/// The bytes of a scan between two restart markers.
struct Bits<'a> {
    rest: &'a [u8],
    /// The next `count` bits, from the highest. `count` is negative once more have been taken than there are.
    window: u64,
    count: i32,
}

impl Bits<'_> {
    /// Hot: passes a code and the bits of its value.
    #[inline]
    fn symbol(&mut self, codes: &Codes) -> Verdict<u8> {
        if (0..32).contains(&self.count) {
            while self.count <= 56
                && let Some(&byte) = self.rest.split_off_first()
            {
                (self.window, self.count) = (self.window | u64::from(byte) << (56 - self.count), self.count + 8);
                if byte == 0xFF {
                    self.rest.split_off_first();
                }
            }
        }
        let [length, symbol] = codes[(self.window >> 48) as usize];
        let taken = length + (symbol & 0xF);
        (self.window, self.count) = (self.window << taken, self.count - i32::from(taken));
        if length == 0 || self.count < 0 { Err(DAMAGED) } else { Ok(symbol) }
    }

    fn block(&mut self, [first, others]: [&Codes; 2]) -> Verdict {
        const END_OF_BLOCK: u8 = 0;
        self.symbol(first)?;
        let mut position = 1;
        while position < 64 {
            match self.symbol(others)? {
                END_OF_BLOCK => break,
                symbol => position += 1 + (symbol >> 4),
            }
        }
        if position > 64 { Err(DAMAGED) } else { Ok(()) }
    }
}

#[derive(Default)]
struct Checker<'a> {
    /// The height and the width, and each component's number, sampling and table.
    frame: Option<([usize; 2], &'a [[u8; 3]])>,
    is_progressive: bool,
    codes: [Option<Codes>; 8],
    has_quantization: bool,
    restart_interval: usize,
    /// The components that scans have had.
    seen: Vec<u8>,
}

pub(super) fn check(bytes: &[u8]) -> Verdict {
    let mut checker = Checker::default();
    for Segment { marker, mut data, coded } in segments(bytes) {
        match (marker, data) {
            (0xC0..=0xC2, &[_, h1, h0, w1, w0, _, ref components @ ..]) => {
                let size = [[h1, h0], [w1, w0]].map(|side| u16::from_be_bytes(side).into());
                (checker.frame, checker.is_progressive) = (Some((size, components.as_chunks().0)), marker == 0xC2);
            }
            (0xC4, _) => {
                while let Some(&place) = data.split_off_first() {
                    checker.codes[usize::from(place >> 2 & 4 | place & 3)] =
                        Some(read_codes(&mut data).ok_or(MALFORMED)?);
                }
            }
            (0xDB, _) => checker.has_quantization = true,
            (0xDD, &[high, low]) => checker.restart_interval = u16::from_be_bytes([high, low]).into(),
            (0xDA, _) => {
                let is_last = coded.as_ptr_range().end == bytes.as_ptr_range().end;
                checker
                    .scan(data, coded)
                    .map_err(|cause| if is_last && cause == DAMAGED { CUT_SHORT } else { cause })?;
            }
            (0xD9, _) => return checker.completeness(),
            (0xDC | 0xE0..=0xEF | 0xFE, _) => {}
            _ => return Err(DAMAGED),
        }
    }
    // Some programs leave out the last marker.
    if checker.is_progressive || checker.codes[0].is_none() { Err(CUT_SHORT) } else { checker.completeness() }
}

impl Checker<'_> {
    fn completeness(&self) -> Verdict {
        let (_, components) = self.frame.ok_or(MALFORMED)?;
        components.iter().all(|[number, ..]| self.seen.contains(number)).then_some(()).ok_or(CUT_SHORT)
    }

    fn scan(&mut self, header: &[u8], coded: &[u8]) -> Verdict {
        let (size, components) = self.frame.filter(|_| self.has_quantization).ok_or(MALFORMED)?;
        let members = header.split_first().and_then(|(&count, rest)| rest.as_chunks().0.get(..count.into()));
        let members: &[[u8; 2]] = members.filter(|members| !members.is_empty()).ok_or(MALFORMED)?;
        self.seen.extend(members.iter().map(|[number, _]| number));
        // The frames of a film have no tables, and viewers know the usual ones.
        if self.is_progressive || self.codes.iter().all(Option::is_none) {
            return Ok(());
        }
        let sampling =
            |&[_, factors, _]: &[u8; 3]| [factors & 0xF, factors >> 4].map(|factor| usize::from(factor).max(1));
        let most = [0, 1].map(|axis| components.iter().map(|one| sampling(one)[axis]).max().unwrap_or(1));
        let (mut blocks, mut share) = (Vec::new(), [1, 1]);
        for &[number, tables] in members {
            let own = components.iter().find(|[known, ..]| *known == number).map(sampling).ok_or(MALFORMED)?;
            let [first, others] =
                [tables >> 4 & 3, 4 | tables & 3].map(|place| self.codes[usize::from(place)].as_ref());
            // A unit of a scan of one component is one block.
            let count;
            (count, share) = if members.len() == 1 { (1, own) } else { (own[0] * own[1], share) };
            blocks.extend(std::iter::repeat_n([first.ok_or(MALFORMED)?, others.ok_or(MALFORMED)?], count));
        }
        let units = [0, 1].map(|axis| (size[axis] * share[axis]).div_ceil(8 * most[axis])).iter().product();
        self.units(coded, units, &blocks)
    }

    fn units(&self, mut coded: &[u8], mut left: usize, blocks: &[[&Codes; 2]]) -> Verdict {
        /// Some cameras leave a few stray bytes.
        const MOST_STRAY: usize = 32;
        while left > 0 {
            let is_restart = |&at: &usize| matches!(coded.get(at + 1), Some(0xD0..=0xD7));
            let end = memchr::memchr_iter(0xFF, coded).find(is_restart).unwrap_or(coded.len());
            let mut bits = Bits { rest: &coded[..end], window: 0, count: 0 };
            let count = if self.restart_interval == 0 { left } else { left.min(self.restart_interval) };
            (0..count).try_for_each(|_| blocks.iter().try_for_each(|&codes| bits.block(codes)))?;
            if bits.rest.iter().filter(|byte| !matches!(byte, 0 | 0xFF)).count() > MOST_STRAY {
                return Err(DAMAGED);
            }
            (coded, left) = (coded.get(end + 2..).unwrap_or_default(), left - count);
        }
        Ok(())
    }
}
