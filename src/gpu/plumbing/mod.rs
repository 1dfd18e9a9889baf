//! What every compute stage needs: pipelines, buffers, parameters, a prefix sum, readback,
//! and buffers that grow.

mod context;
mod growth;
#[cfg(feature = "_inexact")]
pub(crate) mod inexact;
#[cfg(test)]
pub(crate) mod inspect;
mod outcome;
mod output;
mod pending;
mod readback;
mod report;
mod room;
mod scan;
mod slots;
mod stage;
mod timer;
mod timing;

pub(crate) use context::Context;
pub(crate) use growth::{Divided, splice};
pub(crate) use outcome::{Outcome, Recording};
pub(crate) use output::Output;
pub use pending::Pending;
pub(crate) use readback::{Readback, joined, joined_triangles};
pub use report::Report;
pub(crate) use room::{Allotment, Owner, Room};
pub(crate) use scan::Scan;
pub(crate) use stage::{Binding, Dispatch, Stage, wgsl};
pub use timing::StageTime;

/// Nothing behind these locks is left half changed by a panic.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
