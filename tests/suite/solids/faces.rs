//! Faces that edges bound: seams, poles, tips, creases and loops that come close.

use std::f64::consts::{PI, TAU};

use casteljau::curve::{Bezier, Chain};
use casteljau::patch::NurbsSurface;
use casteljau::solid::{Edge, EdgeUse, Face, Solid};
use casteljau::{Backend, Body, Options, Place, Result};

use super::models::{self, LINE, circle, ellipse, level, segment};
use super::{area, mesh, triangles, volume};
use crate::surfaces::BACKENDS;
use crate::surfaces::measure::{Point, SAMPLES, Tree, blend, distance};
use crate::surfaces::watertight::assert_closed;

const TOLERANCE: f64 = 0.002;

fn forward(edge: usize) -> EdgeUse {
    EdgeUse::forward(edge)
}

fn backward(edge: usize) -> EdgeUse {
    EdgeUse::backward(edge)
}

/// `height` is the signed distance from a convex or smooth solid, or no more than that.
#[track_caller]
fn assert_solid(
    name: &str,
    solid: Solid,
    [true_volume, true_area]: [f64; 2],
    height: impl Fn(Point) -> f64,
) {
    assert_eq!(solid.open_edges(), [], "{name}");
    let body = Body::new(solid).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(body.gap() < 1e-6, "{name}: {}", body.gap());
    for backend in BACKENDS {
        assert_closed(name, &mesh(backend, &body, &Options::model(1.0)));
        let found = mesh(backend, &body, &Options::model(TOLERANCE));
        assert_closed(name, &found);
        let points =
            triangles(&found).flat_map(|corners| SAMPLES.map(|shares| blend(corners, shares)));
        let worst = points.map(|point| height(point).abs()).fold(0.0, f64::max);
        assert!(worst <= TOLERANCE, "{name} on {backend:?}: {worst:e}");
        assert!(
            (volume(&found) - true_volume).abs() < TOLERANCE * true_area,
            "{name}: {}",
            volume(&found)
        );
        assert!(
            (area(&found) / true_area - 1.0).abs() < 0.005,
            "{name}: {}",
            area(&found)
        );
    }
}

#[test]
fn a_cylinder_takes_two_circles_with_or_without_a_seam() -> Result<()> {
    let wall = models::cone([[1.0, -1.0], [1.0, 4.0]]);
    let height = |[x, y, z]: Point| (x.hypot(y) - 1.0).max(-z).max(z - 3.0);
    // The circles start together at the surface's seam, together elsewhere, and apart.
    for (starts, has_seam) in [
        ([0.0; 2], true),
        ([2.0; 2], true),
        ([0.0; 2], false),
        ([1e-5, 4.0], false),
    ] {
        let [low, high] = [circle(1.0, 0.0, starts[0]), circle(1.0, 3.0, starts[1])];
        let seam = segment(low.vertices()[0], high.vertices()[0]);
        let seams = [forward(2), backward(2)].into_iter().filter(|_| has_seam);
        let faces = [
            Face::bounded(&wall, [forward(0), backward(1)].into_iter().chain(seams)),
            Face::bounded(&level(0.0), [backward(0)]).reversed(),
            Face::bounded(&level(3.0), [forward(1)]),
        ];
        assert_solid(
            "cylinder",
            Solid::new([low, high, seam], faces)?,
            [3.0 * PI, 8.0 * PI],
            height,
        );
    }
    Ok(())
}

#[test]
fn a_slanted_cylinder_and_a_cone_with_its_tip_are_closed() -> Result<()> {
    let axes = [[1.0, 0.0, 0.75], [0.0, 1.0, 0.0]];
    let faces = [
        Face::bounded(
            &models::cone([[1.0, -1.0], [1.0, 4.0]]),
            [forward(0), backward(1)],
        ),
        Face::bounded(&level(0.0), [backward(0)]).reversed(),
        Face::bounded(&models::plane([0.0, 0.0, 2.0], axes), [forward(1)]),
    ];
    let solid = Solid::new(
        [circle(1.0, 0.0, 0.0), ellipse([0.0, 0.0, 2.0], axes, 1.0)],
        faces,
    )?;
    let height = |[x, y, z]: Point| (x.hypot(y) - 1.0).max(-z).max(0.8 * (z - 2.0) - 0.6 * x);
    assert_solid("slanted", solid, [2.0 * PI, 6.25 * PI], height);

    let faces = [
        Face::bounded(&models::cone([[6.0, -4.0], [0.0, 4.0]]), [forward(0)]),
        Face::bounded(&level(0.0), [backward(0)]).reversed(),
    ];
    let height = |[x, y, z]: Point| (0.8 * x.hypot(y) + 0.6 * (z - 4.0)).max(-z);
    assert_solid(
        "cone",
        Solid::new([circle(3.0, 0.0, 0.3)], faces)?,
        [12.0 * PI, 24.0 * PI],
        height,
    );
    Ok(())
}

