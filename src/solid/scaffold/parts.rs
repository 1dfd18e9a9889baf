//! What a scaffold is made of.
//!
//! A *length* here is the square root of a bound on the second derivative along a step. So a step
//! of length `l` strays from the surface by `l² / 8` at most, and `n` equal steps each have `l / n`.

use crate::math::{Blend, Bounds, Vector};
use crate::solid::spline::{Spline, Uv};

#[derive(Clone, Debug)]
pub(crate) struct Scaffold {
    /// One for each face. It has no facets if the face could not be meshed.
    pub faces: Vec<FaceMesh>,
    pub rails: Vec<Rail>,
    /// The surfaces and curves that are evaluated.
    pub splines: Vec<Spline>,
    pub gap: f64,
    /// Round the corners of every facet and its margin.
    pub bounds: Bounds<3>,
    /// The same for each face.
    pub face_bounds: Vec<Bounds<3>>,
    /// The greatest length of any rail.
    pub longest: f64,
    /// The same for the whole domain of any spline, by which rounding its parameters counts.
    pub widest: f64,
}

/// Its facets run counter-clockwise in `(u, v)`, and its normals are `∂u × ∂v`.
#[derive(Clone, Debug, Default)]
pub(crate) struct FaceMesh {
    pub surface: usize,
    /// Whether the outside of the solid is the other way.
    pub is_reversed: bool,
    pub corners: Vec<Corner>,
    pub sides: Vec<Side>,
    pub facets: Vec<Facet>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub position: Vector,
    pub normal: Vector,
    pub uv: Uv,
}

/// One face's view of a rail, which it runs with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub corners: [u32; 2],
    pub bulge: [Uv; 2],
    pub rail: u32,
}

/// A triangle of a face's domain. Side `k` leads from its corner `k` to the next, and side 0 is
/// the longest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    pub sides: [u32; 3],
    /// Whether the facet runs against each.
    pub is_opposed: [bool; 3],
    pub lengths: [f64; 3],
    /// How far the surface over it can be from the triangle of its corners.
    pub margin: f64,
}

/// A line in space between two corners, which every side along it cuts and evaluates alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rail {
    /// The spline that it lies on, and the parameters of its ends. There is none if it is a point.
    pub course: Option<(usize, [Uv; 2])>,
    /// Its ends, and the third corners of two facets beside it.
    pub hull: [Vector; 4],
    /// How far all its facets can be from those two triangles.
    pub margin: f64,
    /// Its own length, if it is a part of an edge.
    pub own: f64,
    /// Its greatest length as the side of a facet, and the greatest height of one.
    pub length: f64,
    pub height: f64,
}

/// A cubic of parameters: a straight step, and `t (1 − t)` times a blend of the two bulges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub ends: [Uv; 2],
    pub bulge: [Uv; 2],
}

impl Scaffold {
    /// From a lattice of points on each facet that may reach past the corners.
    pub fn tight_bounds(&self) -> Bounds<3> {
        const STEPS: u32 = 8;
        let corners = self.faces.iter().flat_map(|face| &face.corners);
        let mut bounds = Bounds::around(corners.map(|corner| corner.position.0));
        for (face, facet) in self
            .faces
            .iter()
            .flat_map(|face| face.facets.iter().map(move |facet| (face, facet)))
        {
            if !bounds.holds(face.bounds(facet)) {
                let shares =
                    (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| [i, j, STEPS - i - j]));
                let uv = shares.map(|own| {
                    face.inside(facet, own.map(|share| f64::from(share) / f64::from(STEPS)))
                });
                let points = Bounds::around(uv.map(|uv| self.splines[face.surface].point(uv).0));
                bounds = bounds.union(points.grown(facet.margin / f64::from(STEPS * STEPS)));
            }
        }
        bounds.grown(self.gap)
    }
}

impl Path {
    /// The one that is at these points at each third of its way.
    pub fn through([start, early, late, end]: [Uv; 4]) -> Self {
        let [early, late] =
            [(early, 1.0), (late, 2.0)].map(|(at, k)| at - start - (end - start) * (k / 3.0));
        Self {
            ends: [start, end],
            bulge: [early * 9.0 - late * 4.5, late * 9.0 - early * 4.5],
        }
    }

    #[inline]
    pub fn at(&self, t: f64) -> Uv {
        let [ends, bulge] = [self.ends, self.bulge].map(|[from, to]| Vector(from.0.lerp(to.0, t)));
        ends + bulge * (t * (1.0 - t))
    }

    #[inline]
    pub fn controls(&self) -> [Uv; 4] {
        let ([start, end], [early, late]) = (self.ends, self.bulge);
        [
            start,
            start + (end - start + early) / 3.0,
            end + (start - end + late) / 3.0,
            end,
        ]
    }

    #[inline]
    pub fn turned_if(mut self, is_opposed: bool) -> Self {
        if is_opposed {
            self.ends.reverse();
            self.bulge.reverse();
        }
        self
    }
}

impl FaceMesh {
    pub fn path(&self, side: &Side) -> Path {
        Path {
            ends: side.corners.map(|corner| self.corners[corner as usize].uv),
            bulge: side.bulge,
        }
    }

    /// The indices of a facet's corners.
    #[inline]
    pub fn corners_of(&self, facet: &Facet) -> [u32; 3] {
        [0, 1, 2]
            .map(|k| self.sides[facet.sides[k] as usize].corners[usize::from(facet.is_opposed[k])])
    }

    #[inline]
    pub fn hull(&self, facet: &Facet) -> [Vector; 3] {
        self.corners_of(facet)
            .map(|corner| self.corners[corner as usize].position)
    }

    pub fn bounds(&self, facet: &Facet) -> Bounds<3> {
        Bounds::around(self.hull(facet).map(|corner| corner.0)).grown(facet.margin)
    }

    /// The parameters at barycentric coordinates of a facet: a cubic with its sides' paths.
    pub fn inside(&self, facet: &Facet, shares: [f64; 3]) -> Uv {
        let term = |k: usize| {
            let path = self
                .path(&self.sides[facet.sides[k] as usize])
                .turned_if(facet.is_opposed[k]);
            let ([early, late], from, to) = (path.bulge, shares[k], shares[(k + 1) % 3]);
            path.ends[0] * from + (early + late + (early - late) * (from - to)) * (0.5 * from * to)
        };
        term(0) + term(1) + term(2)
    }
}

impl Facet {
    /// Where the third corner is, along the longest side and above it.
    pub fn apex(&self) -> [f64; 2] {
        let [a, b, c] = self.lengths;
        let foot = if a > 0.0 {
            (a + (c - b) * (c + b) / a).clamp(0.0, 2.0 * a) / 2.0
        } else {
            0.0
        };
        [foot, ((c - foot) * (c + foot)).max(0.0).sqrt()]
    }
}

impl Rail {
    /// Takes in what another facet asks of the same line.
    pub fn join(&mut self, other: &Self) {
        self.margin = self.margin.max(other.margin);
        self.length = self.length.max(other.length);
        self.height = self.height.max(other.height);
        let start = self.hull[0];
        for corner in other.hull[2..].iter().filter(|corner| **corner != start) {
            match self.hull[2..].iter_mut().find(|own| **own == start) {
                Some(vacant) => *vacant = *corner,
                None => self.margin = self.margin.max(other.margin + (*corner - start).length()),
            }
        }
    }
}
