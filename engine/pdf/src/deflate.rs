//! Compressed streams.

use std::cell::RefCell;
use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compress, Compression, FlushCompress, Status};
use lopdf::{Dictionary, Stream};

use crate::Memo;

/// The quickest level that still fits its codes to the data. Files are a few per cent larger than at the usual one.
const LEVEL: Compression = Compression::new(2);
const ZLIB_HEADER: [u8; 2] = [0x78, 0x5E];

thread_local! {
    /// Kept between streams and files, since setting them up costs as much as compressing a page.
    static TABLES: RefCell<Compress> = RefCell::new(Compress::new(LEVEL, true));
}

#[derive(Default)]
pub(crate) struct Deflater {
    pub memo: Option<Memo>,
    pub is_off: bool,
}

impl Deflater {
    pub fn with(memo: Option<Memo>) -> Self {
        Self { memo, is_off: false }
    }

    pub fn stream(&mut self, mut dictionary: Dictionary, bytes: &[u8]) -> Stream {
        let compressed = match &self.memo {
            _ if self.is_off => None,
            Some(memo) => memo.stream(bytes, || compress(bytes)),
            None => compress(bytes),
        };
        let Some(compressed) = compressed else { return Stream::new(dictionary, bytes.into()) };
        dictionary.set("Filter", "FlateDecode");
        Stream::new(dictionary, compressed)
    }
}

/// `None` if the bytes do not get shorter.
fn compress(bytes: &[u8]) -> Option<Vec<u8>> {
    const WORST_OVERHEAD: usize = 64;
    let mut compressed = Vec::with_capacity(bytes.len() + WORST_OVERHEAD);
    let status = TABLES.with_borrow_mut(|tables| {
        tables.reset();
        tables.compress_vec(bytes, &mut compressed, FlushCompress::Finish)
    });
    compressed.shrink_to_fit();
    (matches!(status, Ok(Status::StreamEnd)) && compressed.len() < bytes.len()).then_some(compressed)
}

/// A stream whose end is known, and compressed, before its start.
pub(crate) struct TailFirst(DeflateEncoder<Vec<u8>>, usize);

impl TailFirst {
    pub fn new() -> Self {
        Self(DeflateEncoder::new(Vec::new(), LEVEL), 0)
    }

    /// `tail` is all of it so far. It is taken in pieces of one size, so that it makes no difference how it has grown.
    pub fn catch_up(&mut self, tail: &[u8]) -> io::Result<()> {
        tail[self.1..].chunks_exact(1 << 13).try_for_each(|piece| {
            self.1 += piece.len();
            self.0.write_all(piece)
        })
    }

    pub fn finish(mut self, mut dictionary: Dictionary, head: &[u8], tail: &[u8]) -> io::Result<Stream> {
        self.catch_up(tail)?;
        self.0.write_all(&tail[self.1..])?;
        // A flush ends the head on a whole byte, and without the mark of a last block.
        let mut start = DeflateEncoder::new(ZLIB_HEADER.to_vec(), LEVEL);
        start.write_all(head)?;
        let mut checksum = adler2::Adler32::new();
        [head, tail].into_iter().for_each(|part| checksum.write_slice(part));
        let bytes = [&start.flush_finish()?[..], &self.0.finish()?, &checksum.checksum().to_be_bytes()].concat();
        dictionary.set("Filter", "FlateDecode");
        Ok(Stream::new(dictionary, bytes))
    }
}
