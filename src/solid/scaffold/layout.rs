//! A constrained Delaunay triangulation of a face's rectangle, and which of its triangles are in the face.

use foldhash::{HashMap, HashMapExt};

use smallvec::SmallVec;
use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation,
    Triangulation,
};

use super::arcs::Arc;
use super::domain::Domain;
use super::parts::Path;
use crate::math::{Blend, Bounds, Vector};
use crate::solid::spline::Uv;

/// Rectangles and round holes have their nodes on one circle, where every test of Delaunay's needs
/// exact arithmetic. So nodes lean along `u`, by up to this share of their distance from a line.
const LEAN: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    spot: Point2<f64>,
    pub uv: Uv,
    /// If it is on an edge.
    pub position: Option<Vector>,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.spot
    }
}

/// The indices of the arcs along a side. A seam has two.
type Along = SmallVec<[u32; 2]>;
pub(super) type Triangle<'a> = FaceHandle<'a, InnerTag, Node, (), CdtEdge<Along>, ()>;
pub(super) type Link<'a> = DirectedEdgeHandle<'a, Node, (), CdtEdge<Along>, ()>;

/// How far some nodes are moved, by their parameters' bits, to untangle chords that cross.
pub(super) type Swelling = HashMap<[u64; 2], Uv>;

#[derive(Debug)]
pub(super) enum Fault {
    /// The chords of these arcs cross or touch.
    Tangled(Vec<usize>),
    Unenclosed,
    Overflow,
}

#[derive(Debug)]
pub(super) struct Layout {
    pub arcs: Vec<Arc>,
    mesh: ConstrainedDelaunayTriangulation<Node, (), Along>,
    frame: Bounds<2>,
    /// The values of `u` at the frame's sides and the creases between them.
    columns: Vec<f64>,
    scale: Uv,
    seams: [Option<[f64; 2]>; 2],
    /// By the index of the triangle.
    is_inside: Vec<bool>,
}

impl Layout {
    /// `scale` weighs the parameters, for the shape of the triangles.
    pub fn new(
        domain: &Domain<'_>,
        arcs: Vec<Arc>,
        scale: Uv,
        swelling: &Swelling,
    ) -> Result<Self, Fault> {
        let nodes = 2 * arcs.len() + 8;
        let Bounds { min, max } = frame(domain, &arcs);
        let lines = [0, 1].map(|axis| {
            let inner = domain
                .lines(axis)
                .iter()
                .filter(|&&at| min[axis] < at && at < max[axis]);
            Vec::from_iter(
                [&min[axis]]
                    .into_iter()
                    .chain(inner)
                    .chain([&max[axis]])
                    .copied(),
            )
        });
        let mut layout = Self {
            frame: Bounds { min, max },
            columns: lines[0].clone(),
            mesh: ConstrainedDelaunayTriangulation::with_capacity(nodes, 3 * nodes, 2 * nodes),
            arcs,
            scale,
            seams: [0, 1].map(|axis| domain.seams(axis)),
            is_inside: Vec::new(),
        };
        for &v in &lines[1] {
            for &u in &lines[0] {
                layout.add_node(Vector([u, v]), Uv::ZERO, None)?;
            }
        }
        let count = layout.arcs.len();
        let mut chord = |index: usize| {
            let Arc { trim, on_seam, .. } = layout.arcs[index];
            let mut node = |k: usize, seam: Option<usize>| {
                let uv = trim.path.ends[k];
                let offset = swelling.get(&uv.bits()).copied().unwrap_or(Uv::ZERO);
                let copy = seam.map_or(uv, |axis| layout.across(axis, uv));
                layout.add_copies(copy, offset, Some(trim.positions[k]))
            };
            let mut own = SmallVec::<[_; 2]>::new();
            for seam in [None].into_iter().chain(on_seam.map(Some)) {
                own.push((index, [node(0, seam)?, node(1, seam)?]));
            }
            Ok(own)
        };
        // A sketch comes first, since nodes that come in order along a line take quadratically many flips.
        for stride in [32_768, 1024, 32]
            .into_iter()
            .filter(|stride| count > 8 * stride)
        {
            for index in (0..count).step_by(stride) {
                chord(index)?;
            }
        }
        let mut chords = Vec::with_capacity(count);
        for index in 0..count {
            chords.extend(chord(index)?);
        }
        layout.add_chords(domain, &chords)?;
        for (axis, lines) in lines.iter().enumerate() {
            layout.add_creases(axis, &lines[1..lines.len() - 1]);
        }
        layout.classify(domain)?;
        Ok(layout)
    }

