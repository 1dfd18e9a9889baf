//! The buffers for as many faces as one vertex buffer can hold, and the order in which their stages run.

use std::mem::offset_of;
use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferUsages, CommandEncoder};

use super::layout::{Arguments, CUT_BYTES, Params};
use super::stages::*;
use super::store::Store;
use crate::Result;
use crate::gpu::mesh::{MeshBuffers, WORKGROUP_SIZE};
use crate::gpu::plumbing::{Allotment, Context, Dispatch, Scan};

/// The output for a run of the faces of [`Solids`](super::Solids).
///
/// There is one part unless the vertices are past 128 MiB, the most that a storage binding can
/// portably hold, or there are over a million facets. Growing replaces parts and their buffers.
#[derive(Debug)]
pub struct SolidsPart {
    pub(super) items: Range<usize>,
    pub(crate) mesh: MeshBuffers,
    corners: u64,
    params: Buffer,
    cuts: Buffer,
    /// Of the vertices and of the triangles.
    firsts: [Scan; 2],
    /// With the status and the overflow flags, the status and the arguments, and the output.
    counting: BindGroup,
    steering: BindGroup,
    writing: BindGroup,
}

impl SolidsPart {
    pub(super) fn new(
        context: &Context,
        store: &Store,
        Allotment { items, room }: Allotment,
        overflowed: &Buffer,
    ) -> Result<Self> {
        let params = context.uniform::<Params>("solid parameters")?;
        let mesh = MeshBuffers::new::<Arguments>(context, "solid", room.vertices)?;
        let cuts = context.storage(
            "solid cuts",
            CUT_BYTES * items.len() as u64,
            BufferUsages::empty(),
        )?;
        let scan = |label| Scan::new(context, label, items.len() as u32);
        let firsts = [
            scan("first solid vertices")?,
            scan("first solid triangles")?,
        ];
        let [elements, words, seats] = &store.buffers;
        let shared = [
            &params,
            elements,
            words,
            seats,
            &cuts,
            firsts[0].buffer(),
            firsts[1].buffer(),
        ];
        let with = |last: [&Buffer; 2]| context.bind(&CUT_SIDES, &[&shared[..], &last].concat());
        Ok(Self {
            counting: with([&mesh.status, overflowed])?,
            steering: with([&mesh.status, &mesh.arguments])?,
            writing: with([&mesh.vertices, &mesh.indices])?,
            corners: store.corners(&items),
            items,
            mesh,
            params,
            cuts,
            firsts,
        })
    }

    /// The [`SurfaceVertex`](crate::SurfaceVertex) buffer, face by face, for use as a vertex buffer,
    /// as storage or in a copy.
    pub fn vertices(&self) -> &Buffer {
        &self.mesh.vertices
    }

    /// The `u32` index buffer: three a triangle, counter-clockwise from outside. At a pole, some
    /// triangles have no area.
    pub fn indices(&self) -> &Buffer {
        &self.mesh.indices
    }

    /// Arguments for `draw_indexed_indirect`, at offset 0.
    pub fn draw_args(&self) -> &Buffer {
        &self.mesh.arguments
    }

    pub(super) fn allotment(&self) -> Allotment {
        self.mesh.allotment(self.items.clone())
    }

    pub(super) fn memory(&self) -> u64 {
        let own = [
            &self.params,
            &self.cuts,
            self.firsts[0].buffer(),
            self.firsts[1].buffer(),
        ];
        self.mesh.memory() + own.map(Buffer::size).iter().sum::<u64>()
    }

    /// Records everything up to the verdict on which levels of thinning fit this part.
    pub(super) fn plan(
        &self,
        context: &Context,
        encoder: &mut CommandEncoder,
        shared: &Params,
    ) -> Result<()> {
        let params = Params {
            first_item: self.items.start as u32,
            item_count: self.items.len() as u32,
            vertex_capacity: (self.mesh.capacity - self.corners) as u32,
            corner_count: self.corners as u32,
            ..*shared
        };
        context.set_parameters(encoder, &self.params, &params)?;
        encoder.clear_buffer(&self.mesh.status, 0, None);
        let pass = &mut context.pass(encoder, "solid cuts");
        for stage in [&CUT_SIDES, &CUT_FACETS, &TRY_LEVELS] {
            context.run(pass, stage, &[], &self.counting, self.each_item())?;
        }
        Ok(())
    }

    /// Records the rest, once every part has given its verdict.
    pub(super) fn emit(&self, context: &Context, encoder: &mut CommandEncoder) -> Result<()> {
        let mut pass = context.pass(encoder, "solid count");
        for stage in [&COUNT_VERTICES, &COUNT_TRIANGLES] {
            context.run(&mut pass, stage, &[], &self.counting, self.each_item())?;
        }
        self.firsts
            .iter()
            .try_for_each(|scan| scan.record(context, &mut pass))?;
        context.run(
            &mut pass,
            &WRITE_ARGUMENTS,
            &[],
            &self.steering,
            Dispatch::Groups(1),
        )?;
        drop(pass);
        let pass = &mut context.pass(encoder, "solid mesh");
        for (stage, offset) in [
            (&VERTICES, offset_of!(Arguments, vertices)),
            (&TRIANGLES, offset_of!(Arguments, triangles)),
        ] {
            context.run(
                pass,
                stage,
                &[],
                &self.writing,
                Dispatch::Indirect(self.draw_args(), offset as u64),
            )?;
        }
        Ok(())
    }

    fn each_item(&self) -> Dispatch<'_> {
        Dispatch::Groups((self.items.len() as u32).div_ceil(WORKGROUP_SIZE))
    }
}
