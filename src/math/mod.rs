//! The linear algebra that every other layer shares, in `f64`.

mod array;
mod blend;
mod plane;
mod singular;
mod vector;

pub(crate) use array::{
    binade, cross, distance, distance_to_segment, dot, in_frame, largest, safe_length, unit, wedge,
};
pub(crate) use blend::Blend;
pub(crate) use plane::Plane;
pub(crate) use singular::stretches;
pub(crate) use vector::Vector;
