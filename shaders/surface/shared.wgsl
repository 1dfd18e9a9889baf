// What every surface stage knows. The method is set out in docs/surfaces.md.

const WORKGROUP_SIZE = 64u;

// A thread writes this many inner vertices of one column, and the quads beside them.
const STACK = 8u;

// Parameters are whole numbers of ticks, so that every stage agrees on their order, and both `t`
// and `1 - t` are exact in f32.
const ONE = 16777216u;
const MAX_STEPS = 65535u;

// The levels of thinning for a frame that is short of room. Level 0 is the plan itself.
const LEVELS = 64u;

// The share of the tolerance that an edge may use. The rest is for the triangles along it.
const EDGE_SHARE = 0.5f;
// The share that edges and rounding must leave for those triangles.
const SPARE_SHARE = 0.16f;
// A straight edge is within this share of the tolerance of its chord.
const STRAIGHT_SHARE = 0.25f;
// The smallest usable tolerance, in rounding errors of a vertex.
const LEAST_ROUNDINGS = 2.0f;
// The share of the tolerance that plans aim at, for the rounding of the bounds themselves.
const SAFETY = 0.99f;

const TINY = 1e-30f;
const HUGE = 1e30f;

// Lengths are packed ones times `unit`. A plane is an affine function: `dot(xyz, point) + w`.
struct Params {
    // The tolerance at a visible point.
    field: vec4f,
    // The distance outside each face of the view, or zero everywhere.
    walls: array<vec4f, 6>,
    eye: vec3f,
    // A visible point's tolerance is at least this times its distance from the eye.
    eye_gain: f32,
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

fn ceiling(dividend: u32, divisor: u32) -> u32 {
    return (dividend + divisor - 1u) / divisor;
}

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

fn largest(v: vec3f) -> f32 {
    return max(abs(v.x), max(abs(v.y), abs(v.z)));
}

// The same direction at length 1, or zero if there is no direction.
fn direction(v: vec3f) -> vec3f {
    let scaled = v / max(largest(v), TINY);
    return select(vec3(0.0), scaled / max(length(scaled), 1.0), largest(v) > TINY);
}
