// What a part does when its marks or its strip have too little room.
//
// Each is counted as asked and tallied. If the total is too large, it is counted once more, coarser:
// marks with a longer dash period, and the strip with more slack. If that fails too, the scan takes
// the *bare* counts, for which there is always room.

// The units of a crowding, and of a stretch of the dash pattern.
const FULL = 32u;
const UNSTRETCHED = 16u;
// Past this, a dashed line would be mistaken for one with parts missing.
const MOST_STRETCHED = 4u * UNSTRETCHED;
const MOST_CROWDED = 128u * FULL;

fn room_for(tally: u32) -> u32 {
    return select(task.vertex_capacity, task.mark_capacity, tally == MARK_TALLY);
}

// A tally as it was read. No compiler merges atomic loads, so a stage reads each once.
struct Total {
    // Zero until the first count has been tallied. It saturates.
    asked: u32,
    bare: u32,
    room: u32,
}

fn total_of(tally: u32) -> Total {
    let own = &work.status.tallies[tally];
    let asked = atomicLoad(&(*own).asked) | atomicLoad(&(*own).wrapped);
    return Total(asked, atomicLoad(&(*own).bare), room_for(tally));
}

fn is_short(total: Total) -> bool {
    return total.asked > total.room;
}

fn less(a: u32, b: u32) -> u32 {
    return a - min(a, b);
}

// What was asked for over what there is, both beyond the bare count. It is in integers, so that
// every pass gets the same.
fn crowding(total: Total) -> u32 {
    let wanted = less(total.asked, total.bare);
    let shift = select(0u, 5u, wanted >= 1u << 26u);
    let spare = max(less(total.room, total.bare) >> shift, 1u);
    return clamp((wanted >> shift) * FULL / spare, FULL, MOST_CROWDED);
}

// How dashes give way.
struct Thinning {
    // They are other than their style says.
    is_thinned: bool,
    // The least room does not provide for a curve that leaves the view and comes back. There are
    // too many of those, so strokes are solid and go on out of view.
    is_tight: bool,
    // There is no room for dashes, however long.
    is_solid: bool,
    stretch: u32,
}

fn read_thinning() -> Thinning {
    let marks = total_of(MARK_TALLY);
    let costs = total_of(COST_TALLY);
    let is_thinned = is_short(marks) | is_short(costs);
    // A quarter more than would do on average, since each chain's dashes are a whole number.
    let stretch = max(crowding(marks), crowding(costs)) * (UNSTRETCHED * 5u / 4u) / FULL;
    return Thinning(
        is_thinned,
        is_thinned & (costs.bare > costs.room),
        is_writing() & gave_up(MARK_TALLY),
        select(UNSTRETCHED, min(stretch, MOST_STRETCHED), is_thinned),
    );
}

// A power of two. Arcs and pieces fall as its root, which is up to twice the crowding because
// corners and the ends of dashes do not fall at all.
fn slack_factor(vertices: Total) -> f32 {
    let root = 2u * crowding(vertices);
    let factor = 1u << firstLeadingBit(root * root / (FULL * FULL));
    return select(1.0, f32(factor), is_short(vertices));
}

// Adds to the second count, and tells whether it has passed `allowed`. In whatever order the
// invocations come, one of them sees that if the total does.
fn overspends(tally: u32, amount: u32, allowed: u32) -> bool {
    let before = atomicAdd(&work.status.tallies[tally].spent, amount);
    return before > allowed || amount > allowed - before;
}

fn give_up(tally: u32) {
    atomicStore(&work.status.tallies[tally].gave_up, 1u);
}
