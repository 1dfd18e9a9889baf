// The common case of a solid stroke: a vertex of the polyline that takes one rib and nothing else.
//
// Any other vertex is deferred to a stage of its own. Then joins, caps and folds cost nothing where
// there are none, even on hardware that runs both sides of a branch.

@group(0) @binding(9) var<storage, read_write> dispatches: Dispatches;

// The flattener measures on the screen. Where a map stretches one way more than this many times the
// other, its chords are too coarse to be stroked as they are.
const EVEN_STRETCH = 1.01f;

// A transform that tips the path's plane counts too, since the camera will foreshorten it.
fn is_placed_unevenly() -> bool {
    let placed = matrix_of(placements[pen.path - task.placement_base].rows);
    let range = stretches(placed[0].xyz, placed[1].xyz);
    return range.y > EVEN_STRETCH * range.x || placed[0].z != 0.0 || placed[1].z != 0.0;
}

// Every vertex of a chain gets the same answer, and no other stage asks.
fn needs_cutting(link: u32) -> bool {
    return (link & LINK_GENERAL) != 0u || (styles[pen.style].kinds & STYLE_IS_CUT) != 0u
        || (ANY_TRANSFORM && is_placed_unevenly());
}

// The flattener has kept the centre line within the slack.
fn may_show_an_ear(shape: Shape, samples: Samples, chord: Chord) -> bool {
    if !chord.near_an_end || shape.curve.degree <= 1u {
        return false;
    }
    let ear = sweep_of(chord, model_of(shape, samples, vec4(0.0))).ear;
    let slack = chord.a.slack;
    let across = slack + max(losses(chord).x, losses(chord).y);
    let allowed = slack + outline_slack(chord.a);
    let excess = outline_excess(ear, across, slack + chord.a.radius, allowed);
    return ear > 0.0 && excess > 1.0;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let vertex = id.x;
    if vertex >= work.status.polyline_vertices {
        return;
    }
    let curve = polyline[vertex].curve - task.first_curve;
    let start = polyline[vertex].t;
    let starts_curve = start == 0.0;
    let ends_curve = start == 1.0;
    let end = polyline[vertex + u32(!ends_curve)].t;
    let link = link_of(curve);
    take_pen(curve);
    let record = task.records + RECORD_WORDS * vertex;
    if MIXED {
        work.words[task.mark_counts + vertex] = 0u;
        if needs_cutting(link) {
            work.words[diverted_slot(enlist(CUT_VERTICES))] = vertex;
            work.words[task.direct_counts + vertex] = 0u;
            return;
        }
    }

    let shape = load_shape(curve);
    let first = motion_at(shape, start);
    let halfway = motion_at(shape, 0.5 * (start + end));
    let last = motion_at(shape, end);
    let a = station_at(first.point, direction_at(shape, start, first), 1.0);
    let b = station_at(last.point, direction_at(shape, end, last), 1.0);
    let middle = station_at(halfway.point, halfway.velocity, 1.0);
    let chord = chord_between(shape, a, middle, b);
    let speeds = vec3(
        dot(first.velocity.xy, a.tangent),
        dot(halfway.velocity.xy, middle.tangent),
        dot(last.velocity.xy, b.tangent),
    );
    // Simpson's rule will do unless the chord is out of view, and stands for any amount of curve.
    let length = dot(speeds, vec3(1.0, 4.0, 1.0) / 6.0) * (end - start);
    let is_measured = abs(length - chord.length) <= a.slack;

    let is_drawn = (link & LINK_SKIPPED) == 0u && pen.radius > 0.0
        && (!ends_curve || (link & LINK_LAST) != 0u);
    let is_ring = (link & LINK_RING) != 0u;
    let is_butt = own_cap() == CAP_BUTT && !is_ring;
    let has_plain_start = !starts_curve || (is_butt && (link & LINK_FIRST) != 0u);
    let samples = Samples(first, halfway, last, vec2(start, end));
    let has_plain_body = is_measured && is_band(chord) && !may_show_an_ear(shape, samples, chord);
    let is_plain = select(has_plain_start && has_plain_body, is_butt || is_ring, ends_curve)
        && !is_too_wide(a);
    if is_drawn && !is_plain {
        work.words[task.vertex_list + enlist(DEFERRED_VERTICES)] = vertex | select(UNMEASURED, 0u, is_measured);
    }

    let offset = bitcast<vec2u>(left_of(a.tangent) * a.radius);
    let flags = select(0u, RIB_FIRST, starts_curve) | select(0u, RIB_LAST, ends_curve);
    work.words[record] = offset.x;
    work.words[record + 1u] = offset.y;
    work.words[record + 2u] =
        select(0u, (pen.path - task.first_path) | flags | RIB_DRAWN, is_drawn && is_plain);
    let count = select(0u, 2u + u32(flags != 0u), is_drawn);
    work.words[task.direct_counts + vertex] = with_bare(count, count);
    let restart = Wide(0u, select(0u, RESTART, ends_curve && has(shape.curve, ENDS_CHAIN)));
    store_length(task.lengths, vertex, to_wide(in_quanta(length)) | restart);
}
