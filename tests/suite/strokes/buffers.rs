//! Order, overflow, parts, edits and refusals.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::{StrokeVertex, Strokes, Tessellator};
use casteljau::style::{Cap, Stroke};
use casteljau::wgpu::util::DrawIndirectArgs;
use casteljau::{Batch, Error, Options, Place, cpu, reference};

use super::region::Region;
use super::set_definition::round;
use super::shapes::{Map, TRICKY, batch_of, chains, path, random_curve};
use super::{STROKERS, Stroker, by_path, fitted};
use crate::support::{contents, cramped_tessellator, frame, smallest_instead_of, tessellator};

/// Paths of no, one and two chains, in styles that take the direct route unless `dashed`.
pub fn scene(paths: usize, dashed: bool) -> (Batch, Vec<Stroke>) {
    let mut random = fastrand::Rng::with_seed(10);
    let mut batch = Batch::new();
    let style = |path: usize| {
        let mut chain = || Chain::from(random_curve(&mut random, 1 + path % 3, false));
        batch
            .push_path(&[chain().close(), chain()][..(path + 1) % 3])
            .unwrap();
        let style = if path.is_multiple_of(2) {
            round(300.0)
        } else {
            Stroke::new((path % 7) as f64)
        };
        style.with_dashes(
            [9.0, 5.0]
                .into_iter()
                .filter(|_| dashed && path.is_multiple_of(4)),
        )
    };
    let styles = (0..paths).map(style).collect();
    (batch, styles)
}

fn triangles(strip: &[StrokeVertex]) -> Vec<[StrokeVertex; 3]> {
    let all = strip.windows(3).map(|t| [t[0], t[1], t[2]]);
    all.filter(|t| t[0] != t[1] && t[1] != t[2]).collect()
}

/// What the draws of single paths draw, and what the draws of whole parts do.
pub fn drawn(tessellator: &Tessellator, strokes: &Strokes) -> [Vec<[StrokeVertex; 3]>; 2] {
    let [mut singly, mut wholly] = [Vec::new(), Vec::new()];
    for part in strokes.parts() {
        let vertices: Vec<StrokeVertex> = contents(tessellator, part.vertices());
        let strip = |draw: DrawIndirectArgs| {
            &vertices[draw.first_vertex as usize..][..draw.vertex_count as usize]
        };
        wholly.extend(triangles(strip(contents(tessellator, part.draw_args())[0])));
        let draws = contents(
            tessellator,
            part.path_draw_args(part.paths().start).unwrap().0,
        );
        for path in part.paths() {
            let own = strip(
                draws
                    [part.path_draw_args(path).unwrap().1 as usize / size_of::<DrawIndirectArgs>()],
            );
            assert!(own.iter().all(|vertex| vertex.path as usize == path));
            singly.extend(triangles(own));
        }
        assert!(part.path_draw_args(part.paths().end).is_none());
    }
    [singly, wholly]
}

#[test]
fn parts_pages_and_single_draws_all_give_the_same_triangles() {
    let options = Options::model(0.02);
    for dashed in [false, true] {
        let (batch, styles) = scene(900, dashed);
        let mut roomy = tessellator().upload_strokes(&batch, &styles).unwrap();
        let strip = fitted(tessellator(), &mut roomy, &options);
        assert!(
            strip == fitted(tessellator(), &mut roomy, &options),
            "two runs differ"
        );
        let mut cramped = cramped_tessellator()
            .upload_strokes(&batch, &styles)
            .unwrap();
        assert!(strip == fitted(cramped_tessellator(), &mut cramped, &options));

        let parts = cramped.parts();
        assert!(
            parts
                .windows(2)
                .any(|pair| pair[0].paths() != pair[1].paths())
        );
        assert!(
            parts
                .windows(2)
                .any(|pair| pair[0].paths() == pair[1].paths())
        );
        let expected = triangles(&strip);
        assert!(
            drawn(cramped_tessellator(), &cramped)
                .iter()
                .all(|found| *found == expected)
        );
    }
}