#[test]
fn a_sphere_and_a_torus_need_no_edge() -> Result<()> {
    let whole = |surface| Solid::new([], [Face::bounded(&surface, [])]);
    assert_solid(
        "sphere",
        whole(models::sphere())?,
        [4.0 * PI / 3.0, 4.0 * PI],
        |point| distance(point, [0.0; 3]) - 1.0,
    );
    let height = |[x, y, z]: Point| (x.hypot(y) - 3.0).hypot(z) - 1.0;
    assert_solid(
        "torus",
        whole(models::torus())?,
        [6.0 * PI * PI, 12.0 * PI * PI],
        height,
    );
    Ok(())
}

#[test]
fn a_sphere_may_be_cut_through_its_poles_beside_them_or_round_them() -> Result<()> {
    for (tilt, offset) in [
        (0.0, 0.0),
        (0.0, 0.02),
        (0.0, -0.7),
        (0.3f64, 0.6),
        (0.5, 0.5f64.sin()),
        (1.2, -0.4),
    ] {
        let ((sin, cos), radius) = (tilt.sin_cos(), (1.0 - offset * offset).sqrt());
        let (normal, axes) = (
            [cos, 0.0, sin],
            [[0.0, radius, 0.0], [-radius * sin, 0.0, radius * cos]],
        );
        let center = normal.map(|x| x * offset);
        let faces = [
            Face::bounded(&models::sphere(), [backward(0)]),
            Face::bounded(&models::plane(center, axes), [forward(0)]),
        ];
        let (solid, depth) = (
            Solid::new([ellipse(center, axes, 0.4)], faces)?,
            1.0 + offset,
        );
        let sizes = [
            PI * depth * depth * (1.0 - depth / 3.0),
            TAU * depth + PI * radius * radius,
        ];
        let height = |point @ [x, _, z]: Point| {
            (distance(point, [0.0; 3]) - 1.0).max(x * cos + z * sin - offset)
        };
        assert_solid(&format!("cut at {tilt} and {offset}"), solid, sizes, height);
    }
    Ok(())
}

#[test]
fn a_seam_says_which_part_of_a_torus_is_meant_where_the_loops_say_otherwise() -> Result<()> {
    let (outer, inner) = (circle(4.0, 0.0, 0.0), circle(2.0, 0.0, 0.0));
    let seam = Edge::new(&Chain::arc(
        [3.0, 0.0, 0.0],
        [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
        0.0,
        PI,
    )?)?;
    let edges = [outer, inner, seam.with_vertices([4, 0, 0], [2, 0, 0])?];
    let faces = [
        Face::bounded(
            &models::torus(),
            [backward(0), forward(1), forward(2), backward(2)],
        ),
        Face::bounded(&level(0.0), [backward(0), forward(1)]).reversed(),
    ];
    let height = |[x, y, z]: Point| ((x.hypot(y) - 3.0).hypot(z) - 1.0).max(-z);
    assert_solid(
        "ring",
        Solid::new(edges, faces)?,
        [3.0 * PI * PI, 6.0 * PI * PI + 12.0 * PI],
        height,
    );
    Ok(())
}

#[test]
fn holes_may_nearly_touch_the_rim_and_each_other() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(5);
    for clearance in [0.1, 1e-3, 1e-6] {
        // One is between the rim and its first chords, and the other two are beside each other.
        let (sin, cos) = (TAU * random.f64()).sin_cos();
        let holes = [
            (0.99 - clearance, 0.01),
            (0.3 + clearance, 0.3),
            (-0.3, 0.3),
        ];
        let edges = holes.map(|(reach, r)| {
            ellipse(
                [reach * cos, reach * sin, 0.0],
                [[r, 0.0, 0.0], [0.0, r, 0.0]],
                random.f64(),
            )
        });
        let face = Face::bounded(
            &level(0.0),
            [backward(0), backward(1), backward(2), forward(3)],
        );
        let body = Body::new(Solid::new(
            edges.into_iter().chain([circle(1.0, 0.0, 0.0)]),
            [face],
        )?)?;
        for backend in BACKENDS {
            let found = area(&mesh(backend, &body, &Options::model(1e-4)));
            assert!(
                (found - PI * 0.8199).abs() < 1e-3,
                "{clearance} on {backend:?}: {found}"
            );
        }
    }
    Ok(())
}

