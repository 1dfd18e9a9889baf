//! A frame that lacks room is coarser, and whole.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::{Report, StrokeVertex, Strokes, Tessellator};
use casteljau::style::{Cap, Join, Stroke, StrokeMode};
use casteljau::wgpu::{ColorWrites, PrimitiveTopology};
use casteljau::{Batch, Error, Options};

use super::buffers::{drawn, scene};
use super::facing::{eye, in_view, seen, twisted};
use super::raster::{Canvas, SIZE, pixel_centres};
use super::region::{Point, Region, turn};
use super::seeded::{awkward_curve, between, seeds};
use super::set_definition::round;
use super::shapes::{Map, batch_of, chains, dense, path};
use super::{Stroker, fitted};
use crate::support::{cramped_tessellator, frame, tessellator};

/// What the draws of one frame hold.
struct Picture {
    report: Report,
    origin: [f64; 3],
    triangles: Vec<[StrokeVertex; 3]>,
}

impl Picture {
    fn take(gpu: &Tessellator, strokes: &mut Strokes, options: &Options) -> Self {
        let pending = frame(gpu, |encoder| {
            strokes.tessellate(encoder, options)?;
            strokes.report(encoder)
        });
        let report = pending.unwrap().wait().unwrap();
        match report.check() {
            Ok(()) => assert!(report.fits() && report.coarseness() == 1.0),
            Err(error) => assert!(matches!(error, Error::Overflow { .. }), "{error}"),
        }
        let [triangles, wholly] = drawn(gpu, strokes);
        assert!(triangles == wholly);
        let origin = strokes.origin();
        Self {
            report,
            origin,
            triangles,
        }
    }

    fn with_capacity(strokes: &mut Strokes, vertices: u64, options: &Options) -> Self {
        strokes.set_capacity(vertices).unwrap();
        Self::take(tessellator(), strokes, options)
    }

    fn mapped(&self, map: impl Fn([f64; 3]) -> Point) -> Region {
        let place = |vertex: StrokeVertex| {
            map([0, 1, 2].map(|i| self.origin[i] + f64::from(vertex.position[i])))
        };
        Region::new(self.triangles.iter().map(|t| t.map(place)).collect())
    }

    fn region(&self) -> Region {
        self.mapped(|[x, y, _]| [x, y])
    }

    /// The paths that cover anything.
    fn paths(&self) -> Vec<u32> {
        let flat = self.region().triangles;
        let shown =
            (self.triangles.iter().zip(flat)).filter(|&(_, [a, b, c])| turn(a, b, c) != 0.0);
        let mut paths: Vec<_> = shown.map(|(triangle, _)| triangle[0].path).collect();
        paths.dedup();
        paths
    }
}

/// Strokes that have fitted, and their number of vertices.
fn upload(batch: &Batch, style: &Stroke, options: &Options) -> (Strokes, u64) {
    let uploaded = tessellator().upload_strokes(batch, std::slice::from_ref(style));
    let mut strokes = uploaded.unwrap();
    let needed = strokes.fit(options).unwrap().vertex_count();
    (strokes, needed)
}

/// Room for the polyline and little else, as after a change of style.
fn starved(batch: &Batch, style: &Stroke, options: &Options) -> Strokes {
    let hairline = Stroke::new(1e-3).with_join(Join::Bevel);
    let (mut strokes, needed) = upload(batch, &hairline, options);
    strokes.set_capacity(needed).unwrap();
    strokes.fit(options).unwrap();
    strokes.set_styles(std::slice::from_ref(style)).unwrap();
    strokes
}

const CORNERED: &str = "M0 0 L90 3 L5 29 Q60 20 95 60 L93 61 L10 95 Z M120 0 L150 90 L170 10";

#[test]
fn the_coarseness_bounds_the_error() {
    let mut bounded = 0;
    for (seed, mut random) in seeds(24) {
        let curve = awkward_curve(&mut random);
        let line = Bezier::new([curve.end(), [50.0, -30.0]]).unwrap();
        let batch = batch_of(&[Chain::new([curve, line]).unwrap()]);
        let style = round(between(&mut random, 10.0, 200.0));
        let style = match seed % 4 {
            0 => style,
            1 => style.with_cap(Cap::Butt),
            2 => style.with_dashes([11.0, 23.0]),
            _ => style.with_trim(0.1, 0.9).with_profile([1.0, 0.3, 0.8]),
        };
        let (tolerance, fine) = (between(&mut random, 0.02, 0.2), 0.005);
        let options = Options::model(tolerance);
        let truth = Stroker::Reference.region(&batch, &style, fine);
        let (mut strokes, needed) = upload(&batch, &style, &options);
        for tenths in [8, 5, 3] {
            let picture = Picture::with_capacity(&mut strokes, needed * tenths / 10, &options);
            let coarseness = picture.report.coarseness();
            assert_eq!(picture.paths(), [0], "{seed}");
            if coarseness.is_finite() {
                bounded += u32::from(coarseness > 1.0);
                let (bound, what) = (coarseness * tolerance - fine, (seed, tenths, coarseness));
                picture.region().assert_matches(&truth, bound, what);
            }
        }
    }
    assert!(bounded >= 24, "{bounded}");
}

