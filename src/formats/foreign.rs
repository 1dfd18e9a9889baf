//! Names the formats that people bring, and that are not read.

use std::path::Path;

use crate::Error;

const AS_STEP: &str = "export it as STEP";
const AS_SVG: &str = "export it as SVG";
const IS_MESH: &str = "it holds triangles, not curves";
const IS_PICTURE: &str = "it holds pixels, not curves";
const UNPACK: &str = "unpack it";

/// Its name, its extensions, how its files start, and what to do about it.
type Foreign = (
    &'static str,
    &'static [&'static str],
    &'static [&'static [u8]],
    &'static str,
);

const IGES: Foreign = ("IGES", &["igs", "iges"], &[], AS_STEP);
const DXF: Foreign = (
    "DXF",
    &["dxf"],
    &[b"AutoCAD Binary DXF"],
    "export it as SVG or STEP",
);
const STL: Foreign = ("STL", &["stl"], &[], IS_MESH);
const IFC: Foreign = ("IFC", &["ifc"], &[], AS_STEP);

const FORMATS: [Foreign; 21] = [
    IGES,
    DXF,
    STL,
    IFC,
    (
        "Rhino's 3DM",
        &["3dm"],
        &[b"3D Geometry File Format"],
        "export it as STEP or OBJ",
    ),
    (
        "DWG",
        &["dwg"],
        &[b"AC101", b"AC102", b"AC103"],
        "export it as SVG or STEP",
    ),
    ("ACIS", &["sat", "sab"], &[b"ACIS BinaryFile"], AS_STEP),
    (
        "Parasolid",
        &["x_t", "x_b"],
        &[b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ"],
        AS_STEP,
    ),
    (
        "OpenCascade's BREP",
        &["brep"],
        &[b"DBRep_DrawableShape", b"CASCADE Topology"],
        AS_STEP,
    ),
    ("JT", &["jt"], &[], AS_STEP),
    ("SolidWorks", &["sldprt", "sldasm"], &[], AS_STEP),
    ("CATIA", &["catpart", "catproduct"], &[b"V5_CFV2"], AS_STEP),
    ("FreeCAD", &["fcstd"], &[], AS_STEP),
    (
        "Blender",
        &["blend"],
        &[b"BLENDER-v", b"BLENDER_v"],
        "export it as OBJ, with curves as NURBS",
    ),
    ("glTF", &["glb", "gltf"], &[b"glTF\x02"], IS_MESH),
    (
        "PLY",
        &["ply"],
        &[b"ply\nformat", b"ply\r\nformat"],
        IS_MESH,
    ),
    ("PDF", &["pdf", "ai"], &[b"%PDF-"], AS_SVG),
    ("PostScript", &["eps"], &[b"%!PS-"], AS_SVG),
    ("PNG", &["png"], &[b"\x89PNG"], IS_PICTURE),
    ("JPEG", &["jpg", "jpeg"], &[b"\xFF\xD8\xFF"], IS_PICTURE),
    ("ZIP", &["zip"], &[b"PK\x03\x04"], UNPACK),
];

fn refusal((name, .., advice): Foreign) -> Error {
    let what = format!("the {name} format ({advice})");
    Error::Unsupported { what }
}

/// For a file that could not be read, if its name says why.
pub(super) fn by_extension(path: &Path) -> Option<Error> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    FORMATS
        .into_iter()
        .find(|(_, own, ..)| own.contains(&&*extension))
        .map(refusal)
}

/// The same by its content.
pub(super) fn by_content(bytes: &[u8]) -> Option<Error> {
    let head = &bytes[..bytes.len().min(4096)];
    let (start, text) = (head.trim_ascii_start(), String::from_utf8_lossy(head));
    let signed = FORMATS
        .into_iter()
        .find(|(_, _, starts, _)| starts.iter().any(|own| start.starts_with(own)));
    let lines = Vec::from_iter(text.lines().map(str::trim).take(16));
    // The first record has its section's letter in column 73, and then the number 1.
    let is_iges = head.get(72..80).is_some_and(|mark| {
        b"SGBC".contains(&mark[0])
            && mark[1..].iter().all(|b| b" 0".contains(b) || *b == b'1')
            && mark[7] == b'1'
    });
    let triangles = head
        .get(80..84)
        .and_then(|count| count.try_into().ok())
        .map(u32::from_le_bytes);
    let is_stl = start.starts_with(b"solid") && text.contains("facet normal")
        || triangles.is_some_and(|count| 84 + 50 * u64::from(count) == bytes.len() as u64);
    let guesses = [
        (is_iges, IGES),
        (lines.windows(2).any(|pair| pair == ["0", "SECTION"]), DXF),
        (is_stl, STL),
        (
            start.starts_with(b"ISO-10303-21") && text.contains("('IFC"),
            IFC,
        ),
    ];
    signed
        .or(guesses
            .into_iter()
            .find(|(is_it, _)| *is_it)
            .map(|(_, format)| format))
        .map(refusal)
}
