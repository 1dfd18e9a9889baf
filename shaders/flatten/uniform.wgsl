// Cuts every curve into equal steps of its parameter, with one invocation for each point.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let steps = params.uniform_steps;
    let invocation = place_in_grid(id);
    let own_curve = invocation / (steps + 1u);
    let point = invocation % (steps + 1u);
    if own_curve >= params.curve_count || first_vertices[own_curve] == first_vertices[own_curve + 1u] {
        return;
    }
    let index = params.first_curve + own_curve;
    let curve = load_curve(index);
    let range = parameter_range(index, curve);
    // A GPU's division is not exact, even of a number by itself.
    let t = select(range.x + (range.y - range.x) * (f32(point) / f32(steps)), range.y, point == steps);
    let run = Run(first_vertices[own_curve], steps, params.curve_base + index);
    write_point(run, curve, point, evaluate(load_controls(curve), t).position, t);
}