#[test]
fn a_trim_across_a_crease_keeps_the_crease_and_both_its_normals() -> Result<()> {
    let rows = [-1, 1].map(|y| [[-1, y, 0], [0, y, 1], [1, y, 0]]);
    let roof = NurbsSurface::new(
        [1, 1],
        rows,
        [&[-1.0, -1.0, 0.0, 1.0, 1.0], &[-1.0, -1.0, 1.0, 1.0]],
    )?;
    let face = Face::trimmed(&roof, &Chain::circle([0.1, 0.0], 0.8)?.reversed())?
        .with_hole(&Chain::circle([0.05, 0.2], 0.3)?)?;
    let body = Body::new(Solid::new([], [face])?)?;
    assert!(body.gap() < 1e-6, "{}", body.gap());
    for backend in BACKENDS {
        let found = mesh(backend, &body, &Options::model(TOLERANCE));
        assert!((area(&found) / (PI * 0.55 * 2f64.sqrt()) - 1.0).abs() < 0.005);
        for (corners, points) in found.triangles.iter().zip(triangles(&found)) {
            let [x, _, z] = blend(points, SAMPLES[3]);
            assert!((z + x.abs() - 1.0).abs() < 1e-5, "{backend:?}: {points:?}");
            let normal = [x.signum(), 0.0, 1.0].map(|part| part / 2f64.sqrt());
            assert!(
                corners
                    .iter()
                    .all(|&i| distance(found.normals[i as usize], normal) < 1e-5),
                "{backend:?}: {points:?}"
            );
        }
    }
    Ok(())
}

#[test]
fn a_trimmed_spline_keeps_the_tolerance_up_to_its_loops() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(2);
    let rows =
        Vec::from_iter((0..6).map(|j| {
            Vec::from_iter((0..6).map(|i| [f64::from(i), f64::from(j), 1.5 * random.f64()]))
        }));
    let knots = [0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0, 3.0];
    let surface = NurbsSurface::new([3, 3], &rows, [&knots, &knots])?;
    let face = Face::trimmed(&surface, &Chain::circle([1.5, 1.5], 1.5)?)?
        .with_hole(&Chain::circle([1.2, 1.7], 0.5)?)?;
    let (body, patches) = (Body::new(Solid::new([], [face])?)?, surface.to_patches());
    let point = |[u, v]: [f64; 2]| {
        let [i, j] = [u, v].map(|t| t.floor().clamp(0.0, 2.0));
        patches[(3.0 * j + i) as usize].point(u - i, v - j)
    };
    let outside =
        |[u, v]: [f64; 2]| ((u - 1.5).hypot(v - 1.5) - 1.5).max(0.5 - (u - 1.2).hypot(v - 1.7));
    for backend in BACKENDS {
        let found = mesh(backend, &body, &Options::model(0.01));
        for (corners, shares) in found
            .triangles
            .iter()
            .flat_map(|corners| SAMPLES.map(|shares| (corners, shares)))
        {
            let uv = blend(corners.map(|i| found.uv[i as usize]), shares);
            let own = blend(corners.map(|i| found.positions[i as usize]), shares);
            assert!(
                distance(own, point(uv)) <= 0.01 && outside(uv) < 0.01,
                "{backend:?}: {uv:?}"
            );
        }
        let tree = Tree::new(triangles(&found).collect());
        let rings = (0..2000)
            .map(|i| (f64::from(i).sin_cos(), i % 4))
            .map(|((sin, cos), ring)| match ring {
                0 => [1.2 + 0.5 * cos, 1.7 + 0.5 * sin],
                _ => [cos, sin].map(|x| 1.5 + 0.5 * f64::from(ring) * x),
            });
        for uv in rings.filter(|&uv| outside(uv) < 1e-9) {
            assert!(
                distance(point(uv), tree.nearest(point(uv))) <= 0.01 + body.gap(),
                "{backend:?}: {uv:?}"
            );
        }
    }
    Ok(())
}

