//! A gradient, restated about one pixel so that f32 evaluates it well at any zoom.
//!
//! Radial gradients are the two-point conical ones of the HTML canvas: the parameter of a point
//! is the largest `t` whose circle passes through it and has a radius of zero or more. Here and
//! in `shaders/render/paint.wgsl`, `t` counts from its value at the anchor, and so do the stops.

use bytemuck::{Pod, Zeroable};

use crate::math::{Affine, dot};
use crate::scene::{Color, Geometry, Gradient, Spread};

/// A focus this near the end circle, as a share of its squared radius, counts as on it.
const ON_THE_CIRCLE: f64 = 1e-5;

/// Mirrors `Ramp` in `shaders/render/paint.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct Ramp {
    /// The columns of the map from pixels to the gradient's plane, both from the anchor.
    pub to_plane: [f32; 4],
    /// How the centre moves with `t`. For a linear gradient, how `t` grows with the point.
    pub direction: [f32; 2],
    /// From the centre of the anchor's circle to the anchor.
    pub spoke: [f32; 2],
    /// At the anchor, `t` solves `a t² - 2 b t + c = 0`.
    pub a: f32,
    pub b: f32,
    pub c: f32,
    pub is_radial: u32,
    /// The radius of the anchor's circle, and how it grows with `t`.
    pub radius: f32,
    pub growth: f32,
    /// The length after which the stops repeat, or 0 if they do not.
    pub period: f32,
    pub stop_count: u32,
}

/// Mirrors `Stop` in `shaders/render/paint.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Stop {
    /// With straight alpha.
    pub color: [f32; 4],
    pub t: f32,
    padding: [f32; 3],
}

#[derive(Debug)]
pub(crate) struct Shading {
    /// In pixels.
    pub anchor: [f64; 2],
    pub ramp: Ramp,
    pub stops: Vec<Stop>,
}

impl Shading {
    /// `to_pixels` maps the coordinates of the painted shape.
    pub fn new(gradient: &Gradient, to_pixels: Affine, anchor: [f64; 2]) -> Self {
        let from_pixels = (to_pixels * Affine::from_columns(gradient.transform)).inverse();
        let located = from_pixels.and_then(|from_pixels| {
            locate(
                &gradient.geometry,
                from_pixels.linear(),
                from_pixels.point(anchor),
            )
        });
        let (spread, (mut ramp, t)) = match located {
            Some(located) => (gradient.spread, located),
            None => (Spread::Pad, (Ramp::default(), 2.0)),
        };
        let mut stops: Vec<(f64, Color)> = Vec::with_capacity(gradient.stops.len() + 2);
        stops.extend(gradient.stops.first().map(|stop| (0.0, stop.1)));
        stops.extend(&gradient.stops);
        stops.extend(gradient.stops.last().map(|stop| (1.0, stop.1)));
        let period = match spread {
            Spread::Pad => None,
            Spread::Repeat => Some(1.0),
            Spread::Reflect => {
                let mirrored = stops
                    .iter()
                    .rev()
                    .map(|&(offset, color)| (2.0 - offset, color));
                stops.extend(mirrored.collect::<Vec<_>>());
                Some(2.0)
            }
        };
        let t = period.map_or(t, |period| t.rem_euclid(period));
        ramp.period = period.unwrap_or(0.0) as f32;
        ramp.stop_count = stops.len() as u32;
        let stops = stops.iter().map(|&(offset, color)| Stop {
            color: color.components(),
            t: (offset - t) as f32,
            padding: [0.0; 3],
        });
        let stops = stops.collect();
        Self {
            anchor,
            ramp,
            stops,
        }
    }

    /// The colour at a position in pixels.
    #[cfg(feature = "export")]
    pub fn color(&self, position: [f64; 2]) -> Color {
        let [x, y] = [0, 1].map(|axis| (position[axis] - self.anchor[axis]) as f32);
        let m = self.ramp.to_plane;
        let Some(t) = self
            .ramp
            .parameter([m[0] * x + m[2] * y, m[1] * x + m[3] * y])
        else {
            return Color::TRANSPARENT;
        };
        let (first, last) = (self.stops[0].t, self.stops[self.stops.len() - 1].t);
        let t = match self.ramp.period {
            0.0 => t,
            period if t >= last => first + (t - last) % period,
            period if t < first => last - (first - t) % period,
            _ => t,
        };
        let after = self.stops.partition_point(|stop| stop.t <= t);
        let low = self.stops[after.saturating_sub(1)];
        let high = self.stops[after.min(self.stops.len() - 1)];
        let share = if high.t > low.t {
            (t - low.t) / (high.t - low.t)
        } else {
            0.0
        };
        Color::new([0, 1, 2, 3].map(|i| low.color[i] + (high.color[i] - low.color[i]) * share))
    }
}

