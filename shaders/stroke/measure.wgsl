// Finds each chord's arc length, and its *window*: the part whose paint may be in view.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;

// Bounds 0 to 3 are the view's edges, and bound 4 is just in front of the eye.
fn is_inside(point: vec3f, bound: u32) -> bool {
    if bound < 4u {
        return !sides_passed(point)[bound];
    }
    return !faces_camera() || clip_position(point).w >= view.nearest_w;
}

// The range is empty if nothing is in view. The curve stays near its chord, so it crosses a bound
// where the chord does.
fn visible_range(shape: Shape, start: f32, end: f32) -> vec2f {
    var range = vec2(start, end);
    let first = motion_at(shape, start).point;
    let last = motion_at(shape, end).point;
    if !any(sides_passed(first) | sides_passed(last)) && !in_perspective() {
        return range;
    }
    for (var bound = 0u; bound < 5u; bound++) {
        let enters = is_inside(motion_at(shape, range.y).point, bound);
        if enters == is_inside(motion_at(shape, range.x).point, bound) {
            if enters {
                continue;
            }
            return vec2(end);
        }
        // The first is inside and the second outside.
        var bracket = select(range, range.yx, enters);
        for (var step = 0u; step < 24u; step++) {
            let middle = 0.5 * (bracket.x + bracket.y);
            let inside = is_inside(motion_at(shape, middle).point, bound);
            bracket = select(vec2(bracket.x, middle), vec2(middle, bracket.y), inside);
        }
        let cut = select(bracket.y, bracket.x, bound == 4u);
        range = select(vec2(range.x, cut), vec2(cut, range.y), enters);
    }
    return range;
}

fn is_seam(shape: Shape) -> bool {
    let gap = largest(shape.end - shape.start);
    return is_closing_line(shape.curve) && gap <= SEAM_SHARE * largest(shape.end);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= cut_vertex_count() {
        return;
    }
    let vertex = cut_vertex(id.x);
    let curve = polyline[vertex].curve - task.first_curve;
    let start = polyline[vertex].t;
    let shape = load_shape(curve);
    if start == 1.0 {
        store_length(
            task.lengths,
            vertex,
            Wide(0u, select(0u, RESTART, has(shape.curve, ENDS_CHAIN))),
        );
        return;
    }
    take_pen(curve);
    let end = polyline[vertex + 1u].t;
    let range = visible_range(shape, start, end);
    let cuts = vec4(start, range, end);
    var lengths = vec2(0.0);
    var total = Wide();
    var is_smooth = false;
    // A chord with no window lies wholly before it. Most lie wholly in theirs.
    let last = select(1u, 2u, range.y < end);
    for (var part = select(1u, 0u, start < range.x); ; part++) {
        let effort = select(EFFORT, HIDDEN_EFFORT, part == 0u);
        let panel = march(shape, cuts[part], select(cuts[part + 1u], 0.0, is_seam(shape)), ENDLESS, effort);
        let quanta = in_quanta(panel.before + panel.length);
        lengths = select(lengths, vec2(quanta), vec2(part) == vec2(0u, 1u));
        is_smooth |= part == 1u && panel.start == range.x;
        total = wide_add(total, to_wide(quanta));
        if part == last {
            break;
        }
    }
    store_window(vertex, Window(range, lengths.x, lengths.y, is_smooth));
    store_length(task.lengths, vertex, total);
    report_length_doubt();
}
