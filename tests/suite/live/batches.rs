//! Scenes take a few draws, and look as they would one shape at a time.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::{Coat, Fills, Strokes, Tessellator, group_together};
use casteljau::render::image::Rgba;
use casteljau::render::{Export, Quality, Renderer};
use casteljau::scene::{Color, Gradient, Paint, Scene, Shape};
use casteljau::style::{FillRule, Stroke};
use casteljau::{Backend, Camera, Error, Handle, Options, Order, Result};
use fastrand::Rng;

use super::screen::{Picture, SIDE};
use super::subjects::{Figure, Subject, View};
use crate::support::{cramped_tessellator, frame, tessellator};

/// Filled and stroked, and a tenth of them translucent.
pub fn blobs(count: usize, side: f64, radius: f64) -> Result<Scene> {
    let (mut scene, mut random) = (Scene::new(), Rng::with_seed(1));
    for index in 0..count {
        let centre = [(); 2].map(|()| side * random.f64());
        let alpha = if index % 10 == 0 { 0.5 } else { 1.0 };
        let mut color =
            || Color::rgb8(random.u8(..), random.u8(..), random.u8(..)).with_alpha(alpha);
        let (fill, stroke): (Paint, _) = match index % 50 {
            7 => (
                Gradient::radial(centre, radius, [(0.0, color()), (1.0, color())]).into(),
                color(),
            ),
            _ => (color().into(), color()),
        };
        let disc = Shape::new([Chain::circle(centre, radius * (0.5 + random.f64()))?]);
        scene.push(
            disc.with_fill(fill, FillRule::NonZero)
                .with_stroke(stroke, Stroke::new(0.3 * radius)),
        )?;
    }
    Ok(scene)
}

pub fn renderer(gpu: &Tessellator, scene: Scene) -> Result<Renderer> {
    let mut renderer = Renderer::upload(gpu, &[])?;
    renderer.set_scene(scene);
    Ok(renderer)
}

/// Nothing is submitted.
fn draws(renderer: &mut Renderer, camera: &Camera) -> Result<usize> {
    let mut encoder = (tessellator().device()).create_command_encoder(&Default::default());
    renderer.prepare(&mut encoder, camera)?;
    Ok(renderer.draw_count())
}

pub fn picture(
    gpu: &'static Tessellator,
    renderer: &mut Renderer,
    camera: &Camera,
) -> Result<Picture> {
    let screen = Renderer::screen(gpu, 0);
    renderer.fit(camera)?;
    let shot = frame(gpu, |encoder| {
        renderer.prepare(encoder, camera)?;
        Ok(screen.shoot(encoder, &[], |pass| renderer.render(pass)))
    });
    Ok(shot?.picture())
}

#[test]
fn the_draws_follow_the_depth_of_overlap_and_not_the_number_of_shapes() -> Result<()> {
    let count = |shapes, side: u32| {
        let mut renderer = renderer(tessellator(), blobs(shapes, side.into(), 4.0)?)?;
        draws(
            &mut renderer,
            &Camera::rectangle([0; 2], [side; 2], [side; 2])?,
        )
    };
    let (few, many) = (count(3125, 256)?, count(50_000, 1024)?);
    assert!(many <= 500 && many < 2 * few, "{few} and {many}");
    Ok(())
}

#[test]
fn small_translucent_groups_share_their_draws_and_stay_apart() -> Result<()> {
    let mut scene = Scene::new();
    for (index, shape) in blobs(3000, 256.0, 4.0)?.shapes().iter().enumerate() {
        let mut group = Scene::new();
        group.push(shape.clone())?;
        scene.push_group(group, if index % 10 == 1 { 0.5 } else { 1.0 })?;
    }
    let camera = Camera::rectangle([0; 2], [SIDE; 2], [SIDE; 2])?;
    let count = draws(&mut renderer(tessellator(), scene.clone())?, &camera)?;
    assert!(count < 300, "{count}");
    assert_exports_agree(&scene, &camera)
}

#[test]
fn long_opaque_lines_that_cross_take_one_draw() -> Result<()> {
    let (mut scene, mut random) = (Scene::new(), Rng::with_seed(2));
    for _ in 0..10_000 {
        let line = Bezier::new([
            [0.0, 1000.0 * random.f64()],
            [1000.0, 1000.0 * random.f64()],
        ])?;
        let color = Color::rgb8(random.u8(..), 0, 0);
        scene.push(Shape::new([line]).with_stroke(color, Stroke::new(2.0 * random.f64())))?;
    }
    let camera = Camera::rectangle([0; 2], [1000; 2], [1000; 2])?;
    assert_eq!(draws(&mut renderer(tessellator(), scene)?, &camera)?, 1);
    Ok(())
}

