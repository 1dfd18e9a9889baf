// The vertices of a solid stroke that the band stage left: those with a cap, a join or a fold.
// They are listed in no fixed order, but each has its own place in the output.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;

// The last chord of the curve that comes before this one.
fn taper_before(curve: u32, link: u32) -> Taper {
    let apart = link & LINK_DISTANCE_MASK;
    let before = select(curve - apart, curve + apart, (link & LINK_FIRST) != 0u);
    let start = polyline[first_vertex_of(before + 1u) - 2u].t;
    return Taper(before, vec2(start, 1.0), vec2(0.0), vec2(1.0));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= listed(DEFERRED_VERTICES) {
        return;
    }
    let entry = work.words[task.vertex_list + id.x];
    let vertex = entry & ~UNMEASURED;
    var others = 0u;
    if is_writing() {
        others = cut_before(vertex);
    }
    if !begin_item(vertex, others) {
        return;
    }
    let curve = polyline[vertex].curve - task.first_curve;
    let start = polyline[vertex].t;
    let ends_curve = start == 1.0;
    let next = vertex + u32(!ends_curve);
    var own = Taper(curve, vec2(start, polyline[next].t), vec2(0.0), vec2(1.0));
    let link = link_of(curve);
    take_pen(curve);
    if is_writing() {
        let sums = vec2(
            from_wide(load_length(task.lengths, vertex)),
            from_wide(load_length(task.lengths, next)),
        );
        own.distances = sums * task.quantum;
    } else if entry != vertex && !is_short(VERTEX_TALLY) {
        // By a second count, the lengths may have been summed.
        let length = arc_length(load_shape(curve), start, own.range.y, HIDDEN_EFFORT);
        store_length(task.lengths, vertex, to_wide(in_quanta(length)));
    }

    let is_ring = (link & LINK_RING) != 0u;
    let opening =
        select(LEAD_JOIN, select(LEAD_CAP, LEAD_SEAM, is_ring), (link & LINK_FIRST) != 0u);
    let lead = select(LEAD_SMOOTH, opening, start == 0.0);
    let trail = select(TRAIL_CHORD, select(TRAIL_CAP, TRAIL_BUTT, is_ring), ends_curve);
    store_count(vertex, stroke_taper(lead, taper_before(curve, link), own, trail));
}
