// The vertices of a solid stroke that the band stage left: those with a cap, a join or a fold.
// They are listed in no fixed order, but each has its own place in the output.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;

// The chord that starts at a vertex. At the end of a curve it has no length.
fn taper_of(vertex: u32) -> Taper {
    let start = polyline[vertex].t;
    let next = vertex + u32(start != 1.0);
    var sums = vec2(0.0);
    if is_writing() {
        sums.x = from_wide(load_length(task.lengths, vertex));
        sums.y = from_wide(load_length(task.lengths, next));
    }
    let curve = polyline[vertex].curve - task.first_curve;
    return Taper(curve, vec2(start, polyline[next].t), sums * task.quantum, vec2(1.0));
}

// Where the last chord of the curve that comes before this one starts.
fn vertex_before(curve: u32, link: u32) -> u32 {
    let apart = link & LINK_DISTANCE_MASK;
    let before = select(curve - apart, curve + apart, (link & LINK_FIRST) != 0u);
    return first_vertex_of(before + 1u) - 2u;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    read_coarsening();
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
    let own = taper_of(vertex);
    let link = link_of(own.curve);
    let is_ring = (link & LINK_RING) != 0u;
    let opening =
        select(LEAD_JOIN, select(LEAD_CAP, LEAD_SEAM, is_ring), (link & LINK_FIRST) != 0u);
    let lead = select(LEAD_SMOOTH, opening, own.range.x == 0.0);
    let trail = select(TRAIL_CHORD, select(TRAIL_CAP, TRAIL_BUTT, is_ring), own.range.x == 1.0);
    store_count(vertex, stroke_taper(lead, vertex_before(own.curve, link), vertex, trail));
    // By a second count, the lengths may have been summed.
    if entry != vertex && !is_writing() && !is_second_count() {
        let length = arc_length(load_shape(own.curve), own.range.x, own.range.y, HIDDEN_EFFORT);
        store_length(task.lengths, vertex, to_wide(in_quanta(length)));
    }
}
