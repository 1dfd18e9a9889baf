// Once the output is numbered, sizes the draw and the dispatches that write it.

struct Arguments {
    // For `draw_indexed_indirect`.
    draw: array<u32, 5>,
    vertices: array<u32, 3>,
    triangles: array<u32, 3>,
}

@group(0) @binding(8) var<storage, read_write> arguments: Arguments;

@compute @workgroup_size(1)
fn main() {
    let counts = vec2(first_vertices[params.item_count], first_triangles[params.item_count]);
    let needed = min(vertices_needed(), NOTHING - params.corner_count) + params.corner_count;
    // That counts the corners of hidden bodies too, so it stands only for a frame that was thinned.
    let is_whole = vertices_needed() <= params.vertex_capacity && atomicLoad(&status.outcome.coarseness) == 0u;
    status.outcome.vertices = select(needed, counts.x, is_whole);
    status.triangles = counts.y;
    // A binding's worth of vertices fits one row of workgroups. Its triangles may take two.
    let groups = (counts + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    arguments.draw = array(3u * counts.y, 1u, 0u, 0u, 0u);
    arguments.vertices = array(groups.x, 1u, 1u);
    arguments.triangles = array(ceiling(groups.y, 2u), 2u, 1u);
}
