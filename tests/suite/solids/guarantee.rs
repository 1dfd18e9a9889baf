//! The guarantee, both ways, on faces of every kind of surface.

use casteljau::patch::Patch;
use casteljau::solid::Solid;
use casteljau::{Backend, Body, Error, Options, Place, Result};

use super::models::sewn;
use super::{mesh, try_meshes, volume};
use crate::support::smallest_instead_of;
use crate::surfaces::camera::{gap_in_pixels, looking};
use crate::surfaces::measure::{distance, dot};
use crate::surfaces::tolerance::worst_gaps;
use crate::surfaces::watertight::assert_closed;
use crate::surfaces::{BACKENDS, models};

/// Gives the worst error, in tolerances.
#[track_caller]
fn assert_within(
    name: &str,
    patches: &[Patch],
    body: &Body,
    backend: Backend,
    tolerance: f64,
) -> f64 {
    let found = mesh(backend, body, &Options::model(tolerance));
    let allowed = tolerance + body.gap();
    let [out, back] = worst_gaps(patches, &found, allowed, distance);
    assert!(
        out.max(back) <= allowed,
        "{name} on {backend:?}: {out:e} and {back:e} of {allowed:e}"
    );
    out / tolerance
}

#[test]
fn closed_shapes_are_watertight_and_use_their_tolerance() {
    for (name, patches) in [
        ("sphere", models::sphere()),
        ("torus", models::torus(2.0, 0.3)),
        ("vase", models::vase()),
    ] {
        let body = sewn(&patches, 0.0);
        assert!(body.gap() < 1e-12, "{name}: {}", body.gap());
        for backend in BACKENDS {
            for tolerance in [1.0, 0.02, 0.006, 0.001] {
                assert_closed(name, &mesh(backend, &body, &Options::model(tolerance)));
            }
            assert_closed(name, &mesh(backend, &body, &Options::uniform(3)));
            assert_within(name, &patches, &body, backend, 0.02);
            let used = assert_within(name, &patches, &body, backend, 0.001);
            // The reference halves, so it may use a quarter of what the others do.
            let least = if backend == Backend::Reference {
                0.1
            } else {
                0.4
            };
            assert!(used > least, "{name} on {backend:?}: {used}");
        }
    }
}

#[test]
fn faces_of_any_degree_and_weights_keep_the_tolerance() -> Result<()> {
    let degrees = [[1, 1], [1, 4], [2, 2], [3, 3], [5, 2], [7, 7], [15, 1]];
    for (seed, spread) in [(1, 1.0), (2, 3.0)] {
        let patches = models::random_patches(seed, &degrees, false, spread);
        let body = Body::new(Solid::from_patches(&patches))?;
        for backend in [Backend::Gpu, Backend::Cpu] {
            assert_within("random", &patches, &body, backend, 0.004);
        }
    }
    Ok(())
}

#[test]
fn needles_and_caps_of_every_proportion_keep_the_tolerance() -> Result<()> {
    // A height field that bends by these amounts, over a sheared square.
    let sheet = |[a, b]: [f64; 2], shear: f64| {
        let height = |i: usize| [1.0, -1.0, 1.0][i];
        Patch::new([0, 1, 2].map(|j| {
            [0, 1, 2].map(|i| {
                [
                    i as f64 + shear * j as f64,
                    j as f64,
                    a * height(i) + b * height(j),
                ]
            })
        }))
    };
    let bends = [1.0, -0.6, 0.3, 0.1, -0.03, 0.01, 0.002, 0.0];
    let patches = bends
        .iter()
        .flat_map(|b| [0.0, 2.0].map(|shear| sheet([0.1, 0.1 * b], shear)));
    let patches = patches.collect::<Result<Vec<_>>>()?;
    let body = Body::new(Solid::from_patches(&patches))?;
    for backend in [Backend::Gpu, Backend::Cpu] {
        for tolerance in [0.1, 0.04, 0.015, 0.004, 0.0007] {
            assert_within("sheets", &patches, &body, backend, tolerance);
        }
    }
    Ok(())
}

