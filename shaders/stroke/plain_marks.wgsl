// The common case of a mark: one band, with no join and no cap that needs a rib. Any other is
// deferred, for the same reason as in `band.wgsl`.

// A stage has no binding to spare, so each entry point takes its own view of the last.
@group(0) @binding(9) var<storage, read_write> dispatches: Dispatches;

// Two ribs, and a doubled vertex at each end.
const MOST_PLAIN_VERTICES = 6u;

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) id: vec3u) {
    let mark = id.x;
    if mark >= work.status.marks {
        return;
    }
    let taper = taper_of(mark);
    let shape = load_shape(taper.curve);
    let piece = stride_to(shape, bounds_of(shape), taper, Footing(taper.range.x, 0.0), taper.range.y).piece;
    let ends = ends_of(mark);
    let is_capped = own_cap() != CAP_BUTT && (ends.lead == LEAD_CAP || ends.trail == TRAIL_CAP);
    let is_plain = ends.lead < LEAD_JOIN && !is_capped && piece.excess <= 1.0 && all(piece.depths >= vec2(1.0))
        && !is_too_wide(piece.chord.a) && !is_too_wide(piece.chord.b);
    let is_empty = has_flag(mark, EMPTY);
    if !is_empty && !is_plain {
        work.words[task.mark_list + enlist(DEFERRED_MARKS)] = mark;
    }
    let count = select(bare_count(ends.lead, true, ends.trail), 0u, is_empty);
    work.words[count_slot(mark)] = with_bare(count, count);
}

// It cannot tell a deferred mark of as few vertices from a plain one. That is written over later.
@compute @workgroup_size(WORKGROUP_SIZE)
fn write(@builtin(global_invocation_id) id: vec3u) {
    read_coarsening();
    let mark = id.x;
    if mark >= work.status.marks || !begin_mark(mark) || item_end - cursor - 1u >= MOST_PLAIN_VERTICES {
        return;
    }
    let taper = taper_of(mark);
    take_pen(taper.curve);
    let shape = load_shape(taper.curve);
    // A strip's start adds one vertex to the first rib's two, and its end adds three.
    let count = item_end - cursor;
    for (var is_last = false; ; is_last = true) {
        let end = u32(is_last);
        let motion = motion_at(shape, taper.range[end]);
        var station = station_at(motion.point, direction_at(shape, taper.range[end], motion), taper.factors[end]);
        station.distance = taper.distances[end];
        put_rib(normal_rib(station), !is_last && count % 3u == 0u, is_last);
        if is_last || count < 5u {
            break;
        }
    }
}
