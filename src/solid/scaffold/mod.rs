//! The coarse mesh of a solid that is planned once, and that every back end refines.
//!
//! `docs/solids.md` sets out the method.

mod arcs;
mod course;
mod domain;
mod grid;
mod layout;
mod measure;
mod mend;
mod orient;
mod parts;
mod plan;
mod planner;
mod trace;
mod turning;

pub(crate) use parts::{FaceMesh, Facet, Rail, Scaffold};
