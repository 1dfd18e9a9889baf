//! A scaffold as `f32`, about its own middle and at about unit size, and what that rounding costs.

use bytemuck::{Pod, Zeroable};

use super::steps::least_rounding;
use crate::batch::surface::{ROUNDOFF, rounding};
use crate::math::{Vector, binade};
use crate::solid::scaffold::{FaceMesh, Rail, Scaffold};
use crate::solid::spline::{Spline, Uv};

/// A parameter may be off by so many roundoffs of its range.
const PARAMETER_ROUNDOFFS: f64 = 16.0;

/// A corner, a side or a facet. Mirrors `Element` in `shaders/solid/input.wgsl`, which says what
/// each kind keeps where.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Element {
    pub links: [u32; 3],
    /// The word at which its face starts, times 4, plus its kind.
    pub face: u32,
    pub values: [f32; 8],
}

impl Element {
    pub const CORNER: u32 = 0;
    pub const SIDE: u32 = 1;
    pub const FACET: u32 = 2;
}

#[derive(Clone, Debug)]
pub(crate) struct PackedSolid {
    /// Face by face: its corners, its sides and its facets.
    pub elements: Vec<Element>,
    /// The splines, rails and faces that they refer to.
    pub words: Vec<u32>,
    /// The first element of each face, and their number.
    pub face_starts: Vec<u32>,
    /// The corners before each face, and their number.
    pub corner_starts: Vec<u32>,
    /// A packed point is `(point − middle) / size`.
    pub middle: Vector,
    pub size: f64,
    /// How far `f32` can move a vertex, in packed units.
    pub rounding: f64,
    /// The sums of the lengths of the sides and of the areas of the facets, as in the scaffold.
    pub sums: [f64; 2],
}

impl PackedSolid {
    pub fn new(scaffold: &Scaffold) -> Self {
        let size = scaffold.bounds.diagonal();
        let mut packed = Self {
            elements: Vec::new(),
            words: Vec::new(),
            face_starts: vec![0],
            corner_starts: vec![0],
            middle: if size > 0.0 {
                Vector(scaffold.bounds.center())
            } else {
                Vector::ZERO
            },
            size: binade(size.max(f64::MIN_POSITIVE)),
            rounding: 0.0,
            sums: [0.0; 2],
        };
        let splines = Vec::from_iter(
            scaffold
                .splines
                .iter()
                .map(|spline| packed.add_spline(spline)),
        );
        let rails = Vec::from_iter(
            scaffold
                .rails
                .iter()
                .map(|rail| packed.add_rail(rail, scaffold, &splines)),
        );
        let mut rails = Vec::from_iter(rails.into_iter().map(|word| (word, 0)));
        let sides = scaffold.faces.iter().flat_map(|mesh| &mesh.sides);
        sides.for_each(|side| rails[side.rail as usize].1 += 1);
        let mut corners = 0;
        for (index, mesh) in scaffold.faces.iter().enumerate() {
            if !mesh.facets.is_empty() {
                packed.add_face(index, mesh, (scaffold, &splines, &rails));
            }
            corners += mesh.corners.len() as u32;
            packed.face_starts.push(packed.elements.len() as u32);
            packed.corner_starts.push(corners);
        }
        // A rounded parameter moves a vertex along its surface, which only lengthens the steps
        // beside it. The margin of the tolerance pays for all of that but this.
        let drift = 33.0 * (PARAMETER_ROUNDOFFS * ROUNDOFF * scaffold.widest).powi(2);
        packed.rounding =
            packed.rounding.max(ROUNDOFF) + (drift + least_rounding(scaffold)) / packed.size;
        packed
    }

    fn point(&self, point: Vector) -> [f64; 3] {
        ((point - self.middle) / self.size).0
    }

    fn length(&self, length: f64) -> f64 {
        length / self.size.sqrt()
    }

    fn push(&mut self, values: impl IntoIterator<Item = f64>) {
        self.words
            .extend(values.into_iter().map(|value| (value as f32).to_bits()));
    }

