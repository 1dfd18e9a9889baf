//! A small budget stands in for a large scene.

use super::*;
use crate::curve::{Bezier, Chain};
use crate::scene::{Color, Gradient, Paint, Shape};
use crate::style::{Cap, FillRule, Join, Stroke, StrokeMode};

/// Loose shapes, a translucent group, a clipped one with a translucent region, and one stroke of many chains.
fn crowd() -> Result<Scene> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut disc = |radius| Chain::circle([600.0 * random.f64(), 70.0 * random.f64()], radius);
    let mut discs = |count: u8| -> Result<Scene> {
        let mut scene = Scene::new();
        for index in 0..count {
            let color = Color::rgba8(
                20 * index,
                255 - 20 * index,
                90,
                [255, 150][usize::from(index % 2)],
            );
            let shape = Shape::new([disc(30.0)?]).with_fill(color, FillRule::NonZero);
            scene.push(shape.with_stroke(Color::BLACK, Stroke::new(3.0)))?;
        }
        Ok(scene)
    };
    let (mut scene, mut faded) = (discs(8)?, discs(6)?);
    faded.push_clipped(discs(8)?, discs(8)?)?;
    scene.push_group(faded, 0.6)?;
    let rings = Shape::new((0..12).map(|_| disc(40.0)).collect::<Result<Vec<_>>>()?);
    let rings = rings.with_fill(Color::rgba8(0, 0, 255, 60), FillRule::EvenOdd);
    scene.push(rings.with_stroke(Color::rgba8(200, 0, 0, 128), Stroke::new(5.0)))?;
    Ok(scene)
}

/// The picture of 600 by 70 units, on white.
fn paint(scene: &Scene, on_gpu: bool, budget: f64) -> Result<RgbaImage> {
    let camera = Camera::rectangle([0.0, 0.0], [600.0, 70.0], [600, 70])?;
    let view = &Framing::new(&camera, 0.05, HAIRLINE)?;
    let painter = match on_gpu {
        true => Painter::on_gpu(crate::gpu::plumbing::inspect::tessellator(), view)?,
        false => Painter::Cpu(Backend::Cpu),
    };
    let export = Export::new().with_background(Color::WHITE);
    pollster::block_on(export.paint(painter, scene, view, budget))
}

/// No byte may differ by over `most`, and few by more than rounding.
fn assert_alike([whole, portioned]: [&RgbaImage; 2], most: u8, rarity: usize, case: &str) {
    let gaps = || (whole.iter().zip(portioned.iter())).map(|(a, b)| a.abs_diff(*b));
    let (worst, many) = (gaps().max(), gaps().filter(|&gap| gap > 2).count());
    assert!(
        worst <= Some(most) && many < whole.len() / rarity,
        "{case}: {worst:?} in {many}"
    );
    assert!(
        whole.iter().filter(|&&byte| byte < 250).count() > 1000,
        "{case}"
    );
}

#[test]
fn a_scene_that_is_painted_in_portions_looks_as_it_does_whole() -> Result<()> {
    let scene = &crowd()?;
    for on_gpu in [false, true] {
        let (whole, portioned) = (
            paint(scene, on_gpu, f64::MAX)?,
            paint(scene, on_gpu, 1200.0)?,
        );
        // Layers round once more, and another block may round an edge across a sample.
        assert_alike([&whole, &portioned], 18, 300, &format!("{on_gpu}"));
        assert!(whole.iter().filter(|&&byte| byte < 200).count() > 40_000);
    }
    Ok(())
}

/// Lines and parabolas that loop from left to right.
fn coil(count: usize) -> Result<Chain<2>> {
    let at = |step: usize| {
        let share = step as f64 / (2 * count) as f64;
        let (sine, cosine) = (44.0 * share).sin_cos();
        [50.0 + 500.0 * share + 30.0 * cosine, 35.0 + 25.0 * sine]
    };
    let curve = |index: usize| {
        let steps = (2 * index..=2 * index + 2).step_by(1 + index % 2);
        Bezier::new(steps.map(at))
    };
    Chain::new((0..count).map(curve).collect::<Result<Vec<_>>>()?)
}

fn fading() -> Paint {
    let stops = [(0.0, Color::BLACK), (1.0, Color::rgba8(255, 0, 0, 90))];
    Gradient::linear([0.0; 2], [600.0, 0.0], stops).into()
}

fn alone(shape: Shape) -> Result<Scene> {
    let mut scene = Scene::new();
    scene.push(shape)?;
    Ok(scene)
}

fn as_clip(region: Shape) -> Result<Scene> {
    let page = Shape::new([Chain::circle([300.0, 35.0], 250.0)?]);
    let mut scene = Scene::new();
    scene.push_clipped(
        alone(page.with_fill(fading(), FillRule::NonZero))?,
        alone(region)?,
    )?;
    Ok(scene)
}

