// Sizes indirect dispatches, so that work follows the output and not the room for it. They start
// empty. The including stage declares `dispatches`.

// One for each list, and one over all marks.
const ALL_MARKS = 3u;

struct Dispatches {
    groups: array<array<atomic<u32>, 4>, 4>,
}

fn call_for(kind: u32, invocations: u32) {
    atomicMax(&dispatches.groups[kind][0], (invocations + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE);
    atomicStore(&dispatches.groups[kind][1], 1u);
    atomicStore(&dispatches.groups[kind][2], 1u);
}

// Gives a place in a list.
fn enlist(list: u32) -> u32 {
    let index = atomicAdd(&work.status.listed[list], 1u);
    if index % WORKGROUP_SIZE == 0u {
        call_for(list, index + 1u);
    }
    return index;
}
