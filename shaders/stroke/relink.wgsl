// Works out the links between curves anew, once the caller's shader may have moved their points.
// The curves that have some length are counted and summed, and each finds its neighbours in the sums.

const WORKGROUP_SIZE = 64u;

// The part's curves, counted within the bound descriptors.
struct Slots {
    first: u32,
    count: u32,
}

@group(0) @binding(0) var<uniform> slots: Slots;
@group(0) @binding(1) var<storage> descriptors: array<Descriptor>;
@group(0) @binding(2) var<storage> words: array<f32>;
@group(0) @binding(3) var<storage, read_write> drawn: array<u32>;
@group(0) @binding(4) var<storage, read_write> tables: array<u32>;

fn has_length(curve: Curve) -> bool {
    let start = stored_control(curve, 0u).xy;
    let share = select(select(0.0, PACKING_NOISE, has(curve, RATIONAL)), SEAM_SHARE, is_closing_line(curve));
    let noise = share * max(abs(start.x), abs(start.y));
    var is_long = false;
    // A curve of a higher degree takes the other route, which reads no link.
    for (var index = 1u; index <= min(curve.degree, 3u); index++) {
        let control = stored_control(curve, index);
        let weight = select(control.w, 1.0, index == curve.degree);
        is_long |= any(abs(control.xy - weight * start) > vec2(noise * abs(weight)));
    }
    return is_long;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) id: vec3u) {
    if id.x < slots.count {
        drawn[id.x] = u32(has_length(load_curve(slots.first + id.x)));
    }
}

// The curve in a range that has some length, and `rank` such curves before it. `likely` is tried first.
fn drawn_with(rank: u32, within: vec2u, likely: u32) -> u32 {
    var range = within;
    if drawn[likely] == rank && drawn[likely + 1u] > rank {
        range = vec2(likely, likely + 1u);
    }
    while range.x + 1u < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(vec2(middle, range.y), vec2(range.x, middle), drawn[middle] > rank);
    }
    return range.x;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn relink(@builtin(global_invocation_id) id: vec3u) {
    let curve = id.x;
    if curve >= slots.count {
        return;
    }
    let chain = chain_of(curve);
    let ranks = vec2(drawn[chain.x], drawn[chain.y]);
    let rank = drawn[curve];
    // A chain of no length is a dot.
    var link = select(LINK_SKIPPED, LINK_FIRST | LINK_LAST, ranks.x == ranks.y && curve == chain.x);
    if drawn[curve + 1u] > rank {
        let is_first = rank == ranks.x;
        let before = drawn_with(select(rank, ranks.y, is_first) - 1u, chain, select(curve, chain.y, is_first) - 1u);
        link = (max(before, curve) - min(before, curve))
            | select(0u, LINK_FIRST, is_first)
            | select(0u, LINK_LAST, rank + 1u == ranks.y)
            | select(0u, LINK_RING, has(load_curve(slots.first + curve), CLOSED));
    }
    tables[curve * CURVE_WORDS] = link | (link_of(curve) & LINK_GENERAL);
}
