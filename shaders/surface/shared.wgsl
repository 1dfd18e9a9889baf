// What every surface stage knows. The method is set out in docs/surfaces.md.

// A thread writes this many inner vertices of one column, and the quads beside them.
const STACK = 8u;

// Parameters are whole numbers of ticks, so that every stage agrees on their order, and both `t`
// and `1 - t` are exact in f32.
const ONE = 16777216u;
const MAX_STEPS = 65535u;

// The share of the tolerance that an edge may use. The rest is for the triangles along it.
const EDGE_SHARE = 0.5f;
// The share that edges and rounding must leave for those triangles.
const SPARE_SHARE = 0.16f;
// A straight edge is within this share of the tolerance of its chord.
const STRAIGHT_SHARE = 0.25f;
// The share of the tolerance that plans aim at, for the rounding of the bounds themselves.
const SAFETY = 0.99f;

// Lengths are packed ones times `unit`.
struct Params {
    gauge: Gauge,
    // The least tolerance of any visible point.
    nearest: f32,
    // What moving the origin adds to the rounding of a vertex.
    rebasing: f32,
    // The largest rounding of any patch.
    coarsest: f32,
    // A power of two near the largest coordinate, and its inverse.
    size: f32,
    unit: f32,
    // The part's first patch in the descriptor buffer, and the number of the first control point bound.
    first_descriptor: u32,
    first_control: u32,
    patch_count: u32,
    // There is room for twice as many triangles.
    vertex_capacity: u32,
    uniform_steps: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// Counts for each patch, and after the scan, offsets.
@group(0) @binding(4) var<storage, read_write> first_vertices: array<u32>;
@group(0) @binding(5) var<storage, read_write> first_triangles: array<u32>;
// The same for the threads that write each patch's boundary, and after all those, its inside.
@group(0) @binding(6) var<storage, read_write> first_threads: array<u32>;

fn parameter(ticks: u32) -> f32 {
    return f32(ticks) * (1.0 / f32(ONE));
}

// How far an edge may stray. The host's `Gauge::edge_allowance` explains it.
fn edge_allowance(tolerance: f32) -> f32 {
    let rounding = min(params.coarsest, tolerance * (1.0 / LEAST_ROUNDINGS));
    return min(EDGE_SHARE * tolerance, (SAFETY - SPARE_SHARE) * tolerance - rounding);
}

// What the edges and rounding leave of a tolerance, if it is usable at all.
fn room(tolerance: f32, rounding: f32) -> f32 {
    let usable = tolerance >= LEAST_ROUNDINGS * rounding;
    return select(-1.0, SAFETY * tolerance - edge_allowance(tolerance) - rounding, usable);
}
