//! Closed polygons in pixels, and their reduction to what one area needs.

use smallvec::SmallVec;

use super::area::Area;
use crate::math::Blend;

#[derive(Clone, Debug, Default)]
pub(super) struct Contours {
    points: Vec<[f64; 2]>,
    /// One past each contour's last point, and its box.
    contours: SmallVec<[(usize, Area); 1]>,
}

impl Contours {
    pub fn new(polygons: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>) -> Self {
        Self::with_capacity(0, polygons)
    }

    pub fn with_capacity(
        corners: usize,
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
    ) -> Self {
        let (points, contours) = (Vec::with_capacity(corners), SmallVec::new());
        let mut contours = Self { points, contours };
        for polygon in polygons {
            let mut last = None;
            polygon.into_iter().for_each(|point| {
                if last.replace(point) != Some(point) {
                    contours.points.push(point);
                }
            });
            contours.close();
        }
        contours
    }

    #[cfg(feature = "export")]
    pub fn corner_count(&self) -> usize {
        self.points.len()
    }

    /// The winding number of every point of `area`, if no edge comes into it.
    pub fn winding_throughout(&self, area: Area) -> Option<i32> {
        let (center, [width, height]) = (area.center(), area.size());
        let mut winding = 0;
        for [from, to] in self.edges() {
            let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
            let side = dx * (center[1] - from[1]) - dy * (center[0] - from[0]);
            let line_enters = 2.0 * side.abs() <= dx.abs() * height + dy.abs() * width;
            if line_enters && area.sides_beyond(from) & area.sides_beyond(to) == 0 {
                return None;
            }
            let direction = i32::from(to[1] > center[1]) - i32::from(from[1] > center[1]);
            if side * f64::from(direction) > 0.0 {
                winding += direction;
            }
        }
        Some(winding)
    }

    /// Polygons that wind round each point of `area` as these do. Edges that may touch it are
    /// kept as they are, so shapes that share one round it alike.
    pub fn near(&self, area: Area) -> Self {
        let mut near = Self::default();
        for (points, bounds) in self.iter() {
            if bounds.overlap(area).is_none() {
                continue;
            }
            // The sides that the last two points kept both lie beyond, and that the last does.
            let (mut beyond_both, mut beyond_last) = (0, 0);
            for &point in points {
                let beyond = area.sides_beyond(point);
                if beyond & beyond_both == 0 {
                    beyond_both = beyond_last;
                } else {
                    near.points.pop();
                }
                near.points.push(point);
                beyond_both &= beyond;
                beyond_last = beyond;
            }
            near.close();
        }
        near
    }

    pub fn edges(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        self.iter().flat_map(|(points, _)| {
            let ends = points.iter().zip(points.iter().cycle().skip(1));
            ends.map(|(&from, &to)| [from, to])
        })
    }

    /// The corners of each contour, and its box.
    pub fn iter(&self) -> impl Iterator<Item = (&[[f64; 2]], Area)> {
        self.contours.iter().scan(0, |start, &(end, bounds)| {
            Some((&self.points[std::mem::replace(start, end)..end], bounds))
        })
    }

    /// Makes a contour of the points added since the last one, if they can enclose anything.
    fn close(&mut self) {
        let start = self.contours.last().map_or(0, |&(end, _)| end);
        let [first, rest @ ..] = &self.points[start..] else {
            return;
        };
        if rest.len() < 2 {
            return self.points.truncate(start);
        }
        // The corners are finite, so plain comparisons do, and are far quicker than `f64::min`.
        let mut bounds = Area::at(*first);
        for &point in rest {
            bounds.min = bounds
                .min
                .combine(point, |low, x| if x < low { x } else { low });
            bounds.max = bounds
                .max
                .combine(point, |high, x| if x > high { x } else { high });
        }
        self.contours.push((self.points.len(), bounds));
    }
}
