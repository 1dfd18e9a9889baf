// Makes the marks, one to an invocation, so that one long line of dashes is shared among as many.

@group(0) @binding(9) var<storage, read_write> marks: array<Mark>;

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
    for (var i = select(FEWEST_INTERVALS, 1u, thinning.is_solid); !FLAT && i < FEWEST_INTERVALS; i++) {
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
    thinning = read_thinning();
    let count = work.words[task.mark_counts + work.status.polyline_vertices];
    if id.x >= count {
        return;
    }
    if id.x == 0u {
        work.status.marks = count;
    }
    let vertex = vertex_with(id.x);
    let ink = ink_on(vertex);
    // Each invocation writes its own slot, which is empty if the chord now has too few marks.
    let first = work.words[task.mark_counts + vertex];
    marks[id.x] = mark_of(ink, id.x - first);
    if ink.dash_count + ink.stop_count > work.words[task.mark_counts + vertex + 1u] - first {
        atomicMax(&work.status.outcome.miscounted, ~pen.path);
    }
    report_length_doubt();
}
