// Writes vertices in either topology.

@group(0) @binding(7) var<storage, read_write> first_vertices: array<u32>;
@group(0) @binding(8) var<storage, read_write> vertices: array<Vertex>;

override LINE_LIST = true;

// Where one curve's vertices go.
struct Run {
    first: u32,
    segments: u32,
    curve: u32,
}

// Writes point `index` of the curve's polyline, counted in its direction of travel.
fn write_point(run: Run, curve: Curve, index: u32, position: vec3f, t: f32) {
    let z = select(params.view.plane_z, position.z, ANY_SPATIAL && has(curve, SPATIAL));
    let vertex = Vertex(array(position.x, position.y, z), select(t, 1.0 - t, curve.backwards), run.curve);
    let forwards = select(index, run.segments - index, curve.backwards);
    if !LINE_LIST {
        vertices[run.first + forwards] = vertex;
        return;
    }
    if forwards > 0u {
        vertices[run.first + 2u * forwards - 1u] = vertex;
    }
    if forwards < run.segments {
        vertices[run.first + 2u * forwards] = vertex;
    }
}
