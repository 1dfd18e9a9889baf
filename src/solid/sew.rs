//! Joins the open edges that are the same curve.

use std::collections::{BTreeMap, HashMap};

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::edge::{Edge, EdgeUse, Guide};
use super::shell::{OpenEdge, Solid};
use super::spline::{Chart, Spline};
use crate::math::{Blend, Bounds, Vector, binade};
use crate::patch::Control;
use crate::{Error, Result};

/// Each open edge may be compared with so many vertices or edges on average, and all with so many more.
const TRIALS_PER_EDGE: usize = 64;
const SPARE_TRIALS: usize = 1 << 18;

/// Control points that differ by less than this share of their size are the same in `f32`.
const SAME: f64 = 1e-13;

/// What [`Solid::sew`] did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sewing {
    /// The number of edges that it joined to one with other control points, or shrank to a point.
    /// If there are none, the same faces as plain patches have no more cracks than these.
    pub mended: usize,
    /// The edges that are left open.
    pub open: Vec<OpenEdge>,
}

/// What an open edge has become.
#[derive(Clone, Copy)]
struct Twin {
    edge: usize,
    is_opposed: bool,
}

impl Solid {
    /// Joins open edges that are within `distance` of each other, so that their faces share them.
    ///
    /// Degrees, knots, direction and parameters need not agree, and an edge is split where it
    /// meets the ends of others. No surface moves: a face takes its neighbour's edge, and how far
    /// that is from it counts as [gap](crate::Body::gap). Faces keep their indices. Edges do not.
    ///
    /// # Errors
    /// The distance is negative or not finite, or so large that most edges are near each other.
    /// The solid is then unchanged.
    pub fn sew(&mut self, distance: f64) -> Result<Sewing> {
        if !(distance >= 0.0 && distance.is_finite()) {
            let reason = format!("{distance} is negative or not finite");
            return Err(Error::invalid("sewing distance", reason));
        }
        let mut needle = Needle {
            trials: SPARE_TRIALS + TRIALS_PER_EDGE * self.edges.len(),
            solid: self.clone(),
            distance,
            mended: 0,
        };
        needle.join_copies();
        let vertices = needle.merge_vertices();
        needle.split_at(&vertices)?;
        needle.join_neighbours(self.edges.len())?;
        *self = needle.solid;
        self.drop_unused_edges();
        Ok(Sewing {
            mended: needle.mended,
            open: self.open_edges(),
        })
    }

    fn drop_unused_edges(&mut self) {
        let (users, mut indices) = (self.users(), Vec::new());
        for (edge, users) in std::mem::take(&mut self.edges).into_iter().zip(users) {
            indices.push(self.edges.len());
            self.edges.extend((!users.is_empty()).then_some(edge));
        }
        self.uses().for_each(|own| own.edge = indices[own.edge]);
    }

    fn uses(&mut self) -> impl Iterator<Item = &mut EdgeUse> {
        self.faces.iter_mut().flat_map(|face| &mut face.uses)
    }
}

struct Needle {
    solid: Solid,
    distance: f64,
    trials: usize,
    mended: usize,
}

impl Needle {
    fn open(&self) -> Vec<usize> {
        self.solid
            .open_edges()
            .iter()
            .map(|open| open.edge)
            .collect()
    }

    /// Joins edges with the very same controls, so that the small ones are safe from what follows.
    fn join_copies(&mut self) {
        let (mut first_of_kind, mut twins) = (HashMap::new(), HashMap::new());
        for index in self.open() {
            let Edge {
                curve, vertices, ..
            } = &self.solid.edges[index];
            let mut key =
                Vec::from_iter(plain(curve).map(|c| (c.position().bits(), c.weight.to_bits())));
            key.insert(0, (vertices[0].bits(), 0));
            key.push((vertices[1].bits(), 0));
            let is_opposed = key.iter().gt(key.iter().rev());
            if is_opposed {
                key.reverse();
            }
            let own = Twin {
                edge: index,
                is_opposed,
            };
            let first = *first_of_kind.entry((curve.degree, key)).or_insert(own);
            if first.edge != index {
                let is_opposed = first.is_opposed != is_opposed;
                twins.insert(
                    index,
                    Twin {
                        is_opposed,
                        ..first
                    },
                );
            }
        }
        self.replace(&twins);
    }

