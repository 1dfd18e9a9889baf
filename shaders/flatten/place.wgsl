// Moves each vertex by its path's transform, and gives it its curve's label.
//
// It is a stage of its own, so that one piece of code moves both ends of a joint. Two copies might
// be compiled to round differently.

struct Descriptor {
    first_word: u32,
    shape: u32,
    path: u32,
}

@group(0) @binding(1) var<storage> descriptors: array<Descriptor>;
@group(0) @binding(2) var<storage> placements: array<Placement>;
@group(0) @binding(3) var<storage, read_write> status: Status;
@group(0) @binding(4) var<storage, read_write> vertices: array<Vertex>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = place_in_grid(id);
    if index >= atomicLoad(&status.vertices_drawn) {
        return;
    }
    let slot = vertices[index].curve;
    let placement = descriptors[slot - params.curve_base].path - params.path_base;
    let own = vertices[index].position;
    let moved = vec4(own[0], own[1], own[2], 1.0) * placements[placement].rows;
    vertices[index].position = array(moved.x, moved.y, moved.z);
    vertices[index].curve = slot + placements[placement].label_shift;
}