    fn spot(&self, uv: Uv, offset: Uv) -> Point2<f64> {
        let (at, columns) = (uv + offset, &self.columns);
        let next = 1 + columns[1..columns.len() - 1].partition_point(|&line| line < at.0[0]);
        let room = (at.0[0] - columns[next - 1]).min(columns[next] - at.0[0]);
        let [u, v] = (at - Vector(self.frame.min)).0;
        let lean = LEAN * room * v / self.frame.size()[1];
        let [x, y] = [u + lean, v].combine(self.scale.0, |a, b| a * b);
        spade::mitigate_underflow(Point2::new(x, y))
    }

    fn add_node(
        &mut self,
        uv: Uv,
        offset: Uv,
        position: Option<Vector>,
    ) -> Result<FixedVertexHandle, Fault> {
        let spot = self.spot(uv, offset);
        self.mesh
            .insert(Node { spot, uv, position })
            .map_err(|_| Fault::Overflow)
    }

    /// The same point at the other seam of an axis, or itself if it is at neither.
    fn across(&self, axis: usize, mut uv: Uv) -> Uv {
        if let Some(seams) = self.seams[axis].filter(|seams| seams.contains(&uv.0[axis])) {
            uv.0[axis] = seams[usize::from(uv.0[axis] == seams[0])];
        }
        uv
    }

    /// Adds a node, and the same point at any other seam.
    fn add_copies(
        &mut self,
        uv: Uv,
        offset: Uv,
        position: Option<Vector>,
    ) -> Result<FixedVertexHandle, Fault> {
        for copy in [
            self.across(0, uv),
            self.across(1, uv),
            self.across(0, self.across(1, uv)),
        ] {
            if copy != uv {
                self.add_node(copy, offset, position)?;
            }
        }
        self.add_node(uv, offset, position)
    }

    fn add_chords(
        &mut self,
        domain: &Domain<'_>,
        chords: &[(usize, [FixedVertexHandle; 2])],
    ) -> Result<(), Fault> {
        let mut tangled = Vec::new();
        for &(index, [from, to]) in chords.iter().filter(|(_, [from, to])| from != to) {
            if self.mesh.get_edge_from_neighbors(from, to).is_none() {
                let links = self.mesh.try_add_constraint(from, to);
                if links.len() != 1 {
                    let crossed = self.mesh.get_conflicting_edges_between_vertices(from, to);
                    tangled.extend(
                        crossed
                            .flat_map(|link| along(link).map(|arc| arc as usize))
                            .chain([index]),
                    );
                    continue;
                }
            }
            self.mesh.add_constraint(from, to);
            let Some(link) = self.mesh.get_edge_from_neighbors(from, to) else {
                return Err(Fault::Overflow);
            };
            for other in along(link).map(|other| other as usize) {
                let [a, b] = [index, other].map(|arc| &self.arcs[arc]);
                if (a.edge, a.piece) != (b.edge, b.piece)
                    && (a.is_curved(domain) || b.is_curved(domain))
                {
                    tangled.extend([index, other]);
                }
            }
            let link = link.fix().as_undirected();
            self.mesh
                .undirected_edge_data_mut(link)
                .data_mut()
                .push(index as u32);
        }
        if tangled.is_empty() {
            Ok(())
        } else {
            Err(Fault::Tangled(tangled))
        }
    }

    /// Joins the nodes along each line. Where a chord is in the way, the kink counts as gap.
    fn add_creases(&mut self, axis: usize, lines: &[f64]) {
        if lines.is_empty() {
            return;
        }
        let nodes = self
            .mesh
            .vertices()
            .map(|node| (node.data().uv.0, node.fix()));
        let mut nodes = Vec::from_iter(
            nodes.filter(|(uv, _)| lines.binary_search_by(|at| at.total_cmp(&uv[axis])).is_ok()),
        );
        nodes.sort_by(|(a, _), (b, _)| {
            a[axis]
                .total_cmp(&b[axis])
                .then(a[1 - axis].total_cmp(&b[1 - axis]))
        });
        for pair in nodes
            .windows(2)
            .filter(|pair| pair[0].0[axis] == pair[1].0[axis])
        {
            self.mesh.try_add_constraint(pair[0].1, pair[1].1);
        }
    }

