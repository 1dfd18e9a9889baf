//! The record that tells a shader where a curve's control points are and what they mean.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

/// Mirrors `Descriptor` in `shaders/curve.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Descriptor {
    /// Offset of the first control point, in 4-byte words from the start of the batch.
    pub first_word: u32,
    /// The degree, the flags below, and the rounding factor.
    pub shape: u32,
    pub path: u32,
}

impl Descriptor {
    pub const DEGREE_MASK: u32 = (1 << 11) - 1;
    /// Control points have a z coordinate.
    pub const SPATIAL: u32 = 1 << 11;
    /// Control points end in a weight.
    pub const RATIONAL: u32 = 1 << 12;
    /// Cuts are chosen from the far end, so that a curve and its reverse get the same ones.
    pub const BACKWARDS: u32 = 1 << 13;
    pub const STARTS_CHAIN: u32 = 1 << 14;
    pub const ENDS_CHAIN: u32 = 1 << 15;
    /// Set on every curve of a closed chain.
    pub const CLOSED: u32 = 1 << 16;
    /// The top 15 bits are those of a positive `f32`, less its sign.
    pub const ROUNDING_MASK: u32 = !((1 << 17) - 1);

    /// The bits that fix how many words a curve has.
    pub const LAYOUT_MASK: u32 = Self::DEGREE_MASK | Self::SPATIAL | Self::RATIONAL;
    pub const CHAIN_MASK: u32 = Self::STARTS_CHAIN | Self::ENDS_CHAIN | Self::CLOSED;

    #[inline]
    pub fn has(self, flag: u32) -> bool {
        self.shape & flag != 0
    }

    #[inline]
    pub fn degree(self) -> usize {
        (self.shape & Self::DEGREE_MASK) as usize
    }

    #[inline]
    pub fn dimension(self) -> usize {
        2 + usize::from(self.has(Self::SPATIAL))
    }

    /// Words in one control point.
    #[inline]
    pub fn stride(self) -> usize {
        self.dimension() + usize::from(self.has(Self::RATIONAL))
    }

    #[inline]
    pub fn words(self) -> Range<usize> {
        let first = self.first_word as usize;
        first..first + (self.degree() + 1) * self.stride()
    }

    /// Times the largest coordinate on an axis, bounds the `f32` error along that axis.
    #[inline]
    pub fn rounding(self) -> f32 {
        f32::from_bits((self.shape & Self::ROUNDING_MASK) >> 1)
    }

    /// The `shape` bits for a rounding factor, rounded up.
    pub fn rounding_bits(factor: f64) -> u32 {
        (((factor.min(1.0) as f32).to_bits() << 1) + !Self::ROUNDING_MASK) & Self::ROUNDING_MASK
    }

    /// The [`BACKWARDS`](Self::BACKWARDS) flag for a curve with these words.
    #[inline(always)]
    pub fn direction(words: &[f64], stride: usize) -> u32 {
        let (first, last) = (words[0], words[words.len() - stride]);
        let points = || words.chunks(stride);
        let is_backwards = if first == last {
            points().gt(points().rev())
        } else {
            first > last
        };
        u32::from(is_backwards) * Self::BACKWARDS
    }

    /// Control point `index` as stored: `[x, y, z, w]`, premultiplied unless it is an end.
    #[inline(always)]
    pub fn stored<T: Copy + From<u8>>(self, words: &[T], index: usize) -> [T; 4] {
        let point = &words[self.first_word as usize + index * self.stride()..];
        let or = |flag, at: usize, absent| {
            if self.has(flag) {
                point[at]
            } else {
                T::from(absent)
            }
        };
        [
            point[0],
            point[1],
            or(Self::SPATIAL, 2, 0),
            or(Self::RATIONAL, self.dimension(), 1),
        ]
    }

    /// Control point `index` in homogeneous form.
    pub fn homogeneous<T: Copy + From<u8> + Into<f64>>(
        self,
        words: &[T],
        index: usize,
    ) -> [f64; 4] {
        let [x, y, z, w] = self.stored(words, index).map(Into::into);
        let scale = if self.is_end(index) { w } else { 1.0 };
        [x * scale, y * scale, z * scale, w]
    }

    #[inline]
    pub fn is_end(self, index: usize) -> bool {
        index == 0 || index == self.degree()
    }
}
