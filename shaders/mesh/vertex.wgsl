// The output, and the vertex of a homogeneous point.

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

fn sample_from(jet: Jet, origin: vec3f, is_polynomial: bool) -> Sample {
    let point = select(jet.point.xyz / jet.point.w, jet.point.xyz, is_polynomial);
    let du = jet.du.xyz - point * select(jet.du.w, 0.0, is_polynomial);
    let dv = jet.dv.xyz - point * select(jet.dv.w, 0.0, is_polynomial);
    let sizes = max(vec2(largest(du), largest(dv)), vec2(1e-25));
    let normal = cross(du / sizes.x, dv / sizes.y);
    let noise = 1.0 + jet.point.w * largest(point) / min(sizes.x, sizes.y);
    // Where a patch has no area, any unit vector will do.
    let unit = select(vec3(0.0, 0.0, 1.0), direction(normal), largest(normal) > TINY);
    return Sample(origin + point, unit, largest(normal) / (ROUNDOFF * noise));
}
