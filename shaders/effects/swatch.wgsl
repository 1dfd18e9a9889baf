// Reads a picture in premultiplied sRGB.

struct Swatch {
    // The columns of the map from pixels to the window's texels, and its translation.
    to_texels: vec4f,
    shift: vec2f,
    // The window of the picture that is read.
    origin: vec2i,
    size: vec2i,
    // What lies outside it.
    edge: u32,
    is_smooth: u32,
}

const CLEAR = 0u;
const PAD = 1u;
const REPEAT = 2u;
const REFLECT = 3u;

fn texel_of(picture: texture_2d<f32>, swatch: Swatch, at: vec2f) -> vec4f {
    let size = max(vec2f(swatch.size), vec2(1.0));
    let period = select(size, 2.0 * size, swatch.edge == REFLECT);
    // Half a texel in, no rounding of the quotient can pick the wrong period.
    let wrapped = at - period * floor((at + 0.5) / period);
    let folded = select(at, min(wrapped, 2.0 * size - 1.0 - wrapped), swatch.edge >= REPEAT);
    let inside = clamp(folded, vec2(0.0), size - 1.0);
    let shows = swatch.edge != CLEAR || (all(inside == at) && swatch.size.x > 0);
    return select(vec4(0.0), textureLoad(picture, swatch.origin + vec2i(inside), 0), shows);
}

fn in_texels(swatch: Swatch, pixel: vec2f) -> vec2f {
    return swatch.to_texels.xy * pixel.x + swatch.to_texels.zw * pixel.y + swatch.shift;
}

// For a swatch that is not smooth.
fn nearest_of(picture: texture_2d<f32>, swatch: Swatch, pixel: vec2f) -> vec4f {
    return texel_of(picture, swatch, floor(in_texels(swatch, pixel)));
}

fn color_of(picture: texture_2d<f32>, swatch: Swatch, pixel: vec2f) -> vec4f {
    let at = in_texels(swatch, pixel);
    let between = select(floor(at), at - 0.5, swatch.is_smooth != 0u);
    let corner = floor(between);
    let share = between - corner;
    let top = mix(texel_of(picture, swatch, corner), texel_of(picture, swatch, corner + vec2(1.0, 0.0)), share.x);
    let bottom = mix(texel_of(picture, swatch, corner + vec2(0.0, 1.0)), texel_of(picture, swatch, corner + 1.0), share.x);
    return mix(top, bottom, share.y);
}
