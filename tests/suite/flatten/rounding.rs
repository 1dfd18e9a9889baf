//! The bounds on rounding in `docs/guarantee.md`. They are tightest with `CASTELJAU_ARITHMETIC` set.

use casteljau::curve::Bezier;
use casteljau::{Options, Result};
use fastrand::Rng;

use super::measure::*;

const ROUNDOFF: f64 = 1.0 / (1 << 24) as f64;
const DEGREES: [usize; 9] = [1, 2, 3, 4, 6, 7, 12, 20, 32];

/// A curve whose x is just above 1, where `f32` rounds worst, and whose y swings from end to end of
/// the same range. Weights go up to `spread`, and the first is the least, so that `c` is 1.
fn awkward(random: &mut Rng, degree: usize, spread: f64) -> Bezier<2> {
    let mut near_one = || 1.0 + random.f64() / 64.0;
    let point = |i| {
        [
            near_one(),
            near_one() * if 2 * i < degree { 1.0 } else { -1.0 },
        ]
    };
    let points: Vec<_> = (0..=degree).map(point).collect();
    let weights = (0..=degree).map(|i| {
        if i == 0 {
            1.0
        } else {
            spread.powf(random.f64())
        }
    });
    Bezier::rational(points, weights).unwrap()
}

fn largest_coordinates(curve: &Bezier<2>) -> [f64; 2] {
    [0, 1].map(|axis| curve.points().map(|p| p[axis].abs()).fold(0.0, f64::max))
}

#[test]
fn vertices_are_within_the_bound_on_each_axis() -> Result<()> {
    let mut random = Rng::with_seed(1);
    for (degree, spread) in DEGREES.into_iter().flat_map(|n| [(n, 1.0), (n, 30.0)]) {
        let n = degree as f64;
        let roundoffs = match (degree, spread > 1.0) {
            (..=6, false) => 4.0 * n + 1.0,
            (..=6, true) => 8.0 * n + 10.0,
            (_, false) => 8.0 * n / 3.0 + 7.0,
            (_, true) => 4.0 * n + 11.0,
        };
        let curves: Vec<_> = (0..20)
            .map(|_| awkward(&mut random, degree, spread))
            .collect();
        let mut batch = batch_of(&curves);
        batch.set_origin([0.0; 3])?;
        for index in 0..curves.len() {
            // Only a part of a line has vertices that are not copies.
            batch.set_range(index, random.f64() / 256.0..=1.0 - random.f64() / 4.0)?;
        }
        for backend in F32_BACKENDS {
            let mut worst = 0f64;
            for (curve, line) in curves
                .iter()
                .zip(flatten(backend, &batch, &Options::model(1e-4))?)
            {
                let size = largest_coordinates(curve);
                for (point, t) in line.points.iter().zip(line.t) {
                    for (axis, exact) in curve.point(t).into_iter().enumerate() {
                        worst = worst.max((point[axis] - exact).abs() / (ROUNDOFF * size[axis]));
                    }
                }
            }
            println!("{backend:?}, degree {degree}, spread {spread}: {worst:.1} of {roundoffs:.1}");
            assert!(worst > 0.0 && worst <= roundoffs);
        }
    }
    Ok(())
}

/// The finest tolerance that version 0.1 took, which users may rely on.
fn promised_tolerance(curve: &Bezier<2>, rational: bool) -> f64 {
    let roundoffs = match curve.degree() {
        1 => 4.0,
        2 | 3 => 12.0,
        n => 2.0 * n as f64 + 6.0,
    };
    let roundoffs = if rational {
        2.0 * (roundoffs + 3.0)
    } else {
        roundoffs
    };
    let [x, y] = largest_coordinates(curve);
    1.6 * roundoffs * ROUNDOFF * x.hypot(y)
}

#[test]
fn the_finest_promised_tolerance_is_taken_and_holds() -> Result<()> {
    let mut random = Rng::with_seed(2);
    for (degree, spread) in DEGREES.into_iter().flat_map(|n| [(n, 1.0), (n, 30.0)]) {
        let curve = awkward(&mut random, degree, spread);
        let tolerance = promised_tolerance(&curve, spread > 1.0);
        let mut batch = batch_of(std::slice::from_ref(&curve));
        batch.set_origin([0.0; 3])?;
        for backend in F32_BACKENDS {
            let lines = flatten(backend, &batch, &Options::model(tolerance))?;
            let share = error(&curve, &lines[0]) / tolerance;
            assert!(share <= 1.0, "{backend:?} errs by {share} on {curve:?}");
        }
    }
    Ok(())
}

/// There the certificate's own rounding is as large as the error that it bounds.
#[test]
fn long_curves_that_bend_by_about_the_finest_tolerance_hold() {
    let mut random = Rng::with_seed(3);
    for (degree, spread, tolerance) in [(3, 1.0, 1.2e-6), (3, 2.0, 3.3e-6), (5, 1.0, 2.1e-6)] {
        let mut curve = || {
            let (sin, cos) = (7.0 * random.f64()).sin_cos();
            let point = |i| {
                let along = if 2 * i < degree { -1.0 } else { 1.0 } * (1.0 - random.f64() / 8.0);
                let across = 4.0 * tolerance * (random.f64() - 0.5);
                [along * cos - across * sin, along * sin + across * cos]
            };
            let points: Vec<_> = (0..=degree).map(point).collect();
            Bezier::rational(
                points,
                (0..=degree).map(|_| f64::powf(spread, random.f64())),
            )
            .unwrap()
        };
        let curves: Vec<_> = (0..100).map(|_| curve()).collect();
        assert_within_on([casteljau::Backend::Gpu], &curves, tolerance);
    }
}

#[test]
fn a_line_is_one_segment_at_the_finest_tolerance() {
    let mut random = Rng::with_seed(4);
    let lines: Vec<_> = (0..100)
        .map(|_| random_curve::<2>(&mut random, 1, 2.0))
        .collect();
    assert_eq!(assert_within_on(F32_BACKENDS, &lines, 6e-7), [100; 2]);
}
