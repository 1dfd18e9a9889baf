// Paths in flat colour, and surfaces lit from the camera.

// What the target holds: 0 for linear light, 1 for sRGB and 2 for Oklab.
override space: u32;

struct View {
    clip_from_world: mat4x4f,
    // Homogeneous: an orthographic camera's is a direction.
    eye: vec4f,
}

struct Row {
    world_from_local: mat4x4f,
    color: vec4f,
}

@group(0) @binding(0) var<uniform> view: View;
@group(1) @binding(0) var<storage> rows: array<Row>;

fn encoded(light: vec3f) -> vec3f {
    if space == 1 {
        let curved = 1.055 * pow(max(light, vec3(1e-6)), vec3(1.0 / 2.4)) - 0.055;
        return select(curved, 12.92 * light, light <= vec3(0.0031308));
    }
    if space == 2 {
        // Ottosson, "A perceptual color space for image processing", 2020.
        let cones = light * mat3x3(
            0.4122214708, 0.5363325363, 0.0514459929,
            0.2119034982, 0.6806995451, 0.1073969566,
            0.0883024619, 0.2817188376, 0.6299787005,
        );
        return pow(max(cones, vec3(1e-12)), vec3(1.0 / 3.0)) * mat3x3(
            0.2104542553, 0.7936177850, -0.0040720468,
            1.9779984951, -2.4285922050, 0.4505937099,
            0.0259040371, 0.7827717662, -0.8086757660,
        );
    }
    return light;
}

struct Painted {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) color: vec4f,
}

fn painted(position: vec3f, path: u32) -> Painted {
    let row = rows[path];
    let color = vec4(encoded(row.color.rgb), 1.0) * row.color.a;
    return Painted(view.clip_from_world * (row.world_from_local * vec4(position, 1.0)), color);
}

@vertex
fn fill(@location(0) position: vec3f, @location(1) path: u32) -> Painted {
    return painted(position, path);
}

@vertex
fn stroke(@location(0) position: vec3f, @location(3) path: u32) -> Painted {
    return painted(position, path);
}

@fragment
fn paint(fragment: Painted) -> @location(0) vec4f {
    return fragment.color;
}

struct Lit {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) to_eye: vec3f,
    @location(2) @interpolate(flat) color: vec3f,
}

@vertex
fn surface(@location(0) position: vec3f, @location(1) normal: vec3f, @location(3) index: u32) -> Lit {
    let to_eye = view.eye.xyz - view.eye.w * position;
    return Lit(view.clip_from_world * vec4(position, 1.0), normal, to_eye, rows[index].color.rgb);
}

@fragment
fn light(fragment: Lit) -> @location(0) vec4f {
    let lengths = max(length(fragment.normal) * length(fragment.to_eye), 1e-20);
    let facing = abs(dot(fragment.normal, fragment.to_eye)) / lengths;
    return vec4(encoded(fragment.color * mix(0.1, 1.0, facing)), 1.0);
}
