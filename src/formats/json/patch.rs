//! One element of `patches`.

use serde::Deserialize;
use serde_json::Value;

use super::entry::{Entry, OtherKeys, Point, Reader, refuse_keys};
use crate::formats::fields::whole;
use crate::formats::limits::{check_degree, spans};
use crate::formats::malformed;
use crate::math::padded;
use crate::patch::{MAX_DEGREE, NurbsSurface, Patch};
use crate::{Place, Result};

#[derive(Deserialize)]
#[serde(expecting = "an object with `points`")]
pub(super) struct PatchEntry {
    points: Vec<Vec<Point>>,
    weights: Option<Vec<Vec<f64>>>,
    triangular: Option<bool>,
    degree: Option<[f64; 2]>,
    knots: Option<[Vec<f64>; 2]>,
    /// Anything but a string is some other program's key.
    group: Option<Value>,
    #[serde(flatten)]
    other: OtherKeys,
}

impl Entry for PatchEntry {
    const PLACE: fn(usize) -> Place = Place::Patch;

    fn add_to(self, reader: &mut Reader) -> Result<()> {
        let (rows, first) = (self.rows()?, reader.model.patches.len());
        let triangular = self.triangular.unwrap_or(false);
        match (self.degree, &self.knots) {
            (Some([u, v]), Some([u_knots, v_knots])) => {
                refuse_keys("`knots`", &[("triangular", triangular)])?;
                let checked =
                    |degree| check_degree(whole(degree, "the degree")?, MAX_DEGREE, "a patch");
                let (degree, knots) = ([checked(u)?, checked(v)?], [&u_knots[..], &v_knots[..]]);
                let patches = spans(u_knots).saturating_mul(spans(v_knots));
                reader
                    .budget
                    .spend_elements(patches, (degree[0] + 1) * (degree[1] + 1))?;
                let surface = match self.weights {
                    Some(weights) => NurbsSurface::rational(degree, rows, weights, knots),
                    None => NurbsSurface::new(degree, rows, knots),
                };
                reader.model.patches.extend(surface?.to_patches());
            }
            (None, None) => {
                reader
                    .budget
                    .spend_elements(1, rows.iter().map(Vec::len).sum())?;
                reader.model.patches.push(match (triangular, self.weights) {
                    (false, None) => Patch::new(rows),
                    (false, Some(weights)) => Patch::rational(rows, weights),
                    (true, None) => Patch::triangular(rows),
                    (true, Some(weights)) => Patch::rational_triangular(rows, weights),
                }?);
            }
            _ => return Err(malformed("a NURBS surface needs both `degree` and `knots`")),
        }
        match self.group {
            Some(Value::String(name)) => reader.model.name_patches(first, &name),
            other => reader.note_keys(other.map(|_| "group".to_owned())),
        }
        reader.note_keys(self.other.into_keys());
        Ok(())
    }
}

impl PatchEntry {
    /// A patch given in the plane lies at `z = 0`.
    fn rows(&self) -> Result<Vec<Vec<[f64; 3]>>> {
        let first = self.points.iter().flatten().next();
        let expected = first.map_or(3, |point| point.length.clamp(2, 3));
        let rows = self.points.iter().enumerate().map(|(index, row)| {
            match row.iter().position(|point| point.length != expected) {
                None => Ok(row.iter().map(|point| padded(point.as_slice())).collect()),
                Some(column) => Err(malformed(format!(
                    "expected {expected} coordinates, found {} in point {column} of row {index}",
                    row[column].length
                ))),
            }
        });
        rows.collect()
    }
}
