//! Turns a face's layout into corners, sides and facets, and bounds how far each bends.

use foldhash::{HashMap, HashMapExt};

use super::course::Measured;
use super::domain::Domain;
use super::layout::{Layout, Link, Triangle, runs_with};
use super::parts::{Corner, FaceMesh, Facet, Path, Rail, Side};
use crate::math::{Blend, Bounds, Vector};
use crate::solid::spline::{Bending, Spline, Uv};

/// A corner on a crease is this share of the domain inside its own side, which `f32` can tell.
const OFF_CREASE: f64 = 1.0 / (1 << 20) as f64;

/// The greatest slope of a product of two barycentric coordinates, over an equilateral triangle.
const SLOPE: f64 = 1.155;

/// The same for a cubic's misfit, which is 0 at each third of the way, over its greatest value.
const MISFIT_SLOPE: f64 = 18.0;

/// A face by itself. Its sides count its own rails, and these lie on spline 0.
#[derive(Debug)]
pub(super) struct Planned {
    pub mesh: FaceMesh,
    pub surface: Spline,
    /// Each with the edge and the piece that it is, if it is one.
    pub rails: Vec<(Rail, Option<[usize; 2]>)>,
    pub gap: f64,
    pub width: f64,
}

/// Which spans between creases a facet is in.
type Block = [u32; 2];

/// A link has one side for each block and each arc that use it.
type SideKey = (Block, Option<usize>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Line {
    Piece([usize; 2]),
    /// Along a seam or a crease, where it may have two sides.
    Shared([[u64; 2]; 2]),
}

struct Builder<'a> {
    domain: &'a Domain<'a>,
    layout: &'a Layout,
    pieces: &'a [Vec<Measured>],
    surface: &'a Spline,
    bending: Bending<'a>,
    ruling: Option<usize>,
    mesh: FaceMesh,
    rails: Vec<(Rail, Option<[usize; 2]>)>,
    gap: f64,
    /// By node and by link, what has been made of it in each block, or for each arc.
    corners: Vec<smallvec::SmallVec<[(Block, u32); 1]>>,
    sides: Vec<Option<(SideKey, u32)>>,
    lines: HashMap<Line, u32>,
}

pub(super) fn measure(
    domain: &Domain<'_>,
    layout: &Layout,
    surface: Spline,
    pieces: &[Vec<Measured>],
) -> Planned {
    let count = layout.triangles().count();
    let mut builder = Builder {
        domain,
        layout,
        pieces,
        surface: &surface,
        bending: Bending::new(&surface),
        ruling: (!domain.is_flat)
            .then(|| domain.chart.spline.ruling())
            .flatten(),
        mesh: FaceMesh {
            is_reversed: domain.face.is_reversed,
            surface: 0,
            corners: Vec::with_capacity(count + 2),
            sides: Vec::with_capacity(2 * count + 1),
            facets: Vec::with_capacity(count),
        },
        rails: Vec::with_capacity(2 * count + 1),
        gap: 0.0,
        corners: vec![Default::default(); layout.node_count()],
        sides: vec![None; layout.link_count()],
        lines: HashMap::with_capacity(layout.arcs.len()),
    };
    layout
        .triangles()
        .for_each(|triangle| builder.add_facet(triangle));
    let Builder {
        mesh,
        rails,
        gap,
        bending,
        ..
    } = builder;
    let widths = [0, 1]
        .map(|axis| surface.range(axis))
        .map(|[first, last]| last - first);
    Planned {
        mesh,
        rails,
        gap,
        width: bending.most.separated(widths).iter().sum::<f64>().sqrt(),
        surface,
    }
}