#[test]
fn an_edge_that_misses_its_faces_is_reported_as_the_gap() -> Result<()> {
    let faces = [
        Face::bounded(&models::cone([[6.0, -4.0], [0.0, 4.0]]), [forward(0)]),
        Face::bounded(&level(0.0), [backward(0)]).reversed(),
    ];
    let body = Body::new(Solid::new([circle(3.0, 0.01, 0.0)], faces)?)?;
    assert!((body.gap() - 0.01).abs() < 1e-6, "{}", body.gap());
    assert_closed(
        "cone",
        &mesh(Backend::Gpu, &body, &Options::model(TOLERANCE)),
    );
    let doubled = body.with_transform([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]])?;
    assert!((doubled.gap() - 0.02).abs() < 1e-6);
    let bounds = doubled.bounds().unwrap();
    assert!(
        (6.0..6.1).contains(&bounds.max[0]) && (8.0..8.1).contains(&bounds.max[2]),
        "{bounds:?}"
    );
    Ok(())
}

#[test]
fn an_edge_of_any_degree_is_followed() -> Result<()> {
    let arch = Bezier::new([[-1, 0, 0], [0, 2, 0], [1, 0, 0]])?.elevated(23)?;
    let edges = [
        Edge::new(&arch.into())?,
        segment([-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]),
    ];
    let body = Body::new(Solid::new(
        edges,
        [Face::bounded(&level(0.0), [backward(0), forward(1)])],
    )?)?;
    assert!((area(&mesh(Backend::Gpu, &body, &Options::model(1e-4))) - 4.0 / 3.0).abs() < 3e-4);
    Ok(())
}

#[test]
fn a_face_that_cannot_be_meshed_is_named_and_the_others_are_kept() -> Result<()> {
    let corners = [
        [0.0, 0.0, 0.0],
        [2.0, 2.0, 0.0],
        [2.0, 0.0, 0.0],
        [0.0, 2.0, 0.0],
    ];
    let bow = (0..4).map(|k| segment(corners[k], corners[(k + 1) % 4]));
    let edges = Vec::from_iter(bow.chain([circle(1.0, 0.0, 0.0)]));
    for (face, reason) in [
        (
            Face::bounded(&level(0.0), (0..4).map(forward)),
            "edges cross near",
        ),
        (
            Face::bounded(&level(0.0), (0..2).map(forward)),
            "do not enclose",
        ),
        (Face::bounded(&level(1.0), [forward(4)]), "from the surface"),
        (
            Face::bounded(&models::cone([[1.0, -1.0], [1.0, 1.0]]), [forward(4)]),
            "do not enclose",
        ),
    ] {
        let solid = Solid::new(
            edges.clone(),
            [Face::bounded(&level(0.0), [forward(4)]), face],
        )?;
        let error = Body::new(solid.clone()).unwrap_err();
        assert!(
            error.to_string().contains(reason) && error.place() == Some(&Place::Face(1)),
            "{error}"
        );
        let (body, failures) = Body::salvaged(solid);
        assert_eq!(failures.len(), 1);
        assert!((area(&mesh(Backend::Gpu, &body, &Options::model(TOLERANCE))) - PI).abs() < 0.02);
    }
    let missing = Solid::new([], [Face::bounded(&level(0.0), [forward(0)])]).unwrap_err();
    assert_eq!(
        missing.to_string(),
        "face 0: invalid edge index: there is no edge 0 among 0"
    );
    let square = NurbsSurface::new(
        [1, 1],
        [[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0]]],
        [&LINE, &LINE],
    )?;
    assert!(
        Face::trimmed(&square, &Chain::circle([0.5, 0.5], 0.6)?)
            .unwrap_err()
            .to_string()
            .contains("outside the surface's 0 to 1")
    );
    Ok(())
}
