// Finds the finest level of thinning at which every part fits, and numbers the output at that level.

// The f32 bits of infinity.
const UNBOUNDED = 0x7f800000u;

// The threads that share the levels of one patch.
const LEVEL_THREADS = 8u;

struct Steps {
    sides: vec4u,
    // Zero unless there is a grid.
    grid: vec2u,
}

fn planned_steps(index: u32) -> Steps {
    let steps = &plans[index].steps;
    let grid = select(vec2(0u), vec2(steps[GRID_LINE], steps[GRID_LINE + 1u]), plans[index].interior == GRID);
    return Steps(vec4(steps[0], steps[1], steps[2], steps[3]), grid);
}

fn longest(steps: Steps) -> u32 {
    let most = max(max(steps.sides.xy, steps.sides.zw), steps.grid);
    return max(most.x, most.y);
}

// A pole has a vertex for each triangle that meets it, each with its own normal. The apex of a
// triangular patch has only one normal.
fn side_vertices(index: u32, steps: Steps) -> vec4u {
    let plan = &plans[index];
    let is_pole = (vec4(plan.flags[0], plan.flags[1], plan.flags[2], plan.flags[3]) & vec4(POLE)) != vec4(0u);
    let at_pole = select(steps.sides.zwxy, max(steps.grid.xyxy, vec4(4u)) - 2u, plan.interior == GRID) - 1u;
    let counts = select(steps.sides, at_pole, is_pole) * vec4(1u, 1u, u32(!is_triangle(patch_net(index))), 1u);
    return counts * u32(plan.interior != EMPTY);
}

// Far past any capacity, a count need not be exact, but it must not wrap.
fn vertex_count(index: u32, steps: Steps) -> u32 {
    let inner = max(steps.grid, vec2(1u)) - 1u;
    let count = dot(side_vertices(index, steps), vec4(1u)) + min(inner.x * inner.y, 1u << 30u);
    return select(count, ~0u, longest(steps) > MAX_STEPS);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= params.patch_count {
        return;
    }
    let steps = planned_steps(index);
    ask_for(0u, vertex_count(index, steps));
    if longest(steps) > MAX_STEPS {
        atomicMax(&status.outcome.too_many_steps, ~instance_of(index).label);
    }
    if plans[index].shortfall > 1.0 {
        atomicMax(&status.outcome.shortfall, bitcast<u32>(plans[index].shortfall));
        atomicMax(&status.outcome.too_fine, ~instance_of(index).label);
    }
}

// Thinning adds no vertex, so a part that fits as planned fits at every level. The host leaves
// room for the last.
@compute @workgroup_size(WORKGROUP_SIZE)
fn try_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x / LEVEL_THREADS;
    if index >= params.patch_count || vertices_needed() <= params.vertex_capacity {
        return;
    }
    let planned = planned_steps(index);
    let lines = select(0u, line_count(index), longest(planned) > 2u);
    for (var level = 1u + thread.x % LEVEL_THREADS; level < LEVELS - 1u; level += LEVEL_THREADS) {
        var steps = planned;
        for (var line = 0u; line < lines; line++) {
            let kept = thin(index, line, rule_of(level), false).steps;
            steps.sides = select(steps.sides, vec4(kept), vec4(line) == vec4(0u, 1u, 2u, 3u));
            steps.grid = select(steps.grid, vec2(kept), vec2(line) == GRID_LINE + vec2(0u, 1u));
        }
        ask_for(level, vertex_count(index, steps));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= params.patch_count {
        return;
    }
    let level = fitting_level();
    let interior = plans[index].interior;
    if level > 0u && interior != EMPTY {
        let bound = thin_patch(index, rule_of(level));
        let is_bounded = bound < HUGE && params.uniform_steps == 0u;
        atomicMax(&status.outcome.coarseness, select(UNBOUNDED, bitcast<u32>(bound), is_bounded));
    }

    let steps = planned_steps(index);
    let quads = max(steps.grid, vec2(2u)) - 2u;
    let inner = max(steps.grid, vec2(1u)) - 1u;
    let on_sides = side_vertices(index, steps);
    var vertices = 0u;
    var triangles = 0u;
    for (var side = 0u; side < 4u && interior != EMPTY; side++) {
        plans[index].vertex_starts[side] = vertices;
        vertices += on_sides[side];

        let is_stitched = interior == GRID || interior == BAND + side % 2u;
        plans[index].triangle_starts[2u * side] = triangles;
        triangles += select(0u, steps.sides[side], is_stitched && !has(index, side, COLLAPSED));
        plans[index].triangle_starts[2u * side + 1u] = triangles;
        triangles += quads[side % 2u];
    }
    plans[index].vertex_starts[4] = vertices;
    plans[index].triangle_starts[8] = triangles;

    first_vertices[index] = vertices + inner.x * inner.y;
    first_triangles[index] = triangles + 2u * quads.x * quads.y;
    // A thread on the boundary writes one vertex and two triangles.
    first_threads[index] = max(vertices, (triangles + 1u) / 2u);
    first_threads[params.patch_count + index] = inner.x * ceiling(inner.y, STACK);
}
