//! Dashes and trimming, by the true length of the curve.

use std::f64::consts::TAU;

use casteljau::curve::{Bezier, Chain};
use casteljau::style::{Cap, Stroke};
use casteljau::{Batch, Options};

use super::corners::{assert_covers, disc, rectangle};
use super::normals::swept;
use super::region::{Region, distance};
use super::set_definition::{assert_is_offset, round};
use super::shapes::{Map, TRICKY, batch_of, chains, path, random_curve};
use super::{BACK_ENDS, STROKERS, Stroker, by_path, fitted, inked};
use crate::support::tessellator;

#[track_caller]
pub fn assert_inks(batch: &Batch, style: &Stroke, expected: &[[f64; 2]], error: f64) {
    for stroker in BACK_ENDS {
        let found = inked(&stroker.strip(batch, style, &Options::model(style.width() / 20.0)));
        let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
        let agrees = found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() <= error);
        assert!(agrees, "{stroker:?} inked {found:?} with {style:?}");
    }
}

fn dashed(lengths: &[f64], offset: f64) -> Stroke {
    Stroke::new(1.0)
        .with_dashes(lengths.iter().copied())
        .with_dash_offset(offset)
}

#[test]
fn offsets_odd_patterns_and_zero_lengths_follow_svg() {
    let line = path("M0 0 L20 0");
    let check = |style: Stroke, expected: &[[f64; 2]]| assert_inks(&line, &style, expected, 1e-5);
    check(
        dashed(&[5.0, 3.0], 0.0),
        &[[0.0, 5.0], [8.0, 13.0], [16.0, 20.0]],
    );
    check(
        dashed(&[5.0, 3.0], 2.0),
        &[[0.0, 3.0], [6.0, 11.0], [14.0, 19.0]],
    );
    check(
        dashed(&[5.0, 3.0], -2.0),
        &[[2.0, 7.0], [10.0, 15.0], [18.0, 20.0]],
    );
    check(
        dashed(&[5.0, 3.0], 5.0 + 8e12),
        &[[3.0, 8.0], [11.0, 16.0], [19.0, 20.0]],
    );
    check(dashed(&[5.0], 0.0), &[[0.0, 5.0], [10.0, 15.0]]);
    check(
        dashed(&[1.0, 2.0, 6.0], 0.0),
        &[[0.0, 1.0], [3.0, 9.0], [10.0, 12.0], [18.0, 19.0]],
    );
    check(dashed(&[0.0, 0.0], 3.0), &[[0.0, 20.0]]);
    check(dashed(&[12.0, 0.0], 0.0), &[[0.0, 12.0], [12.0, 20.0]]);
    check(dashed(&[7.0, 1e25], 0.0), &[[0.0, 7.0]]);
    check(dashed(&[1e12, 1e12], 1e12 - 4.0), &[[0.0, 4.0]]);
    check(dashed(&[1e12, 1e12], -4.0), &[[4.0, 20.0]]);
    let dots = dashed(&[0.0, 10.0], 0.0).with_cap(Cap::Round);
    check(dots.clone(), &[[-0.5, 0.5], [9.5, 10.5]]);
    check(dots.with_dash_offset(-3.0), &[[2.5, 3.5], [12.5, 13.5]]);
}

#[test]
fn each_chain_starts_the_pattern_anew() {
    let batch = path("M0 0 L7 0 M0 5 L3 5 L3 11");
    assert_inks(
        &batch,
        &dashed(&[4.0, 1.0], 0.0),
        &[[0.0, 4.0], [5.0, 7.0], [0.0, 4.0], [5.0, 9.0]],
        1e-5,
    );
    let dot = |offset| dashed(&[1.0, 1.0], offset).with_cap(Cap::Round);
    assert_inks(&path("M3 3 L3 3"), &dot(0.0), &[[-0.5, 0.5]], 1e-5);
    assert_inks(&path("M3 3 L3 3"), &dot(1.5), &[], 1e-5);
}

#[test]
fn dashes_of_no_length_have_caps_along_the_path() {
    let squares = [0.0, 6.0].map(|x| rectangle([x - 0.5, -0.5], [x + 0.5, 0.5]));
    let style = dashed(&[0.0, 6.0], 0.0);
    assert_covers(
        "M0 0 L10 0",
        &style.clone().with_cap(Cap::Square),
        0.01,
        &[&squares[0], &squares[1]],
    );
    // The second dot is on the corner, and is drawn once.
    let discs = [disc([0.0, 0.0], 0.5), disc([6.0, 0.0], 0.5)];
    assert_covers(
        "M0 0 L6 0 L6 3",
        &style.with_cap(Cap::Round),
        0.01,
        &[&discs[0], &discs[1]],
    );
}

