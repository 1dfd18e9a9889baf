//! Host side of `shaders/flatten/`: curves to polylines.

mod curves;
mod edit;
mod input;
mod layout;
mod part;
mod readback;
mod record;
mod rounds;
mod sizing;
mod stages;
#[cfg(test)]
mod tests;
mod update;

pub use curves::Curves;
pub(crate) use input::Input;
pub(crate) use layout::Status;
pub use part::CurvesPart;
pub use update::ControlPoints;
