//! Each chain takes its own route through the GPU's stages, whatever else is in the batch.

use casteljau::curve::{Bezier, Chain};
use casteljau::gpu::{StrokeVertex, Tessellator};
use casteljau::style::{Cap, Join, Stroke, StrokeMode};
use casteljau::{Batch, Camera, Options, Result};
use fastrand::Rng;

use super::fitted;
use super::shapes::{Map, TRICKY, chains, random_curve};
use crate::support::{cramped_tessellator, tessellator};

const SKEW: Map = Map([[1.0, 0.5, 0.0], [0.0, 1.0, 0.0]]);

fn about_zero() -> Result<Batch> {
    let mut batch = Batch::new();
    batch.set_origin([0.0; 3]).map(|()| batch)
}

/// Solid and dashed paths, of which every seventh is skewed. Those that are not `kept` are hidden.
fn strip(
    gpu: &Tessellator,
    count: usize,
    kept: impl Fn(usize) -> bool,
) -> Result<Vec<StrokeVertex>> {
    let (mut batch, mut styles) = (about_zero()?, Vec::new());
    for path in (0..count).filter(|&path| kept(path)) {
        batch.push_path(&chains(TRICKY[path % TRICKY.len()], &Map::IDENTITY))?;
        batch.push_path(&chains("M0 0 L90 10 Q20 30 95 95 Z", &Map::IDENTITY))?;
        let style = Stroke::new(3.0).with_join([Join::Round, Join::Miter][path % 2]);
        let dashes = &[9.0, 4.0][..if path % 3 == 0 { 2 } else { 0 }];
        styles.extend(vec![style.with_dashes(dashes.iter().copied()); 2]);
    }
    let mut strokes = gpu.upload_strokes(&batch, &styles)?;
    for (index, path) in (0..count).filter(|&path| kept(path)).enumerate() {
        for own in [2 * index, 2 * index + 1] {
            strokes.set_transform(
                own,
                [Map::IDENTITY, SKEW][usize::from(path % 7 == 0)].matrix(),
            )?;
        }
    }
    Ok(fitted(gpu, &mut strokes, &Options::model(0.1)))
}

#[test]
fn a_path_is_stroked_among_others_as_it_is_among_its_own_kind() -> Result<()> {
    for (gpu, count) in [(tessellator(), 45), (cramped_tessellator(), 900)] {
        let is_cut = |path: usize| path.is_multiple_of(3) || path.is_multiple_of(7);
        let all = strip(gpu, count, |_| true)?;
        assert!(all.is_sorted_by_key(|vertex| vertex.path));
        for kind in [false, true] {
            let alone = strip(gpu, count, |path| is_cut(path) == kind)?;
            let mut among = all.clone();
            among.retain(|vertex| is_cut(vertex.path as usize / 2) == kind);
            assert_alike(&among, &alone);
        }
    }
    Ok(())
}

#[track_caller]
fn assert_alike(found: &[StrokeVertex], expected: &[StrokeVertex]) {
    assert_eq!(found.len(), expected.len());
    for (a, b) in found.iter().zip(expected) {
        let gaps = [0, 1, 2].map(|axis| a.position[axis] - b.position[axis]);
        let gap = gaps[0].hypot(gaps[1]).hypot(gaps[2]) + (a.distance - b.distance).abs();
        assert!(gap < 1e-3 && a.side == b.side, "{a:?} {b:?}");
    }
}

