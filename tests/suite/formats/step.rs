use std::f64::consts::PI;

use casteljau::formats::InputFormat::Step;
use casteljau::formats::{Model, read_from};
use casteljau::scene::Color;
use casteljau::{Backend, Body, Options};

use super::{assert_refused, read};
use crate::solids::{mesh, volume};
use crate::surfaces::watertight::assert_closed;

const SHAPES: &str = include_str!("../../../examples/data/shapes.step");

/// The sample with some entities replaced or added, each given as `#id=…`.
fn edited(entities: &[&str]) -> String {
    let id = |line: &str| line.split('=').next().map(str::to_owned);
    let kept = SHAPES
        .lines()
        .filter(|line| entities.iter().all(|own| id(own) != id(line)));
    let added = String::from_iter(entities.iter().map(|own| format!("{own};\n")));
    String::from_iter(kept.flat_map(|line| [line, "\n"]))
        .replace("ENDSEC;\nEND", &format!("{added}ENDSEC;\nEND"))
}

fn named<'a>(model: &'a Model, name: &str) -> &'a Body {
    model
        .bodies
        .iter()
        .find(|body| body.name() == Some(name))
        .unwrap()
}

#[track_caller]
fn assert_volume(model: &Model, name: &str, expected: f64) {
    assert_eq!(model.warnings, [""; 0]);
    let found = mesh(Backend::Cpu, named(model, name), &Options::model(0.004));
    assert_closed(name, &found);
    assert!(
        (volume(&found) / expected - 1.0).abs() < 0.003,
        "{name}: {} for {expected}",
        volume(&found)
    );
}

#[test]
fn each_kind_of_surface_encloses_its_volume_in_millimetres() {
    let model = read_from(SHAPES.as_bytes(), None).unwrap();
    assert_volume(&model, "pin", PI * 6.35 * 6.35 * (25.4 + 6.35 / 3.0));
    assert_volume(&model, "ball", 4.0 * PI * 936.0 / 3.0);
    assert_volume(&model, "ring", 81.0 * PI * PI);
    assert_volume(&model, "bowl", 600.0 * PI);
    assert_volume(&model, "tower", 640.0 * PI);
    assert!(model.bodies.iter().all(|body| body.gap() < 1e-6));
}

