// Points and tangents at given parameters, with one invocation for each.

struct Params {
    // The batch's indices of the bound curves.
    curve_base: u32,
    curve_count: u32,
    site_count: u32,
    plane_z: f32,
}

struct Site {
    curve: u32,
    t: f32,
}

struct Sample {
    position: array<f32, 3>,
    derivative: array<f32, 3>,
    tangent: array<f32, 3>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> descriptors: array<Descriptor>;
@group(0) @binding(2) var<storage> words: array<f32>;
@group(0) @binding(3) var<storage> sites: array<Site>;
@group(0) @binding(4) var<storage, read_write> samples: array<Sample>;

const WORKGROUP_SIZE = 64u;

fn largest(v: vec3f) -> f32 {
    return max(abs(v.x), max(abs(v.y), abs(v.z)));
}

// Where the derivative vanishes, a curve leaves towards the first control point of its later
// part that differs from the point itself. At its end, it arrives from the last such one.
fn direction_at_rest(forwards: Curve, t: f32, position: vec3f, noise: f32) -> vec3f {
    // The triangle's right edge runs from the far end towards the point.
    let arrives = t >= 1.0;
    var curve = forwards;
    curve.backwards = arrives;
    let at = select(t, 0.0, arrives);
    var control = homogeneous_control(curve, curve.degree);
    load_row(curve, at, vec3(0.0), false);
    var direction = vec3(0.0);
    for (var count = curve.degree; count > 0u; count--) {
        let towards = control.xyz - position * control.w;
        direction = select(direction, towards, largest(towards) > noise * abs(control.w));
        control = weighted(row_0.low[0]);
        lower_row(count - 1u, vec2(at), false);
    }
    return select(direction, -direction, arrives);
}

fn unpacked(v: vec3f) -> array<f32, 3> {
    return array(v.x, v.y, v.z);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.site_count {
        return;
    }
    // Wraps around for curves before the bound ones, which another dispatch takes.
    let index = sites[id.x].curve - params.curve_base;
    if index >= params.curve_count || descriptors[index].path == VACANT {
        return;
    }
    let t = clamp(sites[id.x].t, 0.0, 1.0);
    let curve = load_curve(index);
    var point = evaluate(load_controls(curve), t);

    let noise = bitcast<f32>((curve.shape & ROUNDING_MASK) >> 1u) * largest(point.position);
    var direction = point.derivative;
    if largest(direction) <= noise {
        direction = direction_at_rest(curve, t, point.position, noise);
    }
    var tangent = vec3(0.0);
    if largest(direction) > 0.0 {
        tangent = normalize(direction / largest(direction));
    }
    point.position.z = select(params.plane_z, point.position.z, has(curve, SPATIAL));
    samples[id.x] = Sample(unpacked(point.position), unpacked(point.derivative), unpacked(tangent));
}