#[test]
fn the_coarseness_bounds_the_error_in_perspective() {
    let (batch, options) = (batch_of(&[twisted()]), Options::camera(0.02, &eye()));
    let pixels = round(60.0).with_mode(StrokeMode::Pixels);
    let ribbon = Stroke::ribbon(0.3).with_cap(Cap::Round);
    for style in [pixels, ribbon.with_dashes([0.5, 0.5])] {
        let strip = Stroker::Reference.strip(&batch, &style, &options);
        let truth = Region::mapped(&strip, seen);
        let (mut strokes, needed) = upload(&batch, &style, &options);
        for tenths in [8, 5] {
            let picture = Picture::with_capacity(&mut strokes, needed * tenths / 10, &options);
            let coarseness = picture.report.coarseness();
            assert!(coarseness > 1.0 && coarseness.is_finite(), "{coarseness}");
            let (bound, what) = ((coarseness - 1.0) * 0.02, (&style, coarseness));
            (picture.mapped(seen)).assert_matches_where(&truth, bound, in_view, what);
        }
    }
}

#[test]
fn a_slight_shortage_is_slightly_coarser_and_says_what_it_needed() {
    let (batch, options) = (path(CORNERED), Options::model(0.005));
    for style in [round(40.0), round(9.0).with_dashes([5.0, 14.0])] {
        let (mut strokes, needed) = upload(&batch, &style, &options);
        let [first, second] =
            [(); 2].map(|()| Picture::with_capacity(&mut strokes, needed * 4 / 5, &options));
        let report = &first.report;
        assert_eq!((report.coarseness(), report.vertex_count()), (4.0, needed));
        assert!(first.triangles == second.triangles);
    }
}

#[test]
fn bare_corners_and_caps_keep_their_shape() {
    let shape =
        path("M0 0 L90 3 L5 29 L95 60 L10 95 Z M120 0 L150 90 L170 10 L200 10 M230 5 L230 5");
    // No slack makes these corners any cheaper, and they leave no room.
    let side = |i: u32| Bezier::new([i, i + 1].map(|x| [x, x % 2 * 50].map(f64::from))).unwrap();
    let mut batch = shape.clone();
    batch
        .push_chain(&Chain::new((0..99).map(side)).unwrap())
        .unwrap();
    let clipped = Stroke::new(2.0).with_join(Join::MiterClip);
    let (options, radius) = (Options::model(0.01), 3.0);
    let square = Stroke::new(2.0 * radius).with_cap(Cap::Square);
    // A square of a disc's area stands out by 0.27 of its radius, and a half turn by as much.
    for (style, error) in [
        (square.clone().with_miter_limit(20.0), 0.02),
        (square.with_join(Join::Bevel), 0.02),
        (round(2.0 * radius), 0.28 * radius),
    ] {
        let truth = Stroker::Reference.region(&shape, &style, 0.01);
        for stroker in [Stroker::Gpu, Stroker::GpuCut] {
            let styles = [&style, &clipped].map(|style| stroker.styled(style));
            let mut strokes = tessellator().upload_strokes(&batch, &styles).unwrap();
            let mut picture = Picture::with_capacity(&mut strokes, 0, &options);
            picture.triangles.retain(|triangle| triangle[0].path == 0);
            assert!(picture.report.coarseness().is_infinite(), "{style:?}");
            (picture.region()).assert_matches(&truth, error, (&style, stroker));
        }
    }
}

#[test]
fn dashes_stay_in_place_then_lengthen_and_then_join_up() {
    let (batch, options) = (path("M0 0 L2000 0"), Options::model(0.01));
    let (mut strokes, _) = upload(&batch, &round(2.0).with_dashes([3.0, 7.0]), &options);
    // The ends of each run of ink. A bare dash takes six vertices.
    let mut dashes = |vertices| {
        let region = Picture::with_capacity(&mut strokes, vertices, &options).region();
        let inked: Vec<_> = (0..4000_i32)
            .map(|x| (x, region.covers([f64::from(x) / 2.0 + 0.01, 0.1])))
            .collect();
        let runs = inked.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
        Vec::from_iter(runs.map(|run| [run[0].0, run[run.len() - 1].0].map(|x| x / 2)))
    };
    let in_place = dashes(1200);
    assert_eq!(in_place.len(), 200);
    assert!((in_place.iter().zip(0_i32..)).all(|([start, _], i)| (start - 10 * i).abs() <= 1));
    for vertices in [1100, 800, 400] {
        let longer = dashes(vertices);
        assert!((vertices / 8..=vertices / 6).contains(&(longer.len() as u64)));
        assert!(longer[0][0] == 0 && longer[longer.len() - 1][1] > 1960);
    }
    assert_eq!(dashes(200), [[0, 1999]]);
    assert_eq!(dashes(0), [[0, 1999]]);
}

