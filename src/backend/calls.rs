//! Polylines, strips and surfaces in one call, on any back end.

use crate::cpu::{self, Flattener};
use crate::gpu::Tessellator;
use crate::gpu::plumbing::block;
use crate::style::Stroke;
use crate::tessellate::crop::Retry;
use crate::tessellate::stroke::StrokeMesh;
use crate::{Batch, Body, Error, Mesh, Options, PatchBatch, Polyline, Result, Topology, reference};

/// Where a one-call job runs. All keep the same guarantee.
///
/// ```
/// use casteljau::{Backend, Batch, Options, curve::Chain, style::Stroke};
///
/// let mut batch = Batch::new();
/// batch.push_chain(&Chain::circle([0.0, 0.0], 10.0)?)?;
/// let options = Options::model(0.01);
/// let circle = &Backend::Auto.flatten(&batch, &options)?[0];
/// assert_eq!(circle.points.first(), circle.points.last());
///
/// let ring = &Backend::Auto.stroke(&batch, &[Stroke::new(2.0)], &options)?[0];
/// for vertex in ring.vertices() {
///     let [x, y, _] = vertex.position;
///     assert!((x.hypot(y) - 10.0).abs() <= 1.01);
/// }
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware adapter if there is one and it takes the input, else [`Backend::Cpu`]. In a
    /// browser it is always the CPU.
    #[default]
    Auto,
    /// The shaders, on any adapter, software ones included. It fails rather than fall back.
    Gpu,
    /// All cores. Curves and patches get `f32` vertices, and strokes and solids `f64` ones.
    Cpu,
    /// Plain `f64` on one thread.
    Reference,
}

impl Backend {
    /// Flattens a batch into one polyline for each chain.
    ///
    /// Each call on the GPU opens a device. To flatten more than once, keep a [`Tessellator`].
    ///
    /// # Errors
    /// If the options are invalid, the tolerance is too fine, the result would have more than 2²⁷
    /// vertices, or [`Backend::Gpu`] finds no adapter or a degree above
    /// [`gpu::MAX_DEGREE`](crate::gpu::MAX_DEGREE).
    pub fn flatten(self, batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
        block("Backend::flatten", self.flatten_async(batch, options))
    }

    /// The async form of [`flatten`](Self::flatten), with the same errors.
    pub async fn flatten_async(self, batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
        options.check()?;
        self.run(
            None,
            |gpu| async move { gpu.flatten_async(batch, options).await },
            |backend| match backend {
                Self::Reference => reference::flatten(batch, options),
                _ => flatten_on_cpu(batch, options),
            },
        )
        .await
    }

    /// Strokes every path of a batch, and gives one mesh for each, in the path's own coordinates.
    ///
    /// `styles` holds one style for each path, or one for them all. Each call on the GPU opens a
    /// device. To stroke more than once, keep a [`Tessellator`].
    ///
    /// # Errors
    /// Those of [`cpu::stroke`]; and for [`Backend::Gpu`], those of [`Tessellator::stroke`], or if
    /// it finds no adapter.
    pub fn stroke(
        self,
        batch: &Batch,
        styles: &[Stroke],
        options: &Options,
    ) -> Result<Vec<StrokeMesh>> {
        block("Backend::stroke", self.stroke_async(batch, styles, options))
    }

    /// The async form of [`stroke`](Self::stroke), with the same errors.
    pub async fn stroke_async(
        self,
        batch: &Batch,
        styles: &[Stroke],
        options: &Options,
    ) -> Result<Vec<StrokeMesh>> {
        options.check()?;
        self.run(
            None,
            |gpu| async move { gpu.stroke_async(batch, styles, options).await },
            |backend| match backend {
                Self::Reference => reference::stroke(batch, styles, options),
                _ => cpu::stroke(batch, styles, options),
            },
        )
        .await
    }

    /// Tessellates a batch of patches into one mesh.
    ///
    /// Each call on the GPU opens a device. To tessellate more than once, keep a [`Tessellator`].
    ///
    /// # Errors
    /// If the options are invalid, the tolerance is too fine, the result would have more than 2²⁷
    /// vertices, or [`Backend::Gpu`] finds no adapter.
    pub fn mesh(self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        block("Backend::mesh", self.mesh_async(batch, options))
    }

