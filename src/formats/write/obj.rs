//! Polylines and meshes as Wavefront OBJ.

use std::collections::HashMap;
use std::io::Write;

use super::encode::{numbers, on_one_line};
use super::tessellation::Tessellation;
use crate::Result;
use crate::math::Vector;

pub(super) fn write(tessellation: &Tessellation, out: &mut dyn Write) -> Result<()> {
    let (mut positions, mut normals) = (0, 0);
    for (index, line) in tessellation.lines.iter().enumerate() {
        object(out, line.name.as_deref(), "curve", index)?;
        for position in line.positions() {
            vector(out, "v", position)?;
        }
        write!(out, "l")?;
        for _ in line.positions() {
            positions += 1;
            write!(out, " {positions}")?;
        }
        writeln!(out)?;
    }
    for (index, mesh) in tessellation.meshes.iter().enumerate() {
        object(out, mesh.name.as_deref(), "surface", index)?;
        // Normals have their own indices, so the two sides of a crease can share positions.
        let (mut seen, mut shared) = (HashMap::new(), Vec::new());
        for &position in &mesh.positions {
            let number = *seen.entry(Vector(position).bits()).or_insert(positions + 1);
            if number > positions {
                positions = number;
                vector(out, "v", position)?;
            }
            shared.push(number);
        }
        for &normal in &mesh.normals {
            vector(out, "vn", normal)?;
        }
        for triangle in &mesh.triangles {
            write!(out, "f")?;
            for corner in triangle.map(|corner| corner as usize) {
                write!(out, " {}//{}", shared[corner], normals + corner + 1)?;
            }
            writeln!(out)?;
        }
        normals += mesh.normals.len();
    }
    Ok(())
}

fn object(out: &mut dyn Write, name: Option<&str>, kind: &str, index: usize) -> Result<()> {
    match name {
        // `\` would continue the line, and `#` would start a comment.
        Some(name) => writeln!(out, "o {}", on_one_line(name).replace(['\\', '#'], "_"))?,
        None => writeln!(out, "o {kind}_{index}")?,
    }
    Ok(())
}

fn vector(out: &mut dyn Write, keyword: &str, values: [f64; 3]) -> Result<()> {
    write!(out, "{keyword} ")?;
    numbers(out, values, " ")?;
    Ok(writeln!(out)?)
}
