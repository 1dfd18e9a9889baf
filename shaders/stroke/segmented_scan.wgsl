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

struct Sums {
    length: Wide,
    count: u32,
}

// The entries of one invocation, if each takes this many.
fn run_of(invocation: u32, entries: u32) -> vec2u {
    return min(vec2(invocation, invocation + 1u) * entries, vec2(entry_count()));
}

fn sums_over(run: vec2u) -> Sums {
    var sums: Sums;
    if is_present(level.counts) {
        let field = count_field();
        for (var i = run.x; i < run.y; i++) {
            sums.count = add_counts(sums.count, load_count(i, field));
        }
    }
    if is_present(level.lengths) {
        for (var i = run.x; i < run.y; i++) {
            sums.length = add_lengths(sums.length, load_length(level.lengths, i));
        }
    }
    return sums;
}

fn scan_run(run: vec2u, before: Sums) {
    var sums = before;
    if is_present(level.counts) {
        let field = count_field();
        for (var i = run.x; i < run.y; i++) {
            let own = load_count(i, field);
            work.words[level.counts + i] = sums.count;
            sums.count = add_counts(sums.count, own);
        }
    }
    if is_present(level.lengths) {
        for (var i = run.x; i < run.y; i++) {
            let own = load_length(level.lengths, i);
            store_length(level.lengths, i, Wide(sums.length.x, sums.length.y & ~RESTART));
            sums.length = add_lengths(sums.length, own);
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
    let run = run_of(id.x, SCAN_RADIX);
    if run.x == run.y {
        return;
    }
    let sums = sums_over(run);
    if is_present(level.counts) {
        work.words[level.upper_counts + id.x] = sums.count;
    }
    if is_present(level.lengths) {
        store_length(level.upper_lengths, id.x, sums.length);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn distribute(@builtin(global_invocation_id) id: vec3u) {
    let run = run_of(id.x, SCAN_RADIX);
    if run.x == run.y {
        return;
    }
    var before: Sums;
    if is_present(level.counts) {
        before.count = work.words[level.upper_counts + id.x];
    }
    if is_present(level.lengths) {
        before.length = load_length(level.upper_lengths, id.x);
    }
    scan_run(run, before);
}

const SWEEP_THREADS = 128u;

var<workgroup> thread_sums: array<Sums, SWEEP_THREADS>;

// One workgroup scans the top level.
@compute @workgroup_size(SWEEP_THREADS)
fn sweep(@builtin(local_invocation_index) thread: u32) {
    let run = run_of(thread, (entry_count() + SWEEP_THREADS - 1u) / SWEEP_THREADS);
    thread_sums[thread] = sums_over(run);
    workgroupBarrier();
    var before: Sums;
    for (var i = 0u; i < thread && run.x < run.y; i++) {
        let own = thread_sums[i];
        before = Sums(add_lengths(before.length, own.length), add_counts(before.count, own.count));
    }
    scan_run(run, before);
}
