//! Blends of colours.

use super::Color;
use crate::curve::{IntoMatrix, IntoPoint};
use crate::math::{Affine, Blend};
use crate::{Error, Result};

/// What a gradient shows beyond its two ends, or an image beyond its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spread {
    /// The colour of the nearer end.
    #[default]
    Pad,
    /// The same again from its start.
    Repeat,
    /// The same backwards and forwards in turn.
    Reflect,
}

/// Where a gradient's parameter is 0 and where it is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geometry {
    pub points: [[f64; 2]; 2],
    /// The radii of circles round the points. A linear gradient has none.
    pub radii: Option<[f64; 2]>,
}

impl Geometry {
    pub fn direction(&self) -> [f64; 2] {
        self.points[1].minus(self.points[0])
    }

    /// Circles of which neither holds the other sweep a cone, and nothing outside it is painted.
    fn covers_plane(&self) -> bool {
        let [x, y] = self.direction();
        self.radii
            .is_none_or(|[first, last]| x.hypot(y) < 0.999 * (last - first).abs())
    }
}

/// A linear or radial blend of colours, as in SVG.
///
/// Stops are pairs of an offset in `0..=1` and a colour, in ascending order. Two stops at one
/// offset make a hard edge. Colours are blended in sRGB with straight alpha. A gradient of no
/// extent shows its last stop.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    pub(crate) geometry: Geometry,
    pub(crate) stops: Vec<(f64, Color)>,
    pub(crate) spread: Spread,
    pub(crate) transform: [[f64; 3]; 3],
}

impl Gradient {
    /// The most stops in a gradient.
    pub const MAX_STOPS: usize = 1 << 16;

    /// A blend along the line from `start` to `end`.
    pub fn linear(
        start: impl IntoPoint<2>,
        end: impl IntoPoint<2>,
        stops: impl IntoIterator<Item = (f64, Color)>,
    ) -> Self {
        let points = [start.into_point(), end.into_point()];
        Self::new(points, None, stops)
    }

    /// A blend from `center` out to a circle.
    pub fn radial(
        center: impl IntoPoint<2>,
        radius: f64,
        stops: impl IntoIterator<Item = (f64, Color)>,
    ) -> Self {
        Self::new([center.into_point(); 2], Some([0.0, radius]), stops)
    }

    /// A radial blend from one circle to another, each a centre and a radius. The first is
    /// SVG's focal circle.
    pub fn between_circles(
        start: (impl IntoPoint<2>, f64),
        end: (impl IntoPoint<2>, f64),
        stops: impl IntoIterator<Item = (f64, Color)>,
    ) -> Self {
        let points = [start.0.into_point(), end.0.into_point()];
        Self::new(points, Some([start.1, end.1]), stops)
    }

    fn new(
        points: [[f64; 2]; 2],
        radii: Option<[f64; 2]>,
        stops: impl IntoIterator<Item = (f64, Color)>,
    ) -> Self {
        Self {
            geometry: Geometry { points, radii },
            stops: stops.into_iter().take(Self::MAX_STOPS + 1).collect(),
            spread: Spread::Pad,
            transform: Affine::IDENTITY.columns(),
        }
    }

    /// Sets what lies beyond the ends. The default is [`Spread::Pad`].
    #[must_use]
    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    /// Sets an affine map from the gradient's coordinates to the shape's.
    #[must_use]
    pub fn with_transform(self, transform: impl IntoMatrix<3>) -> Self {
        let transform = transform.into_matrix();
        Self { transform, ..self }
    }

    pub(super) fn mean_color(&self) -> Color {
        let (stops, mut mean) = (&self.stops, [0.0; 4]);
        for (index, (_, color)) in stops.iter().enumerate() {
            // A stop's share reaches half-way to each neighbour, or to the end.
            let halfway = |later: usize| {
                Some(f64::midpoint(
                    stops.get(later.checked_sub(1)?)?.0,
                    stops.get(later)?.0,
                ))
            };
            let share = halfway(index + 1).unwrap_or(1.0) - halfway(index).unwrap_or(0.0);
            for (sum, component) in mean.iter_mut().zip(color.components()) {
                *sum += share * f64::from(component);
            }
        }
        Color::new(mean.map(|component| component as f32))
    }

    pub(super) fn is_opaque(&self) -> bool {
        self.geometry.covers_plane() && self.stops.iter().all(|(_, color)| color.alpha() == 1.0)
    }

    pub(super) fn check(&self) -> Result<()> {
        Affine::checked(self.transform)?;
        let radii = self.geometry.radii.unwrap_or_default();
        let mut numbers = self.geometry.points.as_flattened().iter().chain(&radii);
        if !numbers.all(|number| number.is_finite()) {
            return Err(Error::not_finite("a point or radius of the gradient"));
        }
        if radii.iter().any(|&radius| radius < 0.0) {
            return Err(Error::invalid("gradient", "a radius is negative"));
        }
        if self.stops.is_empty() {
            return Err(Error::invalid("gradient", "it has no stops"));
        }
        if self.stops.len() > Self::MAX_STOPS {
            let what = "the number of gradient stops";
            return Err(Error::limit(what, Self::MAX_STOPS as u64));
        }
        let mut least = 0.0;
        for (index, &(offset, _)) in self.stops.iter().enumerate() {
            if !(least..=1.0).contains(&offset) {
                let reason = format!("stop {index} is at {offset}, not between {least} and 1");
                return Err(Error::invalid("gradient", reason));
            }
            least = offset;
        }
        Ok(())
    }
}