#[test]
fn an_export_in_batches_matches_one_painted_shape_by_shape() -> Result<()> {
    let camera = Camera::rectangle([0; 2], [200; 2], [200; 2])?;
    assert_exports_agree(&blobs(2000, 200.0, 7.0)?, &camera)
}

fn assert_exports_agree(scene: &Scene, camera: &Camera) -> Result<()> {
    let expected = Export::new()
        .with_backend(Backend::Cpu)
        .render(scene, camera)?;
    for gpu in [tessellator(), cramped_tessellator()] {
        let found = Export::new().with_tessellator(gpu).render(scene, camera)?;
        // Two shapes out of order would differ in whole pixels, and not in a few samples.
        let light = |pixel: &Rgba<u8>| {
            pixel
                .0
                .map(|own| u32::from(own) * u32::from(pixel[3]) / 255)
        };
        let [found, expected] = [&found, &expected].map(|image| image.pixels().flat_map(light));
        let worst = found.zip(expected).map(|(a, b)| a.abs_diff(b)).max();
        assert!(worst < Some(80), "{worst:?}");
    }
    Ok(())
}

#[test]
fn a_view_that_drifts_looks_as_it_does_afresh() -> Result<()> {
    let mut scene = blobs(1500, 400.0, 6.0)?;
    let hair = Shape::new([Chain::circle([200, 200], 60.0)?]);
    scene.push(hair.with_stroke(Color::WHITE, Stroke::new(0.6)))?;
    for gpu in [tessellator(), cramped_tessellator()] {
        let mut drifting = renderer(gpu, scene.clone())?;
        drifting.set_capacity(100_000)?;
        for frame in 0..14 {
            let step = f64::from(frame);
            let (scale, (sin, cos)) = (
                0.012 * 0.94f64.powf(5.0 - (step - 5.0).abs()),
                (0.02 * step).sin_cos(),
            );
            let [x, y] = [150.0 + 7.0 * step, 200.0];
            let [a, b] = [scale * cos, scale * sin];
            let matrix = [
                [a, b, 0.0, 0.0],
                [-b, a, 0.0, 0.0],
                [0.0, 0.0, 1.0, 0.0],
                [b * y - a * x, -b * x - a * y, 0.5, 1.0],
            ];
            let camera = Camera::new(matrix, [SIDE; 2]);
            let found = picture(gpu, &mut drifting, &camera)?;
            let expected = picture(
                tessellator(),
                &mut renderer(tessellator(), scene.clone())?,
                &camera,
            )?;
            let differences = found.differences(&expected);
            assert!(
                expected.ink() > 30_000 && differences < 150,
                "{differences} in frame {frame}"
            );
        }
    }
    Ok(())
}

#[test]
fn only_what_is_near_the_view_is_tessellated() -> Result<()> {
    let mut renderer = renderer(tessellator(), blobs(10_000, 1000.0, 3.0)?)?;
    let whole = renderer.fit(&Camera::rectangle([0; 2], [1000; 2], [SIDE; 2])?)?;
    let close = renderer.fit(&Camera::rectangle([460; 2], [540; 2], [SIDE; 2])?)?;
    assert!(
        20 * close.vertex_count() < whole.vertex_count(),
        "{close:?}"
    );
    Ok(())
}

