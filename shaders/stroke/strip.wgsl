// Counts or writes the ribs of one step along a stroke.
//
// A step owns the rib at the start of its chord, what leads up to that rib, and what follows it.
// The rib at the chord's end belongs to the next step, so neighbours share it by construction.

// What leads up to the rib.
const LEAD_SMOOTH = 0u;
const LEAD_BUTT = 1u;
const LEAD_CAP = 2u;
const LEAD_JOIN = 3u;
// The join that closes a chain, which starts the chain's strip.
const LEAD_SEAM = 4u;

// What follows it.
const TRAIL_CHORD = 0u;
const TRAIL_BUTT = 1u;
const TRAIL_CAP = 2u;

// The index in the part's strip of the next vertex.
var<private> cursor: u32;

fn is_writing() -> bool {
    return task.writing != 0u;
}

// Readies the cursor, and tells whether the item has anything to do in this dispatch.
fn begin_item(item: u32) -> bool {
    cursor = 0u;
    if !is_writing() {
        return true;
    }
    cursor = work.words[task.vertex_counts + item];
    let end = work.words[task.vertex_counts + item + 1u];
    return end > task.page_start && cursor < task.page_start + task.page_length;
}

fn put(corner: Corner) {
    write_vertex(cursor, corner.position, corner.distance, corner.side, pen.path);
    cursor++;
}

// A strip's first and last vertices are doubled. That bridges it to its neighbours with triangles
// of no area. No rib is both first and last.
fn put_rib(rib: Rib, is_first: bool, is_last: bool) {
    put(rib.left);
    cursor += u32(is_first);
    put(rib.right);
    if is_first || is_last {
        let position = select(rib.right.position, rib.left.position, is_first);
        let side = select(rib.right.side, rib.left.side, is_first);
        write_vertex(cursor - 2u * u32(is_first), position, rib.left.distance, side, pen.path);
    }
    cursor += u32(is_last);
}

// Part of a curve that one chord stands for. The pairs are for its start and its end.
struct Taper {
    curve: u32,
    range: vec2f,
    distances: vec2f,
    factors: vec2f,
}

// The chord between two shares of a taper's range. `ends` are the taper's own end points.
fn chord_on(shape: Shape, taper: Taper, ends: mat2x3f, shares: vec2f) -> Chord {
    var a: Station;
    var middle: Station;
    var b: Station;
    for (var i = 0u; i < 3u; i++) {
        let share =
            select(0.5 * (shares.x + shares.y), select(shares.x, shares.y, i == 2u), i != 1u);
        let t = between(taper.range, share);
        let motion = motion_at(shape, t);
        let whole = max(largest(ends[1] - ends[0]), TINY);
        let way = min(largest(motion.point - ends[0]), whole) / whole;
        let progress = select(way, share, share == 0.0 || share == 1.0);
        a = middle;
        middle = b;
        b = station_at(
            motion.point,
            direction_at(shape, t, motion),
            between(taper.factors, progress),
        );
        b.distance = between(taper.distances, progress);
    }
    return chord_between(shape, a, middle, b);
}

// Exact at both ends.
fn between(ends: vec2f, share: f32) -> f32 {
    return select(ends.x + (ends.y - ends.x) * share, ends.y, share == 1.0);
}

// `previous` is used only by a join. A `trail` other than TRAIL_CHORD ends the strip.
fn stroke_taper(lead: u32, previous: Taper, own: Taper, trail: u32) {
    var before: Chord;
    var chord: Chord;
    var shape: Shape;
    for (var is_own = u32(lead < LEAD_JOIN); is_own < 2u; is_own++) {
        var taper = previous;
        if is_own == 1u {
            taper = own;
        }
        before = chord;
        shape = load_shape(taper.curve);
        chord = chord_on(shape, taper, mat2x3f(), vec2(0.0, 1.0));
    }
    let ends = mat2x3(chord.a.point, chord.b.point);
    // On the direct route the end of a chain is a taper of its own, with no body.
    let parts = select(parts_of(chord), 0u, DIRECT && trail != TRAIL_CHORD);
    for (var part = 0u; part < parts + u32(trail != TRAIL_CHORD); part++) {
        if part == parts {
            chord.a = chord.b;
        } else if parts > 1u {
            let shares = vec2(f32(part), f32(part + 1u)) / f32(parts);
            chord = chord_on(
                shape,
                own,
                ends,
                vec2(shares.x, select(shares.y, 1.0, part + 1u == parts)),
            );
        }
        step_along(
            select(LEAD_SMOOTH, lead, part == 0u),
            before,
            chord,
            select(TRAIL_CHORD, trail, part == parts),
        );
    }
}