#[test]
fn normals_are_the_surfaces_own_and_point_outward_whatever_the_patches_say() -> Result<()> {
    let flipped = |patch: &Patch| {
        Patch::rational(
            patch.rows().into_iter().rev(),
            patch.weights().into_iter().rev(),
        )
    };
    for count in [0, 3, 8] {
        let mut patches = models::sphere();
        for patch in &mut patches[..count] {
            *patch = flipped(patch)?;
        }
        for backend in BACKENDS {
            let found = mesh(backend, &sewn(&patches, 0.0), &Options::model(0.003));
            assert_closed("sphere", &found);
            assert!(volume(&found) > 4.1);
            for (position, normal) in found.positions.iter().zip(&found.normals) {
                assert!(
                    dot(*position, *normal) > 0.99999,
                    "{backend:?}: {normal:?} at {position:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn a_tolerance_in_pixels_holds_in_view_and_costs_only_what_is_seen() {
    let patches = models::torus(2.0, 0.7);
    let body = sewn(&patches, 0.0);
    let (whole, close) = (
        looking([0.0, -7.0, 4.0], [0.0; 3], 45.0),
        looking([2.9, -0.5, 0.5], [2.5, 0.5, 0.0], 30.0),
    );
    for backend in BACKENDS {
        let counts = [&whole, &close].map(|camera| {
            let found = mesh(backend, &body, &Options::camera(0.5, camera));
            assert_closed("torus", &found);
            let [out, back] = worst_gaps(&patches, &found, 0.5, gap_in_pixels(camera));
            assert!(out.max(back) <= 0.5, "{backend:?}: {out} and {back}");
            found.triangles.len()
        });
        // At the close view's tolerance, the whole would take 15 times the other's.
        assert!(counts[1] < 4 * counts[0], "{backend:?}: {counts:?}");
    }
}

#[test]
fn an_eye_that_almost_touches_a_face_sees_it_within_the_tolerance() {
    let patches = models::sphere();
    let body = sewn(&patches, 0.0);
    for (height, target) in [
        (0.02, [0.0; 3]),
        (0.02, [0.48, 1.6, -0.1]),
        (-0.02, [1.0, 1.0, 1.0]),
    ] {
        let camera = looking([0.48, 0.6, 0.64].map(|x| x * (1.0 + height)), target, 60.0);
        for backend in [Backend::Gpu, Backend::Cpu] {
            let found = mesh(backend, &body, &Options::camera(2.0, &camera));
            assert_closed("sphere", &found);
            let [out, back] = worst_gaps(&patches, &found, 2.0, gap_in_pixels(&camera));
            assert!(out.max(back) <= 2.0, "{backend:?}: {out} and {back}");
            assert!(found.triangles.len() < 100_000, "{}", found.triangles.len());
        }
    }
}

#[test]
fn the_tolerance_holds_after_a_transform_and_a_mirror_stays_outward() -> Result<()> {
    let transform = [
        [-3.0, 0.0, 0.5, 0.0],
        [0.0, 0.4, 0.0, 0.0],
        [1.0, 0.0, 1.0, 0.0],
        [1e6, -2e6, 5.0, 1.0],
    ];
    let body = sewn(&models::sphere(), 0.0).with_transform(transform)?;
    for backend in BACKENDS {
        assert_within(
            "ellipsoid",
            &models::mapped(&models::sphere(), transform),
            &body,
            backend,
            0.01,
        );
        let found = mesh(backend, &body, &Options::model(0.01));
        assert_closed("ellipsoid", &found);
        assert!(volume(&found) > 5.7);
        for (position, normal) in found.positions.iter().zip(&found.normals) {
            assert!(
                dot(
                    [position[0] - 1e6, position[1] + 2e6, position[2] - 5.0],
                    *normal
                ) > 0.39
            );
        }
    }
    Ok(())
}

#[test]
fn a_tolerance_that_is_too_fine_names_one_that_works() -> Result<()> {
    let wall = Patch::new([
        [[0, 0, 0], [1, 1, 0], [2, 0, 0]],
        [[0, 0, 1], [1, 1, 1], [2, 0, 1]],
    ])?;
    let bodies = [Body::new(Solid::from_patches([&wall]))?];
    for backend in [Backend::Gpu, Backend::Cpu] {
        let error = try_meshes(backend, &bodies, &Options::model(1e-14)).unwrap_err();
        assert_eq!(error.place(), Some(&Place::Body(0)));
        let smallest = smallest_instead_of(1e-14, &error);
        assert!(smallest < 1e-4);
        assert_within(
            "wall",
            std::slice::from_ref(&wall),
            &bodies[0],
            backend,
            smallest,
        );

        let error = try_meshes(backend, &bodies, &Options::uniform(5000)).unwrap_err();
        assert!(
            matches!(error.kind(), Error::LimitExceeded { .. }),
            "{error}"
        );
        let camera = looking([1.0, 0.501, 0.5], [1.0, 0.0, 0.5], 0.01);
        let error = try_meshes(backend, &bodies, &Options::camera(0.1, &camera)).unwrap_err();
        assert!(
            matches!(error.kind(), Error::ToleranceTooFine { .. }),
            "{error}"
        );
    }
    Ok(())
}
