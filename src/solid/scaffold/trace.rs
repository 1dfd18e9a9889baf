//! Follows an edge across one of its faces, and finds where it must be cut for that face's sake.

use smallvec::{SmallVec, smallvec};

use super::course::Course;
use super::domain::Domain;
use super::parts::Path;
use super::turning::{MAX_TURN, angle};
use crate::math::{Blend, Vector, padded};
use crate::solid::EdgeUse;
use crate::solid::spline::{Chart, Foot, Uv, motion};

/// A path may miss the edge's parameters by this share of its length. Vertices are on the edge
/// itself, so a miss only lengthens the steps beside it.
const MISFIT: f64 = 1e-3;

/// A piece is not halved to fit if it is shorter than this share of its face.
const SHORTEST: f64 = 2e-4;
const MOST_HALVINGS: u32 = 7;
pub(super) const MOST_CUTS: usize = 1 << 12;

/// A point is on a crease or a seam if it is within this share of the face's size, or a few gaps.
const ON_LINE: f64 = 1e-6;

/// A piece of an edge in the parameters of a face.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trim {
    pub span: [f64; 2],
    pub positions: [Vector; 2],
    pub path: Path,
    /// The farthest that samples of the edge are from the surface, and their feet from the path.
    pub gap: f64,
    pub misfit: Uv,
    /// The gap at its end, where the next one starts.
    last_gap: f64,
    /// How fast the surface moves with each parameter.
    pub speeds: Uv,
    /// Within this of a line of parameters, it is on that line.
    pub reach: Uv,
    pub is_polar: [bool; 2],
}

#[derive(Debug)]
pub(super) struct Trace<'a> {
    pub own: &'a EdgeUse,
    pub trims: Vec<Trim>,
    /// Of the face's own curve, if it has been sewn to another.
    sewn: Option<Chart<'a>>,
    /// A foot that is no farther off than this needs no search for a nearer one.
    trusted: f64,
}

impl<'a> Trace<'a> {
    pub fn new(own: &'a EdgeUse, size: f64) -> Self {
        let sewn = own.guide.as_ref().and_then(|guide| guide.own.as_ref());
        Self {
            own,
            trims: Vec::new(),
            sewn: sewn.map(|(curve, _)| Chart::open(curve, curve.bounds().diagonal())),
            trusted: ON_LINE * size,
        }
    }

    /// Makes a trim for each piece, or several where it may cut and must. Gives those cuts.
    pub fn follow(&mut self, domain: &Domain<'_>, course: &Course<'_>, may_cut: bool) -> Vec<f64> {
        let mut cuts = Vec::new();
        if self.trims.iter().map(|trim| trim.span).eq(course.pieces()) {
            return cuts;
        }
        let room = Vec::with_capacity(course.cuts.len() - 1);
        let mut old = std::mem::replace(&mut self.trims, room)
            .into_iter()
            .peekable();
        for span in course.pieces() {
            while old.next_if(|trim| trim.span[0] < span[0]).is_some() {}
            let first = self.trims.len();
            match old.next_if(|trim| trim.span == span) {
                Some(trim) => self.trims.push(trim),
                None => self.settle(domain, course, span, may_cut.then_some(0)),
            }
            cuts.extend(self.trims[first + 1..].iter().map(|trim| trim.span[0]));
        }
        cuts
    }

    /// Forgets the trims that cross a line, so that they are cut at it.
    pub fn forget_crossings(&mut self, domain: &Domain<'_>) {
        self.trims
            .retain(|trim| (0..2).all(|axis| trim.crossed(domain, axis).is_none()));
    }

    fn settle(
        &mut self,
        domain: &Domain<'_>,
        course: &Course<'_>,
        span: [f64; 2],
        depth: Option<u32>,
    ) {
        let mut pending: SmallVec<[_; 8]> = smallvec![(span, depth)];
        while let Some((span, depth)) = pending.pop() {
            let (trim, fits) = self.fit(domain, course, span);
            let cut = depth.and_then(|depth| {
                let may_halve = depth < MOST_HALVINGS && course.cuts.len() < MOST_CUTS;
                let middle =
                    (!fits && may_halve).then(|| (f64::midpoint(span[0], span[1]), depth + 1));
                let crossing = (0..2).filter_map(|axis| self.crossing(domain, course, &trim, axis));
                let crossing = crossing.map(|t| (t, depth));
                crossing
                    .chain(middle)
                    .find(|&(t, _)| course.admits(t, span))
            });
            match cut.filter(|_| self.trims.len() < 16 * MOST_CUTS) {
                Some((t, depth)) => {
                    pending.extend([[t, span[1]], [span[0], t]].map(|half| (half, Some(depth))))
                }
                None => self.trims.push(trim),
            }
        }
    }