// `before` is used only by a join.
fn step_along(lead: u32, before: Chord, chord: Chord, trail: u32) {
    let station = chord.a;
    if FINEST_SLACK * station.radius > station.slack {
        report_rounding(station);
    }
    var across = left_of(station.tangent) * station.radius;
    var is_first = lead == LEAD_BUTT || lead == LEAD_CAP || lead == LEAD_SEAM;
    var wedged = lead == LEAD_SEAM;
    if lead == LEAD_JOIN {
        let offset = shared_rib(before, chord);
        wedged = all(offset == vec2(0.0));
        across = select(offset, across, wedged);
    }
    if wedged || (lead == LEAD_CAP && pen.cap != CAP_BUTT) {
        lead_up(lead, before.b, station, is_first);
        is_first = false;
    }

    let capped = trail == TRAIL_CAP && pen.cap != CAP_BUTT;
    let rib = Rib(corner(station, across, 1.0), corner(station, -across, -1.0));
    put_rib(rib, is_first, trail != TRAIL_CHORD && !capped);
    if capped || (trail == TRAIL_CHORD && !is_band(chord)) {
        follow(chord, capped);
    }
}

fn lead_up(lead: u32, end_of_before: Station, station: Station, is_first: bool) {
    var before = end_of_before;
    // Across a seam both jump, and the join takes those of the start.
    before.distance = station.distance;
    before.radius = station.radius;
    var wedge: Wedge;
    var count: u32;
    if lead == LEAD_CAP {
        count = cap_rib_count(station, pen.cap);
    } else {
        wedge = wedge_of(before, station);
        count = wedge.steps + 2u;
    }
    if !is_writing() {
        cursor += 2u * count + u32(is_first);
        return;
    }
    for (var i = 0u; i < count; i++) {
        var rib: Rib;
        if lead == LEAD_CAP {
            rib = cap_rib(station, count - i, count, -1.0);
        } else if i > 0u {
            rib = wedge_rib(wedge, before, station, i - 1u);
        } else {
            // Another invocation writes the chain's last rib, and may round it differently.
            // Reaching a little way under that rib leaves no crack.
            let back = before.tangent * select(0.0, -0.0625 * allowance(before), lead == LEAD_SEAM);
            let across = left_of(before.tangent) * before.radius;
            rib = Rib(corner(before, across + back, 1.0), corner(before, back - across, -1.0));
        }
        put_rib(rib, is_first && i == 0u, false);
    }
}

// An end cap, or the chord's two folds.
fn follow(chord: Chord, capped: bool) {
    let depths = pivot_depths(chord);
    let first = fold_of(chord, true, depths.x);
    let second = fold_of(chord, false, depths.y);
    var count = first.ribs + second.ribs;
    if capped {
        count = cap_rib_count(chord.a, pen.cap);
    }
    if !is_writing() {
        cursor += 2u * count + u32(capped);
        return;
    }
    var rib: Rib;
    for (var i = 0u; i < count; i++) {
        if capped {
            rib = cap_rib(chord.a, i + 1u, count, 1.0);
        } else {
            var fold = second;
            if i < first.ribs {
                fold = first;
            }
            rib = fold_rib(fold, select(count - 1u - i, i, i < first.ribs));
        }
        put(rib.left);
        put(rib.right);
    }
    if capped {
        put(rib.right);
    }
}

// In perspective, paint that brushes the eye is wider than any screen, and that is no fault.
fn report_rounding(station: Station) {
    if !in_perspective() && !out_of_view(station.point) {
        let ratio = FINEST_SLACK * station.radius / max(station.slack, 1e-30 * station.radius);
        atomicMax(&work.status.worst_rounding, bitcast<u32>(ratio));
        atomicMax(&work.status.coarse_path, ~pen.path);
    }
}