fn longest_chain(scene: &Scene, heaviest: f64) -> Result<usize> {
    let view = &Framing::new(
        &Camera::rectangle([0.0; 2], [600.0, 70.0], [600, 70])?,
        0.05,
        HAIRLINE,
    )?;
    let is_region = false;
    let entries = Inventory {
        view,
        heaviest,
        is_region,
    }
    .entries(scene)?;
    let mut most = 0;
    for block in blocks(&entries, view.size, heaviest) {
        let lots = |task: &Task<'_, '_>| match *task {
            Task::Paint(entries) => Excerpt::new(entries).map(|own| Some(own.0)),
            Task::Fill(fill) => Excerpt::new(&fill.lots).map(|own| Some(own.0)),
            _ => Ok(None),
        };
        for task in &block
            .tasks(heaviest)
            .unwrap_or(vec![Task::Paint(&block.entries)])
        {
            for shape in lots(task)?.iter().flat_map(Scene::shapes) {
                most = (shape.chains().iter())
                    .fold(most, |most, chain| chain.segments().len().max(most));
            }
        }
    }
    Ok(most)
}

#[test]
fn no_piece_of_a_long_chain_is_long() -> Result<()> {
    let path = Shape::new([coil(5000)?]);
    let shapes = [
        path.clone().with_fill(Color::BLACK, FillRule::NonZero),
        (path.clone()).with_stroke(
            fading(),
            Stroke::new(2.0).with_profile([1.0, 0.2, 2.0, 1.0]),
        ),
        path.with_stroke(
            Color::BLACK,
            Stroke::new(2.0).with_dashes([400.0, 9.0, 3.0, 2.0]),
        ),
    ];
    for shape in shapes {
        assert!((1..200).contains(&longest_chain(&alone(shape.clone())?, 4000.0)?));
        assert!((1..200).contains(&longest_chain(&as_clip(shape)?, 4000.0)?));
    }
    Ok(())
}

#[test]
fn a_fill_that_is_taken_apart_looks_as_it_does_whole() -> Result<()> {
    let hole = Chain::circle([300.0, 35.0], 20.0)?;
    let path = Shape::new([coil(300)?, hole.reversed()]);
    let deep = [
        [400.0, 0.0, 0.0],
        [0.0, 400.0, 0.0],
        [-127_700.0, -13_970.0, 1.0],
    ];
    let scenes = [
        alone(path.clone().with_fill(fading(), FillRule::NonZero))?,
        as_clip(
            path.clone()
                .with_fill(Color::TRANSPARENT, FillRule::EvenOdd),
        )?,
        alone((path.with_fill(Color::BLACK, FillRule::EvenOdd)).with_transform(deep))?,
    ];
    for (index, scene) in scenes.iter().enumerate() {
        let whole = paint(scene, false, f64::MAX)?;
        for on_gpu in [false, true] {
            let case = format!("fill {index} {on_gpu}");
            assert_alike([&whole, &paint(scene, on_gpu, 300.0)?], 17, 1000, &case);
        }
    }
    Ok(())
}

#[test]
fn a_chain_that_is_cut_at_every_corner_looks_as_it_does_whole() -> Result<()> {
    check_sections(coil(45)?, 600.0, 2)
}

#[test]
fn a_chain_that_is_cut_into_runs_looks_as_it_does_whole() -> Result<()> {
    check_sections(coil(900)?, 6000.0, 0)
}

/// The GPU is slow, and so takes only the first `on_gpu` styles.
fn check_sections(chain: Chain<2>, budget: f64, on_gpu: usize) -> Result<()> {
    let (open, closed) = (Shape::new([chain.clone()]), Shape::new([chain.close()]));
    let skewed = (open.clone()).with_transform([[0.9, 0.0, 0.0], [0.5, 0.7, 0.0], [0.0, 9.0, 1.0]]);
    let (black, veil) = (
        Paint::from(Color::BLACK),
        Paint::from(Color::rgba8(0, 0, 90, 140)),
    );
    let (wide, thin) = (Stroke::new(7.0), Stroke::new(0.2));
    let (round, square) = (
        wide.clone().with_cap(Cap::Round),
        wide.clone().with_cap(Cap::Square),
    );
    let dashed = square
        .clone()
        .with_dashes([70.0, 12.0, 0.0, 12.0])
        .with_dash_offset(-31.0);
    let swelling = (0..40).map(|stop| 0.5 + f64::from(stop % 3) / 2.0);
    let cases = [
        (&closed, &veil, dashed.clone()),
        (&open, &fading(), round.clone().with_join(Join::Bevel)),
        (&closed, &black, round.clone()),
        (&skewed, &black, dashed.clone().with_join(Join::Round)),
        (&skewed, &veil, dashed.clone().with_mode(StrokeMode::Pixels)),
        (&open, &black, round.clone().with_dashes([0.0, 9.0])),
        (
            &closed,
            &black,
            square.with_trim(0.13, 0.8).with_profile([0.2, 1.5, 0.6]),
        ),
        (&open, &black, dashed.with_profile(swelling)),
        (&open, &veil, thin.clone()),
        (&open, &black, thin.with_dashes([0.1, 0.2])),
        (&open, &black, wide.with_dashes([0.1, 0.2])),
    ];
    for (index, (path, ink, style)) in cases.into_iter().enumerate() {
        let shape = path.clone().with_stroke(ink.clone(), style);
        let check = |scene: &Scene, on_gpu, case: &str| -> Result<()> {
            let (whole, cut) = (
                paint(scene, on_gpu, f64::MAX)?,
                paint(scene, on_gpu, budget)?,
            );
            // Sections have other ribs, so an edge may move within the tolerance.
            assert_alike([&whole, &cut], 48, 300, &format!("{case} {index} {on_gpu}"));
            Ok(())
        };
        check(&alone(shape.clone())?, false, "stroke")?;
        check(&as_clip(shape.clone())?, false, "clip")?;
        if index < on_gpu {
            check(&alone(shape)?, true, "stroke")?;
        }
    }
    Ok(())
}

