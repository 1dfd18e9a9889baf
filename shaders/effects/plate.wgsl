// Makes one plate from one or two others. Needs swatch.wgsl and blend.wgsl.

struct Job {
    first: Swatch,
    second: Swatch,
    // A colour matrix, as the columns for red, green, blue, alpha and 1. For a composite, the columns are
    // the weights of the product, each input, and 1; and those of each input times the other's alpha.
    terms: array<vec4f, 5>,
    // For a blur, the standard deviation along one axis, and zero along the other.
    deviations: vec2f,
    // A `BlendMode`, or `WEIGHTED`.
    mode: u32,
    flags: u32,
}

const WEIGHTED = 0xffffffffu;

// Whether the inputs are taken to linear light, and whether the result is taken back.
const DECODES = 1u;
const ENCODES = 2u;

const BLUR_REACH = 3f;
const MOST_TAPS = 64.0;

@group(0) @binding(0) var<uniform> job: Job;
@group(1) @binding(0) var first: texture_2d<f32>;
@group(2) @binding(0) var second: texture_2d<f32>;

@vertex
fn whole(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4(vec2f(vec2(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn decoded(color: vec4f) -> vec4f {
    return select(color, in_linear_light(color), (job.flags & DECODES) != 0u);
}

fn encoded(color: vec4f) -> vec4f {
    return select(color, in_srgb(color), (job.flags & ENCODES) != 0u);
}

@fragment
fn copy(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return decoded(color_of(first, job.first, pixel.xy));
}

@fragment
fn blur(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let swatch = job.first;
    // The depth is zero. It keeps lavapipe from compiling the loop anew for each deviation.
    let deviation = job.deviations.x + job.deviations.y + pixel.z;
    let step = sign(job.deviations);
    let taps = i32(min(ceil(BLUR_REACH * deviation), MOST_TAPS));
    let steepness = -0.5 / max(deviation * deviation, LEAST_DIVISOR);
    var sum = vec4(0.0);
    var total = 0.0;
    for (var tap = -taps; tap <= taps; tap++) {
        let weight = exp(steepness * f32(tap * tap));
        sum += weight * nearest_of(first, swatch, pixel.xy + step * f32(tap));
        total += weight;
    }
    return encoded(sum / total);
}

@fragment
fn recolor(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let old = decoded(nearest_of(first, job.first, pixel.xy));
    let matrix = mat4x4(job.terms[0], job.terms[1], job.terms[2], job.terms[3]);
    let color = saturate(matrix * vec4(straight(old), old.a) + job.terms[4]);
    return encoded(vec4(color.rgb, 1.0) * color.a);
}

@fragment
fn composite(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let upper = decoded(nearest_of(first, job.first, pixel.xy));
    let lower = decoded(nearest_of(second, job.second, pixel.xy));
    let own = mat4x4(upper * lower, upper, lower, vec4(1.0)) * job.terms[0];
    let sum = saturate(own + mat2x4(upper * lower.a, lower * upper.a) * job.terms[1].xy);
    return encoded(select(blended(job.mode, upper, lower), min(sum, sum.aaaa), job.mode == WEIGHTED));
}
