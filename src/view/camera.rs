//! The view under which a tolerance is measured in pixels.

use std::array::from_fn;
use std::ops::Range;

use crate::math::{Blend, IntoMatrix, IntoPoint, cross, unit};
use crate::{Error, Result};

/// An affine or perspective view of the model, and the size of its picture.
///
/// The matrix is column-major and maps model coordinates to wgpu's clip space, where a point is
/// visible if `-w ≤ x ≤ w`, `-w ≤ y ≤ w` and `0 ≤ z ≤ w`. A 2D curve has `z = 0`.
///
/// A valid camera has a finite matrix whose last row is not zero, and a viewport with pixels.
/// [`Camera::new`] takes any values, and the call that uses them refuses invalid ones.
///
/// ```
/// use casteljau::Camera;
///
/// let page = Camera::rectangle([0, 0], [4, 2], [800, 400])?;
/// assert_eq!(page.project([1, 1, 0]), Some([200.0, 200.0]));
///
/// let eye = Camera::look_at([0, -5, 0], [0, 0, 0], [0, 0, 1], 1.0, 0.1..100.0, [800, 400])?;
/// assert_eq!(eye.project([0, 0, 0]), Some([400.0, 200.0]));
/// assert_eq!(eye.project([0, -6, 0]), None);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    view_projection: [[f64; 4]; 4],
    viewport: [u32; 2],
}

impl Camera {
    /// A camera from the columns of its matrix, in `f32` or `f64`, and a size in pixels.
    ///
    /// The values are checked where the camera is used.
    pub fn new(view_projection: impl IntoMatrix<4>, viewport: [u32; 2]) -> Self {
        Self {
            view_projection: view_projection.into_matrix(),
            viewport,
        }
    }

    /// A 2D view that maps the rectangle between two corners onto the viewport.
    ///
    /// The corners' order sets the direction of each axis, so y may point up or down.
    ///
    /// # Errors
    /// If the rectangle or the viewport is empty, or a corner is not finite.
    pub fn rectangle(
        top_left: impl IntoPoint<2>,
        bottom_right: impl IntoPoint<2>,
        viewport: [u32; 2],
    ) -> Result<Self> {
        let (top_left, bottom_right) = (top_left.into_point(), bottom_right.into_point());
        let ([left, top], [right, bottom]) = (top_left, bottom_right);
        let (width, height) = (right - left, top - bottom);
        if !(width.is_normal() && height.is_normal()) {
            let reason = format!("corners {top_left:?} and {bottom_right:?} span no finite area");
            return Err(Error::invalid("view", reason));
        }
        let columns = [
            [2.0 / width, 0.0, 0.0, 0.0],
            [0.0, 2.0 / height, 0.0, 0.0],
            [0.0; 4],
            [-(left + right) / width, -(top + bottom) / height, 0.5, 1.0],
        ];
        Self::new(columns, viewport).checked()
    }

    /// A right-handed perspective view from `eye` towards `target`.
    ///
    /// `fov` is the vertical field of view in radians. `depth` holds the distances of the near and
    /// far planes, which get depths 0 and 1; the far one may be infinite.
    ///
    /// # Errors
    /// If the eye is at the target, `up` is along the line of sight, `fov` is not between 0 and π,
    /// `depth` is not positive and increasing, or the viewport is empty.
    pub fn look_at(
        eye: impl IntoPoint<3>,
        target: impl IntoPoint<3>,
        up: impl IntoPoint<3>,
        fov: f64,
        depth: Range<f64>,
        viewport: [u32; 2],
    ) -> Result<Self> {
        let (eye, target, up) = (eye.into_point(), target.into_point(), up.into_point());
        let forward = unit(target.minus(eye)).ok_or_else(|| {
            Error::invalid("camera", "the eye and the target must be finite and differ")
        })?;
        let right = unit(cross(forward, up)).ok_or_else(|| {
            Error::invalid(
                "camera",
                "the up direction must not lie along the line of sight",
            )
        })?;
        if !(fov > 0.0 && fov < std::f64::consts::PI) {
            let reason = format!("{}° is not between 0° and 180°", fov.to_degrees());
            return Err(Error::invalid("field of view", reason));
        }
        if !(depth.start > 0.0 && depth.end > depth.start) {
            let reason = format!("{depth:?} is not positive and increasing");
            return Err(Error::invalid("depth range", reason));
        }
        let row = |direction: [f64; 3], scale: f64| {
            let [x, y, z] = direction.map(|value| value * scale);
            [x, y, z, -(x * eye[0] + y * eye[1] + z * eye[2])]
        };
        let focal = 1.0 / (fov / 2.0).tan();
        let depth_scale = 1.0 / (1.0 - depth.start / depth.end);
        let mut rows = [
            row(
                right,
                focal * f64::from(viewport[1]) / f64::from(viewport[0]),
            ),
            row(cross(right, forward), focal),
            row(forward, depth_scale),
            row(forward, 1.0),
        ];
        rows[2][3] -= depth.start * depth_scale;
        Self::new(from_fn(|column| rows.map(|row| row[column])), viewport).checked()
    }

    /// The columns of the matrix from model coordinates to clip space.
    pub fn view_projection(&self) -> [[f64; 4]; 4] {
        self.view_projection
    }

    /// Width and height in pixels.
    pub fn viewport(&self) -> [u32; 2] {
        self.viewport
    }

    /// The matrix for a vertex shader whose positions are relative to `origin`.
    ///
    /// The origin is folded in before rounding to `f32`, so far data loses no precision.
    pub fn matrix_from(&self, origin: [f64; 3]) -> [[f32; 4]; 4] {
        self.rebased(origin)
            .map(|column| column.map(|value| value as f32))
    }

    /// Where a point falls, in pixels from the top left corner, or `None` if it is behind the eye.
    pub fn project(&self, point: impl IntoPoint<3>) -> Option<[f64; 2]> {
        let [x, y, _, w] = self.clip(point.into_point());
        let [width, height] = self.viewport.map(f64::from);
        (w > 0.0).then(|| [(1.0 + x / w) * width / 2.0, (1.0 - y / w) * height / 2.0])
    }

    fn clip(&self, [x, y, z]: [f64; 3]) -> [f64; 4] {
        let m = &self.view_projection;
        from_fn(|row| m[0][row] * x + m[1][row] * y + m[2][row] * z + m[3][row])
    }

    pub(super) fn rebased(&self, origin: [f64; 3]) -> [[f64; 4]; 4] {
        let [x, y, z, _] = self.view_projection;
        [x, y, z, self.clip(origin)]
    }

    /// Whether `w` is one positive number everywhere, so that polynomial curves stay polynomial.
    pub(crate) fn is_affine(&self) -> bool {
        let [x, y, z, w] = self.view_projection.map(|column| column[3]);
        [x, y, z] == [0.0; 3] && w > 0.0
    }

    pub(crate) fn checked(self) -> Result<Self> {
        if self.viewport.contains(&0) {
            let [width, height] = self.viewport;
            let reason = format!("{width} × {height} has no pixels");
            return Err(Error::invalid("viewport", reason));
        }
        let entries = self.view_projection.as_flattened();
        if !entries.iter().all(|value| value.is_finite()) {
            return Err(Error::not_finite("an entry of the camera's matrix"));
        }
        if self.view_projection.iter().all(|column| column[3] == 0.0) {
            return Err(Error::invalid("camera", "the matrix's last row is zero"));
        }
        Ok(self)
    }
}
