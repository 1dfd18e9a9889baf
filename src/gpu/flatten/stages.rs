//! The entry points in `shaders/flatten/`.

use crate::gpu::plumbing::Binding::{Read, Uniform, Write};
use crate::gpu::plumbing::{Stage, wgsl};

const SHARED: &str = concat!(
    wgsl!("outcome.wgsl"),
    wgsl!("view.wgsl"),
    wgsl!("placement.wgsl"),
    wgsl!("flatten/shared.wgsl")
);
const WORK: &str = concat!(wgsl!("curve.wgsl"), wgsl!("flatten/work.wgsl"));
const SPANS: &str = wgsl!("flatten/spans.wgsl");
const ROUNDS: &str = wgsl!("flatten/rounds.wgsl");
const COUNTING: &str = concat!(wgsl!("flatten/paths.wgsl"), wgsl!("flatten/rounds.wgsl"));
const MARCH: &str = concat!(
    wgsl!("flatten/spans.wgsl"),
    wgsl!("flatten/frame.wgsl"),
    wgsl!("flatten/march.wgsl"),
    wgsl!("flatten/tally.wgsl")
);
const HULL: &str = wgsl!("flatten/hull.wgsl");
const OUTPUT: &str = concat!(
    wgsl!("row.wgsl"),
    wgsl!("de_casteljau.wgsl"),
    wgsl!("vertex.wgsl"),
    wgsl!("flatten/output.wgsl")
);

pub(super) const MARCH_POLYNOMIAL: Stage = Stage {
    label: "march polynomial",
    sources: &[
        SHARED,
        WORK,
        COUNTING,
        MARCH,
        wgsl!("flatten/certify_polynomial.wgsl"),
    ],
    entry_point: "main",
    bindings: &[
        Uniform, Read, Read, Read, Write, Write, Write, Write, Read, Uniform,
    ],
};
pub(super) const MARCH_RATIONAL: Stage = Stage {
    label: "march rational",
    sources: &[
        SHARED,
        WORK,
        COUNTING,
        MARCH,
        HULL,
        wgsl!("flatten/certify_rational.wgsl"),
    ],
    ..MARCH_POLYNOMIAL
};
pub(super) const MARCH_HIGH_DEGREE: Stage = Stage {
    label: "march high degree",
    sources: &[
        SHARED,
        WORK,
        COUNTING,
        MARCH,
        HULL,
        wgsl!("row.wgsl"),
        wgsl!("flatten/certify_high_degree.wgsl"),
    ],
    ..MARCH_POLYNOMIAL
};
pub(super) const EMIT: Stage = Stage {
    label: "emit",
    sources: &[SHARED, WORK, SPANS, OUTPUT, wgsl!("flatten/emit.wgsl")],
    entry_point: "main",
    bindings: &[Uniform, Read, Read, Read, Write, Write, Write, Write, Write],
};
pub(super) const EMIT_UNIFORM: Stage = Stage {
    label: "emit uniform",
    sources: &[SHARED, WORK, OUTPUT, wgsl!("flatten/uniform.wgsl")],
    ..EMIT
};
pub(super) const SETTLE: Stage = Stage {
    label: "settle the counts",
    sources: &[SHARED, WORK, COUNTING, wgsl!("flatten/settle.wgsl")],
    entry_point: "main",
    bindings: &[Uniform, Read, Read, Read, Write, Write, Write, Write, Read],
};
pub(super) const PLACE: Stage = Stage {
    label: "place vertices",
    sources: &[SHARED, wgsl!("vertex.wgsl"), wgsl!("flatten/place.wgsl")],
    entry_point: "main",
    bindings: &[Uniform, Read, Read, Write, Write],
};
pub(super) const NEXT_ROUND: Stage = Stage {
    label: "next round",
    sources: &[SHARED, ROUNDS, wgsl!("flatten/control.wgsl")],
    entry_point: "next_round",
    bindings: &[Uniform, Write, Write, Write],
};
pub(super) const JUDGE: Stage = Stage {
    label: "judge the room",
    entry_point: "judge",
    ..NEXT_ROUND
};