    /// Gives the vertices of open edges that are near each other one position, and returns those.
    fn merge_vertices(&mut self) -> RTree<[f64; 3]> {
        let open = self.open();
        let ends = open
            .iter()
            .flat_map(|&edge| self.solid.edges[edge].vertices);
        let ends = BTreeMap::from_iter(ends.map(|end| (end.bits(), end)));
        let mut left = RTree::bulk_load(
            ends.into_iter()
                .map(|(bits, end)| GeomWithData::new(end.0, bits))
                .collect(),
        );
        let (mut moves, mut kept) = (HashMap::new(), Vec::new());
        for vertex in open
            .iter()
            .flat_map(|&edge| self.solid.edges[edge].vertices)
        {
            if !moves.contains_key(&vertex.bits()) {
                let near = left.drain_within_distance(vertex.0, self.distance * self.distance);
                moves.extend(near.map(|near| (near.data, vertex)));
                kept.push(vertex.0);
            }
        }
        for vertex in self
            .solid
            .edges
            .iter_mut()
            .flat_map(|edge| &mut edge.vertices)
        {
            *vertex = moves.get(&vertex.bits()).copied().unwrap_or(*vertex);
        }
        for index in open {
            let Edge {
                curve,
                vertices: [start, end],
                flaw,
            } = &mut self.solid.edges[index];
            let reaches = curve
                .controls
                .iter()
                .map(|c| (c.position() - *start).length());
            let reach = reaches.fold(0.0, f64::max);
            if start == end && reach <= self.distance {
                curve.controls.iter_mut().for_each(|c| c.point = start.0);
                (*flaw, self.mended) = (*flaw + reach, self.mended + 1);
            }
        }
        RTree::bulk_load(kept)
    }

    /// Splits each open edge at the vertices that it passes.
    fn split_at(&mut self, vertices: &RTree<[f64; 3]>) -> Result<()> {
        let mut parts = HashMap::new();
        for index in self.open() {
            let edge = self.solid.edges[index].clone();
            let Bounds { min, max } = edge.curve.bounds().grown(self.distance);
            let (chart, mut cuts) = (chart(&edge.curve), Vec::new());
            let [first, last] = edge.curve.range(0);
            for &vertex in vertices.locate_in_envelope(AABB::from_corners(min, max)) {
                if edge
                    .vertices
                    .iter()
                    .all(|&end| (end - Vector(vertex)).length() > self.distance)
                {
                    self.try_once()?;
                    let foot = chart.search(Vector(vertex));
                    let t = foot.uv.0[0];
                    let is_inside = first < t && t < last;
                    cuts.extend(
                        (is_inside && self.is_near(foot.distance, &edge))
                            .then_some((t, Vector(vertex))),
                    );
                }
            }
            if cuts.is_empty() {
                continue;
            }
            cuts.extend([(first, edge.vertices[0]), (last, edge.vertices[1])]);
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            cuts.dedup_by_key(|cut| cut.0);
            let start = self.solid.edges.len();
            self.solid.edges.extend(cuts.windows(2).map(|pair| Edge {
                curve: edge.curve.between([pair[0].0, pair[1].0]),
                vertices: [pair[0].1, pair[1].1],
                flaw: edge.flaw,
            }));
            parts.insert(index, start..self.solid.edges.len());
        }
        let Solid { edges, faces } = &mut self.solid;
        for face in faces {
            for own in std::mem::take(&mut face.uses) {
                let Some(parts) = parts.get(&own.edge) else {
                    face.uses.push(own);
                    continue;
                };
                face.uses.extend(parts.clone().map(|edge| {
                    let part = |guide: &Guide| Guide {
                        path: guide.path.between(edges[edge].curve.range(0)),
                        own: None,
                    };
                    let guide = own.guide.as_deref().map(part).map(Box::new);
                    EdgeUse { edge, guide, ..own }
                }));
            }
        }
        Ok(())
    }

