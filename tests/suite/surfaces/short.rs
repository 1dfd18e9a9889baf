//! Frames that are short of room are coarser, but whole, watertight and within what they report.

use casteljau::patch::Patch;
use casteljau::{Error, Mesh, Options, PatchBatch, Result};

use super::camera::{gap_in_pixels, looking};
use super::drawn::{fitted, tessellated};
use super::measure::{Point, distance};
use super::models;
use super::tolerance::worst_gaps;
use super::watertight::assert_closed;
use crate::support::{cramped_tessellator, tessellator};

fn assert_has_every_patch(mesh: &Mesh, count: usize) {
    let mut patches = Vec::from_iter(
        mesh.triangles
            .iter()
            .map(|[a, ..]| mesh.patches[*a as usize]),
    );
    patches.dedup();
    assert!(patches.into_iter().eq(0..count as u32));
}

/// Takes room away by steps, down to none.
fn starve(
    name: &str,
    patches: &[Patch],
    (options, tolerance): (&Options, f64),
    gap: impl Fn(Point, Point) -> f64,
    is_closed: bool,
) -> Result<()> {
    let gpu = tessellator();
    let mut surfaces = gpu.upload_surfaces(&PatchBatch::from_patches(patches)?)?;
    let needed = fitted(gpu, &mut surfaces, options)?.positions.len() as u64;
    for percent in [95, 50, 15, 4, 0] {
        surfaces.set_capacity(needed * percent / 100)?;
        let (mesh, report) = tessellated(gpu, &mut surfaces, options)?;
        assert_eq!((report.fits(), report.vertex_count()), (false, needed));
        assert_has_every_patch(&mesh, patches.len());
        if is_closed {
            assert_closed(name, &mesh);
        }
        let bound = report.coarseness();
        let [out, back] =
            worst_gaps(patches, &mesh, bound * tolerance, &gap).map(|gap| gap / tolerance);
        let kept = 100 * mesh.positions.len() as u64 / needed;
        println!("{name} in {percent}% of {needed}: {kept}% used, off by {out:.2} of {bound:.2}");
        assert!(
            out.max(back) <= bound,
            "{name} in {percent}%: {out}, {back} of {bound}"
        );
        assert!(
            percent < 95 || (bound < 2.5 && kept > 70),
            "{name}: {bound}, {kept}%"
        );
        assert!(2 * kept >= percent, "{name} in {percent}%: {kept}%");
    }
    Ok(())
}

#[test]
fn the_error_is_within_the_coarseness_at_any_shortage() -> Result<()> {
    let cone = models::revolved(&models::polyline(&[[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]));
    let sheets = [
        models::random_patches(2, &[[1, 1], [3, 3], [5, 4]], false, 2.5),
        models::random_patches(3, &[[2, 2], [3, 3]], true, 2.0),
    ];
    let models = [
        ("sphere", models::sphere(), true),
        ("vase", models::vase(), true),
        ("prism", models::prism(3, [3, 5], 1.5), true),
        ("saddle", vec![models::saddle()], false),
        ("cone", cone, false),
        ("sheets", sheets.concat(), false),
    ];
    for (name, patches, is_closed) in models {
        starve(
            name,
            &patches,
            (&Options::model(0.001), 0.001),
            distance,
            is_closed,
        )?;
    }
    Ok(())
}

#[test]
fn the_coarseness_holds_in_pixels_from_near_and_inside() -> Result<()> {
    let views = [
        (
            "near",
            models::vase(),
            looking([1.5, 0.3, 1.3], [0.0, 1.0, 0.6], 70.0),
        ),
        (
            "inside",
            models::torus(2.0, 0.5),
            looking([2.0, 0.0, 0.2], [1.5, 2.0, 0.0], 100.0),
        ),
    ];
    for (name, patches, camera) in views {
        let options = Options::camera(0.2, &camera);
        starve(
            name,
            &patches,
            (&options, 0.2),
            gap_in_pixels(&camera),
            true,
        )?;
    }
    Ok(())
}

#[test]
fn parts_agree_on_their_edges_when_only_one_is_short() -> Result<()> {
    // The large torus has the end of one part and the start of the next, and the small ones few vertices.
    let torus = |scale: f64, x: f64| {
        models::moved(&models::torus(2.0, 0.5), |[a, b, c]| {
            [a * scale + x, b * scale, c * scale]
        })
    };
    let each = |index: u32| {
        torus(
            if index == 90 { 1.0 } else { 0.001 },
            3.0 * f64::from(index),
        )
    };
    let patches = Vec::from_iter((0..120).flat_map(each));
    let (gpu, options) = (cramped_tessellator(), Options::model(0.001));
    let mut surfaces = gpu.upload_surfaces(&PatchBatch::from_patches(&patches)?)?;
    for capacity in [36_000, 24_000, 0] {
        surfaces.set_capacity(capacity)?;
        assert!((90 * 16 + 1..91 * 16).contains(&surfaces.parts()[0].patches().end));
        let (mesh, report) = tessellated(gpu, &mut surfaces, &options)?;
        assert!(!report.fits());
        assert_has_every_patch(&mesh, patches.len());
        assert_closed("tori", &mesh);
        assert!(mesh == tessellated(gpu, &mut surfaces, &options)?.0);
        let bound = 0.001 * report.coarseness();
        let gaps = worst_gaps(&patches[..91 * 16], &mesh, bound, distance);
        assert!(gaps[0].max(gaps[1]) <= bound, "{gaps:?} of {bound}");
    }
    Ok(())
}

#[test]
fn equal_steps_are_thinned_too() -> Result<()> {
    let (gpu, vase) = (tessellator(), models::vase());
    let mut surfaces = gpu.upload_surfaces(&PatchBatch::from_patches(&vase)?)?;
    for (steps, capacity) in [(20, 5000), (3, 0), (65_535, 5000)] {
        surfaces.set_capacity(capacity)?;
        let (mesh, report) = tessellated(gpu, &mut surfaces, &Options::uniform(steps))?;
        assert!(matches!(report.check(), Err(Error::Overflow { .. })));
        assert_eq!(report.coarseness(), f64::INFINITY);
        assert_has_every_patch(&mesh, vase.len());
        assert_closed("vase", &mesh);
    }
    Ok(())
}

#[test]
fn a_patch_that_needs_too_many_steps_is_drawn_with_the_others() -> Result<()> {
    let rows = [0.0, 1.0, 2.0].map(|y| [0.0, 1.0, 2.0].map(|x: f64| [x, y, (x * y).sin()]));
    let lopsided = Patch::rational(rows, [[1.0; 3], [1.0, 1e6, 1.0], [1.0; 3]])?;
    let patches = [models::sphere(), vec![lopsided]].concat();
    let gpu = tessellator();
    let mut surfaces = gpu.upload_surfaces(&PatchBatch::from_patches(&patches)?)?;
    let (mesh, report) = tessellated(gpu, &mut surfaces, &Options::model(1e-4))?;
    let error = report.check().unwrap_err().to_string();
    assert!(error.starts_with("patch 8: the number of steps"), "{error}");
    assert_has_every_patch(&mesh, patches.len());
    Ok(())
}
