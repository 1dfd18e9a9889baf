// What a part has asked for, and what the host reads back.

struct Status {
    // Its shortfall is the factor by which the tolerance was too fine.
    outcome: Outcome,
    triangles: u32,
    // The vertices at each level, and whether those at level 0 are too many to count.
    totals: array<atomic<u32>, LEVELS>,
    has_wrapped: atomic<u32>,
}

@group(0) @binding(7) var<storage, read_write> status: Status;

fn vertices_needed() -> u32 {
    return select(atomicLoad(&status.totals[0]), ~0u, atomicLoad(&status.has_wrapped) != 0u);
}