    /// Adds points that are in the face, but for any that are on a chord or a node.
    pub fn refine(
        &mut self,
        domain: &Domain<'_>,
        points: impl IntoIterator<Item = Uv>,
    ) -> Result<(), Fault> {
        let count = self.mesh.num_vertices();
        let points = Vec::from_iter(points.into_iter().filter(|&uv| {
            match self.mesh.locate(self.spot(uv, Uv::ZERO)) {
                PositionInTriangulation::OnFace(triangle) => self.is_inside[triangle.index()],
                PositionInTriangulation::OnEdge(link) => {
                    let link = self.mesh.directed_edge(link);
                    along(link).next().is_none()
                        && [link, link.rev()]
                            .iter()
                            .any(|own| self.is_inside[own.face().fix().index()])
                }
                _ => false,
            }
        }));
        for uv in points {
            self.add_copies(uv, Uv::ZERO, None)?;
        }
        if self.mesh.num_vertices() > count {
            self.classify(domain)
        } else {
            Ok(())
        }
    }

    /// Crossing an odd number of arcs leads in or out. What reaches an open side of the frame is
    /// outside. If there is none, the face is round its seams, or else where most of its boundary says.
    fn classify(&mut self, domain: &Domain<'_>) -> Result<(), Fault> {
        let mut colours = vec![None; self.mesh.num_all_faces()];
        let first = self.mesh.inner_faces().next().ok_or(Fault::Unenclosed)?;
        let mut pending = vec![(first, false)];
        colours[first.fix().index()] = Some(false);
        let (mut outside, mut votes, mut seams) = (None, [0.0; 2], HashMap::new());
        while let Some((triangle, colour)) = pending.pop() {
            for link in triangle.adjacent_edges() {
                let beyond = colour ^ (along(link).len() % 2 == 1);
                for arc in along(link).map(|arc| &self.arcs[arc as usize]) {
                    let length = (arc.trim.positions[1] - arc.trim.positions[0]).length();
                    let is_seam = beyond == colour;
                    let is_inside = is_seam || runs_with(link, arc) != arc.is_clockwise;
                    votes[usize::from(is_seam)] +=
                        if is_inside == colour { length } else { -length };
                }
                let agrees = match link.rev().face().as_inner() {
                    Some(next) => {
                        let known = colours[next.fix().index()].replace(beyond);
                        pending.extend(known.is_none().then_some((next, beyond)));
                        known.is_none_or(|known| known == beyond)
                    }
                    None => match self.glued(link) {
                        Some(key) => seams
                            .insert(key, beyond)
                            .is_none_or(|known| known == colour),
                        None if is_on_pole(domain, link) => true,
                        None => *outside.get_or_insert(colour) == colour,
                    },
                };
                if !agrees {
                    return Err(Fault::Unenclosed);
                }
            }
        }
        let inside = outside.map_or(votes[usize::from(votes[1] != 0.0)] > 0.0, |outside| {
            !outside
        });
        self.is_inside = colours
            .into_iter()
            .map(|colour| colour == Some(inside))
            .collect();
        Ok(())
    }

    /// The ends of a side, in order, and at the first seam if it is along one.
    pub fn canonical(&self, link: Link<'_>) -> [Uv; 2] {
        let mut ends = ends(link);
        for axis in 0..2 {
            if self.seams[axis].is_some_and(|[_, last]| ends.iter().all(|end| end.0[axis] == last))
            {
                ends = ends.map(|end| self.across(axis, end));
            }
        }
        if ends[0].0 > ends[1].0 {
            ends.reverse();
        }
        ends
    }

    /// What a side along a seam has in common with the one at the other.
    fn glued(&self, link: Link<'_>) -> Option<[[u64; 2]; 2]> {
        let ends = self.canonical(link);
        let is_along = |axis: usize| {
            self.seams[axis].is_some_and(|[first, _]| ends.iter().all(|end| end.0[axis] == first))
        };
        (is_along(0) || is_along(1)).then(|| ends.map(Uv::bits))
    }

    /// With no triangle in the face.
    pub fn emptied(mut self) -> Self {
        self.is_inside.fill(false);
        self
    }

