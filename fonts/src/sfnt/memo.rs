//! A table of answers that threads share without locks. It costs nothing for the pages that are never asked for.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

const PAGE: usize = 256;
/// An answer that happens to be this value is merely computed again.
const UNKNOWN: u64 = u64::MAX;

pub(super) struct Memo {
    pages: Box<[OnceLock<Box<[AtomicU64; PAGE]>>]>,
}

impl Memo {
    /// Remembers the keys below `length`.
    pub fn new(length: usize) -> Self {
        Self { pages: (0..length.div_ceil(PAGE)).map(|_| OnceLock::new()).collect() }
    }

    #[inline]
    pub fn get(&self, key: usize, compute: impl FnOnce() -> u64) -> u64 {
        let Some(page) = self.pages.get(key / PAGE) else { return compute() };
        let slot = &page.get_or_init(|| Box::new([const { AtomicU64::new(UNKNOWN) }; PAGE]))[key % PAGE];
        let mut answer = slot.load(Ordering::Relaxed);
        if answer == UNKNOWN {
            answer = compute();
            slot.store(answer, Ordering::Relaxed);
        }
        answer
    }
}
