//! How finely to tessellate, and in what form.

use crate::math::IntoMatrix;
use crate::{Camera, Error, Result};

/// The most equal steps a curve may be cut into; one curve's line list then still fits a buffer.
pub(crate) const MAX_UNIFORM_STEPS: u32 = 3_000_000;

/// How the vertices of flattened curves are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Two vertices for each segment. One draw with `PrimitiveTopology::LineList` shows them all.
    #[default]
    LineList,
    /// One run of `n + 1` vertices for each curve of `n` segments: about half the memory, for
    /// shaders that read neighbouring vertices. A run ends where [`Vertex::curve`] changes.
    ///
    /// [`Vertex::curve`]: crate::Vertex::curve
    Strips,
}

/// What decides where geometry is cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Density {
    /// In pixels if there is a camera, else in model units.
    Tolerance(f64),
    Uniform(u32),
}

/// How finely to tessellate.
///
/// Valid options have a positive, finite tolerance or from 1 to 3,000,000 steps, a finite margin
/// that is not negative, and a valid [`Camera`] if any. The call that uses them refuses others.
///
/// ```
/// use casteljau::{Camera, Options, Topology};
///
/// let for_export = Options::model(0.001);
///
/// // A quarter of a pixel, for lines that will be drawn 6 pixels wide.
/// let camera = Camera::rectangle([0, 0], [4, 2], [800, 400])?;
/// let for_a_frame = Options::camera(0.25, &camera)
///     .with_margin(3.0)
///     .with_topology(Topology::Strips);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub(crate) density: Density,
    pub(crate) camera: Option<Camera>,
    pub(crate) margin: f64,
    pub(crate) topology: Topology,
}

impl Options {
    fn new(density: Density, camera: Option<Camera>) -> Self {
        Self {
            density,
            camera,
            margin: 1.0,
            topology: Topology::default(),
        }
    }

    /// Stays within `tolerance` of the true geometry, in model units.
    ///
    /// The number of segments grows as `1 / √tolerance`.
    pub fn model(tolerance: f64) -> Self {
        Self::new(Density::Tolerance(tolerance), None)
    }

    /// Stays within `tolerance` pixels wherever the geometry is in view, and refines nothing else.
    ///
    /// Short for [`Options::camera`] with [`Camera::new`].
    pub fn pixels(tolerance: f64, view_projection: impl IntoMatrix<4>, viewport: [u32; 2]) -> Self {
        Self::camera(tolerance, &Camera::new(view_projection, viewport))
    }

    /// Stays within `tolerance` pixels wherever `camera` sees the geometry, and refines nothing
    /// else. Vertices stay in model coordinates.
    pub fn camera(tolerance: f64, camera: &Camera) -> Self {
        Self::new(Density::Tolerance(tolerance), Some(*camera))
    }

    /// Takes `steps` equal steps of the parameter, at most 3,000,000, with no bound on the error.
    pub fn uniform(steps: u32) -> Self {
        Self::new(Density::Uniform(steps), None)
    }

    /// Also refines what lies within this many pixels of the viewport. The default is 1.
    ///
    /// Set it to half the width of the widest line that you draw from the vertices.
    #[must_use]
    pub fn with_margin(mut self, pixels: f64) -> Self {
        self.margin = pixels;
        self
    }

    /// Sets how curve vertices are arranged. The default is [`Topology::LineList`].
    #[must_use]
    pub fn with_topology(mut self, topology: Topology) -> Self {
        self.topology = topology;
        self
    }

    /// Equal steps have none.
    pub(crate) fn tolerance(&self) -> Option<f64> {
        match self.density {
            Density::Tolerance(tolerance) => Some(tolerance),
            Density::Uniform(_) => None,
        }
    }

    pub(crate) fn is_perspective(&self) -> bool {
        self.camera.is_some_and(|camera| !camera.is_affine())
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.density {
            Density::Tolerance(tolerance) if !(tolerance > 0.0 && tolerance.is_finite()) => {
                return Err(Error::InvalidTolerance { tolerance });
            }
            Density::Uniform(0) => {
                return Err(Error::invalid("step count", "it must be at least 1"));
            }
            Density::Uniform(steps) if steps > MAX_UNIFORM_STEPS => {
                let what = format!("a step count of {steps}");
                return Err(Error::limit(what, MAX_UNIFORM_STEPS.into()));
            }
            _ => {}
        }
        if !(self.margin >= 0.0 && self.margin.is_finite()) {
            let reason = format!("{} is negative or not finite", self.margin);
            return Err(Error::invalid("margin", reason));
        }
        self.camera.map(Camera::checked).transpose().map(drop)
    }
}
