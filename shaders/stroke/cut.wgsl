// Cuts chords into marks: at the ends of dashes and of the trimmed range, at the edge of the view,
// and at *stops*, which are where the width profile bends. All are placed in integers, so that
// neighbours agree on them.
//
// It runs once for each chord to count, and once for each mark to write, so one long line of
// dashes is shared among as many invocations.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;
@group(0) @binding(9) var<storage, read_write> marks: array<Mark>;

// How one chord is cut. Distances are in quanta from the start of its chain.
struct Ink {
    // Whether a solid stroke would have a mark here. If not, what follows may be unset.
    is_reached: bool,
    curve: u32,
    shape: Shape,
    window: Window,
    // The chain's first and last vertices, and its length.
    chain: vec2u,
    total: Wide,
    // Where the window starts and ends, and the same of the part that the trim leaves.
    window_start: Wide,
    window_end: Wide,
    low: Wide,
    high: Wide,
    // The flags for ink that reaches `low` or `high`.
    flags: u32,
    pattern: Pattern,
    // Dashes started and ended, at `low` and at `high`.
    low_tally: vec2u,
    high_tally: vec2u,
    dash_count: u32,
    // Stops are numbered along the chain, from 0 at its start.
    first_stop: u32,
    stop_spacing: Wide,
    stop_count: u32,
}

// 2^-20 of the batch's size, and an eighth of the tolerance. They are worked out in one place, so
// that the chords on either side of a vertex round them alike.
var<private> snap_floor: Wide;
var<private> snap_ceiling: Wide;

fn set_snap() {
    let unit = in_quanta(select(1.0, pen.stretch, in_pixels()));
    snap_floor = to_wide(task.quantum * 262144.0 * unit);
    snap_ceiling = to_wide(0.125 * view.tolerance / pen.stretch * unit);
}

// A cut nearer to a vertex than this is moved onto it: 2^-20 of the distance and of the batch's
// size, but well within the tolerance.
fn snap_at(distance: Wide) -> Wide {
    return wide_min(wide_add(wide_right(distance, 20u), snap_floor), snap_ceiling);
}

fn trim_distance(share: f32, total: Wide, start: Wide, end: Wide) -> Wide {
    let distance = select(wide_min(to_wide(share * from_wide(total)), total), total, share >= 1.0);
    if share <= 0.0 || share >= 1.0 {
        return distance;
    }
    let near_start = !wide_less(snap_at(start), wide_gap(distance, start));
    let near_end = !wide_less(snap_at(end), wide_gap(distance, end));
    return select(select(distance, end, near_end), start, near_start);
}

fn ink_on(vertex: u32) -> Ink {
    var ink: Ink;
    if polyline[vertex].t == 1.0 {
        return ink;
    }
    ink.curve = polyline[vertex].curve - task.first_curve;
    take_pen(ink.curve);
    ink.window = load_window(vertex);
    let is_uncropped = is_tight() && is_before_eye(vertex) && is_before_eye(vertex + 1u);
    if is_uncropped {
        ink.window = Window(vec2(polyline[vertex].t, polyline[vertex + 1u].t), 0.0, 0.0, false);
    }
    let trim = styles[pen.style].trim;
    if pen.radius == 0.0 || ink.window.range.x >= ink.window.range.y || trim.x >= trim.y {
        return ink;
    }
    let curves = chain_of(ink.curve);
    ink.chain = vec2(first_vertex_of(curves.x), first_vertex_of(curves.y) - 1u);
    ink.total = load_length(task.lengths, ink.chain.y);
    set_snap();
    // A sum that has stopped growing, or quanta as coarse as the tolerance, can place nothing.
    if !wide_less(ink.total, LONGEST) || all(snap_ceiling == Wide()) {
        atomicMax(&work.status.outcome.unmeasured, ~pen.path);
    }
    let start = load_length(task.lengths, vertex);
    let end = load_length(task.lengths, vertex + 1u);
    let trim_start = trim_distance(trim.x, ink.total, start, end);
    let trim_end = trim_distance(trim.y, ink.total, start, end);
    ink.window_start = wide_add(start, to_wide(ink.window.before));
    ink.window_end =
        select(wide_add(ink.window_start, to_wide(ink.window.length)), end, is_uncropped);
    ink.low = wide_max(ink.window_start, trim_start);
    ink.high = wide_min(ink.window_end, trim_end);
    // Chords of no length have no say in joins, but a chain of nothing else is a dot.
    let is_dot = all(ink.total == Wide()) && vertex == ink.chain.x;
    if !is_dot && !wide_less(ink.low, ink.high) {
        return ink;
    }

    ink.is_reached = true;
    ink.shape = load_shape(ink.curve);
    let is_ring = has(ink.shape.curve, CLOSED) && !is_dot;
    let open_start = select(0u, OPEN_START, all(ink.low == start));
    let open_end = select(0u, OPEN_END, all(ink.high == end));
    ink.flags = select(open_start, CAP_START, all(ink.low == trim_start))
        | select(open_end, CAP_END, all(ink.high == trim_end))
        | select(0u, SEAM_START, is_ring && all(ink.low == Wide()))
        | select(0u, SEAM_END, is_ring && all(ink.high == ink.total));
    ink.pattern = pattern_from(ink.low);
    ink.low_tally = tally_at(ink.pattern, ink.low, snap_at(ink.low));
    ink.high_tally = tally_at(ink.pattern, ink.high, snap_at(ink.high));
    if is_dot {
        ink.high_tally.x = min(edges_before(ink.pattern, 0u, WIDE_ONE), ink.low_tally.y + 1u);
    }
    ink.dash_count = max(ink.high_tally.x, ink.low_tally.y) - ink.low_tally.y;
    if ink.dash_count > 0u && wide_less(wide_add(ink.low, WIDE_ONE), ink.high) {
        place_stops(&ink);
    }
    return ink;
}

