//! The amplitudes of `L` branches side by side, in loops that the compiler turns into vector instructions.

use std::ops::{Add, Mul};

/// Complex numbers. In memory, the real parts come first.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<const L: usize> {
    pub(crate) re: [f32; L],
    pub(crate) im: [f32; L],
}

impl<const L: usize> Lanes<L> {
    pub(crate) const ZERO: Self = Lanes { re: [0.0; L], im: [0.0; L] };

    #[inline(always)]
    fn from_fn(parts: impl Fn(usize) -> (f32, f32)) -> Self {
        let mut lanes = Lanes::ZERO;
        for i in 0..L {
            (lanes.re[i], lanes.im[i]) = parts(i);
        }
        lanes
    }

    /// The `index`th run of lanes in `floats`.
    #[inline(always)]
    pub(crate) fn read(floats: &[f32], index: usize) -> Self {
        let &[re, im] = &floats.as_chunks().0.as_chunks().0[index];
        Lanes { re, im }
    }

    #[inline(always)]
    pub(crate) fn write(self, floats: &mut [f32], index: usize) {
        floats.as_chunks_mut().0.as_chunks_mut().0[index] = [self.re, self.im];
    }

    /// The conjugate of `self`, times `other`.
    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Lanes::from_fn(|i| (a.re[i] * b.re[i] + a.im[i] * b.im[i], a.re[i] * b.im[i] - a.im[i] * b.re[i]))
    }

    /// The squared norms of `a` and `b`, as real and imaginary parts.
    #[inline(always)]
    pub(crate) fn norms(a: Self, b: Self) -> Self {
        Lanes::from_fn(|i| (a.re[i] * a.re[i] + a.im[i] * a.im[i], b.re[i] * b.re[i] + b.im[i] * b.im[i]))
    }
}

impl<const L: usize> Add for Lanes<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Lanes::from_fn(|i| (self.re[i] + other.re[i], self.im[i] + other.im[i]))
    }
}

impl<const L: usize> Mul for Lanes<L> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Lanes::from_fn(|i| (a.re[i] * b.re[i] - a.im[i] * b.im[i], a.re[i] * b.im[i] + a.im[i] * b.re[i]))
    }
}