    /// Its degrees, its numbers of spans and its breaks, and then each patch as its first control
    /// point and its homogeneous controls from there. Gives the first word.
    fn add_spline(&mut self, spline: &Spline) -> u32 {
        let start = self.words.len() as u32;
        self.words.extend(
            [spline.degree, [0, 1].map(|axis| spline.spans(axis))]
                .as_flattened()
                .iter()
                .map(|&n| n as u32),
        );
        for (axis, breaks) in spline.breaks.iter().enumerate() {
            self.push(
                breaks
                    .iter()
                    .map(|&at| share(spline, Vector([at; 2])).0[axis]),
            );
        }
        for net in spline.nets() {
            let (origin, size) = (net[0].position(), self.size);
            let heaviest = net.iter().map(|control| control.weight).fold(0.0, f64::max);
            self.push(self.point(origin));
            self.push(net.iter().flat_map(|control| {
                let (point, weight) = (control.homogeneous_from(origin) / heaviest).parts();
                (point / size).0.into_iter().chain([weight])
            }));
            // A plane gives only normals.
            if !spline.is_affine() {
                self.rounding = self
                    .rounding
                    .max(rounding(net.iter().copied(), spline.degree, self.middle) / size);
            }
        }
        start
    }

    /// In the order of `rail_at` in `input.wgsl`.
    fn add_rail(&mut self, rail: &Rail, scaffold: &Scaffold, splines: &[u32]) -> u32 {
        let start = self.words.len() as u32;
        self.words
            .push(rail.course.map_or(u32::MAX, |(spline, _)| splines[spline]));
        let ends = rail
            .course
            .map(|(spline, ends)| ends.map(|end| share(&scaffold.splines[spline], end).0));
        self.push(ends.unwrap_or_default().into_iter().flatten());
        self.push([rail.own, rail.length, rail.height].map(|length| self.length(length)));
        self.push([rail.margin / self.size]);
        self.push(
            rail.hull
                .map(|corner| self.point(corner))
                .into_iter()
                .flatten(),
        );
        start
    }

    /// `splines` has the first word of each, and `rails` that and its number of sides.
    fn add_face(
        &mut self,
        index: usize,
        mesh: &FaceMesh,
        (scaffold, splines, rails): (&Scaffold, &[u32], &[(u32, u32)]),
    ) {
        let (surface, face) = (&scaffold.splines[mesh.surface], 4 * self.words.len() as u32);
        self.words
            .extend([splines[mesh.surface], index as u32, mesh.is_reversed.into()]);
        let [u, v] = [0, 1].map(|axis| surface.range(axis));
        self.push([u[0], v[0], u[1] - u[0], v[1] - v[0]]);

        let first_corner = self.elements.len() as u32;
        let first_side = first_corner + mesh.corners.len() as u32;
        let element = |kind: u32, links, values: [f64; 8]| Element {
            links,
            face: face + kind,
            values: values.map(|value| value as f32),
        };
        for corner in &mesh.corners {
            let ([x, y, z], [a, b, c], [u, v]) = (
                self.point(corner.position),
                corner.normal.0,
                share(surface, corner.uv).0,
            );
            self.elements
                .push(element(Element::CORNER, [0; 3], [x, y, z, u, a, b, c, v]));
        }
        for side in &mesh.sides {
            let [from, to] = side.corners.map(|corner| first_corner + corner);
            let [[a, b], [c, d]] = side
                .bulge
                .map(|own| [own.0[0] / (u[1] - u[0]), own.0[1] / (v[1] - v[0])]);
            let (rail, (word, sides)) = (
                &scaffold.rails[side.rail as usize],
                rails[side.rail as usize],
            );
            let is_own = sides == 1
                && rail
                    .course
                    .is_some_and(|(spline, _)| spline == mesh.surface);
            let values = [a, b, c, d, f64::from(u8::from(is_own)), 0.0, 0.0, 0.0];
            self.elements
                .push(element(Element::SIDE, [from, to, word], values));
            self.sums[0] += rail.length.max(rail.own);
        }
        for facet in &mesh.facets {
            let links = [0, 1, 2]
                .map(|k| 2 * (first_side + facet.sides[k]) + u32::from(facet.is_opposed[k]));
            let ([a, b, c], [foot, height]) = (
                facet.lengths.map(|own| self.length(own)),
                facet.apex().map(|own| self.length(own)),
            );
            self.elements.push(element(
                Element::FACET,
                links,
                [a, b, c, facet.margin / self.size, foot, height, 0.0, 0.0],
            ));
            self.sums[1] += facet.lengths[0] * facet.apex()[1] / 2.0;
        }
    }
}

/// Parameters from 0 to 1 over a spline's domain.
fn share(spline: &Spline, uv: Uv) -> Uv {
    Vector([0, 1].map(|axis| {
        let [first, last] = spline.range(axis);
        (uv.0[axis] - first) / (last - first)
    }))
}
