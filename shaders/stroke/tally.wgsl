// Tallies counts, and calls for a second count if they are too large.

@group(0) @binding(3) var<storage, read_write> dispatches: Dispatches;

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
        call_for(CUT_VERTICES, cut_vertex_count());
        call_for(ALL_MARKS, task.mark_capacity);
    } else if marks.x > 0u {
        // Whichever adds last sees the total.
        call_for(ALL_MARKS, min(total_of(MARK_TALLY).asked, task.mark_capacity));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally_vertices(@builtin(global_invocation_id) id: vec3u) {
    let direct = direct_sums(id.x);
    let cut = sum_of_run(task.cut_counts, work.status.marks, id.x);
    if overfills(VERTEX_TALLY, vec2(add_counts(direct.x, cut.x), direct.y + cut.y)) {
        call_for(DEFERRED_VERTICES, listed(DEFERRED_VERTICES));
        call_for(DEFERRED_MARKS, deferred_mark_count());
    }
}
