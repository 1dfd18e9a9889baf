// A piece of curve as a rational cubic, with a bound on what that leaves out.
//
// The cubic is integrated from the curve's homogeneous derivative at the piece's ends and middle.
// So it is exact up to degree 3, and keeps its precision however short the piece is.

struct Model {
    // Homogeneous, and relative to the piece's start. The greatest weight is 1.
    controls: mat4x4f,
    // Bounds the fourth derivative of each homogeneous coordinate. The cubic is off by at most
    // 1/192 of that, and its derivative by `t (1 - t) / 12` of it.
    fourth: vec4f,
    // How much of the derivative may be rounding.
    noise: f32,
}

// Samples of a curve at the ends and the middle of a range of t.
struct Samples {
    first: Motion,
    halfway: Motion,
    last: Motion,
    range: vec2f,
}

// The share of a motion's noise that rounding really puts into its derivative: about 5 ULP.
const NOISE_SHARE = 0.0625;

// `fourth` bounds the curve's fourth derivative there, relative to the curve's start.
fn model_of(shape: Shape, samples: Samples, fourth: vec4f) -> Model {
    let origin = samples.first.offset;
    // The ends of a mark of no length may come out in the wrong order.
    let width = max(samples.range.y - samples.range.x, 0.0);
    let third = width * (1.0 / 3.0);
    let early = rebased(samples.first.slope, origin) * third;
    let late = rebased(samples.last.slope, origin) * third;
    let middle = rebased(samples.halfway.slope, origin) * (2.0 * third) - 0.5 * (early + late);
    let start = vec4(0.0, 0.0, 0.0, samples.first.weight);
    let controls =
        mat4x4(start, start + early, start + early + middle, start + early + middle + late);
    let squared = width * width;
    let noise = max(samples.first.noise, max(samples.halfway.noise, samples.last.noise));
    return balanced(
        Model(
            controls,
            (fourth + vec4(abs(origin) * fourth.w, 0.0)) * (squared * squared),
            (NOISE_SHARE * noise + packing_noise(shape)) * (width * samples.halfway.weight),
        ),
    );
}

// Whether weights can differ. A stage that knows they cannot does less.
fn any_weights() -> bool {
    return ANY_RATIONAL || !FLAT;
}

fn rebased(slope: vec4f, origin: vec3f) -> vec4f {
    if !ANY_RATIONAL {
        return vec4(slope.xyz, 0.0);
    }
    return vec4(slope.xyz - origin * slope.w, slope.w);
}

fn weights_of(model: Model) -> vec4f {
    return transpose(model.controls)[3];
}

fn least_of(v: vec4f) -> f32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn most_of(v: vec4f) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}

fn balanced(model: Model) -> Model {
    if !any_weights() {
        return model;
    }
    let scale = 1.0 / max(most_of(abs(weights_of(model))), TINY);
    return Model(model.controls * scale, model.fourth * scale, model.noise * scale);
}

// Whether the piece is sure to lie near the hull of the control points.
fn is_bounded(model: Model) -> bool {
    let least = least_of(weights_of(model));
    return least > 1e-7 && model.fourth.w <= least;
}

// The largest coordinate of a homogeneous control point.
fn size_of(model: Model) -> f32 {
    let p = model.controls;
    return largest(max(max(abs(p[1].xyz), abs(p[2].xyz)), abs(p[3].xyz)));
}

// The fourth derivative as a length, once the weights' part in it is counted.
fn remainder_of(model: Model) -> f32 {
    if !ANY_HIGH_DEGREE {
        return 0.0;
    }
    let least = max(least_of(weights_of(model)), 1e-7);
    return dot(model.fourth, vec4(1.0, 1.0, 1.0, 2.0 * size_of(model) / least));
}

// Bounds the distance between the piece and its chord. The model must be bounded.
//
// Across the chord, the piece is `3/4 (1 - u²) (B + C u)` over its weight, for u in [-1, 1]. The
// flattener's closed form bounds the numerator.
fn sag_of(model: Model) -> f32 {
    // Any ratio gives the same curve. This one levels the weights, which keeps the bound tight.
    var w = max(weights_of(model), vec4(1e-7));
    let ratio = clamp((w.x + w.y + w.z) / (w.y + w.z + w.w), 0.25, 4.0);
    let powers = vec4(1.0, ratio, ratio * ratio, ratio * ratio * ratio);
    let least = least_of(w);
    let end = model.controls[3].xyz / w.w;
    w *= powers;
    // The weight in powers of u.
    let terms = w * mat4x4(
        vec4(1.0, 3.0, 3.0, 1.0),
        vec4(-3.0, -3.0, 3.0, 3.0),
        vec4(3.0, -3.0, -3.0, 3.0),
        vec4(-1.0, 3.0, -3.0, 1.0),
    ) * 0.125;
    let lightest = max(terms.x - abs(terms.y) + min(terms.z, 0.0) - abs(terms.w), least_of(w));

    let size = max(size_of(model), TINY);
    let inner = mat2x3(model.controls[1].xyz * powers.y, model.controls[2].xyz * powers.z)
        * (1.0 / size);
    let length = safe_length(end);
    let direction = end / max(length, TINY);
    let along = direction * inner;
    let past = max(max(-along, along - length / size * w.yz), vec2(0.0));
    let first = inner[0] - direction * along.x;
    let second = inner[1] - direction * along.y;
    let squared = 0.25 * dot(first + second, first + second)
        + 0.125 * dot(first - second, first - second)
        + max(past.x * past.x, past.y * past.y);
    return 0.75 * sqrt(squared) / lightest * size + remainder_of(model) / (96.0 * least);
}

// What `pen.matrix` makes of a step's bounds along each axis, as `screen_velocity` does of a step.
// The third is the bound on w.
fn screen_bounds(at: vec2f, bounds: vec3f) -> vec3f {
    let m = pen.matrix;
    return mat3x3(
        abs(m[0].xyw - vec3(at * m[0].w, 0.0)),
        abs(m[1].xyw - vec3(at * m[1].w, 0.0)),
        abs(m[2].xyw - vec3(at * m[2].w, 0.0)),
    ) * bounds;
}

// The same piece in the stroke's plane, where z is zero.
fn in_plane(model: Model, start: Station) -> Model {
    var rows = transpose(model.controls);
    var fourth = model.fourth;
    var noise = model.noise;
    if faces_camera() {
        let steps = mat4x4(pen.matrix[0], pen.matrix[1], pen.matrix[2], vec4(0.0));
        let clip = transpose(steps * model.controls);
        let w = clip_position(start.point).w;
        rows[0] = clip[0] - start.at.x * clip[3];
        rows[1] = clip[1] - start.at.y * clip[3];
        rows[3] = clip[3] + w * rows[3];
        let bounds = screen_bounds(start.at, fourth.xyz);
        fourth = vec4(bounds.xy, 0.0, bounds.z + abs(w) * fourth.w);
        noise = largest(vec3(screen_bounds(start.at, vec3(noise)).xy, 0.0));
    }
    rows[2] = vec4(0.0);
    fourth.z = 0.0;
    return balanced(Model(transpose(rows), fourth, noise));
}