#[test]
fn sizes_around_every_workgroup_and_scan_boundary_are_whole() {
    for segments in [1, 15, 16, 17, 31, 32, 33, 511, 512, 513, 1025] {
        let side =
            |index: u32| Bezier::new([index, index + 1].map(|i| [f64::from(i), 0.0])).unwrap();
        let batch = batch_of(&[Chain::new((0..segments).map(side)).unwrap()]);
        for stroker in STROKERS {
            let strip = stroker.strip(&batch, &Stroke::new(1.0), &Options::model(0.01));
            assert_eq!(strip.len() as u32, 2 * segments + 4, "{stroker:?}");
            assert!(
                strip
                    .iter()
                    .all(|corner| (corner.distance - corner.position[0]).abs() < 1e-3)
            );
        }
    }
}

#[test]
fn output_that_does_not_fit_is_drawn_and_reported_until_it_has_grown() {
    let circle = batch_of(&[Chain::circle([0.0, 0.0], 100.0).unwrap()]);
    // Too many pieces, and then too many vertices.
    let dots = Stroke::new(1.0)
        .with_cap(Cap::Round)
        .with_dashes([0.0, 0.1]);
    let mut strokes = tessellator().upload_strokes(&circle, &[dots]).unwrap();
    for expected in [false, false, true] {
        let record = |encoder: &mut _| {
            strokes.tessellate(encoder, &Options::model(0.1))?;
            Ok((strokes.report(encoder)?, strokes.read(encoder)?))
        };
        let (report, strip) = frame(tessellator(), record).unwrap();
        let (report, strip) = (report.wait().unwrap(), strip.wait());
        assert_eq!(report.fits(), expected);
        assert!(
            drawn(tessellator(), &strokes)
                .iter()
                .all(|found| !found.is_empty())
        );
        match strip {
            Ok(strip) => assert!(expected && strip.len() as u64 == report.vertex_count()),
            Err(error) => assert!(!expected && matches!(error, Error::Overflow { .. })),
        }
        assert_eq!(strokes.grow(&report).unwrap(), !expected);
    }
}

#[test]
fn two_views_before_one_submission_each_get_their_own_triangles() {
    let batch = path(TRICKY[4]);
    let views = [
        Map::turned(0.0, 1.0),
        Map([[3.0, 0.0, 0.0], [0.0, 1.0, 0.0]]),
    ];
    let views = views.map(|map| Options::camera(0.2, &map.camera(800)));
    let mut strokes = tessellator().upload_strokes(&batch, &[round(5.0)]).unwrap();
    let both = frame(tessellator(), |encoder| {
        Ok(views.map(|options| {
            strokes
                .tessellate(encoder, &options)
                .and_then(|()| strokes.read(encoder))
        }))
    });
    for (pending, options) in both.unwrap().into_iter().zip(views) {
        let strips = by_path(&batch, &pending.unwrap().wait().unwrap());
        assert!(strips == Stroker::Gpu.strips(&batch, &[round(5.0)], &options));
    }
}

#[test]
fn a_curve_that_an_edit_shrinks_to_a_point_leaves_a_proper_join() {
    let mut batch = path("M0 0 L10 0 L10 4 L10 10");
    let mut strokes = tessellator()
        .upload_strokes(&batch, &[Stroke::new(2.0)])
        .unwrap();
    batch
        .replace(1, &Bezier::new([[10.0, 0.0]; 2]).unwrap())
        .unwrap();
    batch
        .replace(2, &Bezier::new([[10.0, 0.0], [10.0, 10.0]]).unwrap())
        .unwrap();
    strokes.update(&batch, 1..3).unwrap();
    let strips = by_path(
        &batch,
        &fitted(tessellator(), &mut strokes, &Options::model(0.01)),
    );
    let truth = Stroker::Reference.region(&path("M0 0 L10 0 L10 10"), &Stroke::new(2.0), 0.01);
    Region::flat(&strips[0]).assert_matches(&truth, 0.01, "edited");
}

#[test]
fn an_empty_batch_and_empty_paths_draw_nothing() {
    let mut batch = Batch::new();
    for _ in 0..2 {
        let styles = vec![Stroke::default(); batch.path_count()];
        for stroker in STROKERS {
            assert!(
                stroker
                    .strips(&batch, &styles, &Options::model(0.1))
                    .concat()
                    .is_empty()
            );
        }
        let mut fills = tessellator().upload_fills(&batch).unwrap();
        assert_eq!(fills.fit(&Options::model(0.1)).unwrap().vertex_count(), 0);
        batch.push_path::<2>(&[]).unwrap();
    }
}

