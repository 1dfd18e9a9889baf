//! Widths that vary, and what vertices say of distance and side.

use casteljau::Options;
use casteljau::style::Stroke;

use super::corners::assert_covers;
use super::normals::swept;
use super::region::Region;
use super::shapes::{Map, batch_of, chains, path};
use super::{BACK_ENDS, STROKERS};

#[test]
fn a_profile_is_spread_over_the_whole_chain() {
    let leaf = Stroke::new(4.0).with_profile([0.0, 1.0, 0.5]);
    let outline = [
        [0.0, 0.0],
        [10.0, -2.0],
        [20.0, -1.0],
        [20.0, 1.0],
        [10.0, 2.0],
    ];
    for data in ["M0 0 L20 0", "M0 0 L3 0 L10 0 C11 0 12 0 20 0"] {
        assert_covers(data, &leaf, 0.01, &[&outline]);
    }
    // One stop falls in a dash and one in a gap.
    let steps = Stroke::new(2.0)
        .with_profile([1.0, 2.0, 1.0, 1.0])
        .with_dashes([12.0, 13.0]);
    let first = [
        [0.0, -1.0],
        [10.0, -2.0],
        [12.0, -1.8],
        [12.0, 1.8],
        [10.0, 2.0],
        [0.0, 1.0],
    ];
    assert_covers(
        "M0 0 L30 0",
        &steps,
        0.01,
        &[
            &first,
            &[[25.0, -1.0], [30.0, -1.0], [30.0, 1.0], [25.0, 1.0]],
        ],
    );
}

#[test]
fn a_tapered_curve_keeps_the_tolerance() {
    let chain = chains("M0 0 C60 60 140 -60 200 20", &Map::IDENTITY);
    let curve = &chain[0].segments()[0];
    for (width, profile) in [
        (30.0, vec![1.0, 0.0]),
        (90.0, vec![0.1, 1.0, 0.0, 0.7, 0.2]),
    ] {
        let stops = (profile.len() - 1) as f64;
        let radius = |t: f64| {
            let place = stops * curve.subinterval(0.0, t).unwrap().length() / curve.length();
            let stop = (place as usize).min(profile.len() - 2);
            width / 2.0
                * (profile[stop] + (profile[stop + 1] - profile[stop]) * (place - stop as f64))
        };
        let t = |stop: usize| {
            curve
                .parameter_at_length(curve.length() * (stop as f64 / stops))
                .unwrap()
        };
        let bands =
            (1..profile.len()).flat_map(|stop| swept(curve, [t(stop - 1), t(stop)], radius));
        let truth = Region::new(bands.collect());
        let style = Stroke::new(width).with_profile(profile.clone());
        for stroker in BACK_ENDS {
            stroker
                .region(&batch_of(&chain), &style, 0.2)
                .assert_matches(&truth, 0.2, (stroker, width));
        }
    }
}

#[test]
fn vertices_know_their_distance_and_side() {
    let chain = chains("M0 0 C60 60 140 -60 200 20", &Map::IDENTITY);
    let curve = &chain[0].segments()[0];
    for stroker in STROKERS {
        let strip = stroker.strip(&batch_of(&chain), &Stroke::new(6.0), &Options::model(0.1));
        assert!(strip.len() > 20);
        for corner in strip {
            let t = curve
                .parameter_at_length(corner.distance.min(curve.length()))
                .unwrap();
            let ([x, y], [dx, dy]) = (curve.point(t), curve.tangent(t).unwrap());
            let expected = [x - 3.0 * corner.side * dy, y + 3.0 * corner.side * dx];
            let error = super::region::distance(expected, [corner.position[0], corner.position[1]]);
            assert!(
                error < 1e-3 && corner.side.abs() == 1.0,
                "{stroker:?} {corner:?}"
            );
        }
        // In a cap, the two are coordinates along and across the path.
        let capped = super::set_definition::round(6.0);
        for corner in stroker.strip(&path("M0 0 L10 0"), &capped, &Options::model(0.1)) {
            let [x, y, _] = corner.position;
            assert!((corner.distance - x).abs() < 1e-5 && (3.0 * corner.side - y).abs() < 1e-5);
        }
    }
}

#[test]
fn a_least_width_in_pixels_widens_only_what_is_thinner() {
    let style = Stroke::new(0.1).with_min_pixel_width(1.0);
    for (zoom, width) in [(2.0, 0.5), (20.0, 0.1)] {
        let options = Options::camera(0.1, &Map::turned(0.4, zoom).camera(500));
        for stroker in STROKERS {
            let [low, high] =
                Region::flat(&stroker.strip(&path("M0 0 L10 0"), &style, &options)).bounds;
            assert!(
                (high[1] - low[1] - width).abs() < 1e-5,
                "{stroker:?} at {zoom}"
            );
        }
    }
}

#[test]
fn a_hairline_does_not_pinch_at_a_hook() {
    let batch = path("M0 0 C80 0 101 0.03 100 0.02");
    for stroker in STROKERS {
        let drawn = stroker.region(&batch, &Stroke::new(0.02), 5.0);
        let across = |x| {
            (-300..300)
                .filter(|&y| drawn.covers([x, f64::from(y) * 1e-4]))
                .count()
        };
        assert!(
            [10.0, 50.0, 90.0].into_iter().all(|x| across(x) >= 148),
            "{stroker:?}"
        );
    }
}
