// Bounds where the ribs of a piece go, from the two at its ends.
//
// For a curve `N / W`, the rib at t is the line of the points q with `(N - q W) · D = 0`, where
// `D = N' W - N W'`. That is a polynomial in t. So every rib is a blend, with positive shares, of
// a few *control ribs*, and at each height above the chord it lies between the outermost of them.
//
// Coordinates are along the chord and across it, from the piece's start.

// The line `x * along + y * across = sum`.
struct ControlRib {
    along: f32,
    across: f32,
    sum: f32,
    // The part of `sum` that comes from x.
    progress: f32,
}

// The coefficients of D, each times its binomial. `late` is `early` moved on by one.
struct Headings {
    early: mat4x2f,
    late: mat4x2f,
}

struct Sweep {
    // How far any rib gets outside the wedge between those at the ends. It does where ribs turn
    // back, and so makes an *ear*.
    ear: f32,
    // How far the tip of any rib is from where it would be if it kept pace with the curve.
    drift: f32,
    // The greatest x of the wedge's rear edge, and the least of its front edge.
    waist: vec2f,
    // Whether every tangent lies between those at the ends, but for what moves no tip a slack.
    turns_one_way: bool,
}

// A rib that leans by more than this cosine is too nearly along the chord to measure from.
const STEEPEST_RIB = 0.125;

fn in_frame(direction: vec2f, v: vec2f) -> vec2f {
    return vec2(dot(direction, v), turn(direction, v));
}

fn heading(from_control: vec3f, to_control: vec3f) -> vec2f {
    return to_control.xy * from_control.z - from_control.xy * to_control.z;
}

// Only their ratios matter, so they are divided by `3 / scale`.
fn headings_of(p: mat4x3f, scale: f32) -> Headings {
    let first = heading(p[0], p[1]) * scale;
    let last = heading(p[2], p[3]) * scale;
    if !any_weights() {
        let middle = heading(p[1], p[2]) * (2.0 * scale);
        return Headings(mat4x2(first, middle, last, vec2()), mat4x2(middle, last, vec2(), vec2()));
    }
    let second = heading(p[0], p[2]) * (2.0 * scale);
    let middle = (heading(p[0], p[3]) + 3.0 * heading(p[1], p[2])) * scale;
    let fourth = heading(p[1], p[3]) * (2.0 * scale);
    return Headings(mat4x2(first, second, middle, fourth), mat4x2(second, middle, fourth, last));
}

// `headings` has the coefficient of D that goes with each control point.
fn control_rib(p: mat4x3f, headings: mat4x2f, share: f32) -> ControlRib {
    let sums = mat4x3(p[0], 3.0 * p[1], 3.0 * p[2], p[3]) * transpose(headings) * share;
    return ControlRib(sums[0].z, sums[1].z, sums[0].x + sums[1].y, sums[0].x);
}

fn reversed(m: mat4x2f) -> mat4x2f {
    return mat4x2(m[3], m[2], m[1], m[0]);
}

// The wedge at three heights: the tips on either side, and where its edges cross if they do.
struct Gauge {
    heights: vec3f,
    // Where the first rib and the last are.
    first: vec3f,
    last: vec3f,
    length: f32,
    // What to add to each control rib's `sum`, either way.
    error: f32,
}

// The ear and the drift that a control rib allows.
fn stray(rib: ControlRib, gauge: Gauge) -> vec2f {
    let places = rib.sum - gauge.heights * rib.across;
    let behind = min(gauge.first, gauge.last) * rib.along - places;
    let ahead = places - max(gauge.first, gauge.last) * rib.along;
    let pace = rib.progress / gauge.length;
    let drift = abs(places - gauge.first * rib.along - (gauge.last - gauge.first) * pace);
    // A control rib that faces backwards is both behind and ahead, and so comes out huge.
    let ear = most_of(max(behind, ahead).xyzz);
    return (vec2(ear, max(drift.x, drift.z)) + gauge.error) / max(rib.along, 1e-6);
}

