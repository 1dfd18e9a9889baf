//! What a 3D picture shows, and a camera that frames it.

use crate::curve::{Bezier, Chain};
use crate::math::Vector;
use crate::patch::Patch;
use crate::scene::Color;
use crate::{Body, Camera, Result};

/// The framing camera looks from this direction, with z up.
const TOWARDS_EYE: Vector = Vector([0.45, -1.0, 0.55]);
const FIELD_OF_VIEW: f64 = 0.5;
/// The share of the picture's width or height that the model takes.
const FILL: f64 = 0.9;

/// Surfaces, solids and curves in space, and how to draw them. Everything is opaque.
#[derive(Clone, Debug)]
pub struct Space {
    pub(crate) patches: Vec<Patch>,
    pub(crate) bodies: Vec<Body>,
    pub(crate) curves: Vec<Chain<3>>,
    pub(crate) surface_color: Color,
    pub(crate) curve_color: Color,
    pub(crate) width: f64,
    pub(crate) wireframe: bool,
    pub(crate) control_polygons: bool,
    pub(crate) vertices: bool,
}

impl Default for Space {
    fn default() -> Self {
        Self::new([], [])
    }
}

impl Space {
    /// These patches in the colour of clay, and these curves in blue, 2 pixels wide.
    pub fn new(
        patches: impl IntoIterator<Item = Patch>,
        curves: impl IntoIterator<Item = Chain<3>>,
    ) -> Self {
        Self {
            patches: patches.into_iter().collect(),
            bodies: Vec::new(),
            curves: curves.into_iter().collect(),
            surface_color: Color::rgb8(224, 168, 120),
            curve_color: Color::rgb8(31, 95, 191),
            width: 2.0,
            wireframe: false,
            control_polygons: false,
            vertices: false,
        }
    }

    /// Sets the solids. A face that has no colour of its own takes that of the surfaces.
    #[must_use]
    pub fn with_bodies(self, bodies: impl IntoIterator<Item = Body>) -> Self {
        let bodies = bodies.into_iter().collect();
        Self { bodies, ..self }
    }

    /// Sets the colour of the surfaces and the curves.
    #[must_use]
    pub fn with_color(mut self, color: Color) -> Self {
        (self.surface_color, self.curve_color) = (color, color);
        self
    }

    /// Sets the colour of the curves alone.
    #[must_use]
    pub fn with_curve_color(mut self, color: Color) -> Self {
        self.curve_color = color;
        self
    }

    /// Sets the width of the curves, in pixels.
    #[must_use]
    pub fn with_line_width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    /// Also shows the edges of the surfaces' triangles.
    #[must_use]
    pub fn with_wireframe(self, wireframe: bool) -> Self {
        Self { wireframe, ..self }
    }

    /// Also shows the control points of curves and patches, and the lines between them.
    #[must_use]
    pub fn with_control_polygons(mut self, control_polygons: bool) -> Self {
        self.control_polygons = control_polygons;
        self
    }

    /// Also shows the vertices that the curves are flattened to. They are found on the CPU.
    #[must_use]
    pub fn with_vertices(self, vertices: bool) -> Self {
        Self { vertices, ..self }
    }

    /// The patches.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The solids.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// The sRGB colour of each face of each body in turn, or zero where it has none.
    pub(crate) fn palette(&self) -> Vec<[u8; 4]> {
        let packed = |color: Color| {
            color
                .with_alpha(1.0)
                .components()
                .map(|part| (255.0 * part).round() as u8)
        };
        let faces = self
            .bodies
            .iter()
            .flat_map(|body| (0..body.solid().faces().len()).map(|face| body.face_color(face)));
        faces.map(|color| color.map_or([0; 4], packed)).collect()
    }

    /// A perspective camera that shows everything with a margin, from above the front right,
    /// with z up.
    ///
    /// # Errors
    /// The viewport is empty, or the model is too large for f64.
    pub fn camera(&self, viewport: [u32; 2]) -> Result<Camera> {
        let back = TOWARDS_EYE.unit_or_zero();
        let right = Vector([0.0, 0.0, 1.0]).cross(back).unit_or_zero();
        let up = back.cross(right);
        let points = self.outline_points();
        let highest = |direction: Vector| {
            let heights = points.iter().map(|point| point.dot(direction));
            heights.reduce(f64::max).unwrap_or(0.0)
        };
        let aspect = f64::from(viewport[0]) / f64::from(viewport[1]);
        // Two opposite walls of the view, pushed in until they touch, meet where the eye can be.
        let fit = |across: Vector, aspect: f64| {
            let slope = FILL * aspect * (FIELD_OF_VIEW / 2.0).tan();
            let [a, b] = [1.0, -1.0].map(|side| highest(across * side + back * slope));
            ((a - b) / 2.0, (a + b) / (2.0 * slope))
        };
        let ((x, for_width), (y, for_height)) = (fit(right, aspect), fit(up, 1.0));
        let (front, rear) = (highest(back), -highest(back * -1.0));
        // A single point has no size to go by.
        let gap = Some(for_width.max(for_height) - front).filter(|gap| *gap > 1e-9 * front.abs());
        let gap = gap.unwrap_or(1.0 + front.abs()).max(0.1 * (front - rear));
        let target = right * x + up * y + back * front;
        let depth = gap / 4.0..2.0 * (gap + front - rear);
        Camera::look_at(
            (target + back * gap).0,
            target.0,
            up.0,
            FIELD_OF_VIEW,
            depth,
            viewport,
        )
    }

    /// Points that mark out what is drawn. Control points alone can lie far outside it.
    fn outline_points(&self) -> Vec<Vector> {
        let steps = if self.patches.len() > 1000 { 2 } else { 8 };
        let shares = |steps: u32| (0..=steps).map(move |i| f64::from(i) / f64::from(steps));
        let mut points: Vec<_> = self.control_lines().into_iter().flatten().collect();
        for patch in self.patches.iter().map(Patch::to_tensor) {
            for v in shares(steps) {
                points.extend(shares(steps).map(|u| patch.point(u, v)));
            }
        }
        for curve in self.curves.iter().flat_map(Chain::segments) {
            points.extend(shares(8 * curve.degree().clamp(1, 8) as u32).map(|t| curve.point(t)));
        }
        for body in &self.bodies {
            let corners = body.scaffold().faces.iter().flat_map(|face| &face.corners);
            let (placement, stride) = (body.placement(), self.bodies.len().div_ceil(64));
            points.extend(
                corners
                    .step_by(stride)
                    .map(|corner| placement.point(corner.position).0),
            );
        }
        points.into_iter().map(Vector).collect()
    }

    /// The control polygons, and the rows, columns and diagonals of the nets, if they are shown.
    pub(crate) fn control_lines(&self) -> Vec<Vec<[f64; 3]>> {
        if !self.control_polygons {
            return Vec::new();
        }
        // A point of weight zero is at infinity, and is left out.
        let is_finite = |point: &[f64; 3]| point.iter().all(|value| value.is_finite());
        let polygon = |curve: &Bezier<3>| curve.points().filter(is_finite).collect();
        let mut lines: Vec<_> = self
            .curves
            .iter()
            .flat_map(Chain::segments)
            .map(polygon)
            .collect();
        for patch in &self.patches {
            let rows = patch.rows();
            for i in 0..rows[0].len() {
                lines.push(rows.iter().filter_map(|row| row.get(i)).copied().collect());
                if patch.is_triangular() {
                    lines.push((0..=i).map(|j| rows[j][i - j]).collect());
                }
            }
            lines.extend(rows);
        }
        lines
    }
}
