// Chooses what each round of marching does. The including stage declares `status`.
//
// A round cuts the spans that the last one made. If those or the vertices do not fit, it starts
// again from whole curves instead, at a coarser tolerance. The choice rests on the sums of the round
// before, which no longer change. So any invocation can make it, it does not depend on scheduling,
// and a curve is cut as its reverse is.

// A little more than the counts call for, since a miss costs a round.
const CAUTION = 1.1;

// What a round has found, with those before it since marching last began.
struct Found {
    plan: Plan,
    curves: u32,
    cuts: u32,
    longest: u32,
    spans: u32,
    // With a guess for the spans that are still to be cut, kept from overflowing as vertices.
    expected_cuts: u32,
}

fn found_before(round: u32) -> Found {
    let last = &status.rounds[round - 1u];
    let cuts = atomicLoad(&(*last).cuts);
    return Found(
        (*last).plan,
        params.curve_count - atomicLoad(&(*last).hidden),
        cuts,
        atomicLoad(&(*last).longest),
        (*last).plan.span_end + atomicLoad(&(*last).spans),
        cuts + min(atomicLoad(&(*last).awaited), 1u << 30u),
    );
}

fn vertices_with(found: Found, cuts: u32) -> u32 {
    return vertices_of(found.curves, found.curves + cuts);
}

// By how much the number of segments must fall. It goes as the root of the coarseness.
fn excess_of(found: Found) -> f32 {
    let cuts = f32(found.expected_cuts);
    let longest = f32(max(found.longest, CURVE_SEGMENTS));
    let room = f32((params.vertex_capacity - vertices_with(found, 0u)) / vertices_per_segment());
    // Each curve that has a cut may round up by one.
    var excess = (cuts + min(cuts, f32(found.curves))) / max(room, 1.0);
    if found.spans > params.span_capacity {
        let to_fit_spans = max(f32(found.spans) / f32(max(params.span_capacity, 1u)), 1.5);
        excess = max(excess, min(to_fit_spans, longest / f32(CURVE_SEGMENTS - 1u)));
    }
    // Past this, every curve should be one chord.
    return CAUTION * clamp(excess, 1.0, 1.5 * longest);
}

// The coarseness that this part asks for.
fn wish_for(round: u32, found: Found) -> f32 {
    let fits = found.spans <= params.span_capacity && vertices_with(found, found.cuts) <= params.vertex_capacity;
    let excess = excess_of(found);
    let coarser = min(max(found.plan.coarseness, 1.0) * excess * excess, 0.5 * LAST_RESORT);
    // A new start needs a round for the curves, and one for their spans.
    let can_start = (round < params.levels) & (found.plan.coarseness < 0.5 * LAST_RESORT);
    return select(select(LAST_RESORT, coarser, can_start), found.plan.coarseness, fits);
}

fn plan_with(found: Found, coarseness: f32) -> Plan {
    let is_new = coarseness > found.plan.coarseness;
    // The last resort leaves every later round with nothing to do.
    let level = select(found.plan.level + 1u, u32(coarseness == LAST_RESORT), is_new);
    let spans = select(vec2(found.plan.span_end, found.spans), vec2(0u), is_new);
    return Plan(coarseness, level, spans.x, spans.y);
}

fn plan_of(round: u32, found: Found) -> Plan {
    let own = &status.rounds[round];
    if (*own).is_judged != 0u {
        return (*own).plan;
    }
    return plan_with(found, wish_for(round, found));
}

// One invocation does this in each round but the first, unless it was done ahead.
fn begin_round(round: u32, found: Found, plan: Plan) {
    let own = &status.rounds[round];
    if (*own).is_judged != 0u {
        return;
    }
    (*own).plan = plan;
    if found.plan.coarseness == 0.0 {
        let marched = vertices_with(found, found.expected_cuts);
        status.outcome.vertices = select(params.uniform_vertices, marched, params.uniform_steps == 0u);
        atomicStore(&status.outcome.records, found.spans);
    }
    if plan.coarseness == found.plan.coarseness {
        atomicAdd(&(*own).hidden, params.curve_count - found.curves);
        atomicAdd(&(*own).cuts, found.cuts);
        atomicMax(&(*own).longest, found.longest);
    }
}
