//! Hands out a pair of timestamp queries to each compute pass.

use std::thread::ThreadId;

/// WebGPU's largest query set holds two timestamps for this many passes.
pub(super) const MAX_PASSES: u32 = 2048;

#[derive(Debug)]
pub(super) struct Timer {
    pub queries: wgpu::QuerySet,
    pub names: Vec<&'static str>,
    pub thread: ThreadId,
}

impl Timer {
    pub fn next(&mut self, name: &'static str) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        if self.thread != std::thread::current().id() {
            return None;
        }
        let index = self.names.len() as u32;
        self.names.push(name);
        (index < MAX_PASSES).then_some(wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(2 * index),
            end_of_pass_write_index: Some(2 * index + 1),
        })
    }
}
