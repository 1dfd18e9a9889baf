//! The entry points in `shaders/stroke/`.

use crate::gpu::plumbing::Binding::{Read, Uniform, Write};
use crate::gpu::plumbing::{Binding, Dispatch, Stage, wgsl};

use super::layout::WORKGROUP_SIZE;

/// The files of a stage that looks at curves and styles, and then its own.
macro_rules! with_pen {
    ($($own:expr),* $(,)?) => {
        &[
            wgsl!("curve.wgsl"),
            wgsl!("vertex.wgsl"),
            wgsl!("stroke/wide.wgsl"),
            wgsl!("outcome.wgsl"),
            wgsl!("stroke/work.wgsl"),
            wgsl!("paths/tables.wgsl"),
            wgsl!("stroke/task.wgsl"),
            wgsl!("stroke/room.wgsl"),
            wgsl!("placement.wgsl"),
            wgsl!("paths/view.wgsl"),
            wgsl!("stroke/pen.wgsl"),
            wgsl!("stroke/noise.wgsl"),
            wgsl!("stroke/shape.wgsl"),
            $($own),*
        ]
    };
}

/// Those of a stage that judges pieces of curve.
macro_rules! with_pieces {
    ($($own:expr),* $(,)?) => {
        with_pen![
            wgsl!("stroke/rib.wgsl"),
            wgsl!("stroke/chord.wgsl"),
            wgsl!("stroke/model.wgsl"),
            wgsl!("stroke/sweep.wgsl"),
            $($own),*
        ]
    };
}

/// Those of a stage that counts or writes ribs of any kind.
macro_rules! with_ribs {
    ($($own:expr),* $(,)?) => {
        with_pieces![
            wgsl!("stroke/output.wgsl"),
            wgsl!("stroke/cap.wgsl"),
            wgsl!("stroke/fold.wgsl"),
            wgsl!("stroke/join.wgsl"),
            wgsl!("stroke/piece.wgsl"),
            wgsl!("stroke/strip.wgsl"),
            wgsl!("stroke/walk.wgsl"),
            $($own),*
        ]
    };
}

const DISPATCH: &str = wgsl!("stroke/dispatch.wgsl");
const INK: &str = concat!(
    wgsl!("stroke/mark.wgsl"),
    wgsl!("stroke/dash.wgsl"),
    wgsl!("stroke/ink.wgsl")
);
const MARK_ENDS: &str = concat!(wgsl!("stroke/mark.wgsl"), wgsl!("stroke/mark_ends.wgsl"));

/// The task, tables, work, view, descriptors, words, placements and styles; then the stage's input
/// and its output.
const PEN_BINDINGS: &[Binding] = &[
    Uniform, Read, Write, Uniform, Read, Read, Read, Read, Read, Write,
];

pub(super) const COUNT_BANDS: Stage = Stage {
    label: "count bands",
    sources: with_pieces![
        DISPATCH,
        wgsl!("stroke/band_record.wgsl"),
        wgsl!("stroke/band.wgsl")
    ],
    entry_point: "main",
    bindings: PEN_BINDINGS,
};

pub(super) const WRITE_BANDS: Stage = Stage {
    label: "write bands",
    sources: with_pen![
        wgsl!("stroke/output.wgsl"),
        wgsl!("stroke/band_record.wgsl"),
        wgsl!("stroke/write_bands.wgsl")
    ],
    ..COUNT_BANDS
};

pub(super) const DEFERRED: Stage = Stage {
    label: "stroke deferred vertices",
    sources: with_ribs![wgsl!("stroke/length.wgsl"), wgsl!("stroke/deferred.wgsl")],
    entry_point: "main",
    bindings: PEN_BINDINGS,
};

pub(super) const MEASURE: Stage = Stage {
    label: "measure chords",
    sources: with_pen![
        wgsl!("stroke/length.wgsl"),
        wgsl!("stroke/mark.wgsl"),
        wgsl!("stroke/measure.wgsl"),
    ],
    ..DEFERRED
};

