//! The compute stages that refine the scaffolds of solids. `docs/solids.md` sets out the method.

mod layout;
mod part;
mod sizing;
mod solids;
mod stages;
mod store;
#[cfg(test)]
mod tests;

pub use part::SolidsPart;
pub use solids::Solids;
