// Records what a chord's marks ask of the room, both as they are and if the stroke were solid.

// The most vertices that a chord's marks take when bare. Each has a rib. A dash also has a last rib
// and two doubled vertices, unless it goes on from the chord before. A join has one more rib.
fn cost_of(dashes: u32, stops: u32, goes_on: bool, is_joined: bool) -> u32 {
    let ribs = 3u * dashes - 2u * u32(goes_on) + stops + u32(is_joined);
    return select(2u * ribs, 0u, dashes == 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    thinning = read_thinning();
    if id.x >= cut_vertex_count() {
        return;
    }
    let vertex = cut_vertex(id.x);
    let ink = ink_on(vertex);
    let ends_of_curve = vec2(polyline[vertex].t == 0.0, polyline[vertex + 1u].t == 1.0);
    let is_open = (ink.flags & OPEN_START) != 0u;
    let is_joined = (is_open && ends_of_curve.x) || (ink.flags & SEAM_START) != 0u;
    let count = ink.dash_count + ink.stop_count;
    let goes_on = is_open && ink.low_tally.y < ink.low_tally.x;
    let cost = cost_of(ink.dash_count, ink.stop_count, goes_on, is_joined);

    // No stroke can go on behind the eye, so the two chords that lead there pay for the break.
    let ends = vec2(ink.flags) & vec2(OPEN_START | CAP_START, OPEN_END | CAP_END);
    let is_cropped = ends == vec2(0u);
    let is_shed = thinning.is_tight && any(is_cropped & !ends_of_curve);
    let solid = u32(ink.is_reached && !is_shed);
    work.words[task.mark_counts + vertex] = with_bare(count, solid);
    work.words[task.costs + vertex] = with_bare(cost, cost_of(solid, 0u, is_open, is_joined));
    if thinning.is_thinned {
        let too_many = overspends(MARK_TALLY, count, task.mark_capacity);
        if overspends(COST_TALLY, cost, task.vertex_capacity) || too_many || thinning.is_tight {
            give_up(MARK_TALLY);
        }
    }
}
