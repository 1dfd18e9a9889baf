// Numbers each patch's vertices and triangles, and plans equal steps where those are asked for.

@compute @workgroup_size(WORKGROUP_SIZE)
fn plan_uniform(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= params.patch_count {
        return;
    }
    for (var side = 0u; side < 4u; side++) {
        let edge = edge_of(index, side);
        let steps = select(params.uniform_steps, 1u, edge.survey.is_point);
        set_even_steps(index, side, steps);
        plans[index].flags[side] = edge.flags | collapsed_flag(edge.net, steps);
    }
    let found = begin_plan(index);
    if params.uniform_steps > 1u && !found.is_point {
        plans[index].interior = GRID;
        set_even_steps(index, GRID_LINE, params.uniform_steps);
        set_even_steps(index, GRID_LINE + 1u, params.uniform_steps);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= params.patch_count {
        return;
    }
    let interior = plans[index].interior;
    let grid = vec2(plans[index].steps[GRID_LINE], plans[index].steps[GRID_LINE + 1u]);
    let quads = select(vec2(0u), grid - 2u, interior == GRID);
    let inner = select(vec2(0u), grid - 1u, interior == GRID);
    var longest = max(inner.x, inner.y) + 1u;
    var vertices = 0u;
    var triangles = 0u;
    for (var side = 0u; side < 4u && interior != EMPTY; side++) {
        plans[index].vertex_starts[side] = vertices;
        let steps = plans[index].steps[side];
        longest = max(longest, steps);
        // A pole has a vertex for each triangle that meets it, each with its own normal. The apex
        // of a triangular patch has only one normal.
        let at_pole = select(plans[index].steps[side ^ 2u], max(quads[side % 2u], 2u), interior == GRID) - 1u;
        let is_apex = side == 2u && is_triangle(patch_net(index));
        vertices += select(select(steps, at_pole, has(index, side, POLE)), 0u, is_apex);

        let is_stitched = interior == GRID || interior == BAND + side % 2u;
        plans[index].triangle_starts[2u * side] = triangles;
        triangles += select(0u, steps, is_stitched && !has(index, side, COLLAPSED));
        plans[index].triangle_starts[2u * side + 1u] = triangles;
        triangles += quads[side % 2u];
    }
    plans[index].vertex_starts[4] = vertices;
    plans[index].triangle_starts[8] = triangles;

    // Far past any capacity, a count need not be exact, but it must not wrap.
    let is_long = longest > MAX_STEPS;
    first_vertices[index] = select(vertices + min(inner.x * inner.y, 1u << 30u), ~0u, is_long);
    first_triangles[index] = triangles + 2u * min(quads.x * quads.y, 1u << 30u);
    // A thread on the boundary writes one vertex and two triangles.
    first_threads[index] = max(vertices, (triangles + 1u) / 2u);
    first_threads[params.patch_count + index] = inner.x * ((inner.y + STACK - 1u) / STACK);
    if is_long {
        atomicMax(&status.outcome.too_many_steps, ~(params.first_patch + index));
    }
    if plans[index].shortfall > 1.0 {
        atomicMax(&status.outcome.shortfall, bitcast<u32>(plans[index].shortfall));
        atomicMax(&status.outcome.too_fine, ~(params.first_patch + index));
    }
}