pub(super) const COUNT_MARKS: Stage = Stage {
    label: "count marks",
    sources: with_pen![INK, wgsl!("stroke/cost.wgsl")],
    ..DEFERRED
};

pub(super) const CUT: Stage = Stage {
    label: "cut chords",
    sources: with_pen![INK, wgsl!("stroke/length.wgsl"), wgsl!("stroke/cut.wgsl")],
    ..DEFERRED
};

pub(super) const COUNT_PLAIN_MARKS: Stage = Stage {
    label: "count plain marks",
    sources: with_ribs![DISPATCH, MARK_ENDS, wgsl!("stroke/plain_marks.wgsl")],
    entry_point: "count",
    ..DEFERRED
};

pub(super) const WRITE_PLAIN_MARKS: Stage = Stage {
    label: "write plain marks",
    entry_point: "write",
    ..COUNT_PLAIN_MARKS
};

pub(super) const MARKS: Stage = Stage {
    label: "stroke marks",
    sources: with_ribs![MARK_ENDS, wgsl!("stroke/marks.wgsl")],
    ..DEFERRED
};

pub(super) const REDUCE: Stage = Stage {
    label: "reduce stroke sums",
    sources: &[
        wgsl!("stroke/wide.wgsl"),
        wgsl!("outcome.wgsl"),
        wgsl!("stroke/work.wgsl"),
        wgsl!("stroke/segmented_scan.wgsl"),
    ],
    entry_point: "reduce",
    bindings: &[Uniform, Write],
};

pub(super) const DISTRIBUTE: Stage = Stage {
    label: "distribute stroke sums",
    entry_point: "distribute",
    ..REDUCE
};

pub(super) const SWEEP: Stage = Stage {
    label: "sweep stroke sums",
    entry_point: "sweep",
    ..REDUCE
};

pub(super) const TALLY_MARKS: Stage = Stage {
    label: "tally stroke marks",
    sources: &[
        wgsl!("stroke/wide.wgsl"),
        wgsl!("outcome.wgsl"),
        wgsl!("stroke/work.wgsl"),
        wgsl!("stroke/task.wgsl"),
        wgsl!("stroke/room.wgsl"),
        wgsl!("paths/tables.wgsl"),
        DISPATCH,
        wgsl!("stroke/tally.wgsl"),
    ],
    entry_point: "tally_marks",
    bindings: &[Uniform, Read, Write, Write],
};

pub(super) const TALLY_VERTICES: Stage = Stage {
    label: "tally stroke vertices",
    entry_point: "tally_vertices",
    ..TALLY_MARKS
};

pub(super) const WRITE_DRAWS: Stage = Stage {
    label: "write stroke draws",
    sources: &[
        wgsl!("stroke/wide.wgsl"),
        wgsl!("outcome.wgsl"),
        wgsl!("stroke/work.wgsl"),
        wgsl!("stroke/task.wgsl"),
        wgsl!("stroke/room.wgsl"),
        wgsl!("paths/tables.wgsl"),
        wgsl!("stroke/draws.wgsl"),
    ],
    entry_point: "write_draws",
    bindings: &[Uniform, Read, Write, Write, Write],
};

pub(super) const COUNT_DRAWN: Stage = Stage {
    label: "count curves with length",
    sources: &[
        wgsl!("curve.wgsl"),
        wgsl!("paths/tables.wgsl"),
        wgsl!("stroke/noise.wgsl"),
        wgsl!("stroke/relink.wgsl"),
    ],
    entry_point: "count",
    bindings: &[Uniform, Read, Read, Write, Write],
};

pub(super) const RELINK: Stage = Stage {
    label: "relink curves",
    entry_point: "relink",
    ..COUNT_DRAWN
};

/// Enough workgroups for this many invocations. No buffer has room for more than fit one dispatch.
pub(super) fn invocations(count: u32) -> Dispatch<'static> {
    Dispatch::Groups(count.div_ceil(WORKGROUP_SIZE))
}
