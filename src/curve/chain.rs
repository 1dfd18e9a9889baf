//! Curves joined end to end.

use std::ops::RangeInclusive;

use smallvec::{SmallVec, smallvec};

use super::Bezier;
use super::bezier::{check_finite, exactly};
use crate::math::Bounds;
use crate::math::{Blend, distance};
use crate::{Error, Place, Result};

/// One or more curves, each starting exactly where the one before it ends.
///
/// A chain of `k` segments runs over `[0, k]`, one unit a segment, unless it is given other
/// [breaks](Chain::with_breaks). A joint belongs to the segment that starts there.
///
/// In every chain, joints match bit for bit, the breaks are finite and increase, and if it is
/// closed its end is its start.
///
/// ```
/// use casteljau::curve::{Bezier, Chain};
///
/// let chain = Chain::new([Bezier::new([[0, 0], [3, 0]])?, Bezier::new([[3, 0], [3, 4]])?])?;
/// assert_eq!(chain.point(1.5), [3.0, 2.0]);
/// let triangle = chain.close().by_chord_length()?;
/// assert_eq!(triangle.domain(), 0.0..=12.0);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Chain<const D: usize> {
    pub(super) segments: SmallVec<[Bezier<D>; 1]>,
    /// Empty where the breaks are 0, 1, 2, …
    breaks: Vec<f64>,
    closed: bool,
}

impl<const D: usize> Chain<D> {
    /// The open chain of these segments.
    ///
    /// # Errors
    /// There are no segments, or one does not start exactly where the one before it ends.
    pub fn new(segments: impl IntoIterator<Item = Bezier<D>>) -> Result<Self> {
        let mut segments = segments.into_iter();
        let mut chain = Self::from(segments.next().ok_or(Error::NoPoints)?);
        chain.segments.reserve_exact(segments.size_hint().0);
        for segment in segments {
            let (end, start) = (chain.end(), segment.start());
            if start != end {
                let reason = format!("it starts at {start:?}, but the one before ends at {end:?}");
                let place = Place::Curve(chain.segments.len());
                return Err(Error::invalid("segment", reason).at(place));
            }
            let own_end = segment.end();
            chain.segments.push(seal(segment, end, own_end));
        }
        Ok(chain)
    }

    /// This chain, closed. If its ends differ a line joins them, as with SVG's `Z`, over a
    /// further range of the parameter as long as the mean of the others.
    #[must_use]
    pub fn close(mut self) -> Self {
        let (start, end) = (self.start(), self.end());
        if start != end {
            let line = Bezier::new([end, start]).expect("the ends of a curve are finite");
            if let [first, .., last] = self.breaks[..] {
                let mean = (last - first) / self.segments.len() as f64;
                self.breaks.push((last + mean).max(last.next_up()));
            }
            self.segments.push(line);
        } else if let Some(last) = self.segments.pop() {
            let own_start = last.start();
            self.segments.push(seal(last, own_start, start));
        }
        self.closed = true;
        self
    }

    /// The segments in order; never empty.
    pub fn segments(&self) -> &[Bezier<D>] {
        &self.segments
    }

    /// Whether the chain was closed. Ends that merely coincide do not close it.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The start of the first segment.
    pub fn start(&self) -> [f64; D] {
        self.segments[0].start()
    }

    /// The end of the last segment.
    pub fn end(&self) -> [f64; D] {
        self.segments[self.segments.len() - 1].end()
    }

    /// This chain with its segments running between these parameter values.
    ///
    /// # Errors
    /// There is not one more break than there are segments, or the breaks do not increase.
    pub fn with_breaks(mut self, breaks: impl IntoIterator<Item = f64>) -> Result<Self> {
        let breaks = exactly("breaks", self.segments.len() + 1, breaks)?;
        check_finite("a break", &breaks)?;
        check_finite(
            "the length of the domain",
            &[breaks[breaks.len() - 1] - breaks[0]],
        )?;
        if let Some(index) = breaks.windows(2).position(|pair| pair[0] >= pair[1]) {
            let (from, to) = (breaks[index], breaks[index + 1]);
            let reason =
                format!("they must increase, but segment {index} runs from {from} to {to}");
            return Err(Error::invalid("breaks", reason));
        }
        let uniform = breaks.iter().enumerate().all(|(i, &u)| u == i as f64);
        self.breaks = if uniform {
            Vec::new()
        } else {
            breaks.into_vec()
        };
        Ok(self)
    }

