//! The entry points in `shaders/solid/`.

use crate::gpu::plumbing::Binding::{Read, Uniform, Write};
use crate::gpu::plumbing::{Stage, wgsl};

const INPUT: &str = concat!(
    wgsl!("mesh/common.wgsl"),
    wgsl!("solid/input.wgsl"),
    wgsl!("solid/filling.wgsl")
);
const STATUS: &str = concat!(wgsl!("outcome.wgsl"), wgsl!("mesh/status.wgsl"));
const LEVELS: &str = wgsl!("mesh/levels.wgsl");

pub(super) const CUT_SIDES: Stage = Stage {
    label: "solid cut sides",
    sources: &[INPUT, STATUS, LEVELS, wgsl!("solid/cut.wgsl")],
    entry_point: "cut_sides",
    bindings: &[Uniform, Read, Read, Read, Write, Write, Write, Write, Write],
};
pub(super) const CUT_FACETS: Stage = Stage {
    label: "solid cut facets",
    entry_point: "cut_facets",
    ..CUT_SIDES
};
pub(super) const TRY_LEVELS: Stage = Stage {
    label: "solid try levels",
    sources: &[INPUT, STATUS, LEVELS, wgsl!("solid/count.wgsl")],
    entry_point: "try_levels",
    ..CUT_SIDES
};
pub(super) const COUNT_VERTICES: Stage = Stage {
    label: "solid count vertices",
    entry_point: "count_vertices",
    ..TRY_LEVELS
};
pub(super) const COUNT_TRIANGLES: Stage = Stage {
    label: "solid count triangles",
    entry_point: "count_triangles",
    ..TRY_LEVELS
};
pub(super) const WRITE_ARGUMENTS: Stage = Stage {
    label: "solid write arguments",
    sources: &[INPUT, STATUS, wgsl!("solid/control.wgsl")],
    entry_point: "main",
    ..CUT_SIDES
};
pub(super) const VERTICES: Stage = Stage {
    label: "solid vertices",
    sources: &[
        INPUT,
        wgsl!("mesh/vertex.wgsl"),
        wgsl!("mesh/horner.wgsl"),
        wgsl!("solid/vertices.wgsl"),
    ],
    ..WRITE_ARGUMENTS
};
pub(super) const TRIANGLES: Stage = Stage {
    label: "solid triangles",
    sources: &[INPUT, wgsl!("solid/triangles.wgsl")],
    ..WRITE_ARGUMENTS
};