impl Builder<'_> {
    fn add_facet(&mut self, triangle: Triangle<'_>) {
        let links = triangle.adjacent_edges();
        let paths = links.map(|link| self.layout.path(link));
        let arcs = links.map(|link| self.layout.arc_of(link).map(|arc| &self.layout.arcs[arc]));
        let middle = paths.iter().map(|path| path.ends[0]).sum::<Uv>() / 3.0;
        let block = [0, 1].map(|axis| {
            self.domain
                .lines(axis)
                .partition_point(|&at| at < middle.0[axis]) as u32
        });
        let sides = links.map(|link| self.side(link, block));

        let region = Bounds::around(paths.iter().flat_map(Path::controls).map(|uv| uv.0));
        let [weights, bending] = self.weights(region);
        let misfit = arcs.iter().flatten().map(|arc| arc.trim.misfit).sum();
        let lengths = lengths(&paths, misfit, weights);
        let pieces = arcs
            .iter()
            .flatten()
            .map(|arc| (arc.trim.gap, self.pieces[arc.edge][arc.piece]));
        let gap = pieces
            .clone()
            .map(|(gap, piece)| gap + piece.gap)
            .fold(0.0, f64::max)
            + self.domain.kinked(region);
        let poles = paths
            .iter()
            .filter_map(|path| self.domain.pole_under(path.ends[0]));
        let gap = poles.map(|pole| gap + pole.flaw).fold(gap, f64::max);
        self.gap = self.gap.max(gap);

        let bulges: f64 = pieces
            .map(|(_, piece)| piece.length * piece.length / 8.0)
            .sum();
        let first = (0..3).fold(
            0,
            |best, k| if lengths[k] > lengths[best] { k } else { best },
        );
        let order = [0, 1, 2].map(|k| (first + k) % 3);
        let facet = Facet {
            sides: order.map(|k| sides[k].0),
            is_opposed: order.map(|k| sides[k].1),
            lengths: order.map(|k| lengths[k]),
            margin: 2.0 * (bending[0] + bending[1]) / 8.0 + bulges + gap,
        };
        let hull = self.mesh.hull(&facet);
        for k in (0..3).filter(|_| facet.lengths[0] > 0.0) {
            let rail = &mut self.rails[self.mesh.sides[facet.sides[k] as usize].rail as usize].0;
            let [start, end, ..] = rail.hull;
            rail.join(&Rail {
                hull: [start, end, hull[(k + 2) % 3], start],
                margin: facet.margin,
                length: facet.lengths[k],
                height: facet.apex()[1],
                ..*rail
            });
        }
        self.mesh.facets.push(facet);
    }

    /// The factors that turn the two parameters into lengths, and the bound along each side of the region.
    fn weights(&mut self, region: Bounds<2>) -> [[f64; 2]; 2] {
        if self.domain.is_flat {
            return [[0.0; 2]; 2];
        }
        let (bend, size) = (self.bending.over(region), region.size());
        let bending = bend.separated(size);
        let weights = [0, 1].map(|axis| match self.ruling {
            // Any blend of points of a cone is a blend of points of one of its sections.
            Some(straight) if straight == axis => 0.0,
            Some(_) => bend.own[axis].sqrt(),
            None if size[axis] > 0.0 => bending[axis].sqrt() / size[axis],
            None => 0.0,
        });
        [weights, bending]
    }

    /// The side along a link, and whether the link runs against it.
    fn side(&mut self, link: Link<'_>, block: Block) -> (u32, bool) {
        let (layout, index) = (self.layout, self.layout.arc_of(link));
        let arc = index.map(|arc| &layout.arcs[arc]);
        let is_opposed = arc.map_or(link.from().data().uv.0 > link.to().data().uv.0, |arc| {
            !runs_with(link, arc)
        });
        let kept = &mut self.sides[link.as_undirected().fix().index()];
        if let Some((_, side)) = kept.filter(|(key, _)| *key == (block, index)) {
            return (side, is_opposed);
        }
        *kept = Some(((block, index), self.mesh.sides.len() as u32));

        let forward = if is_opposed { link.rev() } else { link };
        let corners = [forward, forward.rev()].map(|own| self.corner(own, block));
        let [start, end] = corners.map(|corner| self.mesh.corners[corner as usize].position);
        let ends = layout.canonical(link);
        let is_shared = (0..2).any(|axis| {
            ends[0].0[axis] == ends[1].0[axis] && self.domain.lines(axis).contains(&ends[0].0[axis])
        });
        let piece = arc.map(|arc| [arc.edge, arc.piece]);
        let line = piece
            .map(Line::Piece)
            .or(is_shared.then(|| Line::Shared(ends.map(Uv::bits))));
        let next = self.rails.len() as u32;
        let rail = line.map_or(next, |line| *self.lines.entry(line).or_insert(next));
        if rail == next {
            let own = piece.map_or(0.0, |[edge, piece]| self.pieces[edge][piece].length);
            let ends = arc.map_or(ends, |arc| arc.trim.span.map(|t| Vector([t, 0.0])));
            let is_point = start == end
                && own == 0.0
                && (arc.is_some()
                    || ends
                        .iter()
                        .all(|&end| self.domain.pole_under(end).is_some()));
            let rail = Rail {
                course: (!is_point).then_some((0, ends)),
                hull: [start, end, start, start],
                margin: own * own / 8.0,
                own,
                length: 0.0,
                height: 0.0,
            };
            self.rails.push((rail, piece));
        }
        let bulge = arc.map_or([Uv::ZERO; 2], |arc| arc.trim.path.bulge);
        self.mesh.sides.push(Side {
            corners,
            bulge,
            rail,
        });
        (self.mesh.sides.len() as u32 - 1, is_opposed)
    }

    /// The corner at which a link starts.
    fn corner(&mut self, link: Link<'_>, block: Block) -> u32 {
        let (node, kept) = (
            *link.from().data(),
            &mut self.corners[link.from().fix().index()],
        );
        if let Some((_, corner)) = kept.iter().find(|(own, _)| *own == block) {
            return *corner;
        }
        kept.push((block, self.mesh.corners.len() as u32));
        let uv = Vector([0, 1].map(|axis| {
            let (at, [first, last]) = (node.uv.0[axis], self.surface.range(axis));
            let line = |back: usize| {
                (block[axis] as usize)
                    .checked_sub(back)
                    .and_then(|own| self.domain.lines(axis).get(own))
            };
            match at {
                _ if at <= first || at >= last => at,
                _ if line(1) == Some(&at) => at + OFF_CREASE * (last - first),
                _ if line(0) == Some(&at) => at - OFF_CREASE * (last - first),
                _ => at,
            }
        }));
        let normal = match self.mesh.corners.first() {
            Some(first) if self.domain.is_flat => first.normal,
            // Where a face has no area, any unit vector will do.
            _ => self.surface.sample(uv).1.unwrap_or(Vector([0.0, 0.0, 1.0])),
        };
        self.mesh.corners.push(Corner {
            position: self.layout.position(self.domain, &node),
            normal,
            uv,
        });
        self.mesh.corners.len() as u32 - 1
    }
}

