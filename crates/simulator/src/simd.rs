//! Vector instructions and prefetching: all of the crate's `unsafe`.
#![allow(unsafe_code)]

/// Runs `work`, which must be inlined whole, compiled for the widest vectors that the processor has.
///
/// The multiversion crate would do this safely, but it passes over AVX-512 on processors before Ice Lake, where the
/// kernel measures 1.6 times as fast with it as with AVX2.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the one feature that the function needs.
            return unsafe { avx512(work) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { avx2(work) };
        }
    }
    work()
}

/// How many rows ahead of its work a loop over scattered rows calls [`prefetch`].
pub(crate) const LOOKAHEAD: usize = 24;

/// Starts to fetch `items[index]`, if there is one. A 22-bit run measures a third faster with it than with ordinary
/// loads ahead of time.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index.min(items.len()));
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it is a hint that reads and writes nothing.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
