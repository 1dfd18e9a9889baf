//! Caps and joins, against shapes worked out by hand or from the curve's own normals.

use std::f64::consts::{SQRT_2, TAU};

use casteljau::curve::{Bezier, Chain};
use casteljau::style::{Cap, Join, Stroke};

use super::normals::{SWEPT_ERROR, swept};
use super::region::{Point, Region};
use super::shapes::{Map, TRICKY, batch_of, chains, path, random_curve};
use super::{STROKERS, Stroker};

pub fn rectangle([left, bottom]: Point, [right, top]: Point) -> [Point; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

pub fn disc([x, y]: Point, radius: f64) -> Vec<Point> {
    let angles = (0..400).map(|step| (f64::from(step) * TAU / 400.0).sin_cos());
    angles
        .map(|(sin, cos)| [x + radius * cos, y + radius * sin])
        .collect()
}

/// Checks a path against convex polygons: as given, and turned and scaled.
#[track_caller]
pub fn assert_covers(data: &str, style: &Stroke, tolerance: f64, polygons: &[&[Point]]) {
    for (angle, scale) in [(0.0, 1.0), (0.9, 37.0), (3.6, 0.013)] {
        let map = Map::turned(angle, scale);
        let truth = Region::polygons(polygons).transformed(|p| map.apply(p));
        let batch = batch_of(&chains(data, &map));
        for stroker in STROKERS {
            let drawn = stroker.region(&batch, &scaled(style, scale), tolerance * scale);
            drawn.assert_matches(&truth, tolerance * scale, (stroker, data, style, angle));
        }
    }
}

pub fn scaled(style: &Stroke, scale: f64) -> Stroke {
    (style.clone().with_width(style.width() * scale))
        .with_dashes(style.dashes().iter().map(|length| length * scale))
        .with_dash_offset(style.dash_offset() * scale)
}

#[test]
fn caps_end_a_line_as_svg_says() {
    let style = |cap| Stroke::new(4.0).with_cap(cap);
    let (data, body) = ("M0 0 L10 0", rectangle([0.0, -2.0], [10.0, 2.0]));
    assert_covers(data, &style(Cap::Butt), 0.01, &[&body]);
    assert_covers(
        data,
        &style(Cap::Square),
        0.01,
        &[&rectangle([-2.0, -2.0], [12.0, 2.0])],
    );
    let ends = [disc([0.0, 0.0], 2.0), disc([10.0, 0.0], 2.0)];
    assert_covers(data, &style(Cap::Round), 0.01, &[&body, &ends[0], &ends[1]]);
}

#[test]
fn each_join_has_its_own_shape_turning_either_way() {
    let legs = [
        rectangle([0.0, -2.0], [10.0, 2.0]),
        rectangle([8.0, 0.0], [12.0, 10.0]),
    ];
    let bevel = vec![[10.0, 0.0], [10.0, -2.0], [12.0, 0.0]];
    let miter = rectangle([10.0, -2.0], [12.0, 0.0]).to_vec();
    // The cut is 1.2 radii from the corner, along the diagonal.
    let run = 2.4 * SQRT_2 - 2.0;
    let clipped = vec![
        [10.0, 0.0],
        [10.0, -2.0],
        [10.0 + run, -2.0],
        [12.0, -run],
        [12.0, 0.0],
    ];
    let cases = [
        (Join::Bevel, 4.0, bevel.clone()),
        (Join::Miter, 1.42, miter.clone()),
        (Join::Miter, 1.41, bevel),
        (Join::MiterClip, 1.42, miter),
        (Join::MiterClip, 1.2, clipped),
        (Join::Round, 4.0, disc([10.0, 0.0], 2.0)),
    ];
    for (join, limit, corner) in cases {
        let style = Stroke::new(4.0).with_join(join).with_miter_limit(limit);
        for data in [
            "M0 0 L10 0 L10 10",
            "M10 10 L10 0 L0 0",
            "M0 0 L10 0 L10 0 C10 0 10 0 10 0 L10 10",
        ] {
            assert_covers(data, &style, 0.01, &[&legs[0], &legs[1], &corner]);
        }
    }
}

#[test]
fn a_clipped_miter_runs_on_past_a_reversal() {
    let style = Stroke::new(2.0)
        .with_join(Join::MiterClip)
        .with_miter_limit(3.0);
    assert_covers(
        "M0 0 L10 0 L4 0",
        &style,
        0.01,
        &[&rectangle([0.0, -1.0], [13.0, 1.0])],
    );
}

#[test]
fn a_closed_path_is_joined_and_an_open_one_with_equal_ends_is_not() {
    let sides = [
        rectangle([0.0, -1.0], [11.0, 1.0]),
        rectangle([9.0, -1.0], [11.0, 11.0]),
        rectangle([-1.0, 9.0], [11.0, 11.0]),
        rectangle([-1.0, 0.0], [1.0, 11.0]),
        rectangle([-1.0, -1.0], [0.0, 0.0]),
    ];
    let sides = sides.each_ref().map(|side| &side[..]);
    let style = Stroke::new(2.0);
    assert_covers("M0 0 L10 0 L10 10 L0 10 L0 0", &style, 0.01, &sides[..4]);
    for data in [
        "M0 0 L10 0 L10 10 L0 10 Z",
        "M0 0 L0 0 L10 0 L10 10 L0 10 L0 0 L0 0 Z",
    ] {
        assert_covers(data, &style, 0.01, &sides);
    }
    // The closing line here is rounding, and must not bevel the corner.
    assert_covers(
        "M0 0 L10 0 L10 10 L0 10 L1e-7 -1e-7 Z",
        &style,
        0.01,
        &sides,
    );
}

#[test]
fn a_subpath_of_no_length_is_only_its_caps() {
    let ball = disc([5.0, 7.0], 2.0);
    let square = rectangle([3.0, 5.0], [7.0, 9.0]);
    for data in ["M5 7 L5 7", "M5 7 L5 7 Z", "M5 7 C5 7 5 7 5 7 L5 7"] {
        for stroker in STROKERS {
            let drawn = |cap| stroker.region(&path(data), &Stroke::new(4.0).with_cap(cap), 0.01);
            drawn(Cap::Round).assert_matches(&Region::polygons(&[&ball]), 0.01, (stroker, data));
            drawn(Cap::Square).assert_matches(&Region::polygons(&[&square]), 0.01, (stroker, data));
            assert!(drawn(Cap::Butt).triangles.is_empty());
        }
    }
}

#[test]
fn thousands_of_repeated_points_do_not_hide_a_corner() {
    let data = format!("M0 0 L10 0 {} L10 10", "L10 0 ".repeat(3000));
    let legs = [
        rectangle([0.0, -2.0], [12.0, 2.0]),
        rectangle([8.0, 0.0], [12.0, 10.0]),
    ];
    assert_covers(&data, &Stroke::new(4.0), 0.01, &[&legs[0], &legs[1]]);
}

#[test]
fn butt_ends_lie_on_the_true_normal_however_wide_the_stroke() {
    for sweep in [0.4, 1.5, 2.8] {
        // At a width of 100 the inner edge is one point, as in a pie chart.
        for width in [10.0, 70.0, 100.0, 130.0, 400.0] {
            let arc = Chain::arc([0.0, 0.0], [[50.0, 0.0], [0.0, 50.0]], 0.3, sweep).unwrap();
            let bands = arc
                .segments()
                .iter()
                .flat_map(|curve| swept(curve, [0.0, 1.0], |_| width / 2.0));
            let (truth, batch) = (Region::new(bands.collect()), batch_of(&[arc]));
            for stroker in STROKERS {
                let drawn = stroker.region(&batch, &Stroke::new(width), 0.25);
                drawn.assert_matches(&truth, 0.25, (stroker, sweep, width));
            }
        }
    }
}

#[test]
fn butt_ends_follow_normals_that_fold_back() {
    // The first two have no handle at one end, where their curvature is endless.
    let curves = [
        "M0 0 C0 0 60 0 100 70",
        "M0 0 C50 -20 100 40 100 40",
        "M0 0 Q100 0 100 20",
        "M0 0 C30 40 70 -40 100 0",
    ];
    for data in curves {
        let chain = chains(data, &Map::IDENTITY);
        for width in [6.0, 30.0, 120.0] {
            let truth = Region::new(swept(&chain[0].segments()[0], [0.0, 1.0], |_| width / 2.0));
            for stroker in STROKERS {
                let drawn = stroker.region(&batch_of(&chain), &Stroke::new(width), 0.2);
                drawn.assert_matches(&truth, 0.2 - SWEPT_ERROR, (stroker, data, width));
            }
        }
    }
}

#[test]
fn miters_between_curves_follow_the_true_tangents() {
    // The tangents at the corner are along the axes, and the first chords are not.
    let batch = path("M-100 -60 Q-30 0 0 0 Q0 -30 60 -100");
    for stroker in STROKERS {
        let drawn = stroker.region(&batch, &Stroke::new(20.0), 2.0);
        let tip = drawn
            .triangles
            .as_flattened()
            .iter()
            .map(|&p| super::region::distance(p, [10.0, 10.0]));
        assert!(tip.fold(f64::MAX, f64::min) < 1e-4, "{stroker:?}");
    }
}

#[test]
fn the_gpu_agrees_with_the_reference_in_every_style() {
    let mut random = fastrand::Rng::with_seed(5);
    let joins = [Join::Miter, Join::MiterClip, Join::Bevel, Join::Round];
    for round in 0..60 {
        let mut end = [50.0; 2];
        let curves = (0..3).map(|_| {
            let degree = random.usize(1..=3);
            let curve = random_curve(&mut random, degree, false);
            let points = [std::mem::replace(&mut end, curve.end())]
                .into_iter()
                .chain(curve.points().skip(1));
            Bezier::new(points).unwrap()
        });
        let chain = Chain::new(curves).unwrap();
        let batch = batch_of(&[if round % 5 == 0 { chain.close() } else { chain }]);
        let style = Stroke::new(0.5 + 40.0 * random.f64().powi(2))
            .with_cap([Cap::Butt, Cap::Square, Cap::Round][round % 3])
            .with_join(joins[round % 4]);
        let lengths = [(); 4].map(|()| 50.0 * random.f64());
        let style = match round / 12 {
            0 | 1 => style,
            2 => style
                .with_dashes(lengths[..3].to_vec())
                .with_dash_offset(-lengths[3]),
            3 => style
                .with_dashes(lengths)
                .with_trim(0.3 * random.f64(), 0.9),
            _ => style
                .with_dashes([90.0, 9.0])
                .with_profile(lengths.map(|length| length / 50.0)),
        };
        let truth = Stroker::Reference.region(&batch, &style, 0.01);
        for stroker in STROKERS {
            stroker.region(&batch, &style, 0.25).assert_matches(
                &truth,
                0.25,
                (stroker, round, &style),
            );
        }
    }
}

#[test]
fn cusps_are_round_under_butt_caps_too() {
    for data in TRICKY {
        let batch = path(data);
        let truth = Stroker::Reference.region(&batch, &Stroke::new(30.0), 0.01);
        for stroker in STROKERS {
            stroker
                .region(&batch, &Stroke::new(30.0), 0.2)
                .assert_matches(&truth, 0.2, (stroker, data));
        }
    }
    for stroker in STROKERS {
        assert!(
            stroker
                .region(&path(TRICKY[0]), &Stroke::new(30.0), 0.2)
                .covers([89.7, 50.0])
        );
    }
}