#[test]
fn parts_are_instances_with_names_colours_and_places() {
    let model = read(Step, SHAPES);
    let names = Vec::from_iter(model.bodies.iter().filter_map(Body::name));
    assert_eq!(names, ["ring", "pin", "pin", "ball", "bowl", "tower"]);
    let [ring, upright, lying] = [0, 1, 2].map(|index| &model.bodies[index]);
    assert!(upright.shares_plan(lying) && !upright.shares_plan(ring));
    assert_eq!(ring.transform()[3], [30.0, -30.0, 0.0, 1.0]);
    let turned = [[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [-15, -30, 7, 1]];
    assert_eq!(
        lying.transform(),
        turned.map(|column| column.map(f64::from))
    );
    let blue = Color::new([0.2, 0.4, 0.8, 1.0]);
    assert_eq!(
        [0, 2].map(|face| lying.face_color(face)),
        [blue, Color::rgb8(255, 0, 0)].map(Some)
    );
    assert_eq!(ring.color(), None);
}

#[test]
fn a_relationship_may_name_the_assembly_first() {
    let swapped = edited(&[
        "#231=(REPRESENTATION_RELATIONSHIP('','',#217,#54)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#230)SHAPE_REPRESENTATION_RELATIONSHIP())",
        "#230=ITEM_DEFINED_TRANSFORMATION('','',#210,#17)",
    ]);
    assert_eq!(read(Step, &swapped), read(Step, SHAPES));
}

#[test]
fn a_view_that_maps_the_product_adds_no_solid_and_loose_surfaces_are_kept_apart() {
    let model = read(
        Step,
        &edited(&[
            "#900=(DRAUGHTING_MODEL()REPRESENTATION('front',(#901),#12)SHAPE_REPRESENTATION())",
            "#901=MAPPED_ITEM('',#902,#17)",
            "#902=REPRESENTATION_MAP(#17,#217)",
            "#151=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#17,#150,#903),#12)",
            "#903=SHELL_BASED_SURFACE_MODEL('',(#904))",
            "#904=OPEN_SHELL('',(#143))",
        ]),
    );
    assert_eq!(
        (model.bodies.len(), model.sheets.len(), model.warnings.len()),
        (6, 1, 0)
    );
    assert_eq!(model.sheets[0].solid().open_edges().len(), 1);
}

#[test]
fn spheres_face_outward_however_they_are_turned_and_tori_may_cross_their_axis() {
    let turned = edited(&[
        "#80=SPHERICAL_SURFACE('',#900,10.)",
        "#900=AXIS2_PLACEMENT_3D('',#14,#901,#902)",
        "#901=DIRECTION('',(0.408248290464,-0.816496580928,0.408248290464))",
        "#902=DIRECTION('',(0.57735026919,0.57735026919,0.57735026919))",
    ]);
    assert_volume(&read(Step, &turned), "ball", 4.0 * PI * 936.0 / 3.0);
    // The upper halves of an apple and of a lemon, whose arcs have a radius of 5 and are 3 off the axis.
    let lemon = PI * (100.0 + 36.0 - 64.0 / 3.0 - 3.0 * (12.0 + 25.0 * 0.8f64.asin()));
    for (radius, expected) in [(2.0, lemon), (8.0, lemon + 75.0 * PI * PI)] {
        let text = edited(&[
            &format!("#98=CIRCLE('',#17,{radius:.1})"),
            &format!("#99=CARTESIAN_POINT('',({radius:.1},0.,0.))"),
            "#112=TOROIDAL_SURFACE('',#17,3.,5.)",
            "#113=ADVANCED_FACE('',(#108),#112,.T.)",
            "#121=ADVANCED_FACE('',(#116),#120,.F.)",
        ]);
        assert_volume(&read(Step, &text), "ring", expected);
    }
}

#[test]
fn a_face_that_cannot_be_meshed_is_named_and_the_rest_is_kept() {
    for (entity, reason) in [
        (
            "#39=OFFSET_SURFACE('',#50,1.,.F.)",
            "#39 (OFFSET_SURFACE) is not supported",
        ),
        ("#39=CYLINDRICAL_SURFACE('',#17,0.5)", "from the surface"),
    ] {
        let model = read(Step, &edited(&[entity]));
        assert_eq!(
            (model.bodies.len(), model.warnings.len()),
            (6, 1),
            "{:?}",
            model.warnings
        );
        let warning = &model.warnings[0];
        assert!(
            warning.starts_with("line 48: face #40 of `pin` was left out")
                && warning.contains(reason),
            "{warning}"
        );
    }
}

#[test]
fn broken_references_cycles_and_explosions_are_refused() {
    let level = |k: usize| {
        let below = if k == 0 { 124 } else { 1000 + 3 * (k - 1) };
        let id = 1000 + 3 * k;
        [
            format!("#{id}=SHAPE_REPRESENTATION('',(#{0},#{0}),#12)", id + 1),
            format!("#{}=MAPPED_ITEM('',#{},#17)", id + 1, id + 2),
            format!("#{}=REPRESENTATION_MAP(#17,#{below})", id + 2),
        ]
    };
    let doubling = Vec::from_iter(
        (0..80)
            .flat_map(level)
            .chain(["#204=REPRESENTATION_MAP(#17,#1237)".to_owned()]),
    );
    assert_refused(
        Step,
        &[
            (
                &SHAPES.replace("#18=CIRCLE('',#17", "#18=CIRCLE('',#999"),
                "line 27: #18 (CIRCLE) refers to #999, which is not in the file",
            ),
            (
                &edited(&["#18=CIRCLE('',#14,1.)"]),
                "#14 (CARTESIAN_POINT) is used as a AXIS2_PLACEMENT_3D",
            ),
            (
                &edited(&["#18=CIRCLE('',#17)"]),
                "#18 (CIRCLE) has too few attributes",
            ),
            (
                &edited(&["#18=SURFACE_CURVE('',#18,(),.CURVE_3D.)"]),
                "through a cycle",
            ),
            (
                &edited(&["#90=ORIENTED_CLOSED_SHELL('',*,#90,.F.)"]),
                "through a cycle",
            ),
            (
                &edited(&["#204=REPRESENTATION_MAP(#17,#217)"]),
                "#207 (MAPPED_ITEM) makes an assembly a part of itself",
            ),
            (
                &edited(&Vec::from_iter(doubling.iter().map(String::as_str))),
                "placed solids and assemblies is above the limit",
            ),
            (&SHAPES[..SHAPES.len() / 2], "unexpected end of file"),
            (
                &SHAPES.replace("#24=", "#18="),
                "line 33: duplicate entity #18",
            ),
            (
                &edited(&[&format!("#18=A({}{})", "(".repeat(9999), ")".repeat(9999))]),
                "nesting too deep",
            ),
        ],
    );
    let harmless = read(Step, &edited(&["#900=APPROVAL(#999,'')"]));
    assert!(
        harmless.bodies.len() == 6
            && harmless.warnings[0].contains("#900 (APPROVAL) refers to #999")
    );
}

#[test]
fn a_solid_is_not_dropped_from_a_file_that_cannot_hold_it() {
    let message = read(Step, SHAPES)
        .write_json(Vec::new())
        .unwrap_err()
        .to_string();
    assert_eq!(
        message,
        "saving a solid or a trimmed surface as exact JSON is not supported"
    );
}