    /// The trim of a piece, and whether it is good enough.
    fn fit(&mut self, domain: &Domain<'_>, course: &Course<'_>, span: [f64; 2]) -> (Trim, bool) {
        let positions = span.map(|t| course.position(t));
        let start = self
            .trims
            .last()
            .filter(|last| last.span[1] == span[0] && !last.is_polar[1])
            .map(|last| (last.path.ends[1], last.last_gap));
        let before = start.map(|(uv, _)| uv);
        let mut foot =
            |share: f64, near| self.locate(domain, course, span[0].lerp(span[1], share), near);

        let early = foot(1.0 / 3.0, before);
        let late = foot(
            2.0 / 3.0,
            Some(before.map_or(early.uv, |start| early.uv * 2.0 - start)),
        );
        let inner = [early.uv, late.uv];
        let poles = [0, 1].map(|k| domain.pole_at(positions[k], inner[k]));
        let mut ends = [0, 1].map(|k| Foot {
            uv: domain.chart.clamped(inner[k] * 2.0 - inner[1 - k]),
            ..[early, late][k]
        });
        for (k, end) in ends.iter_mut().enumerate() {
            match (poles[k], start.filter(|_| k == 0)) {
                // The same point must not be found twice with other rounding.
                (_, Some(known)) => (end.uv, end.distance) = known,
                // Every parameter round a pole is at it, so the edge keeps the one that it came by.
                (Some(pole), None) => end.uv.0[pole.axis] = domain.level(pole),
                (None, None) => *end = foot(k as f64, Some(end.uv)),
            }
        }
        let path = Path::through([ends[0].uv, early.uv, late.uv, ends[1].uv]);

        let curve = &course.edge.curve;
        let spans = 1 + curve.span_at(0, span[1]) - curve.span_at(0, span[0]);
        let count = if domain.is_flat && curve.degree[0] == 1 {
            0
        } else {
            (2 * spans - 1).clamp(3, 63)
        };
        let distances = [ends[0], early, late, ends[1]].map(|foot| foot.distance);
        let mut gap = distances.into_iter().fold(0.0, f64::max);
        let (mut misfit, mut worst) = (Uv::ZERO, 0f64);
        for share in (0..count).map(|i| (f64::from(i as u32) + 0.5) / count as f64) {
            let found = foot(share, Some(path.at(share)));
            let miss = found.uv - path.at(share);
            misfit = Vector(misfit.0.combine(miss.0.abs(), f64::max));
            worst = worst.max(motion(found.partials, miss).length());
            gap = gap.max(found.distance);
        }

        let speeds =
            Vector([0, 1].map(|k| early.partials[k].length().max(late.partials[k].length())));
        let reach = Vector([0, 1].map(|axis| {
            let [first, last] = domain.chart.spline.range(axis);
            ((ON_LINE * domain.size + 2.0 * gap) / speeds.0[axis]).min(1e-3 * (last - first))
        }));
        let trim = Trim {
            span,
            positions,
            path,
            gap,
            misfit,
            last_gap: ends[1].distance,
            speeds,
            reach,
            is_polar: poles.map(|pole| pole.is_some()),
        };

        let normal = |foot: Foot| foot.partials[0].cross(foot.partials[1]);
        // The ends may be on a crease or a pole, so the middle third speaks for them.
        let turn = match course.is_point {
            true => {
                3.0 * angle(
                    early.partials[0] + early.partials[1],
                    late.partials[0] + late.partials[1],
                )
            }
            false if domain.is_flat => 0.0,
            false => 3.0 * angle(normal(early), normal(late)),
        };
        let sweeps_far = (0..2).any(|axis| {
            let swept = (path.ends[1] - path.ends[0]).0[axis].abs();
            domain
                .chart
                .period(axis)
                .is_some_and(|period| swept > period / 7.0)
        });
        let length = (positions[1] - positions[0]).length();
        let fits =
            worst <= MISFIT * length + gap + ON_LINE * domain.size && turn <= 1.35 * MAX_TURN;
        let is_short = !course.is_point && length < SHORTEST * domain.size;
        (trim, !sweeps_far && (fits || is_short))
    }

