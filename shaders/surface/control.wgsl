// Once the output is numbered, sizes the draw and the dispatches that write it.

@compute @workgroup_size(1)
fn main() {
    status.outcome.vertices = vertices_needed();
    status.triangles = first_triangles[params.patch_count];
    let boundary = first_threads[params.patch_count];
    let counts = vec3(status.triangles, boundary, first_threads[2u * params.patch_count] - boundary);
    // There are no more threads than vertices, so a binding's worth fits one dispatch.
    let groups = (counts.yz + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    arguments.draw = array(3u * counts.x, 1u, 0u, 0u, 0u);
    arguments.boundary = array(groups.x, 1u, 1u);
    arguments.inside = array(groups.y, 1u, 1u);
}
