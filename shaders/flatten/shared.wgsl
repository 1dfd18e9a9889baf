// What all flattening stages share.

struct Params {
    view: View,
    // The part's curves, counted within the bound buffers.
    first_curve: u32,
    curve_count: u32,
    // The batch's indices of the first bound curve and path.
    curve_base: u32,
    path_base: u32,
    vertex_capacity: u32,
    span_capacity: u32,
    // How many pieces one invocation may try, given the highest degree.
    trial_budget: u32,
    uniform_steps: u32,
    line_list: u32,
    // How many of the bound curves have a range: all or none.
    range_count: u32,
    perspective: u32,
    // Whether vertices are moved by their placements.
    moves: u32,
    // What the equal steps that were asked for would take.
    uniform_vertices: u32,
    // How many segments every curve of the batch has room for.
    last_resort_steps: u32,
    // The `CERTIFICATE` of the first march in each round.
    first_certificate: u32,
    // Whether a fault names the path, since the slots are those of a selection.
    names_paths: u32,
    // How many rounds follow the first.
    levels: u32,
}

// What a round of marching does.
struct Plan {
    // The factor on the tolerance, or zero while there has been room.
    coarseness: f32,
    // The depth that it cuts, with 0 for whole curves, and its spans.
    level: u32,
    first_span: u32,
    span_end: u32,
}

struct Round {
    plan: Plan,
    // Whether a dispatch of its own chose the coarseness ahead of the round.
    is_judged: u32,
    // Since marching last began: the slots with nothing to draw, the points that divide curves,
    // and a guess at the most segments in one curve.
    hidden: atomic<u32>,
    cuts: atomic<u32>,
    longest: atomic<u32>,
    // The spans that this round asked for, and a guess at their segments.
    spans: atomic<u32>,
    awaited: atomic<u32>,
}

struct Status {
    // Its records are spans, and its shortfall is in tolerances.
    outcome: Outcome,
    vertices_drawn: atomic<u32>,
    spans_drawn: u32,
    // Not zero if some chord of a coarser frame is not certified.
    unbounded: atomic<u32>,
    // The last round that was judged ahead.
    judged: u32,
    // The first, one for each level of spans, and the settling.
    rounds: array<Round, SPAN_LEVELS + 2u>,
}

struct Arguments {
    draw: array<atomic<u32>, 4>,
    // For the next round, and after the last for emitting.
    work: vec3u,
    padding: u32,
    vertices: array<atomic<u32>, 4>,
}

const WORKGROUP_SIZE = 64u;
// One dimension of a dispatch holds no more.
const MAX_GROUPS = 65535u;

const SPAN_LEVELS = 5u;
// The most that a curve has with no span.
const CURVE_SEGMENTS = 11u;
// At this coarseness, curves take equal steps that are sure to fit.
const LAST_RESORT = 0x1p60f;

@group(0) @binding(0) var<uniform> params: Params;

fn vertices_per_segment() -> u32 {
    return 1u + params.line_list;
}

fn vertices_of(curves: u32, segments: u32) -> u32 {
    return segments * vertices_per_segment() + curves * (1u - params.line_list);
}

// The columns and rows of workgroups for this many invocations. Neither falls as they grow.
fn grid_for(invocations: u32) -> vec3u {
    let groups = (invocations + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    return vec3(min(groups, MAX_GROUPS), (groups + MAX_GROUPS - 1u) / MAX_GROUPS, 1u);
}

fn place_in_grid(id: vec3u) -> u32 {
    return id.y * MAX_GROUPS * WORKGROUP_SIZE + id.x;
}
