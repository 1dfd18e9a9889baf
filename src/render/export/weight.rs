//! Guesses at how many vertices a shape comes to: its *weight*.

use std::ops::Range;

use crate::curve::{Bezier, Chain};
use crate::math::{Affine, Blend};
use crate::render::scene::framing::Framing;
use crate::render::scene::item::Pen;
use crate::scene::Shape;

/// What a fill or a stroke takes besides its vertices.
const OVERHEAD: f64 = 16.0;

/// A curve that is longer than so many pixels is cropped.
const LONGEST: f64 = 65_536.0;

/// What the weight of some curves follows from. Lengths are in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    chains: f64,
    curves: f64,
    length: f64,
    bent: f64,
    bent_length: f64,
}

/// A part of a path that is tessellated at once.
pub(super) enum Lot {
    Chains(Range<usize>),
    /// One chain that is too heavy for that, and runs of its segments that are not.
    Long(usize, Vec<Range<usize>>),
}

/// Weighs the parts of one shape.
pub(super) struct Balance<'a> {
    pub shape: &'a Shape,
    pub view: &'a Framing,
    /// From the shape's coordinates.
    pub to_pixels: Affine,
    pub scale: f64,
    /// It draws in pixels.
    pub pen: Option<Pen<'a>>,
}

impl<'a> Balance<'a> {
    pub fn new(shape: &'a Shape, view: &'a Framing) -> Self {
        let to_pixels = view.to_pixels * shape.affine();
        let scale = to_pixels.stretch();
        Self {
            shape,
            view,
            to_pixels,
            scale,
            pen: (shape.stroke()).map(|(_, style)| Pen::new(style, scale, 1.0, view.hairline)),
        }
    }

    pub fn tally(&self, chains: &[Chain<2>]) -> Tally {
        (chains.iter()).fold(Tally::default(), |tally, chain| {
            self.with_chain(tally, chain)
        })
    }

    pub fn tally_curves(&self, curves: &[Bezier<2>]) -> Tally {
        (curves.iter()).fold(Tally::default(), |tally, curve| {
            self.with_curve(tally, curve)
        })
    }

    pub fn fill(&self, tally: Tally) -> f64 {
        (self.shape.fill()).map_or(0.0, |_| self.chords(tally) + OVERHEAD)
    }

    pub fn stroke(&self, tally: Tally) -> f64 {
        let Some((pen, (_, style))) = self.pen.zip(self.shape.stroke()) else {
            return 0.0;
        };
        let ends = tally.curves + 2.0 * tally.length * pen.dash_density();
        let arc = (pen.radius().min(LONGEST) / self.view.tolerance).sqrt();
        let stops = tally.chains * style.profile().len() as f64;
        2.0 * (self.chords(tally) + stops + ends * (2.0 + 0.5 * arc)) + OVERHEAD
    }

    /// About how many dashes of the whole stroke are in view.
    pub fn dashes(&self) -> f64 {
        let Some(pen) = self.pen.filter(|pen| pen.dash_density() > 0.0) else {
            return 0.0;
        };
        let seen = self.view.area().grown(pen.reach());
        let curves = self.shape.chains().iter().flat_map(Chain::segments);
        let lengths = curves.filter_map(|curve| {
            let bounds = self.to_pixels.bounds(curve.control_bounds());
            let [width, height] = bounds.overlap(seen)?.size();
            Some((self.length(curve)).min(curve.degree() as f64 * (width + height)))
        });
        lengths.sum::<f64>() * pen.dash_density()
    }

    /// Cuts the path into lots that `fit`, or are one curve.
    pub fn lots(&self, fits: impl Fn(Tally) -> bool) -> Vec<Lot> {
        let chains = self.shape.chains();
        let lot = |own: Range<usize>| match &chains[own.clone()] {
            whole @ [chain] if !fits(self.tally(whole)) => {
                let add = |tally, curve: &_| self.with_curve(tally, curve);
                Lot::Long(own.start, runs(chain.segments(), add, &fits))
            }
            _ => Lot::Chains(own),
        };
        let add = |tally, chain: &_| self.with_chain(tally, chain);
        runs(chains, add, &fits).into_iter().map(lot).collect()
    }

    fn chords(&self, tally: Tally) -> f64 {
        tally.curves + (tally.bent * tally.bent_length / (8.0 * self.view.tolerance)).sqrt()
    }

    fn length(&self, curve: &Bezier<2>) -> f64 {
        (self.scale * polygon_length(curve)).min(LONGEST)
    }

    fn with_chain(&self, mut tally: Tally, chain: &Chain<2>) -> Tally {
        tally.chains += 1.0;
        (chain.segments().iter()).fold(tally, |tally, curve| self.with_curve(tally, curve))
    }

    fn with_curve(&self, mut tally: Tally, curve: &Bezier<2>) -> Tally {
        let length = self.length(curve);
        (tally.curves, tally.length) = (tally.curves + 1.0, tally.length + length);
        if curve.degree() > 1 {
            (tally.bent, tally.bent_length) = (tally.bent + 1.0, tally.bent_length + length);
        }
        tally
    }
}

/// That of the control polygon, along the axes. It is zero only for a point.
pub(super) fn polygon_length(curve: &Bezier<2>) -> f64 {
    let mut last = curve.start();
    let sides = (curve.points()).map(|point| point.minus(std::mem::replace(&mut last, point)));
    sides.map(|[x, y]| x.abs() + y.abs()).sum()
}

/// The longest runs of items that fit, or are one item.
fn runs<T>(
    items: &[T],
    add: impl Fn(Tally, &T) -> Tally,
    fits: impl Fn(Tally) -> bool,
) -> Vec<Range<usize>> {
    let (mut runs, mut tally) = (Vec::<Range<usize>>::new(), Tally::default());
    for (index, item) in items.iter().enumerate() {
        tally = add(tally, item);
        match runs.last_mut() {
            Some(run) if fits(tally) => run.end += 1,
            _ => {
                runs.push(index..index + 1);
                tally = add(Tally::default(), item);
            }
        }
    }
    runs
}
