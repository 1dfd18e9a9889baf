// What the stages for patches and for solids both know.

const WORKGROUP_SIZE = 64u;

// The levels of thinning for a frame that is short of room. Level 0 is the plan itself.
const LEVELS = 64u;

// The smallest usable tolerance, in rounding errors of a vertex.
const LEAST_ROUNDINGS = 2.0f;

const ROUNDOFF = 5.9604645e-8f;
const TINY = 1e-30f;
const HUGE = 1e30f;

// A plane is an affine function: `dot(xyz, point) + w`.
struct Gauge {
    // The tolerance at a visible point.
    field: vec4f,
    // The distance outside each face of the view, or zero everywhere.
    walls: array<vec4f, 6>,
    eye: vec3f,
    // A visible point's tolerance is at least this times its distance from the eye.
    eye_gain: f32,
}

fn ceiling(dividend: u32, divisor: u32) -> u32 {
    return (dividend + divisor - 1u) / divisor;
}

fn largest(v: vec3f) -> f32 {
    return max(abs(v.x), max(abs(v.y), abs(v.z)));
}

// The same direction at length 1, or zero if there is no direction.
fn direction(v: vec3f) -> vec3f {
    let scaled = v / max(largest(v), TINY);
    return select(vec3(0.0), scaled / max(length(scaled), 1.0), largest(v) > TINY);
}