    /// The async form of [`mesh`](Self::mesh), with the same errors.
    pub async fn mesh_async(self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        options.check()?;
        self.run(
            None,
            |gpu| async move { gpu.mesh_async(batch, options).await },
            |backend| match backend {
                Self::Reference => reference::mesh(batch, options),
                _ => cpu::surface::mesh(batch, options),
            },
        )
        .await
    }

    /// Tessellates each body into a mesh, whose `patches` are the indices of its faces.
    ///
    /// Each call on the GPU opens a device. To tessellate more than once, keep a [`Tessellator`].
    ///
    /// # Errors
    /// Those of [`mesh`](Self::mesh); and for [`Backend::Gpu`], those of
    /// [`Tessellator::upload_solids`].
    pub fn mesh_bodies(self, bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
        block(
            "Backend::mesh_bodies",
            self.mesh_bodies_async(bodies, options),
        )
    }

    /// The async form of [`mesh_bodies`](Self::mesh_bodies), with the same errors.
    pub async fn mesh_bodies_async(self, bodies: &[Body], options: &Options) -> Result<Vec<Mesh>> {
        options.check()?;
        self.run(
            None,
            |gpu| async move { gpu.mesh_bodies_async(bodies, options).await },
            |backend| match backend {
                Self::Reference => reference::mesh_bodies(bodies, options),
                _ => cpu::solid::mesh(bodies, options),
            },
        )
        .await
    }

    /// Runs a job where this back end says: on `device`, or one that it opens, or else on the CPU.
    /// `on_cpu` is given [`Self::Cpu`] or [`Self::Reference`].
    pub(crate) async fn run<T, F: Future<Output = Result<T>>>(
        self,
        device: Option<&Tessellator>,
        on_gpu: impl FnOnce(Tessellator) -> F,
        on_cpu: impl FnOnce(Self) -> Result<T>,
    ) -> Result<T> {
        let device = match (self, device) {
            (Self::Cpu | Self::Reference, _) => return on_cpu(self),
            (_, Some(device)) => Some(device.clone()),
            (Self::Gpu, None) => Some(Tessellator::headless_async().await?),
            (Self::Auto, None) => Tessellator::on_hardware().await?,
        };
        let Some(device) = device else {
            return on_cpu(Self::Cpu);
        };
        match on_gpu(device).await {
            Err(error) if self == Self::Auto && cpu_may_take(&error) => on_cpu(Self::Cpu),
            outcome => outcome,
        }
    }
}

fn flatten_on_cpu(batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
    let strips = |batch: &Batch| {
        Flattener::new().into_flattened(batch, &options.with_topology(Topology::Strips))
    };
    let retry = match strips(batch) {
        Ok(vertices) => return batch.polylines(&vertices),
        Err(error) => Retry::after(error, batch, options)?,
    };
    let vertices = strips(retry.batch());
    retry.polylines(vertices)
}

/// The CPU takes any degree, its strokes are not bound by `f32`, and it has no bindings or stencil.
fn cpu_may_take(refusal: &Error) -> bool {
    matches!(
        refusal.kind(),
        Error::DegreeTooHigh { .. } | Error::ToleranceTooFine { .. } | Error::LimitExceeded { .. }
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Bezier;
    use crate::gpu::MAX_DEGREE;

    #[test]
    fn only_auto_hands_what_the_gpu_refuses_to_the_cpu() {
        let device = Tessellator::headless().unwrap();
        let place = |backend: Backend, degree: usize, tolerance: f64| {
            let mut batch = Batch::new();
            let points = (0..=degree).map(|i| [i as f64, (i % 2) as f64]);
            batch.push(&Bezier::new(points).unwrap()).unwrap();
            let options = Options::model(tolerance);
            let on_gpu = |device: Tessellator| {
                std::future::ready(device.flatten(&batch, &options).map(|_| Backend::Gpu))
            };
            pollster::block_on(backend.run(Some(&device), on_gpu, Ok)).ok()
        };
        assert_eq!(place(Backend::Auto, 2, 0.1), Some(Backend::Gpu));
        assert_eq!(place(Backend::Auto, 2, -1.0), None);
        assert_eq!(place(Backend::Reference, 2, 0.1), Some(Backend::Reference));
        for (degree, tolerance) in [(MAX_DEGREE + 1, 0.1), (2, 1e-12)] {
            assert_eq!(place(Backend::Auto, degree, tolerance), Some(Backend::Cpu));
            assert_eq!(place(Backend::Gpu, degree, tolerance), None);
        }
    }
}
