// Evaluates each curve at its recorded cuts.

// The segments of a curve that come before one of its spans.
fn segments_before(own_curve: u32, own_span: u32) -> u32 {
    var before = segments_in(cuts[curve_record(own_curve)]);
    var span = own_span;
    for (var level = 0u; level < SPAN_LEVELS && span != NO_PARENT; level++) {
        for (var sibling = spans[span].first_sibling; sibling < span; sibling++) {
            before += atomicLoad(&spans[sibling].segments);
        }
        span = spans[span].parent;
        if span != NO_PARENT {
            before += segments_in(cuts[span_record(span)]);
        }
    }
    return before;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // The spans follow the curves.
    var own_curve = place_in_grid(id);
    let is_span = own_curve >= params.curve_count;
    let span = own_curve - params.curve_count;
    if is_span {
        if span >= status.spans_drawn {
            return;
        }
        own_curve = spans[span].curve;
    }
    let first = first_vertices[own_curve];
    let vertex_count = first_vertices[own_curve + 1u] - first;
    if vertex_count == 0u {
        return;
    }
    let index = params.first_curve + own_curve;
    let curve = load_canonical_curve(index);
    let loaded = load_controls(curve);
    let run = Run(first, select(vertex_count - 1u, vertex_count / 2u, LINE_LIST), params.curve_base + index);

    var range = parameter_range(index, curve);
    var record = curve_record(own_curve);
    var before = 0u;
    if is_span {
        range = vec2(spans[span].start, spans[span].end);
        record = span_record(span);
        before = segments_before(own_curve, span);
    }

    let header = cuts[record];
    let steps = header & (FINISHED - 1u);
    var t = range.x;
    // A span's first point is the last of what comes before it.
    if !is_span {
        write_point(run, curve, 0u, evaluate(loaded, t).position, t);
    }
    let segments = segments_in(header);
    for (var point = 1u; point <= segments; point += 2u) {
        // Past the steps this reads a word that is not used.
        let pair = cuts[record + (min(point, steps) + 1u) / 2u];
        t = select(t + decode_step(pair & 0xffffu), range.y, point > steps);
        write_point(run, curve, before + point, evaluate(loaded, t).position, t);
        if point < segments {
            t = select(t + decode_step(pair >> 16u), range.y, point >= steps);
            write_point(run, curve, before + point + 1u, evaluate(loaded, t).position, t);
        }
    }
}
