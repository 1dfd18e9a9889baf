//! STEP, trims and seams on the command line.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::{assert_fails, json, stderr, succeed, typed};

const SHAPES: &str = include_str!("../../../examples/data/shapes.step");

/// One parabola, as a whole and as two spans.
const PAIR: &str = r#"{"patches": [{"points": [[[0,0,0],[3,0,6],[6,0,0]], [[0,3,0],[3,3,6],[6,3,0]]]},
    {"degree": [2,1], "knots": [[0,0,0,1,3,3,3],[0,0,1,1]],
     "points": [[[0,3,0],[1,3,2],[4,3,4],[6,3,0]], [[0,6,0],[1,6,2],[4,6,4],[6,6,0]]]}]}"#;

/// The sides of triangles, between points that pass a test, with none that runs the other way.
fn open_sides(mesh: &Value, counts: impl Fn([f64; 3]) -> bool) -> usize {
    let (positions, triangles): (Vec<[f64; 3]>, Vec<[usize; 3]>) =
        (typed(&mesh["positions"]), typed(&mesh["triangles"]));
    let sides = triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        .map(|ends| ends.map(|i| positions[i]));
    let sides: HashSet<_> = sides
        .filter(|ends| ends.iter().all(|&end| counts(end)))
        .map(|ends| ends.map(|end| end.map(f64::to_bits)))
        .collect();
    sides
        .iter()
        .filter(|[from, to]| !sides.contains(&[*to, *from]))
        .count()
}

#[test]
fn seams_are_sewn_unless_that_is_declined() {
    let open = |options: &str| {
        open_sides(
            &json(&format!("tessellate - {options}"), PAIR)["meshes"][0],
            |[_, y, _]| (y - 3.0).abs() < 1e-5,
        )
    };
    assert_eq!(
        [
            open("--backend cpu"),
            open("--backend gpu"),
            open("--sew 0.01")
        ],
        [0; 3]
    );
    assert!(open("--no-sew") > 50);
    assert_fails("tessellate - --sew -1", PAIR, 1, "sewing distance");
    let closed = |options: &str| succeed(&format!("tessellate sphere.obj {options}"), "").stdout;
    assert_eq!(closed(""), closed("--no-sew"));
}

#[test]
fn step_gives_a_closed_mesh_for_each_placed_solid() {
    for backend in ["cpu", "gpu"] {
        let output = json(
            &format!("tessellate pillow-block.step --strict --tolerance 0.1 --backend {backend}"),
            "",
        );
        let meshes = output["meshes"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(meshes.iter().map(|mesh| &mesh["name"])),
            ["housing", "bush", "screw", "screw", "nipple"]
        );
        for mesh in meshes {
            assert_eq!(open_sides(mesh, |_| true), 0);
            assert_eq!(
                typed::<Vec<u32>>(&mesh["faces"]).len(),
                typed::<Vec<[u32; 3]>>(&mesh["triangles"]).len()
            );
            assert!(mesh["color"].is_array() && typed::<f64>(&mesh["gap"]) < 1e-3);
        }
    }
}

#[test]
fn gltf_has_a_material_for_each_colour_of_a_solid() {
    let bytes = succeed("tessellate - --format glb --tolerance 0.5", SHAPES).stdout;
    let root: Value = serde_json::Deserializer::from_slice(&bytes[20..])
        .into_iter()
        .next()
        .unwrap()
        .unwrap();
    let pin = &root["meshes"][1];
    assert_eq!(pin["name"], "pin");
    let color = |primitive: usize| {
        &root["materials"][typed::<usize>(&pin["primitives"][primitive]["material"])]["pbrMetallicRoughness"]
            ["baseColorFactor"]
    };
    assert!(color(1) == &json!([1.0, 0.0, 0.0, 1.0]) && color(0) != color(1));
}

#[test]
fn inspect_lists_the_solids() {
    let solids = &json("inspect shapes.step", "")["solids"];
    let ball = &solids[3];
    assert_eq!(
        [&ball["name"], &ball["faces"], &ball["open_edges"]],
        [&json!("ball"), &json!(2), &json!(0)]
    );
    assert!(
        (40.0..40.05).contains(&typed(&ball["bounds"]["max"][0])),
        "{ball}"
    );
}

#[test]
fn a_face_that_is_left_out_is_a_warning_and_fails_strict() {
    let broken = SHAPES.replace(
        "CYLINDRICAL_SURFACE('',#17,0.25)",
        "OFFSET_SURFACE('',#50,1.,.F.)",
    );
    assert!(
        stderr(&succeed("tessellate - --tolerance 1", &broken))
            .contains("face #40 of `pin` was left out")
    );
    assert_fails(
        "tessellate - --strict",
        &broken,
        1,
        "--strict was given, and line 49: face #40",
    );
    assert_fails("render - -o - --strict", &broken, 1, "face #40");
    assert_fails("convert shapes.step", "", 1, "saving a solid");
}

#[test]
fn each_group_of_surfaces_is_a_mesh_with_its_name() {
    let surface = "surf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\nend\n";
    let text = format!(
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nmtllib a.mtl\nusemtl a\ncstype bezier\ndeg 1 1\ng lid\n{surface}g base\n{surface}"
    );
    let meshes = &json("tessellate - --strict", &text)["meshes"];
    assert_eq!([&meshes[0]["name"], &meshes[1]["name"]], ["lid", "base"]);
    assert_eq!(
        json("tessellate trimmed.obj --strict", "")["meshes"][0]["name"],
        "dome"
    );
}
