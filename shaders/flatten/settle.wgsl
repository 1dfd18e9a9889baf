// Ends the counting, and sizes the draw. Curves take equal steps if the caller asked for those, or if
// the rounds have found no tolerance that fits.

@group(0) @binding(5) var<storage, read_write> arguments: Arguments;

// Each takes every so many curves, so that a frame with nothing to change costs little.
const SETTLING_INVOCATIONS = 16384u;

// The host reads it as an f32, which WGSL need not have.
const INFINITY_BITS = 0x7f800000u;

// Records as many equal steps as every curve has room for, and gives their number.
fn cut_blindly(own_curve: u32) -> u32 {
    let index = params.first_curve + own_curve;
    let curve = load_canonical_curve(index);
    let range = parameter_range(index, curve);
    let ticks = u32((range.y - range.x) * TICKS);
    let segments = clamp(min(params.last_resort_steps, ticks), 1u, select(CURVE_SEGMENTS, 1u, curve.degree <= 1u));
    let code = encode_step(f32(ticks / segments) * (1.0 / TICKS));
    let record = curve_record(own_curve);
    cuts[record] = (segments - 1u) | FINISHED;
    for (var word = 1u; word < CURVE_RECORD_WORDS; word++) {
        cuts[record + word] = code | (code << 16u);
    }
    return segments;
}

fn finish(found: Found, plan: Plan) {
    begin_round(params.levels + 1u, found, plan);
    let is_unbounded = plan.coarseness == LAST_RESORT || atomicLoad(&status.unbounded) != 0u;
    // The margin is for the rounding of its inverse.
    let bound = select(bitcast<u32>(1.001 * plan.coarseness), INFINITY_BITS, is_unbounded);
    atomicStore(&status.outcome.coarseness, select(bound, 0u, plan.coarseness == 0.0));
    status.spans_drawn = plan.span_end;
    arguments.work = grid_for(params.curve_count * (params.uniform_steps + 1u) + plan.span_end);
    atomicStore(&arguments.draw[1], 1u);
    atomicStore(&arguments.vertices[2], 1u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let round = params.levels + 1u;
    let found = found_before(round);
    let plan = plan_of(round, found);
    let is_even = plan.coarseness == LAST_RESORT || params.uniform_steps > 0u;
    var drawn = 0u;
    if id.x == 0u {
        finish(found, plan);
        drawn = select(vertices_with(found, found.cuts), 0u, is_even);
    }
    for (var curve = id.x; is_even && curve < params.curve_count; curve += SETTLING_INVOCATIONS) {
        var count = 0u;
        if !is_hidden(params.first_curve + curve) {
            var segments = params.uniform_steps;
            if plan.coarseness == LAST_RESORT {
                segments = cut_blindly(curve);
            }
            count = vertices_of(1u, segments);
        }
        atomicStore(&vertex_counts[curve], count);
        drawn += count;
    }
    if drawn > 0u {
        // Whichever comes last has the total.
        drawn += atomicAdd(&status.vertices_drawn, drawn);
        atomicMax(&arguments.draw[0], drawn);
        atomicMax(&arguments.vertices[0], grid_for(drawn).x);
        atomicMax(&arguments.vertices[1], grid_for(drawn).y);
    }
}
