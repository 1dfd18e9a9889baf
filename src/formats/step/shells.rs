//! The faces and edges of one solid or surface model.

use std::collections::HashMap;

use super::assembly::Placed;
use super::curves::{self, straight};
use super::entity::Entity;
use super::frames::Units;
use super::styles::Styles;
use super::surfaces::Surfaces;
use super::sweeps::Outline;
use crate::formats::limits::Budget;
use crate::formats::text::quoted;
use crate::math::{Blend, Bounds, Vector};
use crate::solid::{Edge, EdgeUse, Face, Solid};
use crate::{Body, Error, Place, Result};

/// Where a file's faces do not share their edges, those within this share of the solid's size are sewn.
const SEWING: f64 = 1e-5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Curve(u64),
    /// The corners of a polygon's side, in order.
    Line([[u64; 3]; 2]),
}

struct Reader<'a> {
    units: Units,
    budget: &'a mut Budget,
    surfaces: Surfaces,
    edges: Vec<Edge>,
    /// The index of each, and whether it runs against the file's.
    known: HashMap<Key, (usize, bool)>,
}

/// The body of a solid, in its own coordinates.
pub(super) fn read(
    placed: &Placed<'_>,
    styles: &Styles,
    budget: &mut Budget,
    warnings: &mut Vec<String>,
) -> Result<Body> {
    let Placed {
        solid: entity,
        units,
        ..
    } = *placed;
    let mut reader = Reader {
        units,
        budget,
        surfaces: Surfaces::new(units),
        edges: Vec::new(),
        known: HashMap::new(),
    };
    let owner = if placed.name.is_empty() {
        entity.to_string()
    } else {
        quoted(&placed.name)
    };
    let left_out = |face: Entity<'_>, error: &Error| {
        format!(
            "line {}: face #{} of {owner} was left out: {}",
            face.line(),
            face.id(),
            error.kind()
        )
    };
    let (mut faces, mut sources, mut colors, before) =
        (Vec::new(), Vec::new(), Vec::new(), warnings.len());
    let shells = shells(entity)?;
    for &(shell, is_forward) in &shells {
        for face in shell.at(1)?.entities()? {
            match reader.face(face, is_forward) {
                Ok(own) => {
                    faces.push(own);
                    sources.push(face);
                    colors.push(
                        styles
                            .color(face.id())
                            .or(styles.color(shell.id()).filter(|_| shells.len() > 1)),
                    );
                }
                Err(error)
                    if matches!(
                        error.kind(),
                        Error::Malformed { .. } | Error::LimitExceeded { .. }
                    ) =>
                {
                    return Err(error);
                }
                Err(error) => warnings.push(left_out(face, &error)),
            }
        }
    }
    let size = reader
        .edges
        .iter()
        .fold(Bounds::EMPTY, |all, edge| all.union(edge.curve.bounds()))
        .diagonal();
    let mut solid = Solid::new(reader.edges, faces)?;
    let mut open = solid.open_edges().len();
    if open > 0 && size.is_finite() {
        open = solid.sew(SEWING * size)?.open.len();
    }
    if open > 0 && warnings.len() == before && !entity.is("SHELL_BASED_SURFACE_MODEL") {
        warnings.push(format!(
            "line {}: {owner} is not closed: {open} of its edges have one face",
            entity.line()
        ));
    }
    let (body, failures) = Body::salvaged(solid);
    for error in failures {
        if let Some(Place::Face(index)) = error.place() {
            warnings.push(left_out(sources[*index], &error));
        }
    }
    let body = body.with_face_colors(colors);
    let styled = [entity]
        .into_iter()
        .chain(shells.first().map(|(shell, _)| *shell));
    Ok(styled
        .filter_map(|own| styles.color(own.id()))
        .take(1)
        .fold(body, Body::with_color))
}

/// Each with whether its faces are as they say.
fn shells(solid: Entity<'_>) -> Result<Vec<(Entity<'_>, bool)>> {
    let mut shells = match solid.is("SHELL_BASED_SURFACE_MODEL") {
        true => solid.at(1)?.entities()?,
        false => vec![solid.of("MANIFOLD_SOLID_BREP", 1, 0)?.entity()?],
    };
    if solid.is("BREP_WITH_VOIDS") {
        shells.extend(solid.of("BREP_WITH_VOIDS", 2, 0)?.entities()?);
    }
    let shell = |own| {
        let (shell, is_forward) =
            unwrapped(own, &["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"], 2)?;
        Ok((
            shell.expect(&["CLOSED_SHELL", "OPEN_SHELL", "CONNECTED_FACE_SET"])?,
            is_forward,
        ))
    };
    shells.into_iter().map(shell).collect()
}

/// What an oriented entity stands for, which is at this attribute, and whether it is as it says.
fn unwrapped<'a>(
    mut entity: Entity<'a>,
    wrappers: &[&str],
    index: usize,
) -> Result<(Entity<'a>, bool)> {
    let mut is_forward = true;
    while wrappers.contains(&entity.kind()) {
        is_forward = is_forward == entity.at(index + 1)?.flag()?;
        entity = entity.at(index)?.entity()?;
    }
    Ok((entity, is_forward))
}

