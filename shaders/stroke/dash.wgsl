// Finds the dashes on a part of a chain, in integers, so that neighbouring chords agree on the
// dash that they share however far along the chain they lie.

// More dashes than any buffer holds. Counts stop here.
const COUNTLESS = 0x10000000u;

// The including stage reads it first.
var<private> thinning: Thinning;

// The pattern, laid along one chain. Dashes are numbered from a period before `anchor`.
struct Pattern {
    list: u32,
    // Dashes in a period, or 0 for a solid stroke.
    count: u32,
    period: Wide,
    // What every length of the style's is multiplied by, over UNSTRETCHED.
    stretch: u32,
    // A distance along the chain, and how far it lies from the start of dash 0.
    anchor: Wide,
    lead: Wide,
}

fn stretched(length: Wide, stretch: u32) -> Wide {
    let product = wide_right(wide_times(length, stretch), firstLeadingBit(UNSTRETCHED));
    return select(product, length, stretch == UNSTRETCHED);
}

// A stretched pattern starts with a dash, so that no short chain is lost in a gap.
fn pattern_from(anchor: Wide) -> Pattern {
    let count = select(styles[pen.style].dash_count, 0u, thinning.is_solid);
    let own = styles[pen.style].period;
    let stretch = select(UNSTRETCHED, thinning.stretch, own.y < LONGEST.y / MOST_STRETCHED);
    let period = stretched(own, stretch);
    let phase = select(Wide(), styles[pen.style].phase, stretch == UNSTRETCHED);
    var lead = Wide();
    if count > 0u {
        lead = wide_add(wide_divide(wide_add(anchor, phase), period).remainder, period);
    }
    return Pattern(task.lists + styles[pen.style].dashes, count, period, stretch, anchor, lead);
}

// Edge 0 is a dash's start and edge 1 its end.
fn edge_in_period(pattern: Pattern, dash: u32, edge: u32) -> Wide {
    let at = pattern.list + 4u * dash + 2u * edge;
    return stretched(Wide(tables[at], tables[at + 1u]), pattern.stretch);
}

// Where a dash starts or ends, clamped to lie from the anchor to `limit`.
fn dash_edge(pattern: Pattern, dash: u32, edge: u32, limit: Wide) -> Wide {
    if pattern.count == 0u {
        return select(pattern.anchor, limit, edge == 1u);
    }
    let periods = wide_times(pattern.period, dash / pattern.count);
    let place = wide_add(periods, edge_in_period(pattern, dash % pattern.count, edge));
    return wide_min(
        wide_add(pattern.anchor, wide_sub(wide_max(place, pattern.lead), pattern.lead)),
        limit,
    );
}

// How many dashes have that edge before a distance, which is at most half a period before the
// anchor and may have wrapped below zero.
fn edges_before(pattern: Pattern, edge: u32, distance: Wide) -> u32 {
    if pattern.count == 0u {
        return 1u - edge;
    }
    // Less one quantum, an edge on the boundary between periods falls in the earlier one.
    let place = wide_sub(wide_add(wide_sub(distance, pattern.anchor), pattern.lead), WIDE_ONE);
    let division = wide_divide(place, pattern.period);
    if division.quotient.y > 0u || division.quotient.x >= COUNTLESS / pattern.count {
        return COUNTLESS;
    }
    var range = vec2(0u, pattern.count);
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        let is_later = wide_less(division.remainder, edge_in_period(pattern, middle, edge));
        range = select(vec2(middle + 1u, range.y), vec2(range.x, middle), is_later);
    }
    return division.quotient.x * pattern.count + range.x;
}

// How many dashes have started and how many have ended at a vertex. An edge within `snap` of it
// counts as on it: rounding must not decide whether a dash that ends at a corner turns it.
fn tally_at(pattern: Pattern, distance: Wide, snap: Wide) -> vec2u {
    let near = wide_min(snap, wide_right(pattern.period, 2u));
    let started = edges_before(pattern, 0u, wide_sub(distance, near));
    let ended = edges_before(pattern, 1u, wide_add(wide_add(distance, near), WIDE_ONE));
    // A dash of no length on the vertex belongs to the chord that starts there.
    return vec2(started, min(started, ended));
}
