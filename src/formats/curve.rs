//! A curve as a file holds it: a chain of any dimension, with a name.

use std::array::from_fn;

use super::limits::MAX_NAME_CHARS;
use crate::Result;
use crate::curve::{Bezier, Bounds, Chain};
use crate::math::padded;

/// A chain whose dimension is known only once the file has been read.
#[derive(Clone, Debug, PartialEq)]
pub enum AnyChain {
    /// A function of the parameter.
    D1(Chain<1>),
    /// A curve in the plane.
    D2(Chain<2>),
    /// A curve in space.
    D3(Chain<3>),
    /// A curve of four coordinates.
    D4(Chain<4>),
}

/// Runs the same code on the chain inside an [`AnyChain`], whatever its dimension.
macro_rules! with_chain {
    ($any:expr, $chain:ident => $body:expr) => {
        match $any {
            $crate::formats::AnyChain::D1($chain) => $body,
            $crate::formats::AnyChain::D2($chain) => $body,
            $crate::formats::AnyChain::D3($chain) => $body,
            $crate::formats::AnyChain::D4($chain) => $body,
        }
    };
}
pub(super) use with_chain;

macro_rules! from_chain {
    ($($variant:ident $dimension:literal),*) => {$(
        impl From<Chain<$dimension>> for AnyChain {
            fn from(chain: Chain<$dimension>) -> Self {
                Self::$variant(chain)
            }
        }
    )*};
}
from_chain!(D1 1, D2 2, D3 3, D4 4);

/// One JSON curve, SVG subpath, OBJ `curv`, or connected run of a `.bez` file.
///
/// Its chain keeps the parameter that the file gave it, such as a B-spline's knots.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    name: Option<Box<str>>,
    chain: AnyChain,
}

impl Curve {
    /// A curve with no name.
    pub fn new(chain: impl Into<AnyChain>) -> Self {
        let chain = chain.into();
        Self { name: None, chain }
    }

    /// This curve under a name, of which it keeps 256 characters. An empty one is no name.
    #[must_use]
    pub fn with_name(mut self, name: &str) -> Self {
        let cut = name
            .char_indices()
            .nth(MAX_NAME_CHARS)
            .map_or(name.len(), |(at, _)| at);
        self.name = (cut > 0).then(|| name[..cut].into());
        self
    }

    /// The JSON `name`, OBJ group or object, or SVG `id`.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The geometry, in the dimension that the file gave it.
    pub fn chain(&self) -> &AnyChain {
        &self.chain
    }

    /// The number of coordinates, from 1 to 4.
    pub fn dimension(&self) -> usize {
        with_chain!(&self.chain, chain => chain.start().len())
    }

    /// The highest degree among the segments.
    pub fn degree(&self) -> usize {
        with_chain!(&self.chain, chain => chain.segments().iter().map(Bezier::degree).fold(0, usize::max))
    }

    /// The curve in the plane: a function's graph against its parameter, or the first two
    /// coordinates of any other curve.
    ///
    /// # Errors
    /// The graph of a rational function is one degree higher, which may be too high.
    pub fn to_2d(&self) -> Result<Chain<2>> {
        self.resized()
    }

    /// The curve in space: [`Curve::to_2d`] at `z = 0`, or the first three coordinates.
    ///
    /// # Errors
    /// As [`Curve::to_2d`].
    pub fn to_3d(&self) -> Result<Chain<3>> {
        self.resized()
    }

    /// The box of [`Curve::to_3d`].
    pub(super) fn bounds(&self) -> Bounds<3> {
        let AnyChain::D1(function) = &self.chain else {
            return with_chain!(&self.chain, chain => in_space(chain.bounds()));
        };
        let (Bounds { min, max }, (start, end)) =
            (function.bounds(), function.domain().into_inner());
        Bounds {
            min: [start, min[0], 0.0],
            max: [end, max[0], 0.0],
        }
    }

    fn resized<const E: usize>(&self) -> Result<Chain<E>> {
        match &self.chain {
            AnyChain::D1(function) => resized(&graph(function)?),
            any => with_chain!(any, chain => resized(chain)),
        }
    }
}

fn resized<const D: usize, const E: usize>(chain: &Chain<D>) -> Result<Chain<E>> {
    let unit = |axis: usize| -> [f64; E] { from_fn(|i| f64::from(i == axis)) };
    chain.affine(from_fn(unit), [0.0; E])
}

fn graph(function: &Chain<1>) -> Result<Chain<2>> {
    let ranges = function.breaks().zip(function.breaks().skip(1));
    let segments = function.segments().iter().zip(ranges);
    let graphs = segments.map(|(segment, (from, to))| segment_graph(segment, from, to));
    Chain::new(graphs.collect::<Result<Vec<_>>>()?)?.with_breaks(function.breaks())
}

/// `(u, f)` for `u` from `from` to `to`, at the same parameter as `f`.
fn segment_graph(function: &Bezier<1>, from: f64, to: f64) -> Result<Bezier<2>> {
    let degree = function.degree();
    let controls: Vec<_> = function.homogeneous().collect();
    let ends = ([from, function.start()[0]], [to, function.end()[0]]);
    let graph = if degree > 0 && !function.is_rational() {
        let u = |i: usize| from + (to - from) * (i as f64 / degree as f64);
        Bezier::new((0..=degree).map(|i| [u(i), controls[i].0[0]]))
    } else {
        // The numerator `u·w` is a product with a linear factor, so all rises by one degree.
        Bezier::from_homogeneous((0..=degree + 1).map(|i| {
            let share = i as f64 / (degree + 1) as f64;
            let (([y0], w0), ([y1], w1)) = (controls[i.saturating_sub(1)], controls[i.min(degree)]);
            let blend = |before: f64, after: f64| share * before + (1.0 - share) * after;
            ([blend(to * w0, from * w1), blend(y0, y1)], blend(w0, w1))
        }))
    };
    Ok(graph?.with_ends(ends.0, ends.1))
}

pub(super) fn in_space<const D: usize>(Bounds { min, max }: Bounds<D>) -> Bounds<3> {
    Bounds {
        min: padded(&min),
        max: padded(&max),
    }
}
