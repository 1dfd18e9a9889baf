// Exclusive prefix sums in place: of counts, which saturate, and of lengths, which start anew
// with each chain (Blelloch, "Prefix sums and their applications", 1990).

// One level of the tree. The fields that name arrays are offsets in `work.words`, or past its end.
struct Level {
    // Which counts these are, and whether there is one for each mark or each vertex of the polyline.
    tally: u32,
    is_of_marks: u32,
    // The base 2 logarithm of how many of those an entry of this level sums.
    shift: u32,
    counts: u32,
    lengths: u32,
    // The next level, with one item for every SCAN_RADIX here. The top level has none.
    upper_counts: u32,
    upper_lengths: u32,
}

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var<storage, read_write> work: Work;

fn is_present(array_start: u32) -> bool {
    return array_start < arrayLength(&work.words);
}

// There is an entry past the last, which takes the total. What it held is summed into nothing.
fn entry_count() -> u32 {
    let count = select(work.status.polyline_vertices, work.status.marks, level.is_of_marks != 0u);
    return (count >> level.shift) + 1u;
}

// The shift and the mask that take a count from its word.
fn count_field() -> vec2u {
    let shift = select(0u, BARE_SHIFT, gave_up(level.tally));
    return select(vec2(0u, ~0u), vec2(shift, COUNT_MASK), level.shift == 0u);
}

fn load_count(index: u32, field: vec2u) -> u32 {
    return (work.words[level.counts + index] >> field.x) & field.y;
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
    if is_present(level.counts) {
        let field = count_field();
        var sum = 0u;
        for (var i = first; i < end; i++) {
            sum = add_counts(sum, load_count(i, field));
        }
        work.words[level.upper_counts + id.x] = sum;
    }
    if is_present(level.lengths) {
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
    if is_present(level.counts) {
        let field = count_field();
        var sum = 0u;
        if is_present(level.upper_counts) {
            sum = work.words[level.upper_counts + id.x];
        }
        for (var i = first; i < end; i++) {
            let own = load_count(i, field);
            work.words[level.counts + i] = sum;
            sum = add_counts(sum, own);
        }
    }
    if is_present(level.lengths) {
        var sum = Wide();
        if is_present(level.upper_lengths) {
            sum = load_length(level.upper_lengths, id.x);
        }
        for (var i = first; i < end; i++) {
            let own = load_length(level.lengths, i);
            store_length(level.lengths, i, Wide(sum.x, sum.y & ~RESTART));
            sum = add_lengths(sum, own);
        }
    }
}