macro_rules! groups_of_your_own {
    ($($test:ident: $subject:ty),*) => {$(
        #[test]
        fn $test() -> Result<()> {
            let mut random = Rng::with_seed(3);
            let mut figure = |_| {
                let circle = Chain::circle([(); 2].map(|()| 400.0 * random.f64()), 8.0)?;
                let color = [(); 3].map(|()| random.u8(..));
                Ok(Figure { color, ..Figure::new(circle, &Stroke::new(3.0)) })
            };
            let mut figures = (0..900).map(&mut figure).collect::<Result<Vec<_>>>()?;
            let view = View { camera: Camera::rectangle([0; 2], [SIDE; 2], [SIDE; 2])?, tolerance: 0.1 };
            let (mut subject, screen) = (<$subject>::upload(tessellator(), &figures)?, <$subject>::screen(tessellator(), 0));
            let shoot = |subject: &mut $subject, figures: &[Figure]| {
                let shot = frame(tessellator(), |encoder| {
                    subject.prepare_view(encoder, &view)?;
                    let (looks, order) = subject.looks(figures, &view);
                    Ok(screen.shoot(encoder, &looks, |pass| match subject.group_count() {
                        0 => subject.draw_all(pass, &order),
                        count => (0..count).for_each(|group| subject.draw_group(pass, group)),
                    }))
                });
                shot.map(|shot| shot.picture())
            };
            let expected = shoot(&mut subject, &figures)?;
            subject.group_apart(&view.options())?;
            assert!((2..40).contains(&subject.group_count()));
            assert!(shoot(&mut subject, &figures)?.differences(&expected) == 0);

            // A removed path leaves its group, and one that takes its index is in none.
            let handles: Vec<Handle> = subject.handles().collect();
            for handle in &handles[450..] {
                subject.remove(*handle)?;
            }
            let added = subject.add(&figures[899], Order::Top)?;
            figures.truncate(451);
            let halved = shoot(&mut subject, &figures)?;
            subject.clear_groups();
            subject.set_visible(added, false)?;
            assert!(halved.ink() < expected.ink() && shoot(&mut subject, &figures)? == halved);

            assert!(matches!(subject.set_groups([[handles[899]]]), Err(Error::StaleHandle { .. })));
            assert!(matches!(subject.set_groups([[added], [added]]), Err(Error::InvalidArgument { .. })));
            subject.set_groups([vec![], vec![added]])?;
            assert_eq!((subject.group_count(), shoot(&mut subject, &figures)?.ink()), (2, 0));
            Ok(())
        }
    )*};
}
groups_of_your_own!(fills_in_groups_look_the_same: Fills, strokes_in_groups_look_the_same: Strokes);

#[test]
fn fills_and_strokes_are_grouped_together_in_the_order_given() -> Result<()> {
    // A row of discs that are apart, one over them all, and one out of view.
    let discs = [(20, 10.0), (60, 10.0), (100, 10.0), (60, 50.0), (999, 10.0)];
    let figure = |(x, radius)| {
        Ok(Figure::new(
            Chain::circle([x, 60], radius)?,
            &Stroke::new(2.0),
        ))
    };
    let figures = discs.map(figure).into_iter().collect::<Result<Vec<_>>>()?;
    let mut fills = Fills::upload(tessellator(), &figures)?;
    let mut strokes = Strokes::upload(tessellator(), &figures)?;
    let coats = |(fill, stroke)| [(fill, Coat::EvenOdd), (stroke, Coat::OpaqueStroke)];
    let all = Vec::from_iter(fills.handles().zip(strokes.handles()).flat_map(coats));
    let options = Options::camera(0.25, &Camera::rectangle([0; 2], [SIDE; 2], [SIDE; 2])?);
    let mut grouped = |runs: &[&[(Handle, Coat)]]| {
        let runs = runs.iter().map(|run| run.iter().copied());
        let groups = group_together(&mut fills, &mut strokes, runs, &options)?;
        assert_eq!(groups.len(), fills.group_count() + strokes.group_count());
        let facts = groups.iter().map(|g| (g.run, g.coat.is_fill(), g.index));
        Ok::<_, Error>(Vec::from_iter(facts))
    };
    let layers = [(0, true, 0), (0, false, 0), (0, true, 1), (0, false, 1)];
    assert_eq!(grouped(&[&all])?, layers);
    let parted = [(0, true, 0), (0, false, 0), (2, true, 1), (2, false, 1)];
    assert_eq!(grouped(&[&all[..2], &all[8..], &all[2..6]])?, parted);
    assert_eq!(grouped(&[&[all[7], all[1], all[3]]])?, [(0, false, 0)]);
    assert_eq!(grouped(&[])?, []);
    let mistaken = grouped(&[&[(all[1].0, Coat::NonZero)]]);
    assert!(matches!(mistaken, Err(Error::StaleHandle { .. })));
    Ok(())
}