#[test]
fn threads_do_not_change_the_result() {
    let ((batch, styles), options) = (scene(40, true), Options::model(0.1));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        (pool.unwrap()).install(|| cpu::stroke(&batch, &styles, &options).unwrap())
    };
    assert!(on(1) == on(3));
}

/// The errors of the reference and of the GPU.
fn refusals(batch: &Batch, styles: &[Stroke], options: &Options) -> [Error; 2] {
    let on_gpu = tessellator()
        .upload_strokes(batch, styles)
        .and_then(|mut strokes| strokes.fit(options));
    [
        reference::stroke(batch, styles, options).unwrap_err(),
        on_gpu.unwrap_err(),
    ]
}

#[test]
fn bad_styles_are_refused_with_their_path_and_cause() {
    let mut batch = path("M0 0 L10 0");
    batch
        .push_path(&chains("M0 0 L10 0", &Map::IDENTITY))
        .unwrap();
    let plain = Stroke::default;
    let cases = [
        (Stroke::new(-1.0), "invalid stroke width: -1 is below 0"),
        (Stroke::new(f64::NAN), "the stroke width is not finite"),
        (
            plain().with_miter_limit(0.5),
            "invalid miter limit: 0.5 is below 1",
        ),
        (
            plain().with_dashes([1.0, -2.0]),
            "invalid dash length: -2 is below 0",
        ),
        (
            plain().with_dash_offset(f64::INFINITY),
            "the dash offset is not finite",
        ),
        (plain().with_trim(0.0, 1.5), "invalid trim: 1.5 is above 1"),
        (
            plain().with_profile([f64::NAN]),
            "the width factor is not finite",
        ),
        (
            plain().with_dashes(vec![1.0; 70_000]),
            "above the limit of 65536",
        ),
        (Stroke::pixels(1.0), "needs a camera"),
    ];
    for (style, message) in cases {
        for error in refusals(&batch, &[plain(), style], &Options::model(0.1)) {
            assert!(
                error.to_string().contains(message) && error.place() == Some(&Place::Path(1)),
                "{error}"
            );
        }
    }
    let mut strokes = tessellator().upload_strokes(&batch, &[plain()]).unwrap();
    assert!(
        strokes.set_style(2, &plain()).is_err()
            && strokes.set_style(0, &Stroke::new(1e300)).is_err()
    );
    assert!(
        strokes.set_transform(0, [[f64::NAN; 4]; 4]).is_err()
            && strokes.set_transform(0, [[1.0; 4]; 4]).is_err()
    );
    assert_eq!(
        fitted(tessellator(), &mut strokes, &Options::model(0.1)).len(),
        12
    );
}

#[test]
fn bad_requests_are_refused() {
    let (mut batch, plain) = (path("M0 0 Q50 50 100 0"), [Stroke::default()]);
    let check = |errors: [Error; 2], message: &str| {
        assert!(
            errors
                .iter()
                .all(|error| error.to_string().contains(message)),
            "{errors:?}"
        );
    };
    check(
        refusals(&batch, &[], &Options::model(0.1)),
        "there are 0 for 1 paths",
    );
    check(
        refusals(&batch, &plain, &Options::model(-1.0)),
        "must be positive and finite, not -1",
    );
    check(
        refusals(&batch, &plain, &Options::uniform(4)),
        "need a tolerance",
    );
    check(
        refusals(&batch, &plain, &Options::model(1e-15)),
        "tolerance 1e-15 is finer",
    );
    for gap in [1e-7, 1e-300] {
        check(
            refusals(
                &batch,
                &[Stroke::new(1.0).with_dashes([gap])],
                &Options::model(0.1),
            ),
            "dashes",
        );
    }
    batch.set_range(0, 0.0..=0.5).unwrap();
    check(
        refusals(&batch, &plain, &Options::model(0.1)),
        "curve 0: a parameter range",
    );
}

#[test]
fn the_smallest_tolerance_that_an_error_names_works() {
    for (data, width) in [("M0 0 Q50 50 100 0", 1.0), ("M0 0 L1 0", 1e4)] {
        let mut strokes = tessellator()
            .upload_strokes(&path(data), &[round(width)])
            .unwrap();
        let error = strokes.fit(&Options::model(1e-5)).unwrap_err();
        let smallest = smallest_instead_of(1e-5, &error);
        assert!(strokes.fit(&Options::model(smallest)).unwrap().fits());
    }
}
