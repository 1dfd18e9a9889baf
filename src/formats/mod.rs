//! File readers and writers.
//!
//! [`read`] takes JSON, `.bez`, `.bpt`, OBJ, STEP or SVG, however it was encoded, and gives a
//! [`Model`]. A model can be saved again as JSON or `.bez`. A [`Tessellation`] writes polylines and meshes
//! as JSON, CSV, OBJ, SVG, STL or glTF.

mod bez;
mod bpt;
mod compression;
mod curve;
mod fields;
mod foreign;
mod json;
mod limits;
mod model;
mod obj;
mod read;
mod rows;
mod save;
mod sew;
#[cfg(feature = "step")]
mod step;
#[cfg(feature = "svg")]
mod svg;
mod text;
mod write;

pub use bez::EndPoints;
pub use curve::{AnyChain, Curve};
pub use model::Model;
pub use read::{InputFormat, read, read_from};
pub use write::{OutputFormat, Tessellation};

use crate::Error;

/// A message names at most this many things.
const MOST_LISTED: usize = 32;

fn malformed(reason: impl Into<String>) -> Error {
    let reason = reason.into();
    Error::Malformed { reason }
}

fn listed(mut items: impl Iterator<Item = String>) -> String {
    let list = Vec::from_iter(items.by_ref().take(MOST_LISTED)).join(", ");
    list + items.next().map_or("", |_| " and more")
}

/// The first warnings, and how many more there are.
fn shortened(mut warnings: Vec<String>) -> Vec<String> {
    if warnings.len() > MOST_LISTED {
        let more = warnings.drain(MOST_LISTED..).count();
        warnings.push(format!("and {more} more warnings"));
    }
    warnings
}
