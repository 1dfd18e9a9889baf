//! Joins the vertices that neighbouring patches have in common.

use std::collections::HashMap;

use crate::math::{Vector, dot};

#[derive(Clone, Debug, Default, serde::Serialize)]
pub(super) struct Triangles {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// sRGB, with straight alpha.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<[f32; 4]>,
    pub positions: Vec<[f64; 3]>,
    pub normals: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// For a body: the face of each triangle, the colours of its faces if they differ from its own,
    /// and its gap.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub face_colors: Vec<Option<[f32; 4]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

/// Normals within about 0.8° are one normal. Patches that are meant to meet smoothly come this
/// close even when their control points were saved with few digits.
const SMOOTH_COSINE: f64 = 0.9999;

/// Where many patches meet at sharp angles, only this many normals are compared.
const MOST_NORMALS: usize = 64;

/// Vertices along a crease stay apart, since each side needs its own normal.
pub(super) fn smooth_vertices(
    positions: &[[f64; 3]],
    normals: &[[f64; 3]],
    triangles: &[[u32; 3]],
) -> Triangles {
    let mut mesh = Triangles::default();
    let mut seen = HashMap::<_, smallvec::SmallVec<[u32; 2]>>::with_capacity(positions.len());
    let mut weld = |vertex: usize| {
        let (position, normal) = (positions[vertex], normals[vertex]);
        let here = seen.entry(Vector(position).bits()).or_default();
        let agrees = |&&other: &&u32| dot(mesh.normals[other as usize], normal) > SMOOTH_COSINE;
        let twin = here.iter().take(MOST_NORMALS).find(agrees).copied();
        twin.unwrap_or_else(|| {
            let index = mesh.positions.len() as u32;
            here.push(index);
            mesh.positions.push(position);
            mesh.normals.push(normal);
            index
        })
    };
    let mut renumbered = vec![None; positions.len()];
    let mut corner = |old: u32| *renumbered[old as usize].get_or_insert_with(|| weld(old as usize));
    mesh.triangles = triangles
        .iter()
        .map(|triangle| triangle.map(&mut corner))
        .collect();
    mesh
}