    /// The face's parameters for a point of the edge.
    fn locate(
        &mut self,
        domain: &Domain<'_>,
        course: &Course<'_>,
        t: f64,
        near: Option<Uv>,
    ) -> Foot {
        let point = course.edge.curve.point_at(t);
        let Some(guide) = &self.own.guide else {
            return nearest(&domain.chart, point, near, &mut self.trusted);
        };
        let ([first, last], mut range) = (course.edge.curve.range(0), guide.path.range(0));
        let mut ends = guide.path.ends();
        if guide
            .own
            .as_ref()
            .is_some_and(|(_, is_opposed)| *is_opposed)
        {
            range.reverse();
            ends.reverse();
        }
        let guess = range[0].lerp(range[1], (t - first) / (last - first));
        let at = match &self.sewn {
            _ if t == first || t == last => ends[usize::from(t == last)],
            Some(own) => guide
                .path
                .point(nearest(own, point, Some(Vector([guess, 0.0])), &mut self.trusted).uv),
            None => guide.path.point_at(guess),
        };
        let uv = domain.chart.clamped(Vector(padded(&at.0[..2])));
        let jet = domain.chart.jet(uv);
        Foot {
            uv,
            distance: (jet.point - point).length(),
            partials: jet.partials,
        }
    }

    /// Where the edge itself crosses a line that its trim does, by the Illinois method.
    fn crossing(
        &mut self,
        domain: &Domain<'_>,
        course: &Course<'_>,
        trim: &Trim,
        axis: usize,
    ) -> Option<f64> {
        let (line, shares) = trim.crossed(domain, axis)?;
        let at = |share: f64| trim.span[0].lerp(trim.span[1], share);
        let mut past = |share| {
            self.locate(domain, course, at(share), Some(trim.path.at(share)))
                .uv
                .0[axis]
                - line
        };
        let [mut kept, mut last] = shares.map(|share| (share, past(share)));
        if kept.1 >= 0.0 || last.1 <= 0.0 {
            return None;
        }
        for _ in 0..48 {
            let share = kept.0.lerp(last.0, kept.1 / (kept.1 - last.1));
            let next = (share, past(share));
            kept = if (next.1 > 0.0) == (last.1 > 0.0) {
                (kept.0, kept.1 / 2.0)
            } else {
                last
            };
            last = next;
            if last.1.abs() <= 1e-3 * trim.reach.0[axis] {
                break;
            }
        }
        Some(at(last.0))
    }
}

impl Trim {
    /// The least and greatest of a parameter, each with the share of the way at which it is.
    pub fn extremes(&self, axis: usize) -> [(f64, f64); 2] {
        const STEPS: u32 = 16;
        let [start, early, late, end] = self.path.controls().map(|uv| uv.0[axis]);
        if self.is_polar == [false; 2] {
            if [start, early, late, end].is_sorted() {
                return [(start, 0.0), (end, 1.0)];
            } else if [end, late, early, start].is_sorted() {
                return [(end, 1.0), (start, 0.0)];
            }
        }
        let steps = u32::from(self.is_polar[0])..=STEPS - u32::from(self.is_polar[1]);
        let samples = steps
            .map(|i| f64::from(i) / f64::from(STEPS))
            .map(|t| (self.path.at(t).0[axis], t));
        let widened = |[low, high]: [(f64, f64); 2], own: (f64, f64)| {
            [
                if own.0 < low.0 { own } else { low },
                if own.0 > high.0 { own } else { high },
            ]
        };
        samples.fold([(f64::INFINITY, 0.0), (f64::NEG_INFINITY, 0.0)], widened)
    }

    /// A line that it is well on both sides of, and the shares at which it is below and above.
    fn crossed(&self, domain: &Domain<'_>, axis: usize) -> Option<(f64, [f64; 2])> {
        domain.lines(axis).first()?;
        let [low, high] = self.extremes(axis);
        let [_, line] = domain.nearest_line(axis, f64::midpoint(low.0, high.0))?;
        ((line - low.0).min(high.0 - line) > self.reach.0[axis]).then_some((line, [low.1, high.1]))
    }
}

/// The foot that is reached from `near`, unless it is suspect and a search finds one much nearer.
fn nearest(chart: &Chart<'_>, point: Vector, near: Option<Uv>, trusted: &mut f64) -> Foot {
    let followed = near.map(|near| chart.follow(point, near));
    if let Some(foot) = followed.filter(|foot| foot.distance <= *trusted) {
        return foot;
    }
    let mut found = chart.search(point);
    found.uv = near.map_or(found.uv, |near| chart.beside(found.uv, near));
    let best = followed
        .filter(|foot| foot.distance <= 2.0 * found.distance)
        .unwrap_or(found);
    *trusted = trusted.max(2.0 * best.distance);
    best
}
