//! Meshes as binary STL.

use std::io::Write;

use nalgebra::Vector3;

use super::encode::narrowed;
use super::weld::Triangles;
use crate::{Error, Result};

pub(super) fn write(meshes: &[Triangles], out: &mut dyn Write) -> Result<()> {
    let count = u32::try_from(facets(meshes).count())
        .map_err(|_| Error::limit("the number of triangles in STL", u32::MAX.into()))?;
    // A header that starts with `solid` would pass for the text form.
    write!(out, "{:80}", "binary STL from casteljau")?;
    out.write_all(&count.to_le_bytes())?;
    for corners in facets(meshes) {
        let [a, b, c] = corners.map(|corner| Vector3::from(corner.map(f64::from)));
        let normal = (b - a)
            .cross(&(c - a))
            .try_normalize(0.0)
            .unwrap_or_default();
        for value in normal
            .iter()
            .map(|&n| n as f32)
            .chain(corners.into_iter().flatten())
        {
            out.write_all(&value.to_le_bytes())?;
        }
        out.write_all(&[0; 2])?;
    }
    Ok(())
}

/// Where rounding merges two corners, dropping the triangle keeps the mesh closed.
fn facets(meshes: &[Triangles]) -> impl Iterator<Item = [[f32; 3]; 3]> {
    let facets = meshes.iter().flat_map(|mesh| {
        // Readers weld by comparing bytes, so zero must have one sign.
        let corner =
            |index: u32| narrowed(mesh.positions[index as usize], [0.0; 3]).map(|x| x + 0.0);
        mesh.triangles
            .iter()
            .map(move |triangle| triangle.map(corner))
    });
    facets.filter(|[a, b, c]| a != b && b != c && c != a)
}
