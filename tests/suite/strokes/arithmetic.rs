//! Strokes that would go wrong if a shader trusted a quotient, a root or an unfused product.

use casteljau::curve::Chain;
use casteljau::style::{Join, Stroke};
use casteljau::{Error, Options};

use super::region::{distance, mix};
use super::set_definition::round;
use super::shapes::{Map, batch_of, chains, path, random_curve};
use super::{STROKERS, Stroker, fitted, inked};
use crate::support::tessellator;

#[test]
fn a_straight_chord_is_one_band() {
    for data in ["M0 0 L70 30", "M0 0 Q35 15 70 30", "M0 0 C0 0 70 30 70 30"] {
        for stroker in STROKERS {
            let strip = stroker.strip(&path(data), &Stroke::new(3.0), &Options::model(0.1));
            assert_eq!(strip.len(), 6, "{stroker:?} {data}");
        }
    }
}

#[test]
fn a_miter_clipped_at_one_leaves_no_spike_where_there_is_no_corner() {
    let style = Stroke::new(8.0)
        .with_join(Join::MiterClip)
        .with_miter_limit(1.0);
    let mut batch = casteljau::Batch::new();
    for step in 0..200 {
        let circle = Chain::arc(
            [0.0; 2],
            [[9.0, 0.0], [0.0, 9.0]],
            0.1 * f64::from(step),
            std::f64::consts::TAU,
        );
        batch.push_path(&[circle.unwrap().close()]).unwrap();
    }
    for stroker in STROKERS {
        for corner in stroker.strip(&batch, &style, &Options::model(0.01)) {
            let [x, y, _] = corner.position;
            assert!(distance([x, y], [0.0; 2]) < 13.01, "{stroker:?} {corner:?}");
        }
    }
}

#[test]
fn a_transform_that_flattens_a_path_to_a_line_draws_nothing() {
    let style = [Stroke::pixels(4.0)];
    let mut strokes = tessellator()
        .upload_strokes(&path("M0 0 L30 10"), &style)
        .unwrap();
    let options = Options::camera(0.1, &Map::turned(0.7, 1.0).camera(400));
    for [a, b] in [[0.3, 0.7], [1.1, -0.9], [0.123, 2.71]] {
        let map = Map([[a, b, 0.0], [2.0 * a, 2.0 * b, 0.0]]);
        strokes.set_transform(0, map.matrix()).unwrap();
        assert_eq!(fitted(tessellator(), &mut strokes, &options), []);
    }
}

#[test]
fn a_strip_is_unbroken_at_every_stop_and_chord() {
    let batch = batch_of(&chains(
        "M0 0 C300 900 700 -900 1000 0 L7 333",
        &Map::turned(0.3, 1.0),
    ));
    let factors = (0..997).map(|stop| 1.0 + f64::from(stop % 3) / 7.0);
    let style = Stroke::new(1.0).with_profile(factors);
    let strip = Stroker::Gpu.strip(&batch, &style, &Options::model(0.05));
    assert_eq!(inked(&strip).len(), 1);
}

#[test]
fn the_widest_arcs_keep_the_tolerance_with_their_rounding() {
    let (radius, tolerance) = (2400.0, 0.01);
    for stroker in STROKERS {
        let drawn = stroker.region(&path("M0 0 L0 0"), &round(2.0 * radius), tolerance);
        let mut rim = drawn.triangles.concat();
        rim.sort_by(|p, q| p[1].atan2(p[0]).total_cmp(&q[1].atan2(q[0])));
        rim.push(rim[0]);
        for ends in rim.windows(2) {
            for p in [ends[0], mix(ends[0], ends[1], 0.5)] {
                // A point has no centre line, so only the outline's share is spent.
                let error = (distance(p, [0.0; 2]) - radius).abs();
                assert!(error <= 0.49 * tolerance, "{stroker:?} is off by {error}");
            }
        }
    }
}

#[test]
fn the_finest_tolerance_that_is_accepted_is_kept() {
    let mut random = fastrand::Rng::with_seed(11);
    for (degree, rational) in [(2, false), (3, false), (3, false), (3, true), (7, false)] {
        let curve = random_curve(&mut random, degree, rational);
        let (batch, style) = (batch_of(&[curve.clone().into()]), round(0.5));
        let strokes = tessellator().upload_strokes(&batch, std::slice::from_ref(&style));
        let mut strokes = strokes.unwrap();
        let mut tolerance = 1e-5;
        while let Err(error) = strokes.fit(&Options::model(tolerance)) {
            assert!(
                matches!(error.kind(), Error::ToleranceTooFine { .. }),
                "{error}"
            );
            tolerance *= 1.1;
        }
        for stroker in [Stroker::Gpu, Stroker::GpuCut] {
            let strip = stroker.strip(&batch, &style, &Options::model(tolerance));
            let edges = strip
                .windows(3)
                .step_by(7)
                .filter(|t| t[0].side.abs() == 1.0);
            for edge in edges {
                let [a, b] = [edge[0], edge[2]].map(|v| [v.position[0], v.position[1]]);
                let reach = curve.nearest(mix(a, b, 0.5)).unwrap().distance;
                assert!(
                    reach <= 0.25 + tolerance,
                    "{stroker:?} reaches {reach} at {tolerance}"
                );
            }
        }
    }
}
