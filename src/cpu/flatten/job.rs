//! One call's input, as every thread reads it.

use fearless_simd::Level;

use crate::batch::{Batch, Descriptor, FlattenView};

/// What all blocks of one call share.
pub(super) struct Job<'a> {
    pub level: Level,
    pub batch: &'a Batch,
    pub words: &'a [f32],
    pub bends: &'a [u8],
    pub view: FlattenView,
    pub has_camera: bool,
    pub perspective: bool,
    pub line_list: bool,
}

impl Job<'_> {
    /// Whether `polynomial` takes a curve.
    #[inline(always)]
    pub fn is_simple(&self, curve: Descriptor) -> bool {
        curve.degree() <= 3 && !curve.has(Descriptor::RATIONAL) && !self.perspective
    }

    /// The control points of a simple curve, by axis, in the direction that it is cut in. The last
    /// is repeated to make four.
    #[inline(always)]
    pub fn controls<const D: usize>(&self, curve: Descriptor) -> [[f32; 4]; D] {
        let (degree, stride) = (curve.degree(), curve.dimension());
        let words = &self.words[curve.first_word as usize..];
        let backwards = curve.has(Descriptor::BACKWARDS);
        let mut controls = [[self.view.plane_z; 4]; D];
        if let (3, 2, Some(words)) = (degree, stride, words.first_chunk::<8>()) {
            // The commonest curve needs no bounds checks.
            let at = |index: usize| 2 * (index ^ (3 * usize::from(backwards)));
            controls[0] = std::array::from_fn(|index| words[at(index)]);
            controls[1] = std::array::from_fn(|index| words[at(index) + 1]);
            return controls;
        }
        for index in 0..4 {
            let clamped = index.min(degree);
            let point = &words[stride * if backwards { degree - clamped } else { clamped }..];
            for (axis, row) in controls.iter_mut().enumerate() {
                if axis < 2 || stride == 3 {
                    row[index] = point[axis];
                }
            }
        }
        controls
    }

    /// The parameters to draw, in the direction that a curve and its reverse agree on.
    #[inline(always)]
    pub fn canonical_range(&self, curve: usize) -> [f32; 2] {
        if self.batch.ranges.is_empty() {
            return [0.0, 1.0];
        }
        let [from, to] = self.batch.range(curve);
        let backwards = self.batch.descriptors[curve].has(Descriptor::BACKWARDS);
        if backwards {
            [1.0 - to, 1.0 - from]
        } else {
            [from, to]
        }
    }
}
