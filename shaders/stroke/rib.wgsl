// A stroke is one triangle strip, written as *ribs*: pairs of a left and a right vertex.
//
// A fan is a run of ribs that share a pivot. The strip puts a sliver between a whole rib and a
// pivot on it, so that there is no T-junction, and it is watertight however its vertices round.

// A vertex, less its path.
struct Corner {
    position: vec3f,
    distance: f32,
    side: f32,
}

struct Rib {
    left: Corner,
    right: Corner,
}

const HALF_PI = 1.5707963268;

// How far rounding can move the tip of a rib, as a share of the radius. A unit vector errs by
// 4 ULP, the radius by 1, their product by 1, the sums of a fold or a cap by 3, and the sum with
// the station by 1. The axes of a stroke that faces the camera cost as much again.
const RIB_ROUNDING = 10.0 * ULP;
// The most of the slack that this may use up. The rest bounds the steps of an arc, and so the loops
// of an invocation.
const ROUNDING_SHARE = 0.625;

fn left_of(v: vec2f) -> vec2f {
    return vec2(-v.y, v.x);
}

// Positive if `b` points to the left of `a`.
fn turn(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn sign_of(value: f32) -> f32 {
    return select(1.0, -1.0, value < 0.0);
}

// One less the cosine between two unit vectors, without cancellation.
fn versine(a: vec2f, b: vec2f) -> f32 {
    return 0.5 * dot(a - b, a - b);
}

// Turns a unit vector by up to half a turn. The built-in sine may be off by 2^-11, so this takes
// Taylor's series of the half angle.
fn rotated(v: vec2f, angle: f32) -> vec2f {
    let x = 0.5 * angle;
    let q = x * x;
    let powers = vec4(q, q * q, q * q * q, q * q * q * q);
    let s = x * (1.0 + dot(powers, 1.0 / vec4(-6.0, 120.0, -5040.0, 362880.0)));
    let c = 1.0 + dot(powers, 1.0 / vec4(-2.0, 24.0, -720.0, 40320.0));
    return normalized(v * (c * c - s * s) + left_of(v) * (2.0 * s * c));
}

// From 0 to pi, between unit vectors. The second line corrects the rough first.
fn angle_between(a: vec2f, b: vec2f) -> f32 {
    let to = vec2(dot(a, b), abs(turn(a, b)));
    let rough = HALF_PI * (1.0 - to.x / (abs(to.x) + to.y));
    let rest = turn(rotated(vec2(1.0, 0.0), rough), to);
    return max(rough + rest * (1.0 + rest * rest * (1.0 / 6.0)), 0.0);
}

fn rib_rounding(station: Station) -> f32 {
    return select(RIB_ROUNDING, 2.0 * RIB_ROUNDING, faces_camera()) * station.radius;
}

fn is_too_wide(station: Station) -> bool {
    return rib_rounding(station) > ROUNDING_SHARE * station.slack;
}

// What rounding leaves of the slack. A stroke that is too wide is still drawn as well as f32 can.
fn outline_slack(station: Station) -> f32 {
    let rounding = rib_rounding(station);
    return max(station.slack - rounding, rounding * (1.0 / ROUNDING_SHARE - 1.0));
}

// How far the outline may fall short. A hairline must not pinch, whatever the tolerance.
fn allowance(station: Station) -> f32 {
    return min(outline_slack(station), 0.25 * station.radius);
}

// The chords that an arc of the station's radius needs: at most 1,314 for half a turn.
fn arc_steps(station: Station, angle: f32) -> u32 {
    let share = allowance(station) / max(station.radius, TINY);
    let least = RIB_ROUNDING * (1.0 / ROUNDING_SHARE - 1.0);
    let steps = u32(ceil(angle * inverseSqrt(8.0 * max(share, least))));
    if station.radius == 0.0 || (steps > 4u && any(station.is_beyond)) {
        return 1u;
    }
    return max(steps, 1u);
}

// The vertex at an offset in the stroke's plane.
fn corner(station: Station, offset: vec2f, side: f32) -> Corner {
    if faces_camera() {
        let step = (offset.x * pen.right + offset.y * pen.up) * station.w;
        return Corner(station.point + step, station.distance, side);
    }
    return Corner(vec3(station.point.xy + offset, station.point.z), station.distance, side);
}

// The point of the station's normal at `side`, from -1 on the right to 1 on the left.
fn on_normal(station: Station, side: f32) -> Corner {
    return corner(station, left_of(station.tangent) * (station.radius * side), side);
}

fn normal_rib(station: Station) -> Rib {
    return Rib(on_normal(station, 1.0), on_normal(station, -1.0));
}

fn fan_rib(pivot: Corner, rim: Corner, side: f32) -> Rib {
    if side > 0.0 {
        return Rib(rim, pivot);
    }
    return Rib(pivot, rim);
}
