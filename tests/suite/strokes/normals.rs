//! The true stroke: what a curve's normals sweep, from its points and tangents alone.

use casteljau::curve::Bezier;

use super::region::{Point, distance, mix, turn};

/// How far [`swept`] may be from the truth.
pub const SWEPT_ERROR: f64 = 0.001;

/// The two tips of a normal.
type Rib = [Point; 2];

/// What the normals of a curve with no cusp sweep between two parameters, as thin triangles.
pub fn swept(
    curve: &Bezier<2>,
    [from, to]: [f64; 2],
    radius: impl Fn(f64) -> f64,
) -> Vec<[Point; 3]> {
    let rib = |t: f64| -> (f64, Rib) {
        let ([x, y], [dx, dy], radius) = (curve.point(t), curve.tangent(t).unwrap(), radius(t));
        (
            t,
            [radius, -radius].map(|side| [x - dy * side, y + dx * side]),
        )
    };
    let steps = (0..=32).rev().map(|step| f64::from(step) / 32.0);
    let mut pending: Vec<_> = steps.map(|s| rib(from * (1.0 - s) + to * s)).collect();
    let (mut start, mut triangles) = (pending.pop().unwrap(), Vec::new());
    while let Some(&end) = pending.last() {
        // If the tips move evenly then so does all between them.
        let middle = rib(f64::midpoint(start.0, end.0));
        let bend = |tip: usize| distance(middle.1[tip], mix(start.1[tip], end.1[tip], 0.5));
        if bend(0).max(bend(1)) > SWEPT_ERROR && end.0 - start.0 > 1e-13 {
            pending.push(middle);
            continue;
        }
        triangles.extend(between(start.1, middle.1));
        triangles.extend(between(middle.1, end.1));
        start = end;
        pending.pop();
    }
    triangles
}

fn between([a, b]: Rib, [c, d]: Rib) -> [[Point; 3]; 2] {
    let (left, right) = (turn(c, d, a), turn(c, d, b));
    if left * right < 0.0 {
        let crossing = mix(a, b, left / (left - right));
        return [[a, crossing, c], [b, crossing, d]];
    }
    [[a, b, c], [b, c, d]]
}
