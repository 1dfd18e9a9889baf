//! A short cut for outlines whose polygons touch neither themselves nor each other, as most do.

use super::contact::{Contact, Corners, around};
use super::outline::{Outline, Point, polygons, sides, turn};
use crate::style::FillRule;

/// Past this many comparisons a vertex, the general method is the quicker.
const STEPS_A_VERTEX: usize = 48;

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Apart {
    contact: Contact,
    /// For each polygon, the winding number that it adds inside, and its box.
    polygons: Vec<(i32, Corners)>,
    region: Outline,
}

impl Apart {
    /// Makes an outline the region that it fills, or leaves it alone and says that it cannot.
    pub fn resolve(&mut self, outline: &mut Outline, rule: FillRule) -> bool {
        let mut steps = STEPS_A_VERTEX * outline.points.len();
        let is_done = (self.contact.rule_out(outline, &mut steps))
            .and_then(|()| self.keep_borders(outline, rule, &mut steps))
            .is_some();
        if is_done {
            std::mem::swap(outline, &mut self.region);
        }
        is_done
    }

    /// A polygon borders the region if the rule covers just one of its sides.
    fn keep_borders(&mut self, outline: &Outline, rule: FillRule, steps: &mut usize) -> Option<()> {
        self.polygons.clear();
        self.polygons.extend(polygons(outline).map(measure));
        self.region.points.clear();
        self.region.ranges.clear();
        let polygons = || polygons(outline).zip(&self.polygons);
        for (index, (polygon, &(own, _))) in polygons().enumerate() {
            let (point, mut outside) = (polygon[0], 0);
            *steps = steps.checked_sub(self.polygons.len())?;
            for (other, (points, &(winding, bounds))) in polygons().enumerate() {
                if other != index && around(bounds, point) == bounds {
                    *steps = steps.checked_sub(points.len())?;
                    outside += winding * i32::from(surrounds(points, point));
                }
            }
            let is_filled = rule.covers(outside + own);
            if is_filled != rule.covers(outside) {
                let start = self.region.points.len();
                self.region.add_contour(polygon);
                if is_filled != (own > 0) {
                    self.region.points[start..].reverse();
                }
            }
        }
        Some(())
    }
}

fn measure(polygon: &[Point]) -> (i32, Corners) {
    let (mut area, mut corners) = (0, [polygon[0]; 2]);
    for [from, to] in sides(polygon) {
        area += i128::from(turn([polygon[0], from, to]));
        corners = around(corners, to);
    }
    (area.signum() as i32, corners)
}

/// The point must not be on the polygon.
fn surrounds(polygon: &[Point], point: Point) -> bool {
    let crosses = |&[a, b]: &[Point; 2]| {
        (a.y > point.y) != (b.y > point.y) && (turn([a, b, point]) > 0) == (b.y > a.y)
    };
    sides(polygon).filter(crosses).count() % 2 == 1
}
