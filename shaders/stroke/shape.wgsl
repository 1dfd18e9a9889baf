// Points and directions of a curve. Control points are taken relative to its start, so that the
// derivative keeps its precision where the curve is small or slow.

// Whether the stage meets degrees above 3, whose control points do not fit in registers.
override ANY_HIGH_DEGREE = true;

// A derivative below this share of the terms that it is summed from has no reliable direction.
const FAINT = 1e-5;

struct Shape {
    curve: Curve,
    start: vec3f,
    end: vec3f,
    // Up to degree 3: the homogeneous control points of the curve raised to a cubic.
    controls: mat4x4f,
}

struct Motion {
    point: vec3f,
    velocity: vec3f,
    // The speed below which `velocity` is mostly rounding.
    noise: f32,
    // Relative to the curve's start: the point, and the derivative of its homogeneous form.
    offset: vec3f,
    slope: vec4f,
    weight: f32,
}

fn is_rational(shape: Shape) -> bool {
    return ANY_RATIONAL && has(shape.curve, RATIONAL);
}

fn is_high(shape: Shape) -> bool {
    return ANY_HIGH_DEGREE && shape.curve.degree > 3u;
}

// A stored control point in homogeneous form, relative to `origin`.
fn relative(curve: Curve, index: u32, stored: vec4f, origin: vec3f) -> vec4f {
    let is_end = index == 0u || index >= curve.degree;
    let offset = select(stored.xyz - origin * stored.w, (stored.xyz - origin) * stored.w, is_end);
    return vec4(offset, stored.w);
}

fn load_relative(curve: Curve, index: u32, origin: vec3f) -> vec4f {
    return relative(curve, index, stored_control(curve, index), origin);
}

// The curve is counted within the part.
fn load_shape(index: u32) -> Shape {
    let curve = load_curve(descriptor_index(index));
    let start = stored_control(curve, 0u);
    let end = stored_control(curve, curve.degree);
    let first = vec4(0.0, 0.0, 0.0, start.w);
    let second = load_relative(curve, 1u, start.xyz);
    let third = load_relative(curve, max(curve.degree, 1u) - 1u, start.xyz);
    let last = relative(curve, curve.degree, end, start.xyz);
    // Stepping in from each end keeps a handle of no length exactly so.
    let share = f32(curve.degree) * (1.0 / 3.0);
    let is_cubic = curve.degree == 3u;
    let controls = mat4x4(
        first,
        select(first + (second - first) * share, second, is_cubic),
        select(last + (third - last) * share, third, is_cubic),
        last,
    );
    return Shape(curve, start.xyz, end.xyz, controls);
}

// The ends are copied, so that joined curves meet bit for bit.
fn motion_at(shape: Shape, t: f32) -> Motion {
    let s = 1.0 - t;
    let p = shape.controls;
    let steps = mat3x4(p[1] - p[0], p[2] - p[1], p[3] - p[2]);
    let basis = 3.0 * vec3(s * s, 2.0 * s * t, t * t);
    var value = p * vec4(s * s * s, basis.x * t, basis.z * s, t * t * t);
    var slope = steps * basis;
    var terms =
        dot(basis, vec3(largest(steps[0].xyz), largest(steps[1].xyz), largest(steps[2].xyz)));
    if is_high(shape) {
        let sums = bernstein_sums(shape, t);
        value = sums[0];
        slope = sums[1];
        terms = largest(sums[2].xyz);
    }
    // Equal control points, each taken relative to the start, need not come out equal.
    let noise = FAINT * terms + 2.0 * ULP * f32(shape.curve.degree) * largest(value.xyz);
    var motion = Motion(value.xyz, slope.xyz, noise, value.xyz, slope, 1.0);
    if is_rational(shape) {
        let scale = 1.0 / value.w;
        motion.point *= scale;
        motion.offset = motion.point;
        motion.weight = value.w;
        motion.velocity = (slope.xyz - motion.point * slope.w) * scale;
        motion.noise = motion.noise * scale + packing_noise(shape);
    }
    let is_start = t <= 0.0 || shape.curve.degree == 0u;
    motion.point =
        select(select(shape.start + motion.point, shape.end, t >= 1.0), shape.start, is_start);
    motion.point.z = select(view.plane_z, motion.point.z, ANY_SPATIAL && has(shape.curve, SPATIAL));
    return motion;
}

fn packing_noise(shape: Shape) -> f32 {
    return select(
        0.0,
        PACKING_NOISE * max(largest(shape.start), largest(shape.end)),
        is_rational(shape),
    );
}

