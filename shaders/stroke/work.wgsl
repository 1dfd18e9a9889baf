// The scratch buffer of one part. The including stage declares `work`.

const WORKGROUP_SIZE = 64u;
// How many entries one invocation sums.
const SCAN_RADIX = 32u;

// The totals of an array of counts. `room.wgsl` says what follows from them.
struct Tally {
    asked: atomic<u32>,
    // All ones if that sum has passed 2^32.
    wrapped: atomic<u32>,
    bare: atomic<u32>,
    // What the second count has taken, and whether it was too much.
    spent: atomic<u32>,
    gave_up: atomic<u32>,
}

// The chords' marks; the vertices that those take when bare; and the items' vertices.
const MARK_TALLY = 0u;
const COST_TALLY = 1u;
const VERTEX_TALLY = 2u;

// What a light stage leaves to a fuller one: vertices of the polyline on the direct route, those
// that take the cut route, and marks.
const DEFERRED_VERTICES = 0u;
const CUT_VERTICES = 1u;
const DEFERRED_MARKS = 2u;

struct Status {
    // Its records are marks, and its shortfall is the ratio of rounding to what it may take.
    outcome: Outcome,
    // Copied from the flattener.
    polyline_vertices: u32,
    marks: u32,
    listed: array<atomic<u32>, 3>,
    tallies: array<Tally, 3>,
}

struct Work {
    status: Status,
    words: array<u32>,
}

// Set in the high word of a length that counts only what follows the end of a chain.
const RESTART = 0x80000000u;

// For each vertex of the polyline, its rib or its window.
const RECORD_WORDS = 4u;

// Set on a deferred vertex whose chord's length is still to be found.
const UNMEASURED = 0x80000000u;

// Until it is scanned, a count has its bare count in its top bits.
const BARE_SHIFT = 28u;
const COUNT_MASK = 0x0fffffffu;

fn with_bare(count: u32, bare_count: u32) -> u32 {
    return min(count, COUNT_MASK) | (bare_count << BARE_SHIFT);
}

fn add_counts(a: u32, b: u32) -> u32 {
    return a + min(b, ~a);
}

fn listed(list: u32) -> u32 {
    return atomicLoad(&work.status.listed[list]);
}

fn gave_up(tally: u32) -> bool {
    return atomicLoad(&work.status.tallies[tally].gave_up) != 0u;
}

fn load_length(array_start: u32, index: u32) -> Wide {
    let at = array_start + 2u * index;
    return Wide(work.words[at], work.words[at + 1u]);
}

fn store_length(array_start: u32, index: u32, value: Wide) {
    let at = array_start + 2u * index;
    work.words[at] = value.x;
    work.words[at + 1u] = value.y;
}
