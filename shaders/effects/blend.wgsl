// Colour spaces, and the blend modes of Compositing and Blending Level 1 (W3C, 2024).

// In the order of `BlendMode`.
const MULTIPLY = 1u;
const SCREEN = 2u;
const OVERLAY = 3u;
const DARKEN = 4u;
const LIGHTEN = 5u;
const COLOR_DODGE = 6u;
const COLOR_BURN = 7u;
const HARD_LIGHT = 8u;
const SOFT_LIGHT = 9u;
const DIFFERENCE = 10u;
const EXCLUSION = 11u;
const HUE = 12u;
const SATURATION = 13u;
const COLOR = 14u;
const LUMINOSITY = 15u;
const PLUS = 16u;

// Keeps a quotient finite. It is far below what a byte holds.
const LEAST_DIVISOR = 1e-6;

fn straight(color: vec4f) -> vec3f {
    return saturate(color.rgb / max(color.a, LEAST_DIVISOR));
}

// Both take and give premultiplied colours.
fn in_linear_light(color: vec4f) -> vec4f {
    let own = straight(color);
    let curved = pow((own + 0.055) / 1.055, vec3(2.4));
    return vec4(select(curved, own / 12.92, own <= vec3(0.04045)), 1.0) * color.a;
}

fn in_srgb(color: vec4f) -> vec4f {
    let own = straight(color);
    let curved = 1.055 * pow(max(own, vec3(LEAST_DIVISOR)), vec3(1.0 / 2.4)) - 0.055;
    return vec4(select(curved, own * 12.92, own <= vec3(0.0031308)), 1.0) * color.a;
}

fn hard_light(upper: vec3f, lower: vec3f) -> vec3f {
    return select(1.0 - 2.0 * (1.0 - upper) * (1.0 - lower), 2.0 * upper * lower, upper <= vec3(0.5));
}

fn soft_light(upper: vec3f, lower: vec3f) -> vec3f {
    let lifted = select(sqrt(lower), ((16.0 * lower - 12.0) * lower + 4.0) * lower, lower <= vec3(0.25));
    return lower + (2.0 * upper - 1.0) * select(lifted - lower, lower * (1.0 - lower), upper <= vec3(0.5));
}

fn luminosity(color: vec3f) -> f32 {
    return dot(color, vec3(0.3, 0.59, 0.11));
}

fn channel_range(color: vec3f) -> vec2f {
    return vec2(min(color.r, min(color.g, color.b)), max(color.r, max(color.g, color.b)));
}

// A colour that would leave the cube is drawn towards its grey.
fn with_luminosity(color: vec3f, model: vec3f) -> vec3f {
    let grey = luminosity(model);
    let tint = color - luminosity(color);
    let shares = vec2(grey, 1.0 - grey) / max(abs(channel_range(tint)), vec2(LEAST_DIVISOR));
    return grey + tint * min(min(shares.x, shares.y), 1.0);
}

fn with_saturation(color: vec3f, model: vec3f) -> vec3f {
    let own = channel_range(color);
    let wanted = channel_range(model);
    return (color - own.x) * ((wanted.y - wanted.x) / max(own.y - own.x, LEAST_DIVISOR));
}

// Of straight colours.
fn mixed(mode: u32, upper: vec3f, lower: vec3f) -> vec3f {
    switch mode {
        case MULTIPLY: { return upper * lower; }
        case SCREEN: { return upper + lower - upper * lower; }
        case OVERLAY: { return hard_light(lower, upper); }
        case DARKEN: { return min(upper, lower); }
        case LIGHTEN: { return max(upper, lower); }
        case COLOR_DODGE: { return saturate(lower / max(1.0 - upper, vec3(LEAST_DIVISOR))); }
        case COLOR_BURN: { return 1.0 - saturate((1.0 - lower - 1e-4) / max(upper, vec3(LEAST_DIVISOR))); }
        case HARD_LIGHT: { return hard_light(upper, lower); }
        case SOFT_LIGHT: { return soft_light(upper, lower); }
        case DIFFERENCE: { return abs(upper - lower); }
        case EXCLUSION: { return upper + lower - 2.0 * upper * lower; }
        case HUE: { return with_luminosity(with_saturation(upper, lower), lower); }
        case SATURATION: { return with_luminosity(with_saturation(lower, upper), lower); }
        case COLOR: { return with_luminosity(upper, lower); }
        case LUMINOSITY: { return with_luminosity(lower, upper); }
        default: { return upper; }
    }
}

// Of premultiplied ones.
fn blended(mode: u32, upper: vec4f, lower: vec4f) -> vec4f {
    let both = vec4(mixed(mode, straight(upper), straight(lower)), 1.0) * (upper.a * lower.a);
    return select(upper * (1.0 - lower.a) + lower * (1.0 - upper.a) + both, saturate(upper + lower), mode == PLUS);
}
