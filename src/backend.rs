//! Chooses where one-off work runs.

use crate::cpu::Flattener;
use crate::gpu::{self, Tessellator};
use crate::{Batch, Mesh, Options, PatchBatch, Polyline, Result, Topology, cpu, reference};

/// Where a blocking, one-call job runs. All keep the same guarantee.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware adapter if there is one and it takes the input, else [`Backend::Cpu`].
    #[default]
    Auto,
    /// The shaders, on any adapter, software ones included. It fails rather than fall back.
    Gpu,
    /// SIMD and threads, with `f32` vertices.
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
    /// vertices, or [`Backend::Gpu`] finds no adapter or a degree above [`gpu::MAX_DEGREE`].
    pub fn flatten(self, batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
        options.check()?;
        let beyond_gpu = || {
            batch
                .descriptors
                .iter()
                .any(|curve| curve.degree() > gpu::MAX_DEGREE)
        };
        let backend = if self == Self::Auto && beyond_gpu() {
            Self::Cpu
        } else {
            self
        };
        match backend.tessellator()? {
            Some(tessellator) => tessellator.flatten(batch, options),
            None if self == Self::Reference => reference::flatten(batch, options),
            None => {
                let strips = options.with_topology(Topology::Strips);
                batch.polylines_by(options, |batch| {
                    Flattener::new().into_flattened(batch, &strips)
                })
            }
        }
    }

    /// Tessellates a batch of patches into one mesh.
    ///
    /// Each call on the GPU opens a device. To tessellate more than once, keep a [`Tessellator`].
    ///
    /// # Errors
    /// If the options are invalid, the tolerance is too fine, the result would have more than 2²⁷
    /// vertices, or [`Backend::Gpu`] finds no adapter.
    pub fn mesh(self, batch: &PatchBatch, options: &Options) -> Result<Mesh> {
        options.check()?;
        match self.tessellator()? {
            Some(tessellator) => tessellator.mesh(batch, options),
            None if self == Self::Reference => reference::mesh(batch, options),
            None => cpu::surface::mesh(batch, options),
        }
    }

    /// The device to work on, or `None` for the CPU.
    pub(crate) fn tessellator(self) -> Result<Option<Tessellator>> {
        match self {
            Self::Auto => Tessellator::on_hardware(),
            Self::Gpu => Tessellator::headless().map(Some),
            Self::Cpu | Self::Reference => Ok(None),
        }
    }
}
