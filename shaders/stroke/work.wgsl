// The scratch buffer of one part. The including stage declares `work`.

const WORKGROUP_SIZE = 64u;

struct Status {
    // Its records are marks, and its shortfall is the ratio of rounding to what it may take.
    outcome: Outcome,
    // Copied from the flattener. It is zero if the polyline did not fit.
    polyline_vertices: u32,
    // What the strip is counted by: vertices of the polyline, or marks if they fit.
    items: u32,
    // How many vertices the band stage left to the full one.
    deferred: atomic<u32>,
}

struct Work {
    status: Status,
    words: array<u32>,
}

// Set in the high word of a length that counts only what follows the end of a chain.
const RESTART = 0x80000000u;

// Set on a deferred vertex whose chord's length is still to be found.
const UNMEASURED = 0x80000000u;

fn load_length(array_start: u32, index: u32) -> Wide {
    let at = array_start + 2u * index;
    return Wide(work.words[at], work.words[at + 1u]);
}

fn store_length(array_start: u32, index: u32, value: Wide) {
    let at = array_start + 2u * index;
    work.words[at] = value.x;
    work.words[at + 1u] = value.y;
}