// The same for control ribs 1 to 4, one at a time to save registers. Rib 0 is the piece's first.
fn strays(p: mat4x3f, headings: Headings, gauge: Gauge) -> vec2f {
    let shares = select(
        1.0 / vec4(5.0, 10.0, 10.0, 5.0),
        1.0 / vec4(7.0, 21.0, 35.0, 35.0),
        any_weights(),
    );
    let d = headings.early;
    let none = vec2(0.0);
    var worst = stray(control_rib(p, mat4x2(d[1], d[0], none, none), shares.x), gauge);
    worst = max(worst, stray(control_rib(p, mat4x2(d[2], d[1], d[0], none), shares.y), gauge));
    worst = max(worst, stray(control_rib(p, reversed(d), shares.z), gauge));
    return max(worst, stray(control_rib(p, reversed(headings.late), shares.w), gauge));
}

fn turns_one_way(headings: mat4x2f, first: vec2f, last: vec2f, leeway: f32) -> bool {
    let side = sign_of(turn(first, last));
    let rows = transpose(headings);
    let outside = -min(side * left_of(first) * headings, -side * left_of(last) * headings);
    return all(outside <= leeway * max(abs(rows[0]), abs(rows[1])))
        && all((first + last) * headings >= vec4(0.0));
}

// `model` is in the stroke's plane.
fn sweep_of(chord: Chord, model: Model) -> Sweep {
    let c = model.controls;
    let p = mat4x3(
        vec3(0.0, 0.0, c[0].w),
        vec3(in_frame(chord.direction, c[1].xy), c[1].w),
        vec3(in_frame(chord.direction, c[2].xy), c[2].w),
        vec3(in_frame(chord.direction, c[3].xy), c[3].w),
    );
    let size = max(size_of(model), TINY);
    let headings = headings_of(p, 1.0 / size);
    let first = in_frame(chord.direction, chord.a.tangent);
    let last = in_frame(chord.direction, chord.b.tangent);
    let slopes = vec2(first.y, last.y) / max(vec2(first.x, last.x), vec2(STEEPEST_RIB));
    let radius = max(chord.a.radius, chord.b.radius);
    let end = select(p[3].xy, p[3].xy / max(p[3].z, 1e-7), any_weights());
    let length = max(end.x + end.y * slopes.y, 1e-6 * size + TINY);

    let closing = slopes.y - slopes.x;
    let crossing = sign_of(closing) * min(length / max(abs(closing), 1e-6), radius);
    let heights = vec3(-radius, crossing, radius);
    // What rounding may have done to a direction is no fault of the piece's.
    let remainder = remainder_of(model);
    let unknown = (remainder / 36.0 - model.noise / 3.0) / size;
    let error = clamp(unknown, -1.0, 1.0) * (radius + length);
    let gauge = Gauge(heights, -heights * slopes.x, length - heights * slopes.y, length, error);
    let leeway = 0.5 * min(chord.a.slack, chord.b.slack) / max(radius, 1e-6 * chord.a.slack + TINY);
    let is_one_way = turns_one_way(headings.early, first, last, leeway)
        && turns_one_way(headings.late, first, last, leeway);
    let is_measured = min(first.x, last.x) >= STEEPEST_RIB && is_bounded(model);

    var worst = strays(p, headings, gauge);
    if any_weights() {
        let back = Headings(reversed(headings.late), reversed(headings.early));
        worst = max(worst, strays(mat4x3(p[3], p[2], p[1], p[0]), back, gauge));
    }
    worst += remainder / (96.0 * max(least_of(weights_of(model)), 1e-7));
    worst = select(vec2(2.0 * radius), clamp(worst, vec2(0.0), vec2(2.0 * radius)), is_measured);
    let rear = min(gauge.first, gauge.last);
    let front = max(gauge.first, gauge.last);
    return Sweep(worst.x, worst.y, vec2(most_of(rear.xyzz), least_of(front.xyzz)), is_one_way);
}

// The square of an outline's error over what is allowed. An ear errs along the chord and the rest
// across it. Nothing errs by more than `most`.
fn outline_excess(ear: f32, across: f32, most: f32, allowed: f32) -> f32 {
    let shares = min(vec3(ear, across, most), vec3(4.0 * allowed)) / max(allowed, TINY);
    return min(dot(shares.xy, shares.xy), shares.z * shares.z);
}
