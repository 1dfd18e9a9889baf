//! `casteljau adapters`

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use casteljau::Result;
use casteljau::gpu::{self, Tessellator};
use casteljau::wgpu::{Adapter, DeviceType};

use crate::{files, verify};

#[derive(clap::Args)]
pub struct Args {
    /// Run each stage on each adapter, and print its worst error in tolerances
    #[arg(long)]
    verify: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let adapters = gpu::adapters();
    if adapters.is_empty() {
        // Its error says what was looked for, and what to install.
        Tessellator::headless()?;
    }
    let mut failures = 0;
    let written = files::write(Path::new(files::STANDARD), |out| {
        for adapter in &adapters {
            writeln!(out, "{}", description(adapter))?;
            if args.verify {
                check(adapter, out, &mut failures)?;
            }
        }
        Ok(())
    });
    if failures > 0 {
        files::report("error", format!("{failures} of the checks failed"));
        return Ok(ExitCode::FAILURE);
    }
    written.map(|()| ExitCode::SUCCESS)
}

fn description(adapter: &Adapter) -> String {
    let info = adapter.get_info();
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "discrete",
        DeviceType::IntegratedGpu => "integrated",
        DeviceType::VirtualGpu => "virtual",
        DeviceType::Cpu => "software",
        DeviceType::Other => "other",
    };
    let driver = format!("{} {}", info.driver, info.driver_info);
    format!("{}\t{}\t{kind}\t{}", info.name, info.backend, driver.trim())
}

fn check(adapter: &Adapter, out: &mut dyn Write, failures: &mut u32) -> Result<()> {
    // If a driver crashes, the lines so far tell where.
    out.flush()?;
    let mut print = |name: &str, outcome| -> Result<()> {
        let (passed, columns) = verify::verdict(&outcome);
        *failures += u32::from(!passed);
        writeln!(out, "\t{name}\t{columns}")?;
        Ok(out.flush()?)
    };
    match Tessellator::on_adapter(adapter) {
        Ok(device) => (verify::CHECKS.iter()).try_for_each(|(name, run)| print(name, run(&device))),
        Err(error) => print("device", Err(error)),
    }
}
