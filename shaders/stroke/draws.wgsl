// Records what a part needed, and writes the draws of one of its pages.

struct DrawArgs {
    vertex_count: u32,
    instance_count: u32,
    first_vertex: u32,
    first_instance: u32,
}

@group(0) @binding(3) var<storage, read_write> page_draw: DrawArgs;
@group(0) @binding(4) var<storage, read_write> path_draws: array<DrawArgs>;

fn record_needs() {
    let vertices = total_of(VERTEX_TALLY);
    let is_thinned = read_thinning().is_thinned;
    // The true dashes were never stroked, so they are taken to be bare.
    let dashed = add_counts(total_of(COST_TALLY).asked, less(vertices.asked, vertices.bare));
    work.status.outcome.vertices = select(vertices.asked, dashed, is_thinned);
    atomicStore(&work.status.outcome.records, total_of(MARK_TALLY).asked);
    let coarseness = select(slack_factor(vertices), 0.0, is_thinned || gave_up(VERTEX_TALLY));
    atomicStore(&work.status.outcome.coarseness, bitcast<u32>(coarseness));
}

fn strip_before(vertex: u32) -> u32 {
    return direct_before(vertex) + cut_before(vertex);
}

fn draw_between(start: u32, end: u32) -> DrawArgs {
    let page_end = task.page_start + task.page_length;
    let range = clamp(vec2(start, end), vec2(task.page_start), vec2(page_end)) - task.page_start;
    return DrawArgs(range.y - range.x, 1u, range.x, 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn write_draws(@builtin(global_invocation_id) id: vec3u) {
    let path = id.x;
    if path == 0u {
        page_draw = draw_between(0u, strip_before(work.status.polyline_vertices));
        record_needs();
    }
    if path < task.path_count {
        let curves = curves_of_path(task.path_curves, path, task.first_curve, task.curve_count);
        let range = vec2(strip_before(first_vertex_of(curves.x)), strip_before(first_vertex_of(curves.y)));
        path_draws[path] = draw_between(range.x, range.y);
    }
}