/// Only a large batch has light stages for its plain marks.
#[test]
fn marks_are_stroked_in_a_large_batch_as_in_a_small_one() -> Result<()> {
    let gpu = tessellator();
    let dashed = |width| Stroke::new(width).with_dashes([9.0, 4.0]);
    let flat = [
        Stroke::new(3.0),
        dashed(1.0),
        dashed(20.0).with_join(Join::Bevel),
        dashed(3.0).with_cap(Cap::Round).with_join(Join::Round),
        dashed(2.0).with_cap(Cap::Square).with_trim(0.1, 0.8),
    ];
    let general = [
        dashed(2.0).with_profile([0.0, 3.0, 1.0, 2.0]),
        dashed(4.0).with_mode(StrokeMode::Pixels),
    ];
    let options = Options::camera(0.1, &Camera::rectangle([0.0; 2], [120.0; 2], [240; 2])?);
    for kinds in [&flat[..], &general] {
        let strip = |unpainted: usize| -> Result<Vec<StrokeVertex>> {
            let (mut batch, mut styles) = (about_zero()?, Vec::new());
            for data in TRICKY.iter().chain(&["M0 0 L90 10 Q20 30 95 95 Z"]) {
                for style in kinds {
                    batch.push_path(&chains(data, &Map::IDENTITY))?;
                    styles.push(style.clone());
                }
            }
            batch.push_path(&chains(&"M1 1 L2 2".repeat(unpainted), &Map::IDENTITY))?;
            styles.push(Stroke::new(0.0));
            Ok(fitted(
                gpu,
                &mut gpu.upload_strokes(&batch, &styles)?,
                &options,
            ))
        };
        let small = strip(1)?;
        assert!(small.len() > 1000);
        assert_alike(&strip(1024)?, &small);
    }
    Ok(())
}

#[test]
fn a_chain_of_high_degree_leaves_the_others_of_its_path_as_they_were() -> Result<()> {
    let (gpu, style) = (tessellator(), [Stroke::new(3.0)]);
    let plain = chains("M0 0 L90 10 Q20 30 95 95 Z", &Map::IDENTITY).remove(0);
    let high = Chain::from(random_curve(&mut Rng::with_seed(1), 5, false));
    let count = |path: &[Chain<2>]| -> Result<usize> {
        let mut batch = about_zero()?;
        batch.push_path(path)?;
        Ok(fitted(
            gpu,
            &mut gpu.upload_strokes(&batch, &style)?,
            &Options::model(0.1),
        )
        .len())
    };
    let apart = 2 * count(std::slice::from_ref(&plain))? + count(std::slice::from_ref(&high))?;
    assert_eq!(count(&[plain.clone(), high, plain])?, apart);
    Ok(())
}

/// Open and closed chains of lines and conics, in which runs of curves have no length. The conics all
/// go to the right, so that they are cut from the same end whatever the seed.
fn stuttering(seed: u64) -> Result<Batch> {
    let (mut random, mut batch) = (Rng::with_seed(seed), about_zero()?);
    for path in 0..60 {
        let (count, mut at) = ([1, 3, 5, 71][path % 4], [0.0; 2]);
        let (still, mut curves) = ([0.0, 0.5, 0.97, 1.0][random.usize(..4)], Vec::new());
        for index in 0..count {
            let from = at;
            if index + 1 == count && path % 3 == 0 {
                at = [0.0; 2];
            } else if random.f64() >= still {
                at = [at[0] + f64::from(random.u8(1..9)), random.u8(..).into()];
            }
            curves.push(match index % 2 {
                0 => Bezier::new([from, at])?,
                _ => Bezier::rational([from, [from[0], at[1]], at], [1.0, 2.0, 1.0])?,
            });
        }
        let chain = Chain::new(curves)?;
        batch.push_chain(&if path % 3 == 0 { chain.close() } else { chain })?;
    }
    Ok(batch)
}

#[test]
fn points_that_the_caller_writes_are_joined_as_if_they_had_been_uploaded() -> Result<()> {
    let (gpu, options) = (tessellator(), Options::model(0.1));
    let style = [Stroke::new(3.0).with_cap(Cap::Square)];
    let [mut edited, mut source, mut uploaded] = [1, 2, 2].map(|seed| {
        gpu.upload_strokes(&stuttering(seed).unwrap(), &style)
            .unwrap()
    });
    let (from, to) = (
        source.control_points(0)?.buffer,
        edited.control_points(0)?.buffer,
    );
    crate::support::frame(gpu, |encoder| {
        encoder.copy_buffer_to_buffer(from, 0, to, 0, from.size());
        Ok(())
    })?;

    let [edited, uploaded] =
        [&mut edited, &mut uploaded].map(|strokes| fitted(gpu, strokes, &options));
    let places =
        |strip: &[StrokeVertex]| Vec::from_iter(strip.iter().map(|at| (at.path, at.position)));
    assert!(uploaded.len() > 1000 && places(&edited) == places(&uploaded));
    Ok(())
}
