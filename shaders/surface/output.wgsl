// What the stages that write vertices share.

// Differences from the nearest corner are exactly zero along a collapsed edge, so a partial that
// vanishes there keeps its direction right up to it.
fn nearest_corner(net: Net, at: vec2f) -> vec3f {
    return corner(net, at.x > 0.5, at.y > 0.5);
}

fn sample_of(net: Net, jet: Jet, origin: vec3f) -> Sample {
    return sample_from(jet, origin, net.polynomial);
}

// A triangular patch is taken as a square whose rows shrink, so `at.x` is the share of a row.
fn write_vertex(slot: u32, net: Net, at: vec2f, position: vec3f, normal: vec3f) {
    let p = placed(net.instance, position) * params.size;
    let n = placed_normal(net.instance, normal);
    let u = select(at.x, at.x * (1.0 - at.y), is_triangle(net));
    vertices[slot] = SurfaceVertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z), array(u, at.y), net.instance.label);
}