#[test]
fn trims_and_tapers_show_in_the_least_room() {
    let (batch, options) = (path("M0 0 L100 0"), Options::model(0.01));
    let bulge = (0..=50).map(|i| f64::from(i.min(50 - i)) / 25.0);
    let tapered = Stroke::new(8.0).with_profile(bulge);
    let trimmed = round(8.0).with_trim(0.3, 0.6).with_dashes([0.5, 0.5]);
    for (style, [start, end]) in [(tapered, [0.0, 100.0]), (trimmed, [26.0, 64.0])] {
        let (mut strokes, _) = upload(&batch, &style, &options);
        let region = Picture::with_capacity(&mut strokes, 0, &options).region();
        let [low, high] = region.bounds;
        assert!((low[0] - start).abs() < 1.0 && (high[0] - end).abs() < 1.0);
        assert!(region.covers([50.0, 1.9]) && high[1].max(-low[1]) < 4.01);
    }
}

#[test]
fn what_faces_the_camera_or_is_transformed_keeps_to_its_path() {
    let options = Options::camera(0.25, &eye());
    let bend = Bezier::new([[-1.0, 2.0, -1.0], [3.0, 3.0, 0.0], [1.0, 4.0, 1.0]]).unwrap();
    let past_the_eye = Bezier::new([bend.end(), [0.3, -3.0, -1.0]]).unwrap();
    let chain = Chain::new([bend, past_the_eye]).unwrap();
    let lift = |[x, y, z]: [f64; 3]| [0.5 * x, y, z + 0.25];
    let mut transform = Map([[0.5, 0.0, 0.0], [0.0, 1.0, 0.0]]).matrix();
    transform[3][2] = 0.25;
    let mut line = dense(&chain, 200);
    // Out of view, and still in front of the eye.
    *line.last_mut().unwrap() = chain.segments()[1].point(0.55);
    let line = Region::polyline(&Vec::from_iter(line.into_iter().map(|p| seen(lift(p)))));

    let batch = batch_of(&[chain]);
    let pixels = round(6.0).with_mode(StrokeMode::Pixels);
    let ribbon = Stroke::ribbon(0.005).with_dashes([0.001, 0.001]);
    for style in [pixels.with_dashes([0.5, 0.5]), ribbon] {
        let mut strokes = starved(&batch, &style, &options);
        strokes.set_transform(0, transform).unwrap();
        let picture = Picture::take(tessellator(), &mut strokes, &options);
        assert!(picture.report.coarseness().is_infinite());
        let region = picture.mapped(|point| seen(lift(point)));
        assert_eq!(region.stray(&line, 5.0, in_view), None, "{style:?}");
        assert_eq!(line.stray(&region, 0.25, in_view), None, "{style:?}");
    }
}

#[test]
fn curves_that_leave_the_view_and_come_back_all_show_in_any_room() {
    // Chebyshev's polynomial, which crosses the view five times.
    let swings = [-1.0, 9.0, -21.0, 21.0, -9.0, 1.0];
    let mut batch = Batch::new();
    for y in 0..20 {
        let points = (swings.iter().zip(0..)).map(|(x, i)| [900.0 * x, f64::from(y + 9 * i - 30)]);
        batch.push(&Bezier::new(points).unwrap()).unwrap();
    }
    let options = Options::camera(0.25, &Map::IDENTITY.camera(200));
    for mode in [StrokeMode::Flat, StrokeMode::Pixels] {
        let style = round(1.0).with_mode(mode).with_dashes([0.2, 0.2]);
        let (mut strokes, _) = upload(&batch, &style, &options);
        for vertices in (0..600).step_by(20) {
            let picture = Picture::with_capacity(&mut strokes, vertices, &options);
            assert_eq!(picture.paths(), Vec::from_iter(0..20), "{vertices}");
        }
    }
}

#[test]
fn every_path_shows_across_parts_and_pages() {
    let (gpu, options) = (cramped_tessellator(), Options::model(0.02));
    for dashed in [false, true] {
        let (batch, styles) = scene(900, dashed);
        let mut strokes = gpu.upload_strokes(&batch, &styles).unwrap();
        let needed = fitted(gpu, &mut strokes, &options).len() as u64;
        let paths = Picture::take(gpu, &mut strokes, &options).paths();
        for vertices in [needed * 3 / 4, needed / 3, needed / 10, 0] {
            strokes.set_capacity(vertices).unwrap();
            let picture = Picture::take(gpu, &mut strokes, &options);
            assert!(!picture.report.fits() && (vertices < needed / 3 || strokes.parts().len() > 1));
            assert_eq!(picture.paths(), paths, "{vertices} of {needed}");
        }
    }
}

