//! The entry points in `shaders/surface/`.

use crate::gpu::plumbing::Binding::{Read, Uniform, Write};
use crate::gpu::plumbing::{Stage, wgsl};

const SHARED: &str = concat!(wgsl!("mesh/common.wgsl"), wgsl!("surface/shared.wgsl"));
const STATUS: &str = concat!(wgsl!("outcome.wgsl"), wgsl!("mesh/status.wgsl"));
const ARGUMENTS: &str = wgsl!("surface/arguments.wgsl");
const PLAN: &str = concat!(
    wgsl!("surface/instance.wgsl"),
    wgsl!("surface/net.wgsl"),
    wgsl!("surface/plan.wgsl")
);
const CELLS: &str = concat!(
    wgsl!("surface/table.wgsl"),
    wgsl!("surface/cell.wgsl"),
    wgsl!("surface/axis.wgsl")
);
const UP_TO_CUBIC: &str = wgsl!("surface/model_cubic.wgsl");
const ANY_DEGREE: &str = wgsl!("surface/model_high.wgsl");
const CUT_EDGES: &str = wgsl!("surface/edges.wgsl");
const CUT_GRID: &str = concat!(
    wgsl!("surface/budget.wgsl"),
    wgsl!("surface/strips.wgsl"),
    wgsl!("surface/grid.wgsl")
);
const OUTPUT: &str = concat!(
    wgsl!("mesh/vertex.wgsl"),
    wgsl!("surface/lines.wgsl"),
    wgsl!("surface/output.wgsl")
);
const TRIANGLES: &str = wgsl!("surface/triangles.wgsl");
const EVALUATE: &str = concat!(wgsl!("mesh/horner.wgsl"), wgsl!("surface/evaluate.wgsl"));

pub(super) const EDGES: Stage = Stage {
    label: "surface edges",
    sources: &[SHARED, PLAN, CELLS, UP_TO_CUBIC, CUT_EDGES],
    entry_point: "main",
    bindings: &[
        Uniform, Read, Read, Write, Write, Write, Write, Write, Write,
    ],
};
pub(super) const HIGH_EDGES: Stage = Stage {
    label: "surface edges of high degree",
    sources: &[SHARED, PLAN, CELLS, ANY_DEGREE, CUT_EDGES],
    ..EDGES
};
pub(super) const CLASSIFY: Stage = Stage {
    label: "surface classify",
    sources: &[SHARED, PLAN, ARGUMENTS, wgsl!("surface/classify.wgsl")],
    ..EDGES
};
pub(super) const GRID: Stage = Stage {
    label: "surface grid",
    sources: &[SHARED, PLAN, CELLS, UP_TO_CUBIC, CUT_GRID],
    ..EDGES
};
pub(super) const HIGH_GRID: Stage = Stage {
    label: "surface grid of high degree",
    sources: &[SHARED, PLAN, CELLS, ANY_DEGREE, CUT_GRID],
    ..EDGES
};
pub(super) const PLAN_UNIFORM: Stage = Stage {
    label: "surface plan uniform",
    sources: &[SHARED, PLAN, wgsl!("surface/uniform.wgsl")],
    ..EDGES
};
pub(super) const COUNT: Stage = Stage {
    label: "surface count",
    sources: &[
        SHARED,
        PLAN,
        STATUS,
        wgsl!("mesh/levels.wgsl"),
        wgsl!("surface/thin.wgsl"),
        wgsl!("surface/count.wgsl"),
    ],
    entry_point: "count",
    ..EDGES
};
pub(super) const TALLY: Stage = Stage {
    label: "surface tally",
    entry_point: "tally",
    ..COUNT
};
pub(super) const TRY_LEVELS: Stage = Stage {
    label: "surface try levels",
    entry_point: "try_levels",
    ..COUNT
};
pub(super) const WRITE_ARGUMENTS: Stage = Stage {
    label: "surface write arguments",
    sources: &[SHARED, STATUS, ARGUMENTS, wgsl!("surface/control.wgsl")],
    ..EDGES
};
pub(super) const BOUNDARY: Stage = Stage {
    label: "surface boundary",
    sources: &[
        SHARED,
        PLAN,
        OUTPUT,
        TRIANGLES,
        EVALUATE,
        wgsl!("surface/boundary.wgsl"),
    ],
    ..EDGES
};
pub(super) const INNER: Stage = Stage {
    label: "surface inside",
    sources: &[
        SHARED,
        PLAN,
        OUTPUT,
        TRIANGLES,
        wgsl!("surface/inner_cubic.wgsl"),
    ],
    ..EDGES
};
pub(super) const HIGH_INNER: Stage = Stage {
    label: "surface inside of high degree",
    sources: &[
        SHARED,
        PLAN,
        OUTPUT,
        EVALUATE,
        wgsl!("surface/inner_high.wgsl"),
    ],
    ..EDGES
};
