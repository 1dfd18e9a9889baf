use std::f64::consts::PI;

use casteljau::formats::InputFormat::Obj;
use casteljau::{Backend, Options};

use super::{assert_refused, read};
use crate::solids::{area, mesh};

/// The square from 0 to 10 with the same parameters, a circle of radius 2, and the sides of a triangle.
fn plate(statements: &str) -> String {
    let root = std::f64::consts::FRAC_1_SQRT_2;
    format!(
        "v 0 0 0\nv 10 0 0\nv 0 10 0\nv 10 10 0\n\
         vp 7 5\nvp 7 7 {root}\nvp 5 7\nvp 3 7 {root}\nvp 3 5\nvp 3 3 {root}\nvp 5 3\nvp 7 3 {root}\n\
         cstype rat bspline\ndeg 2\ncurv2 1 2 3 4 5 6 7 8 1\nparm u 0 0 0 1 1 2 2 3 3 4 4 4\nend\n\
         vp 0 0\nvp 2 0\nvp 0 2\ncstype bezier\ndeg 1\ncurv2 -3 -2 -1\nparm u 0 1 2\nend\ncurv2 -3 -1\nparm u 0 1\nend\n\
         g plate\ndeg 1 1\nsurf 0 10 0 10 1 2 3 4\nparm u 0 10\nparm v 0 10\n{statements}\nend\n"
    )
}

#[test]
fn trims_and_holes_bound_the_surface() {
    for (statements, faces, expected) in [
        ("trim 0 4 1", 1, 4.0 * PI),
        ("trim 4 0 -3", 1, 4.0 * PI),
        ("hole 0 4 1", 1, 100.0 - 4.0 * PI),
        ("trim 0 2 1", 1, 2.0 * PI),
        ("trim 0 2 2 1 0 3", 1, 2.0),
        ("trim 0 2 2 1 0 3\ntrim 0 4 1", 2, 2.0 + 4.0 * PI),
    ] {
        let model = read(Obj, &plate(statements));
        assert!(
            model.warnings.is_empty() && model.patches.is_empty(),
            "{:?}",
            model.warnings
        );
        let (body, found) = (
            &model.bodies[0],
            mesh(Backend::Cpu, &model.bodies[0], &Options::model(1e-4)),
        );
        assert_eq!(
            Vec::from_iter(body.solid().faces().iter().map(|face| face.name())),
            vec![Some("plate"); faces]
        );
        assert!(
            (area(&found) - expected).abs() < 2e-3,
            "{statements}: {}",
            area(&found)
        );
    }
}

#[test]
fn loops_that_overlap_on_a_curved_surface_are_given_up() {
    let dome = include_str!("../../../examples/data/trimmed.obj");
    let warnings = read(Obj, &dome.replace("hole 0 4 2", "hole 0 4 1")).warnings;
    assert!(warnings[0].contains("its edges cross near"), "{warnings:?}");
}

#[test]
fn faults_in_a_loop_name_their_line() {
    assert_refused(
        Obj,
        &[
            (
                &plate("trim 0 4"),
                "line 34: expected two parameters and a `curv2`",
            ),
            (
                &plate("trim 0 4 4"),
                "line 34: `curv2` index `4` is not among the 3",
            ),
            (
                &plate("trim 0 4 1").replace("vp 7 5", "vp 17 5"),
                "line 34: invalid trimming loop: its u runs",
            ),
            (
                &plate("").replace("curv2 -3 -1", "curv2 -3 12"),
                "line 26: vertex index `12`",
            ),
        ],
    );
    let crossing = read(
        Obj,
        &plate("trim 0 4 1\nhole 0 2 2 1 0 3").replace("vp 2 0", "vp 6 6"),
    );
    assert!(
        crossing.warnings[0].starts_with("line 31: the trimmed surface was left out"),
        "{:?}",
        crossing.warnings
    );
}
