// Decides whether the output fits, and writes the arguments of the dispatches and the draw.

struct Arguments {
    // For `draw_indexed_indirect`.
    draw: array<u32, 5>,
    boundary: array<u32, 3>,
    inside: array<u32, 3>,
    bound: array<u32, 3>,
    grid: array<u32, 3>,
}

@group(0) @binding(5) var<storage, read_write> arguments: Arguments;
// Shared by all parts, so that a batch is drawn whole or not at all.
@group(0) @binding(6) var<storage, read_write> overflowed: u32;

@compute @workgroup_size(1)
fn next_round() {
    let searching = atomicExchange(&status.queued, 0u);
    status.searching = searching;
    status.round_number++;
    arguments.bound = array(searching, 1u, 1u);
    arguments.grid = array((searching + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 1u);
}

@compute @workgroup_size(1)
fn check_fit() {
    status.outcome.vertices = first_vertices[params.patch_count];
    status.triangles_needed = first_triangles[params.patch_count];
    // By Euler's formula there are fewer than two triangles to a vertex, so they fit too.
    if status.outcome.vertices > params.vertex_capacity {
        overflowed = 1u;
    }
}

@compute @workgroup_size(1)
fn write_arguments() {
    let boundary = first_threads[params.patch_count];
    let needed = vec3(status.triangles_needed, boundary, first_threads[2u * params.patch_count] - boundary);
    let counts = select(vec3(0u), needed, overflowed == 0u);
    // There are no more threads than vertices, so a binding's worth fits one dispatch.
    let groups = (counts.yz + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    arguments.draw = array(3u * counts.x, 1u, 0u, 0u, 0u);
    arguments.boundary = array(groups.x, 1u, 1u);
    arguments.inside = array(groups.y, 1u, 1u);
}