#[cfg(feature = "export")]
impl Ramp {
    fn parameter(&self, [x, y]: [f32; 2]) -> Option<f32> {
        let along = x * self.direction[0] + y * self.direction[1];
        if self.is_radial == 0 {
            return Some(along);
        }
        let c = self.c + x * (2.0 * self.spoke[0] + x) + y * (2.0 * self.spoke[1] + y);
        let [a, b, c, radius, growth] =
            [self.a, self.b + along, c, self.radius, self.growth].map(f64::from);
        largest_root([a, b, c], radius, growth).map(|t| t as f32)
    }
}

/// The ramp about `anchor` and the parameter there. `None` if the gradient has no extent.
fn locate(geometry: &Geometry, to_plane: Affine, anchor: [f64; 2]) -> Option<(Ramp, f64)> {
    let [first_radius, last_radius] = geometry.radii.unwrap_or_default();
    let [dx, dy] = geometry.direction();
    // In this unit no square overflows or vanishes in f32.
    let unit = dx.hypot(dy).max((last_radius - first_radius).abs());
    if !unit.is_normal() {
        return None;
    }
    let direction = [dx / unit, dy / unit];
    let anchor = [0, 1].map(|axis| (anchor[axis] - geometry.points[0][axis]) / unit);
    let ramp = Ramp {
        to_plane: [to_plane.x[0], to_plane.x[1], to_plane.y[0], to_plane.y[1]]
            .map(|e| (e / unit) as f32),
        direction: direction.map(|x| x as f32),
        ..Ramp::default()
    };
    if geometry.radii.is_none() {
        return Some((ramp, dot(anchor, direction)));
    }
    let growth = (last_radius - first_radius) / unit;
    let a = dot(direction, direction) - growth * growth;
    let a = if a.abs() < ON_THE_CIRCLE { 0.0 } else { a };
    let about = |t: f64| {
        let spoke = [0, 1].map(|axis| anchor[axis] - t * direction[axis]);
        (spoke, first_radius / unit + t * growth)
    };
    let (spoke, radius) = about(0.0);
    let (b, c) = (
        dot(spoke, direction) + radius * growth,
        dot(spoke, spoke) - radius * radius,
    );
    // Far out, the stops would be lost in the rounding of their distance from the anchor.
    let t = largest_root([a, b, c], radius, growth)
        .filter(|t| t.abs() < 1e3)
        .unwrap_or(0.0);
    let (spoke, radius) = about(t);
    let radial = Ramp {
        spoke: spoke.map(|x| x as f32),
        a: a as f32,
        b: (b - a * t) as f32,
        c: (c + t * (a * t - 2.0 * b)) as f32,
        is_radial: 1,
        radius: radius as f32,
        growth: growth as f32,
        ..ramp
    };
    Some((radial, t))
}

/// The largest root of `a t² - 2 b t + c` at which `radius + t × growth` is not negative.
fn largest_root([a, b, c]: [f64; 3], radius: f64, growth: f64) -> Option<f64> {
    // Where one circle holds the other there is always a root, whatever rounding says.
    let discriminant = b * b - a * c;
    if discriminant < 0.0 && a >= 0.0 {
        return None;
    }
    let q = b + discriminant.max(0.0).sqrt().copysign(b);
    let near = if q == 0.0 { 0.0 } else { c / q };
    let far = if a == 0.0 { near } else { q / a };
    let (low, high) = (near.min(far), near.max(far));
    if a < 0.0 {
        return Some(if growth > 0.0 { high } else { low });
    }
    [high, low]
        .into_iter()
        .find(|t| radius + t * growth >= 0.0 && q != 0.0)
}