#[test]
fn a_dash_takes_a_join_only_if_it_turns_the_corner() {
    let (corner, leg) = ("M0 0 L10 0 L10 10", rectangle([0.0, -0.5], [10.0, 0.5]));
    assert_covers(corner, &dashed(&[10.0, 20.0], 0.0), 0.01, &[&leg]);
    assert_covers(
        corner,
        &dashed(&[10.0, 20.0], -10.0),
        0.01,
        &[&rectangle([9.5, 0.0], [10.5, 10.0])],
    );
    assert_covers(corner, &Stroke::new(1.0).with_trim(0.0, 0.5), 0.01, &[&leg]);
    let turned = [
        rectangle([10.0, -0.5], [10.5, 0.0]),
        rectangle([9.5, 0.0], [10.5, 0.1]),
    ];
    assert_covers(
        corner,
        &dashed(&[10.1, 20.0], 0.0),
        0.01,
        &[&leg, &turned[0], &turned[1]],
    );
}

#[test]
fn a_dash_across_the_start_of_a_closed_path_is_joined() {
    let square = "M0 0 L10 0 L10 10 L0 10 Z";
    let joined = [
        rectangle([-0.5, -0.5], [3.0, 0.5]),
        rectangle([-0.5, 0.0], [0.5, 2.0]),
    ];
    assert_covers(
        square,
        &dashed(&[5.0, 35.0], 2.0),
        0.01,
        &[&joined[0], &joined[1]],
    );
    assert_covers(
        square,
        &dashed(&[3.0, 35.0, 2.0, 9.0], 0.0),
        0.01,
        &[&joined[0], &joined[1]],
    );
    assert_covers(
        square,
        &dashed(&[3.0, 37.0], 0.0),
        0.01,
        &[&rectangle([0.0, -0.5], [3.0, 0.5])],
    );
    assert_covers(
        square,
        &dashed(&[2.0, 38.0], 2.0),
        0.01,
        &[&rectangle([-0.5, 0.0], [0.5, 2.0])],
    );
}

#[test]
fn trimming_leaves_the_dashes_where_they_were() {
    let line = path("M0 0 L20 0");
    assert_inks(
        &line,
        &Stroke::new(1.0).with_trim(0.25, 0.6),
        &[[5.0, 12.0]],
        1e-5,
    );
    assert_inks(
        &line,
        &dashed(&[5.0, 3.0], 0.0).with_trim(0.1, 0.9),
        &[[2.0, 5.0], [8.0, 13.0], [16.0, 18.0]],
        1e-5,
    );
    for [start, end] in [[0.5, 0.5], [0.7, 0.2], [1.0, 1.0]] {
        assert_inks(&line, &round(1.0).with_trim(start, end), &[], 0.0);
    }
}

#[test]
fn dash_ends_on_curves_lie_on_the_true_normals() {
    let mut random = fastrand::Rng::with_seed(7);
    let pie = Chain::arc([0.0, 0.0], [[50.0, 0.0], [0.0, 50.0]], 0.0, 1.5)
        .unwrap()
        .segments()[0]
        .clone();
    let mut cases = vec![(pie, 100.0)];
    for data in [
        "M0 0 C30 60 70 -60 100 0",
        "M0 0 C0 0 60 0 100 70",
        "M0 0 Q200 0 100 70",
    ] {
        cases.push((
            chains(data, &Map::IDENTITY)[0].segments()[0].clone(),
            10.0 + 30.0 * random.f64(),
        ));
    }
    for (curve, width) in cases {
        let starts = (0..)
            .map(|dash| 29.0 * f64::from(dash))
            .take_while(|&s| s < curve.length());
        let t = |length: f64| {
            curve
                .parameter_at_length(length.min(curve.length()))
                .unwrap()
        };
        let truth = Region::new(
            starts
                .flat_map(|s| swept(&curve, [t(s), t(s + 17.0)], |_| width / 2.0))
                .collect(),
        );
        let (batch, style) = (
            batch_of(&[curve.clone().into()]),
            Stroke::new(width).with_dashes([17.0, 12.0]),
        );
        for stroker in BACK_ENDS {
            stroker
                .region(&batch, &style, 0.25)
                .assert_matches(&truth, 0.25, (stroker, &curve));
        }
    }
}

#[test]
fn a_round_dash_is_the_set_around_its_part_of_the_curve() {
    let mut random = fastrand::Rng::with_seed(8);
    let tricky =
        [0, 3, 8, 9].map(|index| chains(TRICKY[index], &Map::IDENTITY)[0].segments()[0].clone());
    let others = [(2, true), (3, true), (9, false), (32, true)]
        .map(|(n, w)| random_curve(&mut random, n, w));
    for curve in tricky.into_iter().chain(others) {
        let length = curve.length();
        let [a, b] = [0.3, 0.8].map(|share| curve.parameter_at_length(share * length).unwrap());
        let line: Vec<_> = (0..=600)
            .map(|step| curve.point(a + (b - a) * f64::from(step) / 600.0))
            .collect();
        let style = round(16.0)
            .with_dashes([0.5 * length, length])
            .with_dash_offset(-0.3 * length);
        for stroker in BACK_ENDS {
            let drawn = stroker.region(&batch_of(&[curve.clone().into()]), &style, 0.1);
            assert_is_offset(&drawn, &line, 8.0, 0.1, (stroker, &curve));
        }
    }
}