#[test]
fn no_sample_slips_through_a_coarse_stroke() {
    let canvas = Canvas(tessellator());
    let (topology, stencil) = (PrimitiveTopology::TriangleStrip, Default::default());
    let pipeline = canvas.pipeline(StrokeVertex::LAYOUT, topology, stencil, ColorWrites::ALL);
    let map = Map([[1.1, 0.2, -110.0], [-0.2, 1.1, -30.0]]);
    let (batch, camera) = (path(CORNERED), map.camera(SIZE));
    let options = Options::camera(0.01, &camera);
    let lines = chains(CORNERED, &map);
    let lines = Vec::from_iter(
        lines
            .iter()
            .map(|chain| Region::polyline(&dense(chain, 60))),
    );
    let is_near = |p, reach| lines.iter().any(|line| line.is_within(p, reach));
    let places = Vec::from_iter(pixel_centres().map(|p| (is_near(p, 7.0), !is_near(p, 16.0))));
    for style in [round(20.0), round(20.0).with_dashes([3.0, 0.0])] {
        let (mut halved, needed) = upload(&batch, &style, &options);
        halved.set_capacity(needed / 2).unwrap();
        for mut strokes in [halved, starved(&batch, &style, &options)] {
            let picture = Picture::take(tessellator(), &mut strokes, &options);
            assert!(picture.report.coarseness() > 1.0);
            let pixels = canvas.paint(|pass| {
                canvas.select(pass, &pipeline, camera.matrix_from(strokes.origin()));
                strokes.draw(pass);
            });
            let wrong = pixels
                .iter()
                .zip(&places)
                .filter(|&(&value, &(inside, outside))| {
                    (inside && value < 255) || (outside && value > 0)
                });
            assert_eq!(wrong.count(), 0, "{style:?}");
        }
    }
}

#[test]
fn solid_and_dashed_paths_share_whatever_room_there_is() {
    let (options, mut batch) = (Options::model(0.01), Batch::new());
    let styles = [round(20.0), round(4.0).with_dashes([1.0, 6.0]), round(9.0)];
    for _ in &styles {
        batch.push_path(&chains(CORNERED, &Map::IDENTITY)).unwrap();
    }
    let truth = Stroker::Reference.region(&path(CORNERED), &styles[2], 0.01);
    let length = chains(CORNERED, &Map::IDENTITY)[0].length();
    let mut strokes = tessellator().upload_strokes(&batch, &styles).unwrap();
    let needed = strokes.fit(&options).unwrap().vertex_count();
    for tenths in [9, 6, 3, 2, 1] {
        let mut picture = Picture::with_capacity(&mut strokes, needed * tenths / 10, &options);
        assert_eq!(
            (picture.report.fits(), picture.paths()),
            (false, vec![0, 1, 2]),
            "{tenths}"
        );
        // At worst it is bare, and its polyline coarse.
        picture.triangles.retain(|triangle| triangle[0].path == 2);
        picture.region().assert_matches(&truth, 4.5, tenths);
        let distances = picture.triangles.iter().flatten().map(|at| at.distance);
        let reached = f64::from(distances.fold(0.0, f32::max));
        assert!((reached - length).abs() < 0.5, "{tenths}: {reached}");
    }
}

/// A large batch takes its plain marks in stages of their own.
#[test]
fn the_dashes_of_a_large_batch_keep_to_their_paths_in_any_room() {
    let (mut batch, options) = (Batch::new(), Options::model(0.05));
    for index in 0..400 {
        let map = Map([
            [1.0, 0.0, f64::from(index % 20)],
            [0.0, 1.0, f64::from(index / 20)],
        ]
        .map(|[x, y, cell]| [x, y, 60.0 * cell]));
        let shape = chains("M0 0 L40 3 Q20 10 45 40 L5 30", &map);
        batch.push_path(&shape).unwrap();
    }
    let solid = Stroke::new(3.0).with_join(Join::Round);
    let around = Stroker::Cpu.region(&batch, &round(3.0), 0.05);
    let (mut strokes, needed) = upload(&batch, &solid.with_dashes([7.0, 3.0]), &options);
    // In the least room, the parabola is one chord, from which it is 10.4 away.
    for (tenths, allowed) in [(8, 0.6), (5, 0.6), (0, 10.5)] {
        let picture = Picture::with_capacity(&mut strokes, needed * tenths / 10, &options);
        assert!(!picture.report.fits());
        assert_eq!(picture.paths(), Vec::from_iter(0..400));
        assert_eq!(picture.region().stray(&around, allowed, |_| true), None);
    }
}
