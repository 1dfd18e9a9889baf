// The entry point of a round: marches one curve or span, hands on what is left, and counts.

// What is left is finished by one span if it needs no more segments than this times a span's share.
const SPLIT_THRESHOLD = 1.5;
const MAX_CHILDREN = 32u;

@group(0) @binding(9) var<uniform> round_number: u32;

// The length keeps a uniform alone from deciding a branch.
fn own_round() -> u32 {
    return select(min(round_number, arrayLength(&cuts)), 0u, FIRST_ROUND);
}

// About the most segments that a curve takes to cross the view. Its other parts take few.
fn most_in_view(curve: Curve, frame: Frame) -> f32 {
    let crossing = sqrt(frame.half_size.x + frame.half_size.y) * f32(max(curve.degree, 3u)) * (1.0 / 3.0);
    return select(TICKS, crossing, frame.culled && !on_spans());
}

// Shares what is left of a curve or span among new spans, which the next round cuts in parallel.
// Gives their number.
fn hand_on(curve: u32, parent: u32, range: vec2f, progress: Progress, most: f32) -> u32 {
    let rest = range.y - progress.reached;
    let mean_step = (progress.reached - range.x) / f32(max(progress.header, 1u));
    let step = max(select(mean_step, progress.step, progress.header == 0u), 1.0 / TICKS);
    let segments = min(rest / step, most);
    let share = min(36.0, 0.5 * f32(params.trial_budget));
    let shares = segments / share;
    // Late rounds mean that the estimate has been too low, or that few are left.
    let fewest = select(1u, 1u << (2u * max(own_round(), 1u) - 2u), on_spans());
    let wanted = select(u32(ceil(shares)), 1u, shares <= SPLIT_THRESHOLD);
    let ticks = u32(rest * TICKS);
    let children = clamp(max(wanted, fewest), 1u, min(MAX_CHILDREN, ticks));

    let awaited = u32(min(segments, f32(MAX_CHILDREN) * share));
    let round = &status.rounds[own_round()];
    atomicAdd(&(*round).awaited, awaited);
    if CURVE_SEGMENTS + awaited > atomicLoad(&(*round).longest) {
        atomicMax(&(*round).longest, CURVE_SEGMENTS + awaited);
    }
    let first = plan.span_end + atomicAdd(&(*round).spans, children);
    for (var child = 0u; child < children && first + child < params.span_capacity; child++) {
        let span = &spans[first + child];
        (*span).curve = curve;
        (*span).parent = parent;
        (*span).first_sibling = first;
        (*span).start = progress.reached + f32(ticks * child / children) * (1.0 / TICKS);
        (*span).end = progress.reached + f32(ticks * (child + 1u) / children) * (1.0 / TICKS);
        atomicStore(&(*span).segments, 0u);
    }
    return children;
}

// Adds segments to a curve's count, and to those of a span and its ancestors.
fn count(own_curve: u32, own_span: u32, segments: u32) {
    if !on_spans() {
        atomicStore(&vertex_counts[own_curve], vertices_of(1u, segments));
        return;
    }
    atomicAdd(&vertex_counts[own_curve], vertices_of(0u, segments));
    var span = own_span;
    for (var level = 0u; level < SPAN_LEVELS && span != NO_PARENT; level++) {
        atomicAdd(&spans[span].segments, segments);
        span = spans[span].parent;
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if own_round() > 0u {
        let found = found_before(own_round());
        plan = plan_of(own_round(), found);
        if id.x == 0u && params.first_certificate == CERTIFICATE {
            begin_round(own_round(), found, plan);
        }
    }
    var span = NO_PARENT;
    var own_curve = id.x;
    if on_spans() {
        span = plan.first_span + id.x;
        if span >= plan.span_end {
            return;
        }
        own_curve = spans[span].curve;
    } else if id.x >= params.curve_count {
        return;
    }
    let index = params.first_curve + own_curve;
    if is_hidden(index) {
        atomicStore(&vertex_counts[own_curve], 0u);
        atomicAdd(&status.rounds[own_round()].hidden, u32(params.first_certificate == CERTIFICATE));
        return;
    }
    let curve = load_canonical_curve(index);
    if !takes(curve) {
        return;
    }
    var range = parameter_range(index, curve);
    var record = curve_record(own_curve);
    var record_words = CURVE_RECORD_WORDS;
    if on_spans() {
        range = vec2(spans[span].start, spans[span].end);
        record = span_record(span);
        record_words = SPAN_RECORD_WORDS;
    }

    let coarseness = plan.coarseness;
    let frame = frame_of(index, curve, select(1.0 / max(coarseness, 1.0), 1.0, coarseness == 0.0));
    prepare(curve, frame);
    var progress = march(range.x, range.y, record, record_words);
    var dividers = progress.header & (FINISHED - 1u);
    if (progress.header & FINISHED) == 0u {
        if FIRST_ROUND || own_round() < params.levels {
            dividers += hand_on(own_curve, span, range, progress, most_in_view(curve, frame)) - 1u;
        } else {
            // Out of rounds: the polyline stays joined, and the report asks for a coarser tolerance.
            progress.header |= FINISHED;
            progress.rounding = max(progress.rounding, select(4.0, 0.0, coarseness > 0.0));
            atomicStore(&status.unbounded, 1u);
        }
    }
    cuts[record] = progress.header;
    count(own_curve, span, segments_in(progress.header));
    if dividers > 0u {
        atomicAdd(&status.rounds[own_round()].cuts, dividers);
    }
    if progress.rounding > ROUNDING_SHARE {
        atomicMax(&status.outcome.shortfall, bitcast<u32>(progress.rounding * max(coarseness, 1.0)));
        atomicMax(&status.outcome.too_fine, ~label_of(index));
    }
}