    /// Those in the face.
    pub fn triangles(&self) -> impl Iterator<Item = Triangle<'_>> {
        self.mesh
            .inner_faces()
            .filter(|triangle| self.is_inside[triangle.fix().index()])
    }

    pub fn node_count(&self) -> usize {
        self.mesh.num_vertices()
    }

    pub fn link_count(&self) -> usize {
        self.mesh.num_undirected_edges()
    }

    /// The index of the arc that bounds the triangle on a link's left.
    #[inline]
    pub fn arc_of(&self, link: Link<'_>) -> Option<usize> {
        let mut arcs = along(link).map(|arc| arc as usize);
        if arcs.len() < 2 {
            return arcs.next();
        }
        arcs.min_by_key(|&arc| runs_with(link, &self.arcs[arc]) == self.arcs[arc].is_clockwise)
    }

    /// The way along a link.
    #[inline]
    pub fn path(&self, link: Link<'_>) -> Path {
        let arc = self.arc_of(link).map(|arc| &self.arcs[arc]);
        let bulge = arc.map(|arc| arc.trim.path.turned_if(!runs_with(link, arc)).bulge);
        Path {
            ends: ends(link),
            bulge: bulge.unwrap_or([Uv::ZERO; 2]),
        }
    }

    /// Where a node is in space. Its copies are at the very same place.
    pub fn position(&self, domain: &Domain<'_>, node: &Node) -> Vector {
        let pole = || domain.pole_under(node.uv).map(|pole| pole.position);
        node.position.or_else(pole).unwrap_or_else(|| {
            let first = |axis: usize| {
                self.seams[axis]
                    .filter(|[_, last]| node.uv.0[axis] == *last)
                    .map(|[first, _]| first)
            };
            domain.chart.point(Vector(
                [0, 1].map(|axis| first(axis).unwrap_or(node.uv.0[axis])),
            ))
        })
    }

    /// The box of the face's parameters.
    pub fn region(&self, domain: &Domain<'_>) -> Bounds<2> {
        let nodes = self
            .triangles()
            .flat_map(|triangle| triangle.vertices().map(|node| node.data().uv));
        let bulges = self
            .arcs
            .iter()
            .filter(|arc| arc.on_seam.is_none())
            .flat_map(|arc| arc.trim.path.controls());
        let region = Bounds::around(nodes.chain(bulges).map(|uv| domain.chart.clamped(uv).0));
        region.overlap(self.frame).unwrap_or(Bounds::EMPTY)
    }
}

fn along(link: Link<'_>) -> impl ExactSizeIterator<Item = u32> {
    let link = link.as_undirected();
    (0..link.data().data().len()).map(move |index| link.data().data()[index])
}

#[inline]
fn ends(link: Link<'_>) -> [Uv; 2] {
    [link.from().data().uv, link.to().data().uv]
}

/// Whether a link has the direction of an arc along it.
#[inline]
pub(super) fn runs_with(link: Link<'_>, arc: &Arc) -> bool {
    let ([from, to], [start, end]) = (ends(link), arc.trim.path.ends);
    (to - from).dot(end - start) > 0.0
}

fn is_on_pole(domain: &Domain<'_>, link: Link<'_>) -> bool {
    let ends = ends(link);
    (domain.poles.iter()).any(|pole| {
        ends.iter()
            .all(|end| end.0[pole.axis] == domain.level(pole))
    })
}

/// From seam to seam, up to any pole, and else well clear of the arcs.
fn frame(domain: &Domain<'_>, arcs: &[Arc]) -> Bounds<2> {
    let held = Bounds::around(
        arcs.iter()
            .flat_map(|arc| arc.trim.path.controls().map(|uv| uv.0)),
    );
    let ends = [0, 1].map(|axis| {
        let [first, last] = domain.chart.spline.range(axis);
        let margin = held.size()[axis].max(1e-3 * (last - first));
        let mut ends = [
            held.min[axis].min(last) - margin,
            held.max[axis].max(first) + margin,
        ];
        for pole in domain.poles.iter().filter(|pole| pole.axis == axis) {
            ends[usize::from(pole.is_last)] = domain.level(pole);
        }
        domain.seams(axis).unwrap_or(if ends[0] < ends[1] {
            ends
        } else {
            [first, last]
        })
    });
    Bounds {
        min: ends.map(|own| own[0]),
        max: ends.map(|own| own[1]),
    }
}