// The homogeneous point, its derivative, and the size of the derivative's terms, in one pass.
// Each Bernstein weight follows from the last, starting at the nearer end so that none overflows.
fn bernstein_sums(shape: Shape, t: f32) -> mat3x4f {
    var curve = shape.curve;
    curve.backwards = t > 0.5;
    let near = select(t, 1.0 - t, curve.backwards);
    let ratio = near / (1.0 - near);
    var sums = mat3x4f();
    var weight = 1.0;
    var total = 0.0;
    var control = load_relative(curve, 0u, shape.start);
    for (var i = 1u; i <= curve.degree; i++) {
        let next = load_relative(curve, i, shape.start);
        let step = next - control;
        sums += mat3x4(blend(control, next, near), step, abs(step)) * weight;
        total += weight;
        weight *= ratio * (f32(curve.degree) - f32(i)) / f32(i);
        control = next;
    }
    let scale = f32(curve.degree) / total;
    return mat3x4(
        sums[0] / total,
        sums[1] * select(scale, -scale, curve.backwards),
        sums[2] * scale,
    );
}

// What holds for a whole curve.
struct ShapeBounds {
    // How far rounding can move a point relative to the start.
    rounding: f32,
    // Two bounds on the fourth derivative of each homogeneous coordinate. The second must be
    // divided by the square of `t (1 - t)`.
    fourth: vec4f,
    inner_fourth: vec4f,
}

fn bounds_of(shape: Shape) -> ShapeBounds {
    let p = shape.controls;
    var size = max(max(pull_of(p[1]), pull_of(p[2])), pull_of(p[3]));
    var bounds: ShapeBounds;
    if is_high(shape) {
        size = 0.0;
        // The latest control point, and its first three differences.
        var table = mat4x4(p[0], vec4(), vec4(), vec4());
        for (var i = 1u; i <= shape.curve.degree; i++) {
            let control = load_relative(shape.curve, i, shape.start);
            let first = control - table[0];
            let second = first - table[1];
            let third = second - table[2];
            bounds.fourth = max(bounds.fourth, abs(third - table[3]) * f32(i >= 4u));
            bounds.inner_fourth = max(bounds.inner_fourth, abs(control - p[0]));
            size = max(size, pull_of(control));
            table = mat4x4(control, first, second, third);
        }
        // The second bound is Cauchy-Schwarz on the norm of Krawtchouk's fourth polynomial.
        let n = f32(shape.curve.degree);
        let falling = n * (n - 1.0) * (n - 2.0) * (n - 3.0);
        bounds.fourth *= falling;
        bounds.inner_fourth *= sqrt(24.0 * falling);
    }
    // A cubic's Bernstein sum costs 8 ULP, where the flattener's triangle costs 6.5.
    bounds.rounding = 1.25 * bitcast<f32>((shape.curve.shape & ROUNDING_MASK) >> 1u) * size;
    return bounds;
}

// Weights are scaled so that the denominator is at least 1, which bounds a light point's pull.
fn pull_of(control: vec4f) -> f32 {
    return largest(control.xyz) / max(abs(control.w), 1.0);
}

fn fourth_derivative(bounds: ShapeBounds, range: vec2f) -> vec4f {
    let spreads = range * (1.0 - range);
    // Nearer to an end than this, the first bound is the lower anyway.
    let spread = max(min(spreads.x, spreads.y), 0.01);
    return min(bounds.fourth, bounds.inner_fourth / (spread * spread));
}

// The direction of travel, of any length. It is zero at a cusp.
fn direction_at(shape: Shape, t: f32, motion: Motion) -> vec3f {
    if largest(motion.velocity) > motion.noise {
        return motion.velocity;
    }
    if abs(t - 0.5) < 0.4375 {
        return vec3(0.0);
    }
    // At a slow end, the curve heads for the first control point that lies elsewhere.
    let at_end = t > 0.5;
    let forwards = select(1.0, -1.0, at_end);
    let noise = packing_noise(shape);
    if !is_high(shape) {
        let p = shape.controls;
        let inner = select(p[2], p[1], at_end);
        let offset = inner.xyz - select(vec3(0.0), shape.end - shape.start, at_end) * inner.w;
        let chord = shape.end - shape.start;
        let last_resort = select(vec3(0.0), chord, largest(chord) > noise);
        let blur = noise + 2.0 * ULP * largest(motion.offset);
        return select(last_resort, offset * forwards, largest(offset) > blur * abs(inner.w));
    }
    var curve = shape.curve;
    curve.backwards = at_end;
    for (var i = 1u; i <= curve.degree; i++) {
        let control = load_relative(curve, i, select(shape.start, shape.end, at_end));
        if largest(control.xyz) > noise * abs(control.w) {
            return control.xyz * forwards;
        }
    }
    return vec3(0.0);
}
