//! Host side of `shaders/scan.wgsl`.

use wgpu::{BindGroup, Buffer, BufferUsages, ComputePass};

use super::{Binding, Context, Dispatch, Stage, wgsl};
use crate::Result;

const BLOCK: u32 = 1024;

/// One workgroup takes this many blocks in less time than two more dispatches would.
const MOST_SWEPT: u32 = 8;

const REDUCE: Stage = Stage {
    label: "scan reduce",
    sources: &[wgsl!("scan.wgsl")],
    entry_point: "reduce",
    bindings: &[Binding::Write, Binding::Write],
};
const DISTRIBUTE: Stage = Stage {
    label: "scan distribute",
    entry_point: "distribute",
    ..REDUCE
};
const SWEEP: Stage = Stage {
    label: "scan sweep",
    entry_point: "sweep",
    ..REDUCE
};

/// A buffer of `u32` counts, and the means to turn them into offsets in place.
///
/// After the scan, entry `i` is the sum of the entries before it, or `u32::MAX` if that overflows.
/// Entry `len` is the total. Entries from `len` on need not be cleared between frames.
#[derive(Debug)]
pub(crate) struct Scan {
    values: Buffer,
    /// The blocks in each level and its buffers, finest first.
    levels: Vec<(u32, BindGroup)>,
}

impl Scan {
    pub fn new(context: &Context, label: &str, len: u32) -> Result<Self> {
        let storage = |blocks: u32| {
            context.storage(
                label,
                u64::from(blocks) * u64::from(BLOCK) * 4,
                BufferUsages::empty(),
            )
        };
        let mut blocks = len / BLOCK + 1;
        let values = storage(blocks)?;
        let mut finer = values.clone();
        let mut levels = Vec::new();
        loop {
            // The top level's sum is never written, and stays zero.
            let sums = storage(blocks.div_ceil(BLOCK))?;
            levels.push((blocks, context.bind(&REDUCE, &[&finer, &sums])?));
            if blocks == 1 {
                return Ok(Self { values, levels });
            }
            (blocks, finer) = (blocks.div_ceil(BLOCK), sums);
        }
    }

    pub fn buffer(&self) -> &Buffer {
        &self.values
    }

    pub fn record(&self, context: &Context, pass: &mut ComputePass<'_>) -> Result<()> {
        for stage in [&REDUCE, &DISTRIBUTE] {
            context.foresee(stage)?;
        }
        if self.levels[0].0 <= MOST_SWEPT {
            return self.sweep(context, pass);
        }
        for (blocks, buffers) in self.levels.iter().filter(|(blocks, _)| *blocks > 1) {
            context.run(pass, &REDUCE, &[], buffers, Dispatch::Groups(*blocks))?;
        }
        for (blocks, buffers) in self.levels.iter().rev() {
            context.run(pass, &DISTRIBUTE, &[], buffers, Dispatch::Groups(*blocks))?;
        }
        Ok(())
    }

    /// The same in one dispatch of one workgroup, for up to about a million counts. It suits counts
    /// that each took far longer to find than to add.
    pub fn sweep(&self, context: &Context, pass: &mut ComputePass<'_>) -> Result<()> {
        context.run(pass, &SWEEP, &[], &self.levels[0].1, Dispatch::Groups(1))
    }
}

#[cfg(test)]
mod tests {
    use super::super::inspect::{self, Shader};
    use super::*;

    #[test]
    fn shaders_are_portable_and_agree_with_the_host() {
        Shader::check(&REDUCE);
        Shader::check(&SWEEP);
        assert_eq!(
            Shader::check(&DISTRIBUTE).constant("SCAN_BLOCK"),
            f64::from(BLOCK)
        );
    }

    fn scanned(counts: &[u32], sweeps: bool) -> Result<Vec<u32>> {
        let context = inspect::tessellator().context();
        let scan = Scan::new(context, "test", counts.len() as u32)?;
        context.write(scan.buffer(), 0, counts)?;
        let pending = context.submit(|encoder| {
            let record = if sweeps { Scan::sweep } else { Scan::record };
            record(&scan, context, &mut context.pass(encoder, "test"))?;
            let bytes = 4 * (counts.len() as u64 + 1);
            context.read(encoder, &[(scan.buffer(), bytes)], |bytes| {
                Ok(bytemuck::pod_collect_to_vec(bytes[0]))
            })
        });
        pending?.wait()
    }

    #[test]
    fn sums_are_exact_around_every_boundary_and_saturate() -> Result<()> {
        let mut random = fastrand::Rng::with_seed(1);
        for boundary in [1, 16, 128, 1024, 2048, 8192, 1024 * 1024] {
            for (len, largest) in [
                (boundary - 1, 99),
                (boundary, 99),
                (boundary + 1, u32::MAX / 99),
            ] {
                let counts: Vec<u32> = (0..len).map(|_| random.u32(..largest)).collect();
                let mut expected = vec![0u32];
                for (index, count) in counts.iter().enumerate() {
                    expected.push(expected[index].saturating_add(*count));
                }
                for sweeps in [false, true] {
                    assert!(scanned(&counts, sweeps)? == expected, "{len} counts");
                }
            }
        }
        Ok(())
    }
}