    /// This chain with a parameter that starts at 0 and grows by each segment's chord.
    ///
    /// # Errors
    /// A segment ends where it starts.
    pub fn by_chord_length(self) -> Result<Self> {
        let mut breaks = vec![0.0];
        for (index, segment) in self.segments.iter().enumerate() {
            breaks.push(breaks[index] + distance(segment.start(), segment.end()));
        }
        self.with_breaks(breaks)
    }

    /// This chain over `[0, k]`, one unit a segment.
    #[must_use]
    pub fn without_breaks(mut self) -> Self {
        self.breaks = Vec::new();
        self
    }

    /// The parameter at the start, at each joint, and at the end.
    pub fn breaks(&self) -> impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + Clone {
        (0..self.segments.len() + 1).map(|index| self.break_at(index))
    }

    /// The range of the parameter.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.break_at(0)..=self.break_at(self.segments.len())
    }

    /// The index of the segment at parameter `u`, and that segment's own `t` there.
    ///
    /// Outside the domain it is the first or last segment, with `t` outside `[0, 1]`.
    pub fn locate(&self, u: f64) -> (usize, f64) {
        let last = self.segments.len() - 1;
        let index = match self.breaks.get(1..=last) {
            Some(joints) => joints.partition_point(|&joint| joint <= u),
            None => (u as usize).min(last),
        };
        (index, (u - self.break_at(index)) / self.duration(index))
    }

    /// The point at parameter `u`. Outside the domain the end segments are extrapolated.
    pub fn point(&self, u: f64) -> [f64; D] {
        let (index, t) = self.locate(u);
        self.segments[index].point(t)
    }

    /// The same chain over the same domain, walked from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let (start, end) = self.domain().into_inner();
        let mut breaks: Vec<f64> = self
            .breaks
            .iter()
            .rev()
            .map(|u| start + (end - u))
            .collect();
        if let Some(last) = breaks.last_mut() {
            *last = end;
        }
        // Rounding must not close up a very short segment.
        for index in 1..breaks.len() {
            breaks[index] = breaks[index].max(breaks[index - 1].next_up());
        }
        Self {
            segments: self.segments.iter().rev().map(Bezier::reversed).collect(),
            breaks,
            closed: self.closed,
        }
    }

    pub(super) fn break_at(&self, index: usize) -> f64 {
        self.breaks.get(index).copied().unwrap_or(index as f64)
    }

    /// How much of the parameter a segment takes.
    pub(super) fn duration(&self, index: usize) -> f64 {
        self.break_at(index + 1) - self.break_at(index)
    }

    /// The inverse of [`Chain::locate`].
    pub(super) fn parameter(&self, index: usize, t: f64) -> f64 {
        self.break_at(index).lerp(self.break_at(index + 1), t)
    }

    /// Changes each segment by an operation that takes equal ends to equal ends.
    pub(super) fn try_map<const E: usize>(
        &self,
        change: impl Fn(&Bezier<D>) -> Result<Bezier<E>>,
    ) -> Result<Chain<E>> {
        let mut segments = SmallVec::with_capacity(self.segments.len());
        for (index, segment) in self.segments.iter().enumerate() {
            segments.push(change(segment).map_err(|e| e.at(Place::Curve(index)))?);
        }
        Ok(Chain {
            segments,
            breaks: self.breaks.clone(),
            closed: self.closed,
        })
    }
}

/// Equal ends can still differ in the sign of a zero.
fn seal<const D: usize>(segment: Bezier<D>, start: [f64; D], end: [f64; D]) -> Bezier<D> {
    let bits = |ends: [[f64; D]; 2]| ends.map(|point| point.map(f64::to_bits));
    if bits(segment.ends) == bits([start, end]) {
        segment
    } else {
        segment.with_ends(start, end)
    }
}

impl<const D: usize> From<Bezier<D>> for Chain<D> {
    fn from(curve: Bezier<D>) -> Self {
        Self {
            segments: smallvec![curve],
            breaks: Vec::new(),
            closed: false,
        }
    }
}

impl Chain<2> {
    /// The outline of a box, from its least corner and first along x.
    pub(crate) fn around(Bounds { min, max }: Bounds<2>) -> Result<Self> {
        let corners = [min, [max[0], min[1]], max, [min[0], max[1]]];
        let sides = corners.windows(2).map(Bezier::new);
        Ok(Self::new(sides.collect::<Result<Vec<_>>>()?)?.close())
    }
}
