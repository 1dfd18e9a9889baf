// What the stages that write vertices share.

struct SurfaceVertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: array<f32, 2>,
    patch_index: u32,
}

@group(0) @binding(7) var<storage, read_write> vertices: array<SurfaceVertex>;

// The homogeneous point, and partials that are right but for a positive factor each.
struct Jet {
    point: vec4f,
    du: vec4f,
    dv: vec4f,
}

struct Sample {
    position: vec3f,
    normal: vec3f,
    // How many times larger the normal is than rounding could make it.
    clarity: f32,
}

// Differences from the nearest corner are exactly zero along a collapsed edge, so a partial that
// vanishes there keeps its direction right up to it.
fn nearest_corner(net: Net, at: vec2f) -> vec3f {
    return corner(net, at.x > 0.5, at.y > 0.5);
}

fn sample_of(net: Net, jet: Jet, origin: vec3f) -> Sample {
    let point = select(jet.point.xyz / jet.point.w, jet.point.xyz, net.polynomial);
    let du = jet.du.xyz - point * select(jet.du.w, 0.0, net.polynomial);
    let dv = jet.dv.xyz - point * select(jet.dv.w, 0.0, net.polynomial);
    let sizes = max(vec2(largest(du), largest(dv)), vec2(1e-25));
    let normal = cross(du / sizes.x, dv / sizes.y);
    let noise = 1.0 + jet.point.w * largest(point) / min(sizes.x, sizes.y);
    // Where a patch has no area, any unit vector will do.
    let unit = select(vec3(0.0, 0.0, 1.0), direction(normal), largest(normal) > TINY);
    return Sample(origin + point, unit, largest(normal) / (ROUNDOFF * noise));
}

// A triangular patch is taken as a square whose rows shrink, so `at.x` is the share of a row.
fn write_vertex(slot: u32, net: Net, at: vec2f, position: vec3f, normal: vec3f) {
    let p = placed(net.instance, position) * params.size;
    let n = placed_normal(net.instance, normal);
    let u = select(at.x, at.x * (1.0 - at.y), is_triangle(net));
    vertices[slot] = SurfaceVertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z), array(u, at.y), net.instance.label);
}
