//! Puts the first megabytes of the heap on huge pages.
//!
//! A short run spends a fifth of its time on first touches of memory, and one huge page costs a quarter as much as the
//! 512 small ones that it replaces. docs/performance.md has the gain.

/// Call it before anything else allocates much. It changes only speed, and nothing if the system has no huge pages.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code)]
pub(crate) fn start_on_huge_pages() {
    use std::hint::black_box;

    use rustix::mm::{Advice, madvise};

    const HUGE: usize = 2 << 20;
    const ADVISED: usize = 2 * HUGE;
    let untouched = |bytes: usize| black_box(Vec::<u8>::with_capacity(bytes));

    // Once glibc has freed a block, it takes smaller ones from its heap, and keeps that much there when they are freed.
    drop(untouched(ADVISED + 2 * HUGE));
    let mut block = untouched(ADVISED + HUGE);
    let skipped = block.as_ptr().align_offset(HUGE);
    let advised = &mut block.spare_capacity_mut()[skipped..][..ADVISED];
    // SAFETY: the range lies within our own allocation, and this advice changes no contents and no mapping.
    unsafe { madvise(advised.as_mut_ptr().cast(), ADVISED, Advice::LinuxHugepage) }.ok();
    // The part before the first huge page stays allocated and untouched, so that later blocks come after it.
    block.shrink_to(skipped);
    std::mem::forget(black_box(block));
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn start_on_huge_pages() {}
