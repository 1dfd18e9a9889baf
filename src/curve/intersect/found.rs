//! What an intersection gives back.

/// Everywhere that two curves meet, in order along the first.
///
/// Curves meet where they come within rounding of each other: about `2e-15` of their largest
/// coordinate, and a few times that at high degrees.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Intersections {
    /// Crossings and touching points, each once. None lies within both ranges of an overlap.
    pub points: Vec<Contact>,
    /// The ranges that the curves share.
    pub overlaps: Vec<Overlap>,
}

/// A point where two curves cross or touch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The parameter on the first curve and on the second. At an end or a joint it is exact.
    pub t: [f64; 2],
    /// The point on the first curve.
    pub point: [f64; 2],
}

/// A range that two curves share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// The range on the first curve, which increases, and the matching range on the second,
    /// which decreases if that curve runs the other way.
    pub t: [[f64; 2]; 2],
}

impl Intersections {
    /// Whether the curves do not meet at all.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.overlaps.is_empty()
    }
}