    /// Joins the open edges that take the same way between the same vertices. Those from
    /// `first_part` on have been split off others.
    fn join_neighbours(&mut self, first_part: usize) -> Result<()> {
        let (mut kept, mut twins) = (HashMap::<_, Vec<usize>>::new(), HashMap::new());
        'edges: for index in self.open() {
            let mut key = self.solid.edges[index].vertices.map(Vector::bits);
            key.sort_unstable();
            let others = kept.entry(key).or_default();
            for &edge in &*others {
                self.try_once()?;
                let [own, other] = [index, edge].map(|index| &self.solid.edges[index]);
                if self.follows(own, other) && self.follows(other, own) {
                    let is_opposed = is_opposed(own, other);
                    let was_closed = index.max(edge) < first_part
                        && are_alike(&own.curve, &other.curve, is_opposed);
                    self.mended += usize::from(!was_closed);
                    twins.insert(index, Twin { edge, is_opposed });
                    continue 'edges;
                }
            }
            others.push(index);
        }
        self.replace(&twins);
        Ok(())
    }

    fn follows(&self, own: &Edge, other: &Edge) -> bool {
        let (chart, count) = (chart(&other.curve), 2 * own.curve.degree[0] + 1);
        own.curve.breaks[0].windows(2).all(|span| {
            (0..count).all(|i| {
                let point = own
                    .curve
                    .point_at(span[0].lerp(span[1], (i as f64 + 0.5) / count as f64));
                self.is_near(chart.search(point).distance - own.flaw, other)
            })
        })
    }

    fn is_near(&self, distance: f64, edge: &Edge) -> bool {
        let [start, _] = edge.vertices;
        distance <= self.distance + edge.flaw + SAME * start.largest()
    }

    fn replace(&mut self, twins: &HashMap<usize, Twin>) {
        let Solid { edges, faces } = &mut self.solid;
        for own in faces.iter_mut().flat_map(|face| &mut face.uses) {
            if let Some(twin) = twins.get(&own.edge) {
                if let Some(guide) = &mut own.guide {
                    guide.own = Some((edges[own.edge].curve.clone(), twin.is_opposed));
                }
                own.edge = twin.edge;
                own.is_backward ^= twin.is_opposed;
            }
        }
    }

    fn try_once(&mut self) -> Result<()> {
        let limit = SPARE_TRIALS + TRIALS_PER_EDGE * self.solid.edges.len();
        let too_many = || {
            Error::limit(
                "the number of open edges that are near each other",
                limit as u64,
            )
        };
        self.trials = self.trials.checked_sub(1).ok_or_else(too_many)?;
        Ok(())
    }
}

/// Its searches settle far below any distance at which edges are sewn.
fn chart(curve: &Spline) -> Chart<'_> {
    Chart::open(curve, 1e-3 * curve.bounds().diagonal())
}

/// The controls, with weights that are the same wherever a patch's would count as such.
fn plain(curve: &Spline) -> impl DoubleEndedIterator<Item = Control<3>> {
    let weights = curve.controls.iter().map(|control| control.weight);
    let heaviest = weights.clone().fold(0.0, f64::max);
    let scale = if weights.fold(heaviest, f64::min) == heaviest {
        heaviest
    } else {
        binade(heaviest)
    };
    (curve.controls.iter()).map(move |&Control { point, weight }| Control {
        point,
        weight: weight / scale,
    })
}

fn is_opposed(own: &Edge, other: &Edge) -> bool {
    if own.vertices[0] != own.vertices[1] {
        return own.vertices[0] != other.vertices[0];
    }
    let [first, last] = own.curve.range(0);
    let jet = own.curve.jet_at(first.lerp(last, 0.4));
    let foot = chart(&other.curve).search(jet.point);
    jet.partials[0].dot(other.curve.jet(foot.uv).partials[0]) < 0.0
}

fn are_alike(own: &Spline, other: &Spline, is_opposed: bool) -> bool {
    let (mut controls, noise) = (Vec::from_iter(plain(own)), SAME * own.bounds().extent());
    if is_opposed {
        controls.reverse();
    }
    let is_same = |(a, b): (&Control<3>, Control<3>)| {
        (a.position() - b.position()).largest() <= noise
            && (a.weight - b.weight).abs() <= SAME * a.weight
    };
    controls.len() == other.controls.len() && controls.iter().zip(plain(other)).all(is_same)
}