// Where marks have too little room, a profile is sampled at fewer stops, but no fewer than this.
const FEWEST_INTERVALS = 8u;

// Stops lie strictly between `low` and `high`.
fn place_stops(ink: ptr<function, Ink>) {
    let own = max(styles[pen.style].factor_count, 1u) - 1u;
    let intervals = max(own * UNSTRETCHED / dash_stretch(), min(own, FEWEST_INTERVALS));
    if FLAT || intervals < 2u || is_solid() {
        return;
    }
    let spacing = wide_max(wide_divide((*ink).total, Wide(intervals, 0u)).quotient, WIDE_ONE);
    let passed = min(wide_divide((*ink).low, spacing).quotient.x, intervals - 1u);
    let reached = wide_divide(wide_sub((*ink).high, WIDE_ONE), spacing).quotient.x;
    (*ink).first_stop = passed + 1u;
    (*ink).stop_spacing = spacing;
    (*ink).stop_count = min(reached, intervals - 1u) - passed;
}

fn stop_distance(ink: Ink, stop: u32) -> Wide {
    return wide_times(ink.stop_spacing, ink.first_stop + stop);
}

// Every dash and every stop starts a mark. This is the place in that order of a stop's mark.
fn slot_of_stop(ink: Ink, stop: u32) -> u32 {
    let started = edges_before(ink.pattern, 0u, wide_add(stop_distance(ink, stop), WIDE_ONE));
    return stop + clamp(started, ink.low_tally.y, ink.high_tally.x) - ink.low_tally.y;
}

fn width_factor(distance: Wide, total: Wide) -> f32 {
    let count = styles[pen.style].factor_count;
    if FLAT || count == 0u {
        return 1.0;
    }
    let place = min(from_wide(distance) / max(from_wide(total), 1.0), 1.0) * f32(count - 1u);
    let stop = min(u32(place), count - 1u);
    let list = task.lists + styles[pen.style].factors;
    let factors =
        bitcast<vec2f>(vec2(tables[list + stop], tables[list + min(stop + 1u, count - 1u)]));
    return mix(factors.x, factors.y, place - f32(stop));
}

// Of a distance that lies inside the window.
fn parameter_of(ink: Ink, distance: Wide) -> f32 {
    let window = ink.window;
    let goal = from_wide(wide_sub(distance, ink.window_start)) * quantum();
    var panel = Panel(window.range.x, window.range.y, 0.0, window.length * quantum());
    if !window.is_smooth {
        panel = march(ink.shape, window.range.x, window.range.y, goal, EFFORT);
    }
    return parameter_at(ink.shape, panel, goal);
}

// Most marks have at most one end inside their window, and then take one turn of the loop.
fn range_of(ink: Ink, start: Wide, end: Wide) -> vec2f {
    let is_past_start = vec2(wide_less(ink.window_start, start), wide_less(ink.window_start, end));
    var range = select(ink.window.range.xx, ink.window.range.yy, is_past_start);
    var is_open = is_past_start & vec2(wide_less(start, ink.window_end), wide_less(end, ink.window_end));
    if !any(is_open) {
        return range;
    }
    loop {
        let is_start = is_open.x;
        let found = parameter_of(ink, select(end, start, is_start));
        range = select(range, vec2(found), vec2(is_start, !is_start));
        is_open = vec2(false, is_open.y && is_start);
        if !is_open.y {
            break;
        }
    }
    return range;
}

