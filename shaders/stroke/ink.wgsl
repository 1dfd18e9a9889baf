// Finds where a chord is cut into marks: at the ends of dashes and of the trimmed range, at the edge
// of the view, and at *stops*, which are where the width profile bends. All are placed in integers,
// so that neighbours agree on them.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;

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

fn is_before_eye(vertex: u32) -> bool {
    let at = polyline[vertex].position;
    return !faces_camera() || clip_position(vec3(at[0], at[1], at[2])).w >= view.nearest_w;
}

fn ink_on(vertex: u32) -> Ink {
    var ink: Ink;
    if polyline[vertex].t == 1.0 {
        return ink;
    }
    ink.curve = polyline[vertex].curve - task.first_curve;
    take_pen(ink.curve);
    ink.window = load_window(vertex);
    let is_uncropped = thinning.is_tight && is_before_eye(vertex) && is_before_eye(vertex + 1u);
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
    let intervals = max(own * UNSTRETCHED / thinning.stretch, min(own, FEWEST_INTERVALS));
    if FLAT || intervals < 2u || thinning.is_solid {
        return;
    }
    let spacing = wide_max(wide_divide((*ink).total, Wide(intervals, 0u)).quotient, WIDE_ONE);
    let passed = min(wide_divide((*ink).low, spacing).quotient.x, intervals - 1u);
    let reached = wide_divide(wide_sub((*ink).high, WIDE_ONE), spacing).quotient.x;
    (*ink).first_stop = passed + 1u;
    (*ink).stop_spacing = spacing;
    (*ink).stop_count = min(reached, intervals - 1u) - passed;
}