#[test]
fn cuts_leave_no_crack_and_nothing_is_blended_twice() -> Result<()> {
    let (center, veil) = ([511.3, 35.0], Color::BLACK.with_alpha(0.5));
    let corner = |step: u32| {
        let (sine, cosine) = (f64::from(step) * std::f64::consts::TAU / 1000.0).sin_cos();
        [center[0] + 22.0 * cosine, center[1] + 22.0 * sine]
    };
    // It goes round twice, and lies in two blocks.
    let sides = (0..2000).map(|step| Bezier::new([corner(step), corner(step + 1)]));
    let ring = Shape::new([Chain::new(sides.collect::<Result<Vec<_>>>()?)?]);
    let cases = [
        (
            ring.clone().with_fill(veil, FillRule::NonZero),
            [-1.0, 22.0],
            2000.0,
        ),
        (
            ring.with_stroke(veil, Stroke::new(20.0)),
            [12.0, 32.0],
            30_000.0,
        ),
    ];
    for ((shape, [inner, outer], budget), on_gpu) in
        cases.iter().flat_map(|own| [(own, false), (own, true)])
    {
        let image = paint(&alone(shape.clone())?, on_gpu, *budget)?;
        for (x, y, pixel) in image.enumerate_pixels() {
            let radius = crate::math::distance(center, [x, y].map(|own| f64::from(own) + 0.5));
            let depth = (radius - inner).min(outer - radius);
            let expected = if depth > 0.0 { 127 } else { 255 };
            assert!(
                depth.abs() < 1.0 || pixel[0].abs_diff(expected) <= 1,
                "{on_gpu}: {pixel:?} at {x}, {y}"
            );
        }
    }
    Ok(())
}

#[test]
fn winding_numbers_are_summed_past_16_bits() -> Result<()> {
    let corners = [[9.5, 9.5], [13.0, 9.5], [9.5, 13.0]];
    let sides = (0..3 << 16).map(|side| Bezier::new([corners[side % 3], corners[(side + 1) % 3]]));
    let path = Shape::new([Chain::new(sides.collect::<Result<Vec<_>>>()?)?]);
    let scene = alone(path.with_fill(Color::BLACK, FillRule::NonZero))?;
    assert_eq!(paint(&scene, false, 1e5)?[(10, 10)].0, [0, 0, 0, 255]);
    Ok(())
}

#[test]
fn endless_dashes_and_lengths_are_refused() -> Result<()> {
    let zigzag = |count: u32, height: f64| {
        let at = |step: u32| [600.0 * f64::from(step % 2), height * f64::from(step % 3)];
        let lines = (0..count).map(|step| Bezier::new([at(step), at(step + 1)]));
        Ok(Shape::new([Chain::new(
            lines.collect::<Result<Vec<_>>>()?,
        )?]))
    };
    let refusal = |path: Result<Shape>, dashes: &[f64]| -> Result<String> {
        let style = Stroke::new(1.0).with_dashes(dashes.iter().copied());
        let scene = alone(path?.with_stroke(Color::BLACK, style))?;
        Ok(paint(&scene, false, 600.0).unwrap_err().to_string())
    };
    let fine = refusal(zigzag(2000, 30.0), &[0.001; 1000])?;
    assert!(fine.starts_with("path 0: the number of dashes"), "{fine}");
    let long = refusal(zigzag(20, 8e307), &[5.0])?;
    assert!(
        long.starts_with("path 0: the length of the stroke"),
        "{long}"
    );
    Ok(())
}
