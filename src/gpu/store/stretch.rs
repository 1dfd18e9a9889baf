//! The runs in which curves are packed anew, and the room for that.

use std::ops::Range;

use crate::batch::Descriptor;

/// Curves whose numbers, slots and words each follow on from one another.
pub(super) struct Stretch {
    pub first_curve: usize,
    /// Counted among the control points of all the curves that change.
    pub points: Range<usize>,
    pub slots: Range<usize>,
    pub words: Range<usize>,
}

/// A stretch as it is.
pub(super) struct Old<'a> {
    pub curves: &'a [Descriptor],
    pub words: &'a [f32],
}

/// Room for what it is to become.
pub(super) struct New<'a> {
    pub shapes: std::slice::IterMut<'a, u32>,
    pub words: &'a mut [f32],
}

impl<'a> New<'a> {
    /// Takes the next curve's shape, and gives the place for its words.
    #[inline]
    pub fn next(&mut self, curve: Descriptor) -> &'a mut [f32] {
        if let Some(shape) = self.shapes.next() {
            *shape = curve.shape;
        }
        self.words
            .split_off_mut(..curve.words().len())
            .unwrap_or_default()
    }
}

/// Holds new curves until all have been checked. It is kept, since fresh memory costs more than packing.
#[derive(Debug, Default)]
pub(super) struct Draft {
    shapes: Vec<u32>,
    words: Vec<f32>,
}

impl Draft {
    pub fn shares(
        &mut self,
        stretches: &[Stretch],
    ) -> impl Iterator<Item = (&mut [u32], &mut [f32])> {
        (self.shapes).resize(stretches.iter().map(|own| own.slots.len()).sum(), 0);
        (self.words).resize(stretches.iter().map(|own| own.words.len()).sum(), 0.0);
        let (mut shapes, mut words) = (&mut self.shapes[..], &mut self.words[..]);
        stretches.iter().map_while(move |own| {
            (shapes.split_off_mut(..own.slots.len())).zip(words.split_off_mut(..own.words.len()))
        })
    }
}