#[test]
fn edits_of_a_crowded_scene_keep_the_painting_order_and_few_draws() -> Result<()> {
    let camera = Camera::rectangle([0; 2], [SIDE; 2], [SIDE; 2])?;
    for (gpu, quality) in [
        (tessellator(), Quality::Target),
        (cramped_tessellator(), Quality::Samples4),
    ] {
        let mut scene = blobs(2500, 300.0, 5.0)?;
        let (kinds, mut random) = (scene.shapes().to_vec(), Rng::with_seed(7));
        let mut faded = Scene::new();
        faded.push(
            Shape::new([Chain::circle([99, 99], 30.0)?]).with_fill(Color::WHITE, FillRule::EvenOdd),
        )?;
        scene.push_group(faded, 0.5)?;
        let (mut live, mut fresh) = (renderer(gpu, scene)?, renderer(gpu, Scene::new())?);
        live.set_quality(quality);
        fresh.set_quality(quality);
        let mut handles: Vec<_> = live.handles().take(kinds.len()).collect();
        let mut amended = 0;
        for round in 0..24 {
            for _ in 0..if round > 0 { 6 } else { 0 } {
                let [one, other] = [(); 2].map(|()| random.usize(..handles.len()));
                let [x, y] = [(); 2].map(|()| 40.0 * random.f64() - 20.0);
                let moved = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [x, y, 1.0]];
                let (handle, beside) = (handles[one], Order::Below(handles[other]));
                match random.u8(..5) {
                    0 => {
                        live.set_shape(handle, live.shape(handle)?.clone().with_transform(moved))?
                    }
                    1 => live.set_shape(handle, kinds[other].clone().with_transform(moved))?,
                    2 => live.reorder(handle, beside)?,
                    3 => live.set_visible(handle, random.bool())?,
                    _ => {
                        handles[one] = live.insert(kinds[other].clone(), beside)?;
                        live.remove(handle)?;
                    }
                }
            }
            let found = picture(gpu, &mut live, &camera)?;
            fresh.set_scene(live.scene().clone());
            let differences = found.differences(&picture(gpu, &mut fresh, &camera)?);
            assert!(differences < 12, "{differences} in round {round}");
            assert!(live.draw_count() < 3 * fresh.draw_count());
            amended += usize::from(live.draw_count() > fresh.draw_count());
        }
        assert!(amended > 12, "{amended}");
    }
    Ok(())
}

#[test]
fn shapes_added_under_a_turned_view_keep_their_own_colours() -> Result<()> {
    let unit = 1.0 / f64::from(SIDE);
    let matrix = [
        [unit, unit, 0.0, 0.0],
        [-unit, unit, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.5, 1.0],
    ];
    let (gpu, camera) = (tessellator(), Camera::new(matrix, [SIDE; 2]));
    let mut scene = Scene::new();
    for _ in 0..40 {
        let dot = Shape::new([Chain::circle([-230, 0], 3.0)?]);
        scene.push(dot.with_fill(Color::WHITE, FillRule::NonZero))?;
    }
    let mut live = renderer(gpu, scene)?;
    picture(gpu, &mut live, &camera)?;
    // On the screen, the disc is inside the box of the long lens. In the scene, it is far from it.
    let lens = Chain::from(Bezier::new([[-150, 0], [0, 20], [150, 0]])?);
    for (chain, red) in [(lens, 255), (Chain::circle([0, 90], 20.0)?, 0)] {
        let color = Color::rgb8(red, 255 - red, 0).with_alpha(0.5);
        live.insert(
            Shape::new([chain]).with_fill(color, FillRule::NonZero),
            Order::Top,
        )?;
    }
    let expected = picture(gpu, &mut renderer(gpu, live.scene().clone())?, &camera)?;
    assert_eq!(picture(gpu, &mut live, &camera)?.differences(&expected), 0);
    Ok(())
}

#[test]
fn what_a_backdrop_hid_shows_once_that_is_gone() -> Result<()> {
    let camera = Camera::rectangle([0; 2], [SIDE; 2], [SIDE; 2])?;
    let corners = [[-99, -99], [999, -99], [999, 999], [-99, 999], [-99, -99]];
    let sides = corners
        .windows(2)
        .map(Bezier::new)
        .collect::<Result<Vec<_>>>()?;
    let backdrop = Shape::new([Chain::new(sides)?]).with_fill(Color::WHITE, FillRule::NonZero);
    for opacity in [1.0, 0.5] {
        let (mut scene, mut group) = (blobs(30, 256.0, 9.0)?, blobs(30, 100.0, 9.0)?);
        let last = group.push(backdrop.clone())?;
        let last = last + scene.push_group(group, opacity)?;
        let mut live = renderer(tessellator(), scene)?;
        picture(tessellator(), &mut live, &camera)?;
        live.remove(live.handle(last)?)?;
        let fresh = &mut renderer(tessellator(), live.scene().clone())?;
        assert!(
            picture(tessellator(), &mut live, &camera)? == picture(tessellator(), fresh, &camera)?
        );
    }
    Ok(())
}
