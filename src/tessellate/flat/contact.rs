//! Finds out quickly whether any two sides of an outline touch.

use std::array::from_fn;

use super::outline::{Outline, Point, turn};

/// Consecutive sides lie near each other, so this many are sorted as one and compared at once.
const LANES: usize = 8;

/// The lowest and the highest corner.
pub(super) type Corners = [Point; 2];

pub(super) fn around([low, high]: Corners, point: Point) -> Corners {
    [
        Point::new(low.x.min(point.x), low.y.min(point.y)),
        Point::new(high.x.max(point.x), high.y.max(point.y)),
    ]
}

/// The sides that start at some consecutive points. Lanes past the last point repeat its side.
struct Pack {
    /// The indices of each side's ends.
    from: [u32; LANES],
    to: [u32; LANES],
    /// Each side's box, by axis.
    low: [[i32; LANES]; 2],
    high: [[i32; LANES]; 2],
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Contact {
    /// For each point, the one that follows it in its polygon.
    next: Vec<u32>,
    packs: Vec<Pack>,
    /// The box and the index of each pack, from left to right.
    sweep: Vec<(Corners, u32)>,
}

impl Contact {
    /// Gives `None` if sides meet anywhere but at their joints, or if the steps run out.
    pub fn rule_out(&mut self, outline: &Outline, steps: &mut usize) -> Option<()> {
        let points = &outline.points[..];
        self.next.clear();
        for range in &outline.ranges {
            let (start, end) = (range.start as u32, range.end as u32);
            self.next.extend((start + 1..end).chain([start]));
        }
        let next = |from: usize| self.next[from] as usize;
        let turns_back = |from: usize| {
            let [a, b, c] = [from, next(from), next(next(from))].map(|index| points[index]);
            turn([a, b, c]) == 0 && (b - a).dot_product(c - b) <= 0
        };
        if (0..points.len()).any(turns_back) {
            return None;
        }

        self.packs.clear();
        let pack = |first| Pack::new(first, points, &self.next);
        (self.packs).extend((0..points.len()).step_by(LANES).map(pack));
        self.sweep.clear();
        (self.sweep).extend(self.packs.iter().map(Pack::corners).zip(0..));
        self.sweep.sort_unstable_by_key(|([low, _], _)| low.x);
        for (place, &([low, high], own)) in self.sweep.iter().enumerate() {
            let later = self.sweep[place..].iter();
            for &(corners, other) in later.take_while(|(corners, _)| corners[0].x <= high.x) {
                *steps = steps.checked_sub(1)?;
                if corners[0].y <= high.y && low.y <= corners[1].y {
                    *steps = steps.checked_sub(2 * LANES)?;
                    let [one, other] = [own.min(other), own.max(other)];
                    if self.packs[one as usize].meets(&self.packs[other as usize], points) {
                        return None;
                    }
                }
            }
        }
        Some(())
    }
}

impl Pack {
    fn new(first: usize, points: &[Point], next: &[u32]) -> Self {
        let from: [u32; LANES] = from_fn(|lane| (first + lane).min(points.len() - 1) as u32);
        let to = from.map(|from| next[from as usize]);
        let [a, b] = [from, to].map(|ends| ends.map(|end| points[end as usize]));
        let corner = |pick: fn(i32, i32) -> i32| {
            [
                from_fn(|lane| pick(a[lane].x, b[lane].x)),
                from_fn(|lane| pick(a[lane].y, b[lane].y)),
            ]
        };
        Self {
            from,
            to,
            low: corner(i32::min),
            high: corner(i32::max),
        }
    }

    fn corners(&self) -> Corners {
        let low = self
            .low
            .map(|lanes| lanes.into_iter().fold(i32::MAX, i32::min));
        let high = self
            .high
            .map(|lanes| lanes.into_iter().fold(i32::MIN, i32::max));
        [low, high].map(|[x, y]| Point::new(x, y))
    }

    /// Whether a side meets one that starts at a later point, and shares no joint with it.
    fn meets(&self, later: &Self, points: &[Point]) -> bool {
        let ends = |pack: &Self, lane: usize| {
            [pack.from[lane], pack.to[lane]].map(|end| points[end as usize])
        };
        let straddles = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
            turn([a, b, c]).signum() * turn([a, b, d]).signum() <= 0
        };
        (0..LANES).any(|own| {
            // With no branch, so that it is vectorised.
            let is_near = |lane: usize| {
                let along = |axis: usize| {
                    (later.low[axis][lane] <= self.high[axis][own])
                        & (self.low[axis][own] <= later.high[axis][lane])
                };
                let is_apart = (later.from[lane] > self.from[own])
                    & (later.from[lane] != self.to[own])
                    & (later.to[lane] != self.from[own]);
                along(0) & along(1) & is_apart
            };
            (0..LANES).fold(0, |any, lane| any | u32::from(is_near(lane))) != 0
                && (0..LANES).filter(|&lane| is_near(lane)).any(|lane| {
                    let (one, other) = (ends(self, own), ends(later, lane));
                    straddles(one, other) && straddles(other, one)
                })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tessellate::flat::outline::{polygons, sides};

    /// Two sides share a point if they cross, or if an end of one is on the other.
    fn touch([a, b]: [Point; 2], [c, d]: [Point; 2]) -> (bool, usize) {
        let is_on = |[a, b, p]: [Point; 3]| turn([a, b, p]) == 0 && (a - p).dot_product(b - p) <= 0;
        let all = [[a, b, c], [a, b, d], [c, d, a], [c, d, b]];
        let [p, q, r, s] = all.map(|corners| turn(corners).signum());
        (
            p * q < 0 && r * s < 0,
            all.into_iter().filter(|&three| is_on(three)).count(),
        )
    }

    #[test]
    fn it_agrees_with_trying_every_pair() {
        let (mut random, mut contact) = (fastrand::Rng::with_seed(1), Contact::default());
        let mut verdicts = [0; 2];
        for _ in 0..4000 {
            let mut outline = Outline::default();
            for _ in 0..random.usize(1..4) {
                let (count, radius) = (random.u8(3..20), 4.0 + 20.0 * random.f64());
                let center = Point::new(random.i32(0..90), random.i32(0..90));
                let mut polygon = Vec::from_iter((0..count).map(|index| {
                    let angle = std::f64::consts::TAU * f64::from(index) / f64::from(count);
                    let reach = radius * (1.0 - random.f64().powi(4));
                    let [x, y] = [angle.cos(), angle.sin()].map(|x| (reach * x) as i32);
                    Point::new(center.x + x, center.y + y)
                }));
                polygon.dedup();
                if polygon.len() > 2 && polygon.first() != polygon.last() {
                    outline.add_contour(&polygon);
                }
            }
            let mut all = Vec::new();
            for (index, polygon) in polygons(&outline).enumerate() {
                let place = |(place, side)| (index, place, polygon.len(), side);
                all.extend(sides(polygon).enumerate().map(place));
            }
            let touches = (0..all.len()).any(|later| {
                all[..later].iter().any(|&(polygon, place, count, side)| {
                    let (other, other_place, _, other_side) = all[later];
                    let is_joined =
                        polygon == other && [1, count - 1].contains(&(other_place - place));
                    let (crosses, ends) = touch(side, other_side);
                    crosses || ends > 2 * usize::from(is_joined)
                })
            });
            let mut steps = usize::MAX;
            assert_eq!(contact.rule_out(&outline, &mut steps).is_none(), touches);
            verdicts[usize::from(touches)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
    }
}
