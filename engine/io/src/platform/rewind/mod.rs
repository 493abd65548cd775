//! A copy made by `fork` that can be put back to how it was, and so serve as the next copy too.
//!
//! For a short job, making and ending a process costs as much as the job, mostly in page faults. A copy that rewinds pays
//! for them once. [`mark`] saves its registers and all its memory, and [`Rewind::go`] puts back the pages that have been
//! written to. Linux tells which those are: a copy shares a page with its parent until it writes to it.
//!
//! Nothing but memory is put back, so a process whose mappings or open files have changed does not rewind.

#![expect(unsafe_code, reason = "this stands in for fork")]

mod surroundings;

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::ptr::with_exposed_provenance_mut;
use std::sync::OnceLock;

use memmap2::{MmapOptions, MmapRaw};

use self::surroundings::{Mapping, Surroundings};

const PAGE: usize = 4096;
/// What a job may take from the system's allocator without changing a mapping.
const HEADROOM: usize = 16 << 20;

/// It is complete before memory is saved, so putting that back leaves it as it is.
static MARK: OnceLock<Mark> = OnceLock::new();

struct Mark {
    surroundings: Surroundings,
    /// The mappings that are saved.
    own: Vec<Mapping>,
    pagemap: File,
    /// These three are shared mappings, which are not put back.
    bench: MmapRaw,
    /// All of `own`, end to end. Most of it is never touched.
    saved: MmapRaw,
    /// For each page of that, 1 if it is to be copied.
    chosen: MmapRaw,
}

/// Memory is copied from a stack of its own, since the job's stack is part of it.
#[repr(C)]
struct Bench {
    stack: [u128; 1 << 13],
    copier: libc::ucontext_t,
    at_mark: libc::ucontext_t,
    /// The process's page faults, when the pages were last chosen for putting back.
    faults: libc::c_long,
}

/// Returns now, and again after each [`Rewind::go`]. Only for a process that has just been made by `fork`, and has no other
/// thread. If it cannot be marked, it just cannot be rewound.
pub fn mark() {
    if Mark::new().is_some_and(|mark| MARK.set(mark).is_ok()) {
        // SAFETY: a return after a rewind finds every register and every byte as the first return did, as in a new copy.
        unsafe {
            let bench = ready_bench(save);
            libc::swapcontext(&raw mut (*bench).at_mark, &raw const (*bench).copier);
        }
    }
}

/// The proof that the process differs from its mark only in ways that can be undone.
pub struct Rewind {
    new_views: Vec<Range<usize>>,
}

impl Rewind {
    pub fn prepare() -> Option<Self> {
        let earlier = &MARK.get()?.surroundings;
        Some(Self { new_views: Surroundings::now()?.views_since(earlier)? })
    }

    /// Goes on from the [`mark`]. Nothing is dropped.
    pub fn go(self) -> ! {
        // SAFETY: whatever refers to these views was made after the mark, and is about to be gone.
        unsafe {
            for view in self.new_views {
                libc::munmap(with_exposed_provenance_mut(view.start), view.len());
            }
            libc::setcontext(&raw const (*ready_bench(put_back)).copier);
        }
        unreachable!("the copier's context is valid")
    }
}

/// Sets up the copier to do `work`, and then to go to the mark.
unsafe fn ready_bench(work: extern "C" fn()) -> *mut Bench {
    let bench = MARK.wait().bench();
    // SAFETY: the bench is mapped for good, and the copier is not running.
    unsafe {
        let copier = &raw mut (*bench).copier;
        libc::getcontext(copier);
        (*copier).uc_stack.ss_sp = (&raw mut (*bench).stack).cast();
        (*copier).uc_stack.ss_size = size_of_val(&(*bench).stack);
        (*copier).uc_link = &raw mut (*bench).at_mark;
        libc::makecontext(copier, work, 0);
    }
    bench
}

// The copier must not allocate, since that would change the memory that it copies.

extern "C" fn save() {
    let mark = MARK.wait();
    mark.choose(|mapping, page| mapping.has_file() || page.exists());
    // SAFETY: both pages are mapped, and only the copier runs. One that does not exist yet is zeros, as its place is.
    mark.for_chosen(|page, saved| unsafe { saved.copy_from_nonoverlapping(page, PAGE) });
}

extern "C" fn put_back() {
    let (mark, faults) = (MARK.wait(), faults());
    // The first write to a page is a fault, so without any there is no page to add.
    // SAFETY: only the copier runs.
    if unsafe { (&raw mut (*mark.bench()).faults).replace(faults) } != faults {
        mark.choose(|_, page| page.may_be_written());
    }
    // SAFETY: as in `save`, since the mappings are the same.
    mark.for_chosen(|page, saved| unsafe { page.copy_from_nonoverlapping(saved, PAGE) });
}

