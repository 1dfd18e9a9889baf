// Finds the finest level of thinning at which every part fits.

// A bit for each level at which some part does not fit. All parts share it, as they share edges.
@group(0) @binding(8) var<storage, read_write> overflowed: array<atomic<u32>, LEVELS / 32u>;

// A sum passes the capacity before it can wrap, so the verdict does not depend on the order. By
// Euler's formula there are fewer than two triangles to a vertex, so they fit if the vertices do.
fn ask_for(level: u32, vertices: u32) {
    let before = atomicAdd(&status.totals[level], vertices);
    if vertices > params.vertex_capacity - min(before, params.vertex_capacity) {
        atomicOr(&overflowed[level / 32u], 1u << (level % 32u));
    }
    if level == 0u && vertices > ~before {
        atomicStore(&status.has_wrapped, 1u);
    }
}

fn fitting_level() -> u32 {
    let passed = countTrailingZeros(~vec2(atomicLoad(&overflowed[0]), atomicLoad(&overflowed[1])));
    return passed.x + select(0u, passed.y, passed.x == 32u);
}
