//! The `f64` parts of tessellation that more than one back end needs.

pub(crate) mod certificate;
pub(crate) mod crop;
pub(crate) mod flat;
pub(crate) mod levels;
pub(crate) mod solid;
pub(crate) mod stroke;
pub(crate) mod surface;