#[test]
fn the_pattern_does_not_drift_on_a_long_path() {
    // Chords within this tolerance would lose 300 units over the 500 laps.
    let circle = Chain::circle([0.0, 0.0], 100.0).unwrap();
    let laps = circle
        .segments()
        .iter()
        .cycle()
        .take(500 * circle.segments().len())
        .cloned();
    let batch = batch_of(&[Chain::new(laps).unwrap()]);
    let style = Stroke::new(2.0).with_dashes([300.0, 411.0]);
    for stroker in BACK_ENDS {
        let strip = stroker.strip(&batch, &style, &Options::model(0.5));
        let [_, end] = *inked(&strip).last().unwrap();
        assert!(
            (end - (441.0 * 711.0 + 300.0)).abs() < 0.05 && end < 5e4 * TAU,
            "{end}"
        );
        let ([x, y, _], (sin, cos)) = (strip.last().unwrap().position, (end / 100.0).sin_cos());
        assert!(
            distance([x, y], [101.0 * cos, 101.0 * sin]) < 0.1,
            "{stroker:?} ends at {x}, {y}"
        );
    }
}

#[test]
fn neither_dashes_nor_distances_shift_when_most_of_the_path_is_out_of_view() {
    let batch =
        path("M-900 0 C-300 900 -300 -900 -500 200 C2000 3000 -3000 -2000 0 0 Q200 100 900 -300");
    let options = Options::camera(0.1, &Map::IDENTITY.camera(100));
    let in_view = |[x, y]: [f64; 2]| x.abs().max(y.abs()) < 50.0;
    let style = Stroke::new(4.0).with_dashes([9.0, 4.0]);
    let whole = Stroker::Reference.region(&batch, &style, 0.01);
    for stroker in BACK_ENDS {
        let drawn = Region::flat(&stroker.strip(&batch, &style, &options));
        drawn.assert_matches_where(&whole, 0.1, in_view, stroker);
        assert!(
            drawn.triangles.len() < 400,
            "{stroker:?} drew {}",
            drawn.triangles.len()
        );
    }
    let curves = chains(
        "M-900 0 C-300 900 -300 -900 -500 200 C2000 3000 -3000 -2000 0 0",
        &Map::IDENTITY,
    );
    for stroker in STROKERS {
        let strip = stroker.strip(&batch, &Stroke::new(4.0), &options);
        let at_joint = |corner: &super::Corner| {
            let [x, y, _] = corner.position;
            x.hypot(y) < 9.0 && (corner.distance - curves[0].length()).abs() < 0.02
        };
        assert!(strip.iter().any(at_joint), "{stroker:?}");
    }
}

#[test]
fn a_billion_dashes_cost_only_those_in_view() {
    let batch = path("M-4e5 0 L4e5 0");
    let style = Stroke::pixels(1.0)
        .with_dashes([1e-3, 1e-3])
        .with_dash_offset(1.0);
    for stroker in BACK_ENDS {
        let strip = stroker.strip(
            &batch,
            &style,
            &Options::camera(1.0, &Map::turned(0.0, 2.5).camera(4)),
        );
        assert!(
            (12_000..100_000).contains(&strip.len()),
            "{stroker:?} {}",
            strip.len()
        );
    }
}

#[test]
fn one_line_takes_more_dashes_than_a_loop_could_count() {
    let batch = batch_of(&[Bezier::new([[0.0, 0.0], [14_000.0, 0.0]]).unwrap().into()]);
    let found =
        inked(&Stroker::Gpu.strip(&batch, &dashed(&[0.125, 0.075], 0.0), &Options::model(0.05)));
    assert_eq!(found.len(), 70_000);
    for (dash, [start, end]) in found.into_iter().enumerate() {
        assert!((start - 0.2 * dash as f64).abs() < 0.002 && (end - start - 0.125).abs() < 0.002);
    }
}

#[test]
fn restyling_gives_what_a_new_upload_would() {
    let mut batch = path(TRICKY[4]);
    batch
        .push_path(&chains("M0 0 L50 9 L9 50 Z", &Map::IDENTITY))
        .unwrap();
    let options = Options::model(0.1);
    let mut styles = [Stroke::new(3.0), Stroke::new(3.0)];
    let mut strokes = tessellator().upload_strokes(&batch, &styles[..1]).unwrap();
    let changes = [
        (1, dashed(&[5.0, 3.0], 0.0)),
        (1, dashed(&[5.0, 3.0], 1.5)),
        (0, round(7.0).with_trim(0.2, 0.7).with_profile([1.0, 0.5])),
        (1, dashed(&[1.0, 2.0, 3.0], 0.0)),
        (1, dashed(&[2.0, 2.0, 1.0], 0.0)),
        (0, Stroke::new(0.0)),
        (1, Stroke::new(2.0)),
    ];
    for (path, style) in changes {
        strokes.set_style(path, &style).unwrap();
        styles[path] = style;
        let drawn = by_path(&batch, &fitted(tessellator(), &mut strokes, &options));
        assert!(
            drawn == Stroker::Gpu.strips(&batch, &styles, &options),
            "{styles:?}"
        );
    }
}
