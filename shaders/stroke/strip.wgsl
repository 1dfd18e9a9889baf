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

// The index in the part's strip of the next vertex, and the end of the range that was counted.
var<private> cursor: u32;
var<private> item_end: u32;
var<private> latest_rib: Rib;
// Room is so short that a taper is one band, a cap takes no rib, and a join takes one.
var<private> is_bare: bool;

fn count_slot(item: u32) -> u32 {
    return select(task.cut_counts, task.direct_counts, DIRECT) + item;
}

// A stage does this first.
fn read_coarsening() {
    is_bare = is_writing() & gave_up(VERTEX_TALLY);
    coarsening = select(slack_factor(total_of(VERTEX_TALLY)), 1.0, is_bare);
}

fn is_second_count() -> bool {
    return !is_writing() & (coarsening > 1.0);
}

// Readies the cursor, and tells whether the item has anything to do in this dispatch. `others` is
// how many vertices the other route has before it.
fn begin_item(item: u32, others: u32) -> bool {
    cursor = 0u;
    if !is_writing() {
        return true;
    }
    cursor = others + work.words[count_slot(item)];
    item_end = others + work.words[count_slot(item + 1u)];
    return item_end > task.page_start && cursor < task.page_start + task.page_length;
}

fn bare_count(lead: u32, has_body: bool, trail: u32) -> u32 {
    let starts_strip = lead != LEAD_SMOOTH && lead != LEAD_JOIN;
    let ends_strip = trail != TRAIL_CHORD;
    let ribs = u32(lead >= LEAD_JOIN) + u32(has_body) + u32(ends_strip);
    return 2u * ribs + u32(starts_strip) + u32(ends_strip);
}

// Plain ribs are not counted again, so a second count sums only what items take beyond the bare.
fn store_count(item: u32, least: u32) {
    if is_writing() {
        return;
    }
    work.words[count_slot(item)] = with_bare(cursor, least);
    if is_second_count() {
        let spare = less(task.vertex_capacity, total_of(VERTEX_TALLY).bare);
        if overspends(VERTEX_TALLY, less(cursor, least), spare) {
            give_up(VERTEX_TALLY);
        }
    }
}

// Nothing promises that the same code decides alike when it counts and when it writes. A range that
// is left short is filled with triangles of no area. One that was too small has lost vertices, but
// if it ends a strip it still ends in a doubled one.
fn end_item(ends_strip: bool) {
    let is_over = is_writing() && cursor > item_end;
    let first = select(cursor, item_end - 2u, is_over && ends_strip);
    for (var index = first; index < item_end; index++) {
        var corner = latest_rib.right;
        if !ends_strip && (item_end - index) % 2u == 0u {
            corner = latest_rib.left;
        }
        put_at(index, corner);
    }
    if is_over {
        atomicMax(&work.status.outcome.miscounted, ~pen.path);
    }
}

fn put_at(index: u32, corner: Corner) {
    if index < item_end {
        write_vertex(index, corner.position, corner.distance, corner.side, pen.path);
    }
}

fn put(corner: Corner) {
    put_at(cursor, corner);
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
        put_at(cursor - 2u * u32(is_first), Corner(position, rib.left.distance, side));
    }
    cursor += u32(is_last);
    latest_rib = rib;
}

// `arrival` is used only by a join.
fn step_along(lead: u32, arrival: Arrival, piece: Piece, trail: u32) {
    let station = piece.chord.a;
    if is_too_wide(station) {
        report_rounding(station);
    }
    var across = left_of(station.tangent) * station.radius;
    var is_first = lead == LEAD_BUTT || lead == LEAD_CAP || lead == LEAD_SEAM;
    var wedged = lead == LEAD_SEAM;
    if lead == LEAD_JOIN {
        let offset = shared_rib(arrival, piece);
        wedged = all(offset == vec2(0.0));
        across = select(offset, across, wedged);
    }
    let has_caps = own_cap() != CAP_BUTT && !is_bare;
    let cap_run = bare_cap_run() * (f32(trail == TRAIL_CAP) - f32(lead == LEAD_CAP));
    var runs = vec2(cap_run);
    if wedged || (lead == LEAD_CAP && has_caps) {
        let before = station_before(arrival, station);
        var wedge: Wedge;
        if wedged {
            wedge = wedge_of(before, station);
        }
        runs = -bare_runs(wedge);
        lead_up(lead, before, station, wedge, is_first);
        is_first = false;
    }

    let capped = trail == TRAIL_CAP && has_caps;
    var rib = Rib(corner(station, across, 1.0), corner(station, -across, -1.0));
    if is_bare {
        var moved = station;
        moved.distance += cap_run * station.radius * distance_per_unit(station);
        rib = run_on(moved, across, runs * station.radius);
    }
    put_rib(rib, is_first, trail != TRAIL_CHORD && !capped);
    if capped || (trail == TRAIL_CHORD && any(piece.depths < vec2(1.0))) {
        follow(piece.chord, piece.depths, capped);
    }
}

// A rib whose left and right ends are moved along the tangent.
fn run_on(station: Station, across: vec2f, runs: vec2f) -> Rib {
    return Rib(
        corner(station, station.tangent * runs.x + across, 1.0),
        corner(station, station.tangent * runs.y - across, -1.0),
    );
}

fn lead_up(lead: u32, before: Station, station: Station, wedge: Wedge, is_first: bool) {
    var count = select(wedge.steps + 2u, 1u, is_bare);
    if lead == LEAD_CAP {
        count = cap_rib_count(station, own_cap());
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
            let overlap = max(0.0625 * allowance(before), rib_rounding(before));
            let back = before.tangent * select(0.0, -overlap, lead == LEAD_SEAM);
            let across = left_of(before.tangent) * before.radius;
            rib = Rib(corner(before, across + back, 1.0), corner(before, back - across, -1.0));
            if is_bare && lead == LEAD_JOIN {
                rib = run_on(before, across, bare_runs(wedge) * before.radius);
            }
        }
        put_rib(rib, is_first && i == 0u, false);
    }
}

// An end cap, or the chord's two folds. Only one fold is held at a time.
fn follow(chord: Chord, depths: vec2f, capped: bool) {
    for (var at_start = true; ; at_start = false) {
        let fold = fold_of(chord, at_start, select(depths.y, depths.x, at_start));
        let count = select(fold.ribs, cap_rib_count(chord.a, own_cap()), capped);
        let written = select(0u, count, is_writing());
        cursor += 2u * (count - written);
        for (var i = 0u; i < written; i++) {
            if capped {
                latest_rib = cap_rib(chord.a, i + 1u, count, 1.0);
            } else {
                latest_rib = fold_rib(fold, select(count - 1u - i, i, at_start));
            }
            put(latest_rib.left);
            put(latest_rib.right);
        }
        if capped || !at_start {
            break;
        }
    }
    if capped {
        put(latest_rib.right);
    }
}

fn report_rounding(station: Station) {
    if !station.brushes_eye && !any(station.is_beyond) {
        let rounding = rib_rounding(station);
        let ratio = rounding / max(ROUNDING_SHARE * station.slack, 1e-30 * rounding + TINY);
        atomicMax(&work.status.outcome.shortfall, bitcast<u32>(ratio));
        atomicMax(&work.status.outcome.too_fine, ~pen.path);
    }
}
