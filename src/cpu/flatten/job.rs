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