fn faults() -> libc::c_long {
    // SAFETY: the structure is plain numbers.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &raw mut usage);
        usage
    };
    usage.ru_minflt + usage.ru_majflt
}

/// An entry of `/proc/self/pagemap`.
#[derive(Clone, Copy)]
struct PageState(u64);

impl PageState {
    const PRESENT: u64 = 1 << 63;
    const SWAPPED: u64 = 1 << 62;
    const UNSHARED: u64 = 1 << 56;

    fn exists(self) -> bool {
        self.0 & (Self::PRESENT | Self::SWAPPED) != 0
    }

    fn may_be_written(self) -> bool {
        self.0 & (Self::UNSHARED | Self::SWAPPED) != 0
    }
}

impl Mark {
    fn new() -> Option<Self> {
        let pagemap = File::open("/proc/self/pagemap").ok().filter(tells_the_truth)?;
        keep_heap_in_place();
        let own_of = |surroundings: &Surroundings| {
            Vec::from_iter(surroundings.mappings.iter().filter(|mapping| mapping.is_own()).cloned())
        };
        let own = own_of(&Surroundings::now()?);
        let size = own.iter().map(|mapping| mapping.addresses.len()).sum();
        let (bench, saved, chosen) = (shared(size_of::<Bench>())?, shared(size)?, shared(size / PAGE)?);
        let surroundings = Surroundings::now().filter(|now| own_of(now) == own)?;
        Some(Self { surroundings, own, pagemap, bench, saved, chosen })
    }

    fn bench(&self) -> *mut Bench {
        self.bench.as_mut_ptr().cast()
    }

    fn choose(&self, is_chosen: impl Fn(&Mapping, PageState) -> bool) {
        const AT_ONCE: usize = 4096;
        // SAFETY: only the copier uses these bytes.
        let mut flags =
            unsafe { std::slice::from_raw_parts_mut(self.chosen.as_mut_ptr(), self.chosen.len()) }.iter_mut();
        let mut entries = [[0; 8]; AT_ONCE];
        for mapping in &self.own {
            let pages = mapping.addresses.start / PAGE..mapping.addresses.end / PAGE;
            for first in pages.clone().step_by(AT_ONCE) {
                let entries = &mut entries[..AT_ONCE.min(pages.end - first)];
                if self.pagemap.read_exact_at(entries.as_flattened_mut(), first as u64 * 8).is_err() {
                    entries.fill([0xFF; 8]);
                }
                for (entry, flag) in entries.iter().zip(&mut flags) {
                    *flag = is_chosen(mapping, PageState(u64::from_ne_bytes(*entry))).into();
                }
            }
        }
    }

    /// Gives the address of each chosen page, and that of its saved bytes.
    fn for_chosen(&self, copy: impl Fn(*mut u8, *mut u8)) {
        let mut before = 0;
        for Mapping { addresses, .. } in &self.own {
            let pages = addresses.len() / PAGE;
            // SAFETY: there is a byte for each page of `own`.
            let flags = unsafe { std::slice::from_raw_parts(self.chosen.as_ptr().add(before), pages) };
            for page in memchr::memchr_iter(1, flags) {
                let saved = self.saved.as_mut_ptr().wrapping_add((before + page) * PAGE);
                copy(with_exposed_provenance_mut(addresses.start + page * PAGE), saved);
            }
            before += pages;
        }
    }
}

/// A limit on the size of files counts here too, and passing it would end the process.
fn shared(size: usize) -> Option<MmapRaw> {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current.is_none().then_some(())?;
    let file = File::from(rustix::fs::memfd_create("rewind", rustix::fs::MemfdFlags::CLOEXEC).ok()?);
    file.set_len(size as u64).ok()?;
    MmapOptions::new().len(size).map_raw(&file).ok()
}

/// Sandboxes may make the table up, and a kernel that merges equal pages shares written ones again.
fn tells_the_truth(pagemap: &File) -> bool {
    let mut entry = [0; 8];
    let own_page = std::hint::black_box(&entry).as_ptr().addr() / PAGE;
    // SAFETY: the call takes and returns plain numbers.
    let merges = unsafe { libc::prctl(libc::PR_GET_MEMORY_MERGE, 0_usize, 0_usize, 0_usize, 0_usize) } > 0;
    let is_read = pagemap.read_exact_at(&mut entry, own_page as u64 * 8).is_ok();
    !merges && is_read && PageState(u64::from_ne_bytes(entry)).may_be_written() && faults() > 0
}

fn keep_heap_in_place() {
    // SAFETY: the calls take and return plain numbers.
    unsafe {
        libc::mallopt(libc::M_MMAP_MAX, 0);
        libc::mallopt(libc::M_TRIM_THRESHOLD, i32::MAX);
    }
    drop(std::hint::black_box(Vec::<u8>::with_capacity(HEADROOM)));
}
