//! The host's copy of resident curves, which edits change and recordings send on.

mod calls;
mod edit;
pub(super) mod links;
mod placement;
mod points;
mod regroup;
mod rewrite;
mod run;
mod seating;
mod selection;
mod stretch;
mod survey;
mod tables;
mod update;

pub(super) use calls::path_calls;
#[cfg(test)]
pub(crate) use placement::{EVEN_STRETCH, Placement};
pub(crate) use placement::{LARGEST_NUMBER, is_even};
pub(super) use points::Points;
pub(crate) use regroup::Annex;
pub(crate) use run::{Kinds, Run};
pub(crate) use survey::Sums;
#[cfg(test)]
pub(crate) use tables::VACANT;
pub(crate) use tables::{Purpose, Store};
