// Exclusive prefix sums in place: of counts, which saturate, and of lengths, which start anew
// with each chain (Blelloch, "Prefix sums and their applications", 1990).

// One level of the tree. The fields that name arrays are offsets in `work.words`, or ABSENT.
struct Level {
    // Whether the sum is over the strip's items rather than the polyline's vertices.
    over_items: u32,
    // The base 2 logarithm of how many of those an entry of this level sums.
    shift: u32,
    counts: u32,
    lengths: u32,
    // The next level, with one item for every SCAN_RADIX here. The top level has none.
    upper_counts: u32,
    upper_lengths: u32,
}

const SCAN_RADIX = 32u;
const ABSENT = 0xffffffffu;

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var<storage, read_write> work: Work;

// There is an entry past the last, which takes the total. What it held is summed into nothing.
fn entry_count() -> u32 {
    let count = select(work.status.polyline_vertices, work.status.items, level.over_items != 0u);
    return (count >> level.shift) + 1u;
}

fn add_counts(a: u32, b: u32) -> u32 {
    return a + min(b, ~a);
}

// Lengths stop growing at 2^61, so that no carry reaches the flag.
fn add_lengths(a: Wide, b: Wide) -> Wide {
    let sum = wide_min(wide_add(Wide(a.x, a.y & ~RESTART), b), Wide(0u, 1u << 29u));
    return select(Wide(sum.x, sum.y | (a.y & RESTART)), b, (b.y & RESTART) != 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * SCAN_RADIX;
    let end = min(first + SCAN_RADIX, entry_count());
    if first >= end {
        return;
    }
    if level.counts != ABSENT {
        var sum = 0u;
        for (var i = first; i < end; i++) {
            sum = add_counts(sum, work.words[level.counts + i]);
        }
        work.words[level.upper_counts + id.x] = sum;
    }
    if level.lengths != ABSENT {
        var sum = Wide();
        for (var i = first; i < end; i++) {
            sum = add_lengths(sum, load_length(level.lengths, i));
        }
        store_length(level.upper_lengths, id.x, sum);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn distribute(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * SCAN_RADIX;
    let end = min(first + SCAN_RADIX, entry_count());
    if first >= end {
        return;
    }
    if level.counts != ABSENT {
        var sum = 0u;
        if level.upper_counts != ABSENT {
            sum = work.words[level.upper_counts + id.x];
        }
        for (var i = first; i < end; i++) {
            let own = work.words[level.counts + i];
            work.words[level.counts + i] = sum;
            sum = add_counts(sum, own);
        }
    }
    if level.lengths != ABSENT {
        var sum = Wide();
        if level.upper_lengths != ABSENT {
            sum = load_length(level.upper_lengths, id.x);
        }
        for (var i = first; i < end; i++) {
            let own = load_length(level.lengths, i);
            store_length(level.lengths, i, Wide(sum.x, sum.y & ~RESTART));
            sum = add_lengths(sum, own);
        }
    }
}
