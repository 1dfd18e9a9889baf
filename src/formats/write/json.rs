//! A tessellation as JSON.

use std::io::Write;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::encode::serialized;
use super::tessellation::{Line, Tessellation};
use super::weld::Triangles;
use crate::Result;

#[derive(serde::Serialize)]
struct Document<'a> {
    polylines: &'a [Line],
    meshes: &'a [Triangles],
}

struct Points<'a>(&'a Line);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.points())
    }
}

impl Serialize for Line {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(name) = &self.name {
            map.serialize_entry("name", name)?;
        }
        map.serialize_entry("points", &Points(self))?;
        map.serialize_entry("t", &self.t)?;
        map.end()
    }
}

pub(super) fn write(tessellation: &Tessellation, out: &mut dyn Write) -> Result<()> {
    let (polylines, meshes) = (&tessellation.lines, &tessellation.meshes);
    serialized(out, &Document { polylines, meshes })?;
    Ok(writeln!(out)?)
}
