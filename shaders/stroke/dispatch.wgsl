// Sizes the next indirect dispatches, so that work follows the output and not the room for it, and
// tallies counts to see whether they must be made again.

// Over the deferred vertices, those on the cut route, and the marks.
const DEFERRED = 0u;
const CUT_VERTICES = 1u;
const MARKS = 2u;

struct Dispatches {
    first: array<vec4u, 3>,
    // The same for a second count. They are empty unless room is short.
    again: array<array<atomic<u32>, 4>, 3>,
}

@group(0) @binding(3) var<storage, read_write> dispatches: Dispatches;

fn groups_for(count: u32) -> vec4u {
    return vec4((count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 1u, 0u);
}

// It runs before the marks are counted, and again after.
@compute @workgroup_size(1)
fn size() {
    if is_set(task.has_cut) {
        work.status.marks = work.words[task.mark_counts + work.status.polyline_vertices];
    }
    dispatches.first[DEFERRED] = groups_for(atomicLoad(&work.status.deferred));
    dispatches.first[CUT_VERTICES] = groups_for(cut_vertex_count());
    dispatches.first[MARKS] = groups_for(work.status.marks);
    for (var i = 0u; i < 12u; i++) {
        atomicStore(&dispatches.again[i / 4u][i % 4u], u32(i % 4u != 0u));
    }
}

fn count_again(kind: u32) {
    atomicStore(&dispatches.again[kind][0], dispatches.first[kind].x);
}

// Adds a word's count and its bare count.
fn with_word(sums: vec2u, word: u32) -> vec2u {
    return vec2(add_counts(sums.x, word & COUNT_MASK), sums.y + (word >> BARE_SHIFT));
}

fn sum_of_run(counts: u32, length: u32, run: u32) -> vec2u {
    var sums = vec2(0u);
    for (var i = run * SCAN_RADIX; i < min((run + 1u) * SCAN_RADIX, length); i++) {
        sums = with_word(sums, work.words[counts + i]);
    }
    return sums;
}

fn direct_sums(run: u32) -> vec2u {
    return sum_of_run(task.direct_counts, work.status.polyline_vertices * task.has_direct, run);
}

// Adds to a tally, and tells whether it is now past its room.
fn overfills(tally: u32, sums: vec2u) -> bool {
    if all(sums == vec2(0u)) {
        return false;
    }
    atomicAdd(&work.status.tallies[tally].bare, sums.y);
    let before = atomicAdd(&work.status.tallies[tally].asked, sums.x);
    if sums.x > ~before {
        atomicStore(&work.status.tallies[tally].wrapped, ~0u);
    }
    return add_counts(before, sums.x) > room_for(tally);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally_marks(@builtin(global_invocation_id) id: vec3u) {
    // What the direct route takes when bare is not there for dashes, in either count.
    let direct = direct_sums(id.x).y;
    if direct > 0u {
        atomicAdd(&work.status.tallies[COST_TALLY].spent, direct);
    }
    var marks = vec2(0u);
    var costs = vec2(direct);
    for (var i = id.x * SCAN_RADIX; i < min((id.x + 1u) * SCAN_RADIX, cut_vertex_count()); i++) {
        let vertex = cut_vertex(i);
        marks = with_word(marks, work.words[task.mark_counts + vertex]);
        costs = with_word(costs, work.words[task.costs + vertex]);
    }
    let too_many = overfills(MARK_TALLY, marks);
    if overfills(COST_TALLY, costs) || too_many {
        count_again(CUT_VERTICES);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally_vertices(@builtin(global_invocation_id) id: vec3u) {
    let direct = direct_sums(id.x);
    let cut = sum_of_run(task.cut_counts, work.status.marks, id.x);
    if overfills(VERTEX_TALLY, vec2(add_counts(direct.x, cut.x), direct.y + cut.y)) {
        count_again(DEFERRED);
        count_again(MARKS);
    }
}
