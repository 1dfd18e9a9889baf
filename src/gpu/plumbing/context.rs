//! A device, with the pipelines and small buffers that all stages share.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::{Arc, Mutex};

use bytemuck::Pod;
use wgpu::{
    BindGroup, Buffer, BufferUsages, CommandEncoder, ComputePass, WasmNotSend, WasmNotSendSync,
};

use super::slots::Slots;
use super::timer::Timer;
use super::verdicts::Verdicts;
use super::{Activity, Binding, Dispatch, Stage, lock};
use crate::{Error, Result};

/// The size of the largest parameter block.
const SLOT_BYTES: u64 = 512;
const SLOTS_PER_BUFFER: usize = 64;

/// wgpu checks a binding against its shader's smallest size even where the shader never reads it.
const MIN_BUFFER_BYTES: u64 = 64;

type PipelineKey = (&'static str, Vec<(&'static str, u64)>);

/// Builds a pipeline, and leaves it where frames look for it.
pub(crate) type Job = Box<dyn Build>;

/// These are `Send` wherever wgpu's own types are, which in a browser is the application's choice.
pub(crate) trait Build: FnOnce(&Context) -> Result<()> + WasmNotSend + 'static {}
impl<F: FnOnce(&Context) -> Result<()> + WasmNotSend + 'static> Build for F {}

pub(crate) trait Shared: Any + Debug + WasmNotSendSync {}
impl<T: Any + Debug + WasmNotSendSync> Shared for T {}

thread_local! {
    /// While this thread rehearses: the context that it does so on, and what has been put off.
    static REHEARSAL: RefCell<Option<(*const Context, Vec<Job>)>> = const { RefCell::new(None) };
}

#[derive(Debug)]
pub(crate) struct Context {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    layouts: Mutex<HashMap<&'static [Binding], wgpu::BindGroupLayout>>,
    pipelines: Mutex<HashMap<PipelineKey, wgpu::ComputePipeline>>,
    /// An `Arc` of each type.
    shared: Mutex<HashMap<TypeId, Box<dyn Shared>>>,
    parameter_slots: Mutex<(Slots, Vec<Buffer>)>,
    pub(super) small_staging: Arc<Mutex<Vec<Buffer>>>,
    pub(super) timer: Mutex<Option<Timer>>,
    pub(super) verdicts: Verdicts,
    activity: Mutex<Activity>,
}

