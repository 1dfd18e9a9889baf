//! Host side of `shaders/stroke/relink.wgsl`.

use wgpu::{BindGroup, Buffer, CommandEncoder};

use super::layout::Slots;
use super::part::Part;
use super::stages::{COUNT_DRAWN, RELINK, invocations};
use crate::Result;
use crate::gpu::flatten::Input;
use crate::gpu::plumbing::{Context, Scan};

#[derive(Debug)]
pub(super) struct Relinker {
    curves: u32,
    drawn: Scan,
    bindings: BindGroup,
}

impl Relinker {
    pub fn new(context: &Context, input: &Input, part: &Part) -> Result<Self> {
        let (first, count) = (
            part.task.first_curve - part.task.descriptor_base,
            part.task.curve_count,
        );
        let slots = context.uniform_with("stroke slots", &Slots { first, count })?;
        let drawn = Scan::new(context, "curves with length", count)?;
        let buffers = [
            &slots,
            &input.descriptors,
            &input.words,
            drawn.buffer(),
            &part.tables.buffer,
        ];
        Ok(Self {
            curves: count,
            bindings: context.bind(&RELINK, &buffers)?,
            drawn,
        })
    }

    pub fn buffer(&self) -> &Buffer {
        self.drawn.buffer()
    }

    pub fn record(&self, context: &Context, encoder: &mut CommandEncoder) -> Result<()> {
        let (pass, each) = (
            &mut context.pass(encoder, "stroke: relink"),
            invocations(self.curves),
        );
        context.run(pass, &COUNT_DRAWN, &[], &self.bindings, each)?;
        self.drawn.record(context, pass)?;
        context.run(pass, &RELINK, &[], &self.bindings, each)
    }
}
