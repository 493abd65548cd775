//! Small blocks for a process that has just been copied by `fork`, and will not live long.
//!
//! Each inherited page that a copy writes to has to be copied in turn, and the system's allocator writes all over its
//! heap, both to reuse a block and to free one. So a copy takes small blocks from one fresh region, and leaves those
//! that it has inherited alone. A job that outgrows the region goes on with the system's allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const REGION: usize = 8 << 20;
const GRAIN: usize = 16;
const LARGEST: usize = 2048;

/// Of the region, or 0. Any thread may come to free a block of it.
static START: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Null unless this thread takes blocks from the region.
    static NEXT: Cell<*mut u8> = const { Cell::new(null_mut()) };
    /// For each size in grains, the first of a list of free blocks, each of which points to the next.
    static FREE: [Cell<*mut u8>; LARGEST / GRAIN + 1] = const { [const { Cell::new(null_mut()) }; LARGEST / GRAIN + 1] };
}

/// Has this thread use the region from now on, if the program's allocator is [`Scratch`]. Only the first call counts.
#[allow(unsafe_code)]
pub fn begin() {
    if START.load(Relaxed) == 0 {
        // SAFETY: the layout has a size. The region is never freed.
        let region = unsafe { System.alloc(const { Layout::new::<[u128; REGION / GRAIN]>() }) };
        if region.addr().is_multiple_of(GRAIN) && START.compare_exchange(0, region.addr(), Relaxed, Relaxed).is_ok() {
            NEXT.set(region);
        }
    }
}

/// The system's allocator, until [`begin`] is called.
pub struct Scratch;

#[inline]
fn is_in_region(block: *mut u8) -> bool {
    let start = START.load(Relaxed);
    start != 0 && block.addr().wrapping_sub(start) < REGION
}

/// Its size in grains, if this thread takes such blocks from the region.
#[inline]
fn class_of(layout: Layout) -> Option<usize> {
    let is_served = START.load(Relaxed) != 0 && layout.size() <= LARGEST && layout.align() <= GRAIN;
    (is_served && !NEXT.get().is_null()).then(|| layout.size().div_ceil(GRAIN))
}

// SAFETY: a block of the region is a whole number of grains, at least one, that no other live block overlaps: it is
// either new or has been put on its class's list by `dealloc`. The system is never given a block of the region.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Scratch {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(class) = class_of(layout) else { return unsafe { System.alloc(layout) } };
        FREE.with(|lists| match lists[class].get() {
            free if free.is_null() => {
                let (block, next) = (NEXT.get(), NEXT.get().wrapping_add(class * GRAIN));
                NEXT.set(if is_in_region(next.wrapping_add(LARGEST)) { next } else { null_mut() });
                block
            }
            free => lists[class].replace(unsafe { free.cast::<*mut u8>().read() }),
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if class_of(layout).is_none() {
            return unsafe { System.alloc_zeroed(layout) };
        }
        let block = unsafe { self.alloc(layout) };
        unsafe { block.write_bytes(0, layout.size()) };
        block
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !is_in_region(block) && class_of(layout).is_none() {
            return unsafe { System.realloc(block, layout, size) };
        }
        let moved = unsafe { self.alloc(Layout::from_size_align_unchecked(size, layout.align())) };
        if !moved.is_null() {
            unsafe { moved.copy_from_nonoverlapping(block, size.min(layout.size())) };
            unsafe { self.dealloc(block, layout) };
        }
        moved
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match (class_of(layout), is_in_region(block)) {
            (Some(class), true) => {
                FREE.with(|lists| unsafe { block.cast::<*mut u8>().write(lists[class].replace(block)) })
            }
            (None, false) => unsafe { System.dealloc(block, layout) },
            _ => {}
        }
    }
}

#[cfg(test)]
#[allow(unsafe_code)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_bytes_before_in_and_beyond_the_region() {
        let (mut blocks, mut in_region) = (Vec::new(), 0);
        for turn in 0..40_000_usize {
            if turn == 100 {
                begin();
            }
            let layout = Layout::from_size_align(1 + turn * 37 % 3000, 1 << (turn % 6)).unwrap();
            // SAFETY: each block is used within its size, and is freed once, with the layout that it has by then.
            unsafe {
                let block = Scratch.alloc_zeroed(layout);
                assert!(block.addr().is_multiple_of(layout.align()) && block.add(layout.size() - 1).read() == 0);
                block.write_bytes(turn as u8, layout.size());
                in_region += usize::from(is_in_region(block));
                blocks.push((block, layout, turn as u8));
                if turn % 3 == 2 {
                    let (block, layout, byte) = blocks.swap_remove(turn * 7 % blocks.len());
                    let grown = Layout::from_size_align(layout.size() + turn % 50, layout.align()).unwrap();
                    let block = Scratch.realloc(block, layout, grown.size());
                    assert!(std::slice::from_raw_parts(block, layout.size()).iter().all(|&found| found == byte));
                    Scratch.dealloc(block, grown);
                }
            }
        }
        assert!(in_region > 1000 && NEXT.get().is_null());
    }
}
