//! Compressed streams.

use flate2::{Compress, Compression, FlushCompress, Status};
use lopdf::{Dictionary, Stream};

/// Keeps its tables between streams, since setting them up costs as much as compressing a page.
pub(super) struct Deflater(Compress);

impl Default for Deflater {
    fn default() -> Self {
        // A quarter faster than the usual level, for files about one per cent larger.
        Self(Compress::new(Compression::new(3), true))
    }
}

impl Deflater {
    pub fn stream(&mut self, mut dictionary: Dictionary, bytes: &[u8]) -> Stream {
        const WORST_OVERHEAD: usize = 64;
        self.0.reset();
        let mut compressed = Vec::with_capacity(bytes.len() + WORST_OVERHEAD);
        let status = self.0.compress_vec(bytes, &mut compressed, FlushCompress::Finish);
        if !matches!(status, Ok(Status::StreamEnd)) || compressed.len() >= bytes.len() {
            return Stream::new(dictionary, bytes.into());
        }
        compressed.shrink_to_fit();
        dictionary.set("Filter", "FlateDecode");
        Stream::new(dictionary, compressed)
    }
}
