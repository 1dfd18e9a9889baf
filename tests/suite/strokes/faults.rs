//! Where a bounded loop runs out short of the tolerance, an error says so.

use casteljau::curve::Bezier;
use casteljau::style::Stroke;
use casteljau::{Batch, Camera, Error, Options, Place, Result, reference};

use super::region::Region;
use super::shapes::{Map, batch_of, dense, path};
use super::{BACK_ENDS, Stroker};
use crate::support::tessellator;

fn on_gpu(batch: &Batch, style: Stroke, options: &Options) -> Result<()> {
    let mut strokes = tessellator().upload_strokes(batch, &[style])?;
    strokes.fit(options).map(drop)
}

#[track_caller]
fn assert_unsettled<T>(outcome: Result<T>, doing: &str) {
    let error = outcome.map(drop).unwrap_err();
    let is_named =
        matches!(error.kind(), Error::NoConvergence { what, .. } if what.starts_with(doing));
    assert!(
        is_named && error.place() == Some(&Place::Path(0)),
        "{error}"
    );
}

/// Looks along z, a pixel to the unit, and sees any depth.
fn from_above(size: u32) -> Camera {
    Map::IDENTITY.camera(size)
}

/// Straight from above, and swinging by `size` along z.
fn plunging(degree: u32, size: f64) -> Bezier<3> {
    let point = |i: u32| {
        let share = f64::from(i) / f64::from(degree);
        [4.0 * share - 2.0, 0.0, (20.0 * share).sin()].map(|x| x * size)
    };
    Bezier::new((0..=degree).map(point)).unwrap()
}

#[test]
fn depth_that_the_view_hides_is_followed_or_reported() {
    let options = Options::camera(0.25, &from_above(16_000));
    let curve = plunging(3, 3e3).into();
    let line: Vec<_> = dense(&curve, 4000).iter().map(|p| [p[0], p[2]]).collect();
    let batch = batch_of(&[curve]);
    for stroker in BACK_ENDS {
        let strip = stroker.strip(&batch, &Stroke::pixels(2.0), &options);
        let side_on: Vec<_> = strip
            .iter()
            .map(|v| [v.position[0], v.position[2]])
            .collect();
        Region::polyline(&side_on).assert_matches(&Region::polyline(&line), 0.25, stroker);
    }
    // Squeezed, it is one chord on the screen.
    let squeezed = Map([[0.01, 0.0, 0.0], [0.0, 1.0, 0.0]]).camera(500);
    let swinging = |size| {
        let batch = batch_of(&[plunging(32, size).into()]);
        on_gpu(&batch, Stroke::new(2.0), &Options::camera(0.25, &squeezed))
    };
    swinging(30.0).unwrap();
    assert_unsettled(swinging(3e3), "cutting");
}

#[test]
fn a_length_that_does_not_settle_is_reported_if_it_moves_paint() {
    // All but the line is out of view, where it is one chord. It turns back many times.
    let zigzag = |size: f64| {
        let point = |i: i32| [size * (f64::from(i) * 0.9).sin() * f64::from(i < 32), 900.0];
        let far = Bezier::new((0..=32).map(point)).unwrap();
        let line = Bezier::new([far.end(), [0.0, -900.0]]).unwrap();
        batch_of(&[casteljau::curve::Chain::new([far, line]).unwrap()])
    };
    let options = Options::camera(0.25, &from_above(500));
    let dashed = Stroke::new(2.0).with_dashes([9.0, 9.0]);
    on_gpu(&zigzag(100.0), dashed.clone(), &options).unwrap();
    on_gpu(&zigzag(1e5), Stroke::pixels(2.0), &options).unwrap();
    assert_unsettled(on_gpu(&zigzag(1e5), dashed, &options), "measuring");
}

#[test]
fn a_chain_too_long_to_count_along_is_reported() {
    let options = Options::camera(0.25, &from_above(500));
    let detour = |x: f64| path(&format!("M-{x} 900 L0 900 L0 -900 L{x} -900"));
    on_gpu(&detour(1e9), Stroke::pixels(2.0), &options).unwrap();
    for style in [
        Stroke::pixels(2.0),
        Stroke::new(2.0).with_dashes([9.0, 9.0]),
    ] {
        assert_unsettled(on_gpu(&detour(1e12), style, &options), "measuring");
    }
}

#[test]
fn a_curve_that_leaps_between_two_parameters_is_refused_in_f64() {
    // All of a parabola, within `1 / weight` of the last parameter.
    let leaping = |weight: f64| {
        let points = [[0.0, 0.0], [900.0, 900.0], [0.0, 90.0]];
        batch_of(&[Bezier::rational(points, [weight, 1.0, 1.0 / weight])
            .unwrap()
            .into()])
    };
    let (solid, model) = (Stroke::new(2.0), Options::model(0.25));
    let dashed = solid.clone().with_dashes([9.0, 9.0]);
    assert!(
        !Stroker::Reference
            .strip(&leaping(1e6), &dashed, &model)
            .is_empty()
    );
    let stroke = |style: &Stroke, options| {
        reference::stroke(&leaping(1e18), std::slice::from_ref(style), &options)
    };
    assert_unsettled(stroke(&dashed, model), "measuring");
    assert_unsettled(stroke(&solid, model), "cutting");
    assert_unsettled(
        stroke(&solid, Options::camera(0.25, &from_above(100))),
        "cutting",
    );
}

#[test]
fn a_width_that_f32_cannot_hold_to_the_tolerance_is_reported_in_perspective_too() {
    let line = Bezier::new([[-0.01, 1.0, 0.0], [0.01, 1.0, 0.0]]).unwrap();
    let options = Options::camera(0.01, &super::facing::eye());
    let error = on_gpu(&batch_of(&[line.into()]), Stroke::pixels(9e3), &options).unwrap_err();
    assert!(
        matches!(error.kind(), Error::ToleranceTooFine { .. }),
        "{error}"
    );
}
