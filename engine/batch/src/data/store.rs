//! The rows of a file, deflated in blocks, so that a hundred thousand take a few megabytes.

use std::io::{Read, Write};
use std::sync::Mutex;

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rjtex_io::lock;
use serde::{Deserialize, Serialize};

use super::cell::Cell;

const BLOCK: usize = 1 << 14;
/// So many blocks are not worth deflating.
const PLAIN_BLOCKS: usize = 32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Fields {
    Cells(Vec<Cell>),
    /// As it was written, so that its numbers keep all their digits.
    Json(String),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Address {
    block: u32,
    offset: u32,
}

#[derive(Debug, Default)]
pub(super) struct Store {
    full: Vec<Box<[u8]>>,
    open: Vec<u8>,
    /// The block that was inflated last. Rows are mostly read in their order.
    inflated: Mutex<Option<(usize, Vec<u8>)>>,
}

impl Clone for Store {
    fn clone(&self) -> Self {
        Self { full: self.full.clone(), open: self.open.clone(), inflated: Mutex::default() }
    }
}

impl Store {
    pub fn add(&mut self, fields: &Fields) -> Address {
        if self.open.len() >= BLOCK {
            let block = if self.full.len() < PLAIN_BLOCKS { self.open.clone() } else { deflated(&self.open) };
            self.full.push(block.into());
            self.open.clear();
        }
        let address = Address { block: self.full.len() as u32, offset: self.open.len() as u32 };
        postcard::to_io(fields, &mut self.open).expect("memory takes any bytes");
        address
    }

    pub fn get(&self, address: Address) -> Fields {
        let decode = |block: &[u8]| postcard::from_bytes(&block[address.offset as usize..]).expect("it was added");
        let number = address.block as usize;
        match self.full.get(number) {
            None => decode(&self.open),
            Some(block) if number < PLAIN_BLOCKS => decode(block),
            Some(block) => {
                let mut last = lock(&self.inflated);
                last.take_if(|(known, _)| *known != number);
                decode(&last.get_or_insert_with(|| (number, inflated(block))).1)
            }
        }
    }
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory takes any bytes")
}

fn inflated(block: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(2 * BLOCK);
    DeflateDecoder::new(block).read_to_end(&mut bytes).expect("it was deflated here");
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_in_any_order() {
        let (mut store, text) = (Store::default(), |number: usize| format!("{number:0300}"));
        let mut addresses = Vec::from_iter((0..3000).map(|number| (number, store.add(&Fields::Json(text(number))))));
        assert!(store.full.len() > PLAIN_BLOCKS);
        fastrand::Rng::with_seed(1).shuffle(&mut addresses);
        for (number, address) in addresses {
            assert!(matches!(store.get(address), Fields::Json(found) if found == text(number)));
        }
    }
}