fn mark_of(ink: Ink, slot: u32) -> Mark {
    // The stops whose marks come no later than this one, and whether the last of them is it.
    var stops = vec2(0u, ink.stop_count);
    var from_stop = false;
    while !FLAT && stops.x < stops.y {
        let middle = (stops.x + stops.y) / 2u;
        let found = slot_of_stop(ink, middle);
        from_stop |= found == slot;
        stops = select(vec2(middle + 1u, stops.y), vec2(stops.x, middle), found > slot);
    }
    var mark: Mark;
    mark.flags = EMPTY;
    if slot < stops.x || slot >= ink.dash_count + ink.stop_count {
        return mark;
    }
    let dash = ink.low_tally.y + slot - stops.x;
    var start = dash_edge(ink.pattern, dash, 0u, ink.high);
    var end = dash_edge(ink.pattern, dash, 1u, ink.high);
    var start_flags =
        select(CAP_START, ink.flags & (OPEN_START | CAP_START), dash < ink.low_tally.x);
    var end_flags = select(ink.flags & (OPEN_END | CAP_END), CAP_END, dash < ink.high_tally.y);
    if wide_less(start, end) {
        start_flags |= select(ink.flags & SEAM_START, 0u, wide_less(snap_at(ink.low), start));
        end_flags |= select(
            ink.flags & SEAM_END,
            0u,
            wide_less(wide_add(end, snap_at(ink.high)), ink.high),
        );
    }
    if from_stop {
        start = stop_distance(ink, stops.x - 1u);
        start_flags = OPEN_START;
        if !wide_less(start, end) {
            return mark;
        }
    }
    if stops.x < ink.stop_count && wide_less(stop_distance(ink, stops.x), end) {
        end = stop_distance(ink, stops.x);
        end_flags = OPEN_END;
    }

    mark.curve = ink.curve;
    mark.flags = start_flags | end_flags;
    mark.range = range_of(ink, start, end);
    mark.distances = vec2(from_wide(wide_rounded(start)), from_wide(wide_rounded(end))) * quantum();
    mark.factors = vec2(width_factor(start, ink.total), width_factor(end, ink.total));
    // A solid mark has no stops, and must not vanish for tapering to nothing at both ends.
    for (var i = select(FEWEST_INTERVALS, 1u, is_solid()); !FLAT && i < FEWEST_INTERVALS; i++) {
        let step = to_wide(from_wide(wide_sub(end, start)) * f32(i) / f32(FEWEST_INTERVALS));
        let floor = 0.5 * width_factor(wide_add(start, step), ink.total);
        mark.factors = select(mark.factors, vec2(floor), all(mark.factors < vec2(floor)));
    }
    if (mark.flags & SEAM_START) != 0u {
        mark.flags |= work.words[task.mark_counts + ink.chain.y] - 1u;
    } else if (mark.flags & SEAM_END) != 0u {
        mark.flags |= work.words[task.mark_counts + ink.chain.x];
    }
    return mark;
}

// The last vertex whose marks start at or before this one.
fn vertex_with(mark: u32) -> u32 {
    var range = vec2(0u, work.status.polyline_vertices);
    while range.x + 1u < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(
            vec2(middle, range.y),
            vec2(range.x, middle),
            work.words[task.mark_counts + middle] > mark,
        );
    }
    return range.x;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let writing = is_writing();
    if id.x >= select(cut_vertex_count(), work.status.marks, writing) {
        return;
    }
    var vertex: u32;
    if writing {
        vertex = vertex_with(id.x);
    } else {
        vertex = cut_vertex(id.x);
    }
    let ink = ink_on(vertex);
    if !writing {
        count_marks(vertex, ink);
        return;
    }
    // Each invocation writes its own slot, which is empty if the chord now has too few marks.
    let first = work.words[task.mark_counts + vertex];
    marks[id.x] = mark_of(ink, id.x - first);
    if ink.dash_count + ink.stop_count > work.words[task.mark_counts + vertex + 1u] - first {
        atomicMax(&work.status.outcome.miscounted, ~pen.path);
    }
    report_length_doubt();
}
