//! Reads the big-endian numbers of TeX's and Adobe's binary files.

/// The data ended in the middle of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truncated;

#[derive(Clone, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    /// What has not been read yet.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Truncated> {
        self.rest.split_off(..count).ok_or(Truncated)
    }

    #[inline]
    pub fn u8(&mut self) -> Result<u8, Truncated> {
        self.rest.split_off_first().copied().ok_or(Truncated)
    }

    pub fn u16(&mut self) -> Result<u16, Truncated> {
        self.unsigned(2).map(|value| value as u16)
    }

    /// A number of one to four bytes.
    #[inline]
    pub fn unsigned(&mut self, size: u8) -> Result<u32, Truncated> {
        Ok(self.take(size.into())?.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))
    }

    /// A number of one to four bytes, in two's complement.
    #[inline]
    pub fn signed(&mut self, size: u8) -> Result<i32, Truncated> {
        let unused_bits = 32 - 8 * u32::from(size);
        Ok((self.unsigned(size)? << unused_bits) as i32 >> unused_bits)
    }
}
