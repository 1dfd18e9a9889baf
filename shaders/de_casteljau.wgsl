// Evaluates curves by repeated blending (de Casteljau, 1959). Needs curve.wgsl and row.wgsl.

// Above this degree, the triangle is worked on offsets from a rough point. They shrink from level to
// level, and so does their rounding. `src/batch/rounding.rs` has the bounds.
const MAX_PLAIN_DEGREE = 6u;

// A curve's first four control points, loaded once for many parameters.
struct Loaded {
    curve: Curve,
    controls: mat4x4f,
    start: vec3f,
    end: vec3f,
}

struct Evaluated {
    position: vec3f,
    derivative: vec3f,
}

fn load_controls(curve: Curve) -> Loaded {
    let first = stored_control(curve, 0u);
    let last = stored_control(curve, curve.degree);
    let controls = mat4x4(
        premultiplied(curve, 0u, first),
        homogeneous_control(curve, 1u),
        homogeneous_control(curve, 2u),
        premultiplied(curve, curve.degree, last),
    );
    return Loaded(curve, controls, first.xyz, last.xyz);
}

// By Horner's rule, from the nearer end.
fn rough_point(forwards: Curve, t: f32) -> vec3f {
    var curve = forwards;
    curve.backwards = forwards.backwards != (t > 0.5);
    let odds = min(t, 1.0 - t) / max(t, 1.0 - t);
    var sum = vec4(0.0);
    for (var i = curve.degree + 1u; i > 0u; i--) {
        // The binomials add up to 2³², for which the largest coordinates leave no room.
        sum = homogeneous_control(curve, i - 1u) * 0x1p-16 + sum * (odds * f32(curve.degree + 1u - i) / f32(i));
    }
    return sum.xyz / sum.w;
}

// The triangle's row of two points.
fn last_chord(loaded: Loaded, t: f32, centre: vec3f) -> mat2x4f {
    let degree = loaded.curve.degree;
    if HIGHEST_DEGREE > 3u && degree > 3u {
        return descend_to_chord(loaded.curve, t, centre);
    }
    let p = loaded.controls;
    let q0 = blend(p[0], p[1], t);
    let q1 = blend(p[1], p[2], t);
    let r0 = blend(q0, q1, t);
    let r1 = blend(q1, blend(p[2], p[3], t), t);
    return mat2x4(
        select(select(p[0], q0, degree == 2u), r0, degree == 3u),
        select(select(p[1], q1, degree == 2u), r1, degree == 3u),
    );
}

// The ends are copied, so that joined curves meet bit for bit. A 2D curve has z = 0.
fn evaluate(loaded: Loaded, t: f32) -> Evaluated {
    var centre = vec3(0.0);
    if HIGHEST_DEGREE > MAX_PLAIN_DEGREE && loaded.curve.degree > MAX_PLAIN_DEGREE {
        centre = rough_point(loaded.curve, t);
    }
    let chord = last_chord(loaded, t, centre);
    let point = blend(chord[0], chord[1], t);
    let inner = centre + cartesian(loaded.curve, point);
    let is_start = t <= 0.0 || loaded.curve.degree == 0u;
    let position = select(select(inner, loaded.end, t >= 1.0), loaded.start, is_start);
    let slope = f32(loaded.curve.degree) * (chord[1] - chord[0]);
    let derivative = cartesian(loaded.curve, vec4(slope.xyz - (position - centre) * slope.w, point.w));
    return Evaluated(position, derivative);
}
