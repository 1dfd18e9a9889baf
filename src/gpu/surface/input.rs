//! The buffers that parts read their patches from.

use std::ops::Range;

use wgpu::{Buffer, CommandEncoder};

use super::layout::PLAN_BYTES;
use super::store::Store;
use crate::Result;
use crate::gpu::plumbing::{Context, Window};

/// One workgroup plans each patch, and a dispatch has no more than this.
const MOST_PATCHES: u64 = 65_535;

/// As many slots as one set of bindings and one dispatch can take.
#[derive(Clone, Debug)]
pub(super) struct Input {
    pub patches: Range<usize>,
    /// The batch's index of the first control point.
    pub first_control: u32,
    pub controls: Buffer,
    pub descriptors: Buffer,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Inputs {
    pub runs: Vec<Input>,
    /// The store's buffers of control points, when these were made.
    banks: Vec<Buffer>,
}

impl Inputs {
    /// Whether these can be brought up to date by [`send`](Self::send).
    pub fn suit(&self, store: &Store) -> bool {
        let slots = self.runs.last().map_or(0, |last| last.patches.end);
        let banks = store.banks.0.iter().map(|bank| &bank.buffer);
        slots == store.slots.len()
            && store.banks.hold(store.controls.len())
            && banks.eq(&self.banks)
    }

    /// These, or new ones if they do not suit.
    pub fn renewed(&self, context: &Context, store: &mut Store) -> Result<Self> {
        if self.suit(store) {
            return Ok(self.clone());
        }
        store.renew_banks(context)?;
        let most = (context.max_part_bytes() / PLAN_BYTES).min(MOST_PATCHES) as usize;
        let (banks, mut runs) = (&store.banks.0, Vec::new());
        let ends = banks[1..].iter().map(|next| next.first_slot);
        for (bank, end) in banks.iter().zip(ends.chain([store.slots.len()])) {
            for start in (bank.first_slot..end).step_by(most) {
                let patches = start..end.min(start + most);
                runs.push(Input {
                    first_control: bank.points.start as u32,
                    controls: bank.buffer.clone(),
                    descriptors: context
                        .storage_with("patch descriptors", &store.slots[patches.clone()])?,
                    patches,
                });
            }
        }
        let banks = banks.iter().map(|bank| bank.buffer.clone()).collect();
        Ok(Self { runs, banks })
    }

    /// Records the copies that deliver the edits.
    pub fn send(
        &self,
        context: &Context,
        encoder: &mut CommandEncoder,
        store: &mut Store,
    ) -> Result<()> {
        let windows =
            (self.runs.iter()).map(|input| Window::new(&input.patches, &input.descriptors));
        store.slots.send(context, encoder, windows)?;
        store.controls.send(context, encoder, store.banks.windows())
    }

    pub fn of(&self, slot: usize) -> &Input {
        &self.runs[self.runs.partition_point(|input| input.patches.end <= slot)]
    }

    pub fn memory(&self) -> u64 {
        let own = self.runs.iter().map(|input| &input.descriptors);
        own.chain(&self.banks).map(Buffer::size).sum()
    }
}