/// The sides of a flat triangle in which no two points are nearer than they are in the facet.
///
/// The facet's map is linear but for its bulges, whose slope is at most `g`. For any `η`,
/// `(a + g)² ≤ (1 + η) a² + (1 + 1 / η) g²`, and the best of a few is taken.
fn lengths(paths: &[Path; 3], misfit: Uv, weights: [f64; 2]) -> [f64; 3] {
    let length = |uv: Uv| Vector(uv.0.combine(weights, |a, b| a * b)).length();
    let straight = paths
        .each_ref()
        .map(|path| length(path.ends[1] - path.ends[0]));
    let bulges = paths
        .iter()
        .map(|Path { bulge: [a, b], .. }| length(*a + *b) + length(*a - *b));
    let slope = SLOPE * bulges.sum::<f64>() / 2.0 + MISFIT_SLOPE * length(misfit);
    if slope == 0.0 {
        return straight;
    }
    let lengthened = |share: f64| {
        straight.map(|own| ((1.0 + share) * own * own + (1.0 + 1.0 / share) * slope * slope).sqrt())
    };
    // Four times the area by Heron's formula, and the sides: about the triangles of a mesh of usual fineness.
    let cost = |&[a, b, c]: &[f64; 3]| {
        ((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c))
            .max(0.0)
            .sqrt()
            + (a + b + c).powi(2) / 16.0
    };
    let choices = [1e-4, 1e-3, 1e-2, 0.08, 0.5].map(lengthened).into_iter();
    choices
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .unwrap_or(straight)
}