impl Context {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            limits: device.limits(),
            layouts: Mutex::default(),
            pipelines: Mutex::default(),
            shared: Mutex::default(),
            parameter_slots: Mutex::default(),
            small_staging: Arc::default(),
            timer: Mutex::default(),
            verdicts: Verdicts::default(),
            activity: Mutex::default(),
        }
    }

    /// The most bytes that one storage binding can hold, within the portable 128 MiB.
    pub fn max_binding_bytes(&self) -> u64 {
        let limits = &self.limits;
        (limits
            .max_storage_buffer_binding_size
            .min(limits.max_buffer_size))
        .min(128 << 20)
    }

    /// The same, less what a buffer can be rounded up by, and a scan's padding to a whole block.
    pub fn max_part_bytes(&self) -> u64 {
        self.max_binding_bytes() - 8192
    }

    pub fn activity(&self) -> Activity {
        *lock(&self.activity)
    }

    /// Turns the errors that wgpu would panic on into a result. It never waits, so in a browser
    /// they come from a later recording or readback.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        // Scopes must end in reverse order, which is the one in which locals are dropped.
        let validation = self.device.push_error_scope(Validation);
        let internal = self.device.push_error_scope(Internal);
        let memory = self.device.push_error_scope(OutOfMemory);
        let value = work();
        let errors = [memory, internal, validation].map(|scope| self.verdicts.end(scope));
        let first = errors.into_iter().flatten().next();
        first.map_or(Ok(value), |error| Err(Error::gpu(error)))
    }

    /// As [`Self::guard`], for work that makes a resource.
    pub fn create<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        lock(&self.activity).resources += 1;
        self.guard(work)
    }

    /// The same for a pipeline.
    pub fn create_pipeline<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        lock(&self.activity).pipelines += 1;
        self.create(work)
    }

    /// A zeroed buffer of at least `bytes` with exactly this usage.
    pub fn buffer(&self, label: &str, bytes: u64, usage: BufferUsages) -> Result<Buffer> {
        self.create(|| {
            self.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some(&format!("casteljau {label}")),
                size: bytes.next_multiple_of(16).max(MIN_BUFFER_BYTES),
                usage,
                mapped_at_creation: false,
            })
        })
    }

    /// A zeroed storage buffer that can also be copied either way.
    pub fn storage(&self, label: &str, bytes: u64, also: BufferUsages) -> Result<Buffer> {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        self.buffer(label, bytes, usage | also)
    }

    pub fn storage_with<T: Pod>(&self, label: &str, contents: &[T]) -> Result<Buffer> {
        let buffer = self.storage(label, size_of_val(contents) as u64, BufferUsages::empty())?;
        self.write(&buffer, 0, contents)?;
        Ok(buffer)
    }

    /// A uniform buffer for one `T`, to fill with [`Self::set_parameters`].
    pub fn uniform<T>(&self, label: &str) -> Result<Buffer> {
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        self.buffer(label, size_of::<T>() as u64, usage)
    }

    /// A uniform buffer whose value never changes.
    pub fn uniform_with<T: Pod>(&self, label: &str, value: &T) -> Result<Buffer> {
        let buffer = self.uniform::<T>(label)?;
        self.write(&buffer, 0, &[*value])?;
        Ok(buffer)
    }

    /// Writes from element `first` on, before the next submission.
    pub fn write<T: Pod>(&self, buffer: &Buffer, first: usize, contents: &[T]) -> Result<()> {
        let offset = (first * size_of::<T>()) as u64;
        self.guard(|| (self.queue).write_buffer(buffer, offset, bytemuck::cast_slice(contents)))
    }

    /// Sets `target` at this point in the encoder's commands, so that each recording before one
    /// submission sees its own value.
    pub fn set_parameters<T: Pod>(
        &self,
        encoder: &mut CommandEncoder,
        target: &Buffer,
        value: &T,
    ) -> Result<()> {
        const { assert!(size_of::<T>() as u64 <= SLOT_BYTES) };
        self.verdicts.check()?;
        let (slots, buffers) = &mut *lock(&self.parameter_slots);
        let lease = slots.lease();
        while buffers.len() <= lease.index / SLOTS_PER_BUFFER {
            let usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
            buffers.push(self.buffer("parameters", SLOT_BYTES * SLOTS_PER_BUFFER as u64, usage)?);
        }
        let source = &buffers[lease.index / SLOTS_PER_BUFFER];
        let offset = (lease.index % SLOTS_PER_BUFFER) as u64 * SLOT_BYTES;
        self.write(source, offset as usize, bytemuck::bytes_of(value))?;
        encoder.copy_buffer_to_buffer(source, offset, target, 0, size_of::<T>() as u64);
        encoder.on_submitted_work_done(move || drop(lease));
        Ok(())
    }

    fn layout(&self, bindings: &'static [Binding]) -> wgpu::BindGroupLayout {
        let entry = |(binding, kind): (u32, &Binding)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: match kind {
                    Binding::Uniform => wgpu::BufferBindingType::Uniform,
                    Binding::Read => wgpu::BufferBindingType::Storage { read_only: true },
                    Binding::Write => wgpu::BufferBindingType::Storage { read_only: false },
                },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let create = || {
            self.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                    label: Some("casteljau"),
                    entries: &(0..).zip(bindings).map(entry).collect::<Vec<_>>(),
                })
        };
        lock(&self.layouts)
            .entry(bindings)
            .or_insert_with(create)
            .clone()
    }

    /// Binds whole buffers, in the order of the stage's `bindings`.
    pub fn bind(&self, stage: &Stage, buffers: &[&Buffer]) -> Result<BindGroup> {
        self.bind_to(&self.layout(stage.bindings), stage.label, buffers)
    }

    /// Binds whole buffers to bindings 0, 1, 2… of any layout.
    pub fn bind_to(
        &self,
        layout: &wgpu::BindGroupLayout,
        label: &str,
        buffers: &[&Buffer],
    ) -> Result<BindGroup> {
        let entries = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            });
        self.create(|| {
            self.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some(&format!("casteljau {label}")),
                layout,
                entries: &entries.collect::<Vec<_>>(),
            })
        })
    }

    /// Compiles WGSL. Every shader of the crate comes through here, so that tests can alter all.
    pub fn shader(&self, label: &str, wgsl: &str) -> Result<wgpu::ShaderModule> {
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        #[cfg(feature = "_inexact")]
        let source = match super::inexact::Bias::from_environment()? {
            Some(bias) => bias.apply(&self.device, wgsl)?,
            None => source,
        };
        let label = format!("casteljau {label}");
        let label = Some(label.as_str());
        self.guard(|| {
            (self.device).create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
        })
    }

    /// Records into an encoder that is thrown away, and collects the pipelines that were put off.
    pub fn rehearse<T>(
        &self,
        record: impl FnOnce(&mut CommandEncoder) -> Result<T>,
    ) -> Result<Vec<Job>> {
        /// Ends the rehearsal even if the caller's code panics.
        struct Restore(Option<(*const Context, Vec<Job>)>);
        impl Drop for Restore {
            fn drop(&mut self) {
                REHEARSAL.set(self.0.take());
            }
        }
        let _outer = Restore(REHEARSAL.replace(Some((self, Vec::new()))));
        record(&mut self.device.create_command_encoder(&Default::default()))?;
        Ok(REHEARSAL.take().map_or(Vec::new(), |(_, jobs)| jobs))
    }

    pub fn is_rehearsing(&self) -> bool {
        REHEARSAL.with_borrow(|rehearsal| (rehearsal.iter()).any(|(on, _)| std::ptr::eq(*on, self)))
    }

    /// Keeps the job for later if this is a rehearsal, and says whether it is.
    pub fn puts_off(&self, job: impl FnOnce(&Self) -> Result<()> + WasmNotSend + 'static) -> bool {
        REHEARSAL.with_borrow_mut(|rehearsal| {
            let own = rehearsal.as_mut().filter(|(on, _)| std::ptr::eq(*on, self));
            own.map(|(_, jobs)| jobs.push(Box::new(job))).is_some()
        })
    }

    /// Built on first use, once for each set of values of the shader's `override`s, unless that
    /// is put off.
    fn pipeline(
        &self,
        stage: &Stage,
        constants: &[(&'static str, f64)],
    ) -> Result<Option<wgpu::ComputePipeline>> {
        let values = constants
            .iter()
            .map(|(name, value)| (*name, value.to_bits()));
        let key = (stage.label, values.collect());
        if let Some(pipeline) = lock(&self.pipelines).get(&key) {
            return Ok(Some(pipeline.clone()));
        }
        let (kept, values) = (*stage, constants.to_vec());
        if self.puts_off(move |context| context.pipeline(&kept, &values).map(drop)) {
            return Ok(None);
        }
        let label = format!("casteljau {}", stage.label);
        let label = Some(label.as_str());
        let module = self.shader(stage.label, &stage.source())?;
        let pipeline = self.create_pipeline(|| {
            let layout = self
                .device
                .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    label,
                    bind_group_layouts: &[Some(&self.layout(stage.bindings))],
                    immediate_size: 0,
                });
            self.device
                .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label,
                    layout: Some(&layout),
                    module: &module,
                    entry_point: Some(stage.entry_point),
                    compilation_options: wgpu::PipelineCompilationOptions {
                        constants,
                        ..Default::default()
                    },
                    cache: None,
                })
        })?;
        Ok(Some(
            lock(&self.pipelines).entry(key).or_insert(pipeline).clone(),
        ))
    }

    /// The device's one value of type `T`, made on first use: for the pipelines of renderers.
    pub fn shared<T: Shared>(&self, make: impl FnOnce(&Self) -> Result<T>) -> Result<Arc<T>> {
        let kept = || {
            let shared = lock(&self.shared);
            let any: &dyn Any = &**shared.get(&TypeId::of::<T>())?;
            any.downcast_ref().map(Arc::clone)
        };
        if let Some(value) = kept() {
            return Ok(value);
        }
        // With no lock held, since one value may be made from another.
        let value = Arc::new(make(self)?);
        (lock(&self.shared).entry(TypeId::of::<T>())).or_insert_with(|| Box::new(value.clone()));
        Ok(kept().unwrap_or(value))
    }

    /// Begins a compute pass. `Tessellator::time_stages` reports its time under `name`.
    pub fn pass<'a>(&self, encoder: &'a mut CommandEncoder, name: &'static str) -> ComputePass<'a> {
        let mut timer = lock(&self.timer);
        encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some(&format!("casteljau {name}")),
            timestamp_writes: timer.as_mut().and_then(|timer| timer.next(name)),
        })
    }

    /// In a rehearsal, also asks for a stage that only larger input would run.
    pub fn foresee(&self, stage: &Stage) -> Result<()> {
        if self.is_rehearsing() {
            self.pipeline(stage, &[])?;
        }
        Ok(())
    }

    /// Records one dispatch. `constants` are values for the shader's `override`s.
    pub fn run(
        &self,
        pass: &mut ComputePass<'_>,
        stage: &Stage,
        constants: &[(&'static str, f64)],
        bind_group: &BindGroup,
        dispatch: Dispatch<'_>,
    ) -> Result<()> {
        let Some(pipeline) = self.pipeline(stage, constants)? else {
            return Ok(());
        };
        lock(&self.activity).dispatches += 1;
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, bind_group, &[]);
        match dispatch {
            Dispatch::Groups(groups) => pass.dispatch_workgroups(groups, 1, 1),
            Dispatch::Indirect(buffer, offset) => pass.dispatch_workgroups_indirect(buffer, offset),
        }
        Ok(())
    }

    /// Records into a new encoder and submits it. For the calls that wait only.
    pub fn submit<T>(&self, record: impl FnOnce(&mut CommandEncoder) -> Result<T>) -> Result<T> {
        if self.is_rehearsing() {
            return Err(Error::invalid(
                "warm-up",
                "it cannot include a call that blocks",
            ));
        }
        self.guard(|| {
            let label = Some("casteljau");
            let mut encoder =
                (self.device).create_command_encoder(&wgpu::CommandEncoderDescriptor { label });
            let value = record(&mut encoder)?;
            self.queue.submit([encoder.finish()]);
            Ok(value)
        })?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_that_the_device_refuses_is_an_error() {
        let context = super::super::inspect::tessellator().context();
        let refused = context.storage("test", 1 << 50, BufferUsages::empty());
        assert!(matches!(refused, Err(Error::Gpu { .. })));
    }
}
