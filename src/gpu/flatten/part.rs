//! The buffers for as many curves as one vertex buffer can hold.

use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferUsages};

use super::Input;
use super::layout::{
    Arguments, CURVE_RECORD_WORDS, Params, SPAN_BYTES, SPAN_LEVELS, SPAN_RECORD_WORDS, Status,
};
use super::stages::{EMIT, MARCH_POLYNOMIAL, NEXT_ROUND, PLACE, SETTLE};
use crate::gpu::plumbing::{Allotment, Context, Room, Scan};
use crate::{Result, Vertex};

#[derive(Debug)]
pub(super) struct BindGroups {
    /// For each round.
    pub march: Vec<BindGroup>,
    pub settle: BindGroup,
    pub emit: BindGroup,
    pub control: BindGroup,
    pub place: BindGroup,
}

#[derive(Debug)]
pub(super) struct Buffers {
    pub params: Buffer,
    pub status: Buffer,
    pub arguments: Buffer,
    pub first_vertices: Scan,
    vertices: Buffer,
    spans: Buffer,
    cuts: Buffer,
}

impl Buffers {
    fn bind(&self, context: &Context, input: &Input, verdict: &Buffer) -> Result<BindGroups> {
        let Self {
            params,
            status,
            arguments,
            vertices,
            spans,
            cuts,
            ..
        } = self;
        let (descriptors, offsets) = (&input.descriptors, self.first_vertices.buffer());
        // A table that is absent is never read, so any read-only buffer can stand in for it.
        let ranges = input.ranges.as_ref().unwrap_or(descriptors);
        let placements = input.placements.as_ref().unwrap_or(descriptors);
        let bind = |stage, fifth, last: &[&Buffer]| {
            let shared = [
                params,
                descriptors,
                &input.words,
                ranges,
                status,
                fifth,
                cuts,
                offsets,
            ];
            context.bind(stage, &[&shared[..], last].concat())
        };
        let RoundNumbers(rounds) = &*context.shared(RoundNumbers::new)?;
        let march = |round| bind(&MARCH_POLYNOMIAL, spans, &[placements, round]);
        Ok(BindGroups {
            march: rounds.iter().map(march).collect::<Result<_>>()?,
            settle: bind(&SETTLE, arguments, &[placements])?,
            emit: bind(&EMIT, spans, &[vertices])?,
            control: context.bind(&NEXT_ROUND, &[params, status, arguments, verdict])?,
            place: context.bind(&PLACE, &[params, descriptors, placements, status, vertices])?,
        })
    }
}

/// The output for a run of [`Curves`](super::Curves).
///
/// A batch has one part unless its input or output is past 128 MiB, the most that a storage
/// binding can portably hold. Growing replaces parts and their buffers.
#[derive(Debug)]
pub struct CurvesPart {
    pub(crate) curves: Range<usize>,
    pub(crate) input: Input,
    /// Its records are spans.
    pub(crate) room: Room,
    pub(super) own: Buffers,
    pub(super) bound: BindGroups,
}

impl CurvesPart {
    pub(super) fn new(
        context: &Context,
        input: &Input,
        Allotment {
            items: curves,
            room,
        }: Allotment,
        verdict: &Buffer,
    ) -> Result<Self> {
        let plain = BufferUsages::empty();
        let vertex_bytes = room.vertices * size_of::<Vertex>() as u64;
        let cut_words = curves.len() as u64 * CURVE_RECORD_WORDS + room.records * SPAN_RECORD_WORDS;
        let arguments = size_of::<Arguments>() as u64;
        let own = Buffers {
            params: context.uniform::<Params>("flatten parameters")?,
            status: context.storage("flatten status", size_of::<Status>() as u64, plain)?,
            arguments: context.storage("draw arguments", arguments, BufferUsages::INDIRECT)?,
            first_vertices: Scan::new(context, "first vertices", curves.len() as u32)?,
            vertices: context.storage("vertices", vertex_bytes, BufferUsages::VERTEX)?,
            spans: context.storage("spans", room.records * SPAN_BYTES, plain)?,
            cuts: context.storage("cuts", 4 * cut_words, plain)?,
        };
        Ok(Self {
            curves,
            input: input.clone(),
            room,
            bound: own.bind(context, input, verdict)?,
            own,
        })
    }

    /// Takes the same slots from other buffers, and keeps its own.
    pub(super) fn rebind(
        &mut self,
        context: &Context,
        input: &Input,
        verdict: &Buffer,
    ) -> Result<()> {
        self.bound = self.own.bind(context, input, verdict)?;
        self.input = input.clone();
        Ok(())
    }

    /// The batch's indices of this part's curves. After edits by handle, they are places in the
    /// painting order, of which some are empty.
    pub fn curves(&self) -> Range<usize> {
        self.curves.clone()
    }

    /// The [`Vertex`] buffer, in input order, for use as a vertex buffer, as storage or in a copy.
    pub fn vertices(&self) -> &Buffer {
        &self.own.vertices
    }

    /// Arguments for `draw_indirect`, at offset 0.
    pub fn draw_args(&self) -> &Buffer {
        &self.own.arguments
    }

    /// A storage buffer of `u32`, in which this part's `i`th curve has the vertices from entry `i`
    /// up to entry `i + 1`.
    pub fn first_vertices(&self) -> &Buffer {
        self.own.first_vertices.buffer()
    }

    /// It holds a [`Status`].
    pub(crate) fn status(&self) -> &Buffer {
        &self.own.status
    }

    pub(crate) fn allotment(&self) -> Allotment {
        let (items, room) = (self.curves(), self.room);
        Allotment { items, room }
    }

    /// The bytes of this part's own buffers.
    pub(super) fn memory(&self) -> u64 {
        let Buffers {
            params,
            status,
            arguments,
            vertices,
            spans,
            cuts,
            ..
        } = &self.own;
        let all = [
            params,
            status,
            arguments,
            vertices,
            spans,
            cuts,
            self.first_vertices(),
        ];
        all.map(Buffer::size).iter().sum()
    }
}

/// A uniform buffer for each round, which holds its number.
#[derive(Debug)]
struct RoundNumbers(Vec<Buffer>);

impl RoundNumbers {
    fn new(context: &Context) -> Result<Self> {
        let number = |round| context.uniform_with("round number", &round);
        (0..=SPAN_LEVELS)
            .map(number)
            .collect::<Result<_>>()
            .map(Self)
    }
}
