//! Style sheets and the values of properties. cssparser and selectors do the parsing and matching.

pub(super) mod colors;
mod selector;
pub(super) mod shapes;
mod sheet;
pub(super) mod transforms;
pub(super) mod values;
mod variables;

pub(super) use sheet::{Declaration, Sheet, declarations};
pub(super) use variables::Variables;
