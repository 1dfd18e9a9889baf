//! Measures contenders in turn, so that a busy spell slows them all alike.

use std::time::{Duration, Instant};

use casteljau::gpu::Tessellator;
use casteljau::wgpu;

use crate::table::milliseconds;
use crate::{Bench, Result};

pub type Contender<'a> = &'a mut dyn FnMut() -> Result<()>;

impl Bench {
    /// Each contender's median time, after one run that warms its buffers and pipelines.
    pub fn medians<const N: usize>(
        &self,
        mut contenders: [Contender<'_>; N],
    ) -> Result<[Duration; N]> {
        self.medians_of(|index| timed(&mut contenders[index]))
    }

    /// The same, where `run` times the contender that it is given the index of.
    pub fn medians_of<const N: usize>(
        &self,
        mut run: impl FnMut(usize) -> Result<Duration>,
    ) -> Result<[Duration; N]> {
        let mut times = [const { Vec::new() }; N];
        for round in 0..=self.rounds {
            for (index, times) in times.iter_mut().enumerate() {
                let time = run(index)?;
                times.extend((round > 0).then_some(time));
            }
        }
        Ok(times.map(median))
    }
}

pub fn timed(work: impl FnOnce() -> Result<()>) -> Result<Duration> {
    let start = Instant::now();
    work().map(|()| start.elapsed())
}

pub fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

/// Records a frame, submits it, and waits until the device is idle.
pub fn run_frame<T>(
    gpu: &Tessellator,
    record: impl FnOnce(&mut wgpu::CommandEncoder) -> casteljau::Result<T>,
) -> Result<T> {
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let value = record(&mut encoder)?;
    gpu.queue().submit([encoder.finish()]);
    gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
    Ok(value)
}

/// Milliseconds in each compute stage, or nothing on an adapter without timestamp queries.
pub fn stage_times(
    gpu: &Tessellator,
    record: impl FnOnce(&mut wgpu::CommandEncoder) -> casteljau::Result<()>,
) -> Result<Vec<(String, f64)>> {
    if !gpu
        .device()
        .features()
        .contains(wgpu::Features::TIMESTAMP_QUERY)
    {
        return Ok(Vec::new());
    }
    let stages = gpu.time_stages(record)?.into_iter();
    Ok(stages
        .map(|stage| (format!("{} ms", stage.name), milliseconds(stage.duration)))
        .collect())
}
