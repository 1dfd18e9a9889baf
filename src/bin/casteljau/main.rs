//! The `casteljau` program.

mod adapters;
mod args;
mod convert;
mod files;
mod inspect;
mod intersect;
mod render;
mod shapes;
mod surfaces;
mod tessellate;
mod verify;

use std::io::ErrorKind;
use std::process::ExitCode;

use casteljau::{Error, Result};
use clap::Parser;

/// Tessellates, draws and measures Bézier curves, surfaces and solids.
///
/// INPUT is a JSON, .bez, .bpt, OBJ, STEP, SVG or SVGZ file, or - for standard input.
#[derive(Parser)]
#[command(name = "casteljau", version)]
enum Command {
    /// Turn curves into polylines and surfaces and solids into triangles, within a tolerance
    Tessellate(tessellate::Args),
    /// Draw a file as a PNG picture
    Render(Box<render::Args>),
    /// Print each curve's degree, length and bounds, and points on it, and each solid's faces and gap
    Inspect(inspect::Args),
    /// Print where plane curves cross, touch or overlap
    Intersect(intersect::Args),
    /// Save the exact curves and patches of a file as JSON or .bez
    Convert(convert::Args),
    /// List the graphics adapters that can run the shaders, best first
    Adapters(adapters::Args),
}

fn main() -> ExitCode {
    let done = |outcome: Result<()>| outcome.map(|()| ExitCode::SUCCESS);
    let outcome = match Command::parse() {
        Command::Tessellate(args) => done(tessellate::run(&args)),
        Command::Render(args) => done(render::run(&args)),
        Command::Inspect(args) => done(inspect::run(&args)),
        Command::Intersect(args) => done(intersect::run(&args)),
        Command::Convert(args) => done(convert::run(&args)),
        Command::Adapters(args) => adapters::run(&args),
    };
    match outcome {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            files::report("error", error);
            ExitCode::FAILURE
        }
    }
}

/// A reader such as `head` has all that it wants, which is no failure.
fn is_closed_pipe(error: &Error) -> bool {
    matches!(error.kind(), Error::Io(error) if error.kind() == ErrorKind::BrokenPipe)
}
