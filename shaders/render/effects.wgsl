// Paint that is read from a picture, and layers that are masked or blended. Needs layer.wgsl, and
// swatch.wgsl and blend.wgsl of the effects.

// Whether the target and the layers hold linear light. Masks and blending are defined in sRGB.
override LINEAR = false;

@group(0) @binding(4) var<storage> swatches: array<Swatch>;
// For blending, it holds what the pass has drawn so far.
@group(2) @binding(0) var picture: texture_2d<f32>;

fn from_target(color: vec4f) -> vec4f {
    return select(color, in_srgb(color), LINEAR);
}

fn for_target(color: vec4f) -> vec4f {
    return select(color, in_linear_light(color), LINEAR);
}

@fragment
fn pictured(fragment: Fragment) -> @location(0) vec4f {
    // The picture is already smooth, so the shifted drawings of a pixel must all read it at the middle.
    let middle = floor(fragment.from_anchor) + 0.5;
    return for_target(color_of(picture, swatches[fragment.gradient.y], middle)) * fragment.color;
}

@fragment
fn luminance_masked_layer(fragment: Fragment) -> @location(0) vec4f {
    let texel = vec2i(fragment.from_anchor);
    let luminance = dot(from_target(textureLoad(region, texel, 0)).rgb, vec3(0.2125, 0.7154, 0.0721));
    return textureLoad(content, texel, 0) * luminance * fragment.color;
}

// Its result takes the place of what is there.
@fragment
fn blended_layer(fragment: Fragment) -> @location(0) vec4f {
    let upper = from_target(textureLoad(content, vec2i(fragment.from_anchor), 0)) * fragment.color;
    let lower = from_target(textureLoad(picture, vec2i(fragment.clip.xy), 0));
    if upper.a == 0.0 {
        discard;
    }
    return for_target(blended(fragment.gradient.y, upper, lower));
}