impl Reader<'_> {
    fn face(&mut self, entity: Entity<'_>, is_forward: bool) -> Result<Face> {
        self.budget.spend(16)?;
        let (entity, is_own_forward) = unwrapped(entity, &["ORIENTED_FACE"], 2)?;
        if !["ADVANCED_FACE", "FACE_SURFACE"].contains(&entity.kind()) {
            return Err(entity.unsupported(&["FACE"]));
        }
        let is_forward = is_forward == is_own_forward;
        let (mut uses, mut outline) = (Vec::new(), Outline::default());
        for bound in entity.at(1)?.entities()? {
            self.budget.spend(1)?;
            let bound = bound.expect(&["FACE_BOUND", "FACE_OUTER_BOUND"])?;
            let (ring, is_bound_forward) =
                (bound.at(1)?.entity()?, bound.at(2)?.flag()? == is_forward);
            let edges = match ring
                .expect(&["EDGE_LOOP", "VERTEX_LOOP", "POLY_LOOP"])?
                .kind()
            {
                "EDGE_LOOP" => ring
                    .at(1)?
                    .entities()?
                    .into_iter()
                    .map(|edge| self.edge(edge))
                    .collect::<Result<_>>()?,
                "POLY_LOOP" => self.polygon(ring)?,
                _ => {
                    outline
                        .lines
                        .push(vec![self.vertex(ring.at(1)?.entity()?)?]);
                    Vec::new()
                }
            };
            for (index, is_backward) in edges {
                let is_backward = is_backward == is_bound_forward;
                outline.lines.push(samples(&self.edges[index], is_backward));
                self.budget
                    .spend(self.edges[index].curve.controls.len() / 2)?;
                uses.push(if is_backward {
                    EdgeUse::backward(index)
                } else {
                    EdgeUse::forward(index)
                });
            }
        }
        let (surface, is_reversed) =
            self.surfaces
                .read(entity.at(2)?.entity()?, &outline, self.budget)?;
        let face = Face::on(surface, uses);
        Ok(if is_reversed ^ (entity.at(3)?.flag()? != is_forward) {
            face.reversed()
        } else {
            face
        })
    }

    fn vertex(&self, vertex: Entity<'_>) -> Result<Vector> {
        self.units.point(vertex.expect(&["VERTEX_POINT"])?.at(1)?)
    }

    /// The index of an edge, and whether this use runs against it.
    fn edge(&mut self, entity: Entity<'_>) -> Result<(usize, bool)> {
        let (entity, is_forward) = unwrapped(entity, &["ORIENTED_EDGE"], 3)?;
        let key = Key::Curve(entity.id());
        if !self.known.contains_key(&key) {
            if !entity.is("EDGE_CURVE") {
                return Err(entity.unsupported(&["EDGE"]));
            }
            let mut vertices = [
                self.vertex(entity.at(1)?.entity()?)?,
                self.vertex(entity.at(2)?.entity()?)?,
            ];
            let is_along = entity.at(4)?.flag()?;
            if !is_along {
                vertices.reverse();
            }
            let (edge, is_reversed) =
                curves::read(entity.at(3)?.entity()?, self.units, self.budget)?
                    .between(vertices)?;
            self.known
                .insert(key, (self.edges.len(), is_reversed == is_along));
            self.edges.push(edge);
        }
        let (index, is_reversed) = self.known[&key];
        Ok((index, is_reversed == is_forward))
    }

    fn polygon(&mut self, ring: Entity<'_>) -> Result<Vec<(usize, bool)>> {
        let corners = ring
            .at(1)?
            .list()?
            .map(|point| self.units.point(point))
            .collect::<Result<Vec<_>>>()?;
        let side = |index: usize| {
            let mut ends = [corners[index], corners[(index + 1) % corners.len()]];
            let is_backward = ends[0].bits() > ends[1].bits();
            ends.sort_by_key(|end| end.bits());
            let (edge, _) = *self
                .known
                .entry(Key::Line(ends.map(Vector::bits)))
                .or_insert((self.edges.len(), false));
            if edge == self.edges.len() {
                self.edges.push(straight(ends)?);
            }
            Ok((edge, is_backward))
        };
        (0..corners.len()).map(side).collect()
    }
}

/// Enough points to show how far an edge reaches, and how it winds.
fn samples(edge: &Edge, is_backward: bool) -> Vec<Vector> {
    let curve = &edge.curve;
    let count = if curve.degree[0] == 1 {
        1
    } else {
        12usize.div_ceil(curve.spans(0)).max(curve.degree[0] - 1)
    };
    let within = |span: &[f64]| {
        let [from, to] = [span[0], span[1]];
        (0..count).map(move |i| curve.point_at(from.lerp(to, i as f64 / count as f64)))
    };
    let mut points = Vec::from_iter(
        curve.breaks[0]
            .windows(2)
            .flat_map(within)
            .chain([curve.ends()[1]]),
    );
    if is_backward {
        points.reverse();
    }
    points
}
