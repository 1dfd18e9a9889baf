//! Lights and colours for one view. Mirrors `shaders/surface/shade.wgsl`.

use bytemuck::{Pod, Zeroable};

use super::Space;
use crate::Camera;
use crate::batch::surface::Gauge;
use crate::math::Vector;
use crate::scene::Color;
use crate::view::ClipFrame;

const POLYGON_COLOR: Color = Color::rgb8(140, 146, 158);
const VERTEX_COLOR: Color = Color::rgb8(226, 74, 51);

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Look {
    /// From positions relative to the surfaces' origin, and to that of the lines.
    pub surface_matrix: [[f32; 4]; 4],
    pub line_matrix: [[f32; 4]; 4],
    /// Homogeneous and relative to the surfaces' origin, so a direction if the view is affine.
    pub eye: [f32; 4],
    /// The directions to the lights, which move with the camera.
    pub key: [f32; 4],
    pub fill: [f32; 4],
    pub surface_color: [f32; 4],
    /// One for each kind of line.
    pub line_colors: [[f32; 4]; 3],
    pub line_firsts: [u32; 2],
    /// Added to a line's clip z, once more for each kind, so that a line on a surface shows.
    pub line_lift: f32,
    /// 1 if the target encodes sRGB by itself.
    pub linear: u32,
}

impl Look {
    /// The origins are those of the surfaces and of the lines.
    pub fn new(
        space: &Space,
        camera: &Camera,
        origins: [[f64; 3]; 2],
        line_firsts: [u32; 2],
    ) -> Self {
        let [x, y, z, w] = ClipFrame::about(camera, origins[0]).rows;
        // What a line's width is in space: a share of its depth, or a length if the view is affine.
        let gauge = Gauge::under(camera, 0.0, 0.5 * space.width + 1.0, origins[0]);
        let (back, eye, line_lift) = if gauge.eye_gain > 0.0 {
            let share = gauge.field.normal.length() / w.normal.length();
            (
                -w.normal.unit_or_zero(),
                (gauge.eye, 1.0),
                share * z.at(gauge.eye),
            )
        } else {
            let sight = x.normal.cross(y.normal).unit_or_zero();
            let back = if sight.dot(z.normal) > 0.0 {
                -sight
            } else {
                sight
            };
            (back, (back, 0.0), gauge.field.offset * back.dot(z.normal))
        };
        let [right, up] =
            [x.normal, y.normal].map(|row| (row - back * row.dot(back)).unit_or_zero());
        let narrow = |(Vector([x, y, z]), w): (Vector, f64)| [x, y, z, w].map(|value| value as f32);
        let light =
            |[x, y, z]: [f64; 3]| narrow(((right * x + up * y + back * z).unit_or_zero(), 0.0));
        Self {
            surface_matrix: camera.matrix_from(origins[0]),
            line_matrix: camera.matrix_from(origins[1]),
            eye: narrow(eye),
            key: light([-0.5, 0.7, 0.75]),
            fill: light([0.9, -0.15, 0.45]),
            surface_color: space.surface_color.components(),
            line_colors: [POLYGON_COLOR, space.curve_color, VERTEX_COLOR].map(Color::components),
            line_firsts,
            line_lift: line_lift as f32,
            linear: 0,
        }
    }
}

#[cfg(feature = "export")]
impl Look {
    pub fn line_kind(&self, path: usize) -> usize {
        self.line_firsts
            .iter()
            .filter(|&&first| first as usize <= path)
            .count()
    }

    /// The sRGB colour of a point of a surface that is `to_edge` pixels inside its wireframe, and
    /// that has this entry of a palette.
    pub fn shade(&self, position: Vector, normal: Vector, to_edge: f64, own: [u8; 4]) -> [f32; 4] {
        let wide = |value: [f32; 4]| Vector(value.map(f64::from)).parts();
        let ((eye, w), key, fill) = (wide(self.eye), wide(self.key).0, wide(self.fill).0);
        let view = (eye - position * w).unit_or_zero();
        let normal = normal.unit_or_zero() * normal.dot(view).signum();
        let lit = |light: Vector| normal.dot(light).max(0.0);
        let diffuse = 0.24 + 0.58 * lit(key) + 0.17 * lit(fill) + 0.12 * lit(view);
        let gloss = 0.22 * lit((key + view).unit_or_zero()).powi(48);
        let ink = 1.0 - 0.7 * (1.0 - to_edge).clamp(0.0, 1.0);
        let color = wide(if own[3] == 0 {
            self.surface_color
        } else {
            own.map(|part| f32::from(part) / 255.0)
        })
        .0
        .0;
        let [red, green, blue] = color.map(|part| ((part * diffuse + gloss).min(1.0) * ink) as f32);
        [red, green, blue, 1.0]
    }
}
