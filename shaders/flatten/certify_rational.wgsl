// Certifies curves up to cubics that are rational, or become so under perspective. Needs hull.wgsl.

// Differences cost 7, two levels of blending 8, scaling and summing them 6, and the hull 23.
const CERTIFICATE_ROUNDOFFS = 44.0;

var<private> controls: mat4x4f;
var<private> curve_degree: u32;

const CERTIFICATE = 1u;

fn takes(curve: Curve) -> bool {
    return curve.degree <= 3u && (has(curve, RATIONAL) || params.perspective != 0u);
}

fn prepare(curve: Curve, frame: Frame) {
    let loaded = load_low_degree(curve);
    prepare_hull(curve, frame, loaded.size);
    controls = loaded.controls;
    curve_degree = curve.degree;
}

fn point_at(t: f32) -> vec4f {
    let q0 = blend(controls[0], controls[1], t);
    let q1 = blend(controls[1], controls[2], t);
    let r0 = blend(q0, q1, t);
    let cubic = blend(r0, blend(q1, blend(controls[2], controls[3], t), t), t);
    return select(select(q0, r0, curve_degree == 2u), cubic, curve_degree == 3u);
}

// The blossom of the control points' differences (Ramshaw, 1987). There are no registers to keep them in.
fn difference_at(s: f32, t: f32) -> vec4f {
    let differences = cubic_differences(curve_degree, controls);
    return blend(blend(differences[0], differences[1], s), blend(differences[1], differences[2], s), t);
}

fn try_piece(start: f32, step: f32) -> Trial {
    let end = start + step;
    if curve_degree <= 1u {
        return judge_line(point_at(start), point_at(end));
    }
    let own = mat3x4(difference_at(start, start), difference_at(start, end), difference_at(end, end)) * step;
    let second = own[0] + own[1];
    var hull = begin_hull(3u, point_at(start), second + own[2], travel_of(own), CERTIFICATE_ROUNDOFFS);
    add_to_hull(&hull, 1u, own[0]);
    add_to_hull(&hull, 2u, second);
    return judge(hull);
}
