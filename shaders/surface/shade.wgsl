// Draws surfaces, lit from beside the camera on whichever side shows, and lines among them.

struct Look {
    // From positions relative to the surfaces' origin, and to that of the lines.
    surface_matrix: mat4x4f,
    line_matrix: mat4x4f,
    // Homogeneous, so a direction if the view is affine.
    eye: vec4f,
    // The directions to the lights.
    key: vec4f,
    fill: vec4f,
    // Colours are sRGB.
    surface_color: vec4f,
    // One for each kind of line, and the first paths of the second and third kinds.
    line_colors: array<vec4f, 3>,
    line_firsts: vec2u,
    // Added to a line's clip z, once more for each kind, so that a line on a surface shows.
    line_lift: f32,
    // 1 if the target encodes sRGB by itself.
    linear: u32,
}

struct SurfaceVertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: array<f32, 2>,
    patch_index: u32,
}

@group(0) @binding(0) var<uniform> look: Look;
// For the wireframe, and for faces with colours. One that has none is zero, as is the last.
@group(1) @binding(0) var<storage, read> vertices: array<SurfaceVertex>;
@group(1) @binding(1) var<storage, read> indices: array<u32>;
@group(1) @binding(2) var<storage, read> palette: array<u32>;

// Centroid sampling keeps a thin triangle at the silhouette from extrapolating its normal.
struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, centroid) to_eye: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) corner: vec3f,
    @location(3) @interpolate(flat, either) color: vec3f,
}

fn fragment_at(position: vec3f, normal: vec3f, corner: vec3f, own: vec4f) -> Fragment {
    let color = select(look.surface_color.rgb, own.rgb, own.a > 0.0);
    return Fragment(look.surface_matrix * vec4(position, 1.0), look.eye.xyz - position * look.eye.w, normal, corner, color);
}

fn color_of(face: u32) -> vec4f {
    return unpack4x8unorm(palette[min(face, arrayLength(&palette) - 1u)]);
}

@vertex
fn surface_vertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Fragment {
    return fragment_at(position, normal, vec3(0.0), vec4(0.0));
}

@vertex
fn painted_vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(3) face: u32) -> Fragment {
    return fragment_at(position, normal, vec3(0.0), color_of(face));
}

// A vertex that is fetched by hand knows which corner of its triangle it is.
@vertex
fn wired_vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let p = vertices[indices[index]].position;
    let n = vertices[indices[index]].normal;
    let corner = vec3f(vec3(index % 3u) == vec3(0u, 1u, 2u));
    return fragment_at(vec3(p[0], p[1], p[2]), vec3(n[0], n[1], n[2]), corner, color_of(vertices[indices[index]].patch_index));
}

fn output(color: vec3f) -> vec4f {
    let light = select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045));
    return vec4(select(color, light, look.linear != 0u), 1.0);
}

// Dividing first keeps the squares in range.
fn direction(v: vec3f) -> vec3f {
    let scaled = v / max(max(abs(v.x), abs(v.y)), max(abs(v.z), 1e-35));
    return scaled / max(length(scaled), 1.0);
}

fn shade(fragment: Fragment) -> vec3f {
    let view = direction(fragment.to_eye);
    let normal = direction(fragment.normal) * select(1.0, -1.0, dot(fragment.normal, view) < 0.0);
    let lit = max(normal * mat4x3(look.key.xyz, look.fill.xyz, view, direction(look.key.xyz + view)), vec4(1e-6));
    let diffuse = 0.24 + dot(lit.xyz, vec3(0.58, 0.17, 0.12));
    return min(fragment.color * diffuse + 0.22 * pow(lit.w, 48.0), vec3(1.0));
}

@fragment
fn surface_fragment(fragment: Fragment) -> @location(0) vec4f {
    return output(shade(fragment));
}

@fragment
fn wired_fragment(fragment: Fragment) -> @location(0) vec4f {
    let across = dpdx(fragment.corner);
    let down = dpdy(fragment.corner);
    let pixels = abs(fragment.corner) * inverseSqrt(max(across * across + down * down, vec3(1e-30)));
    let to_edge = min(pixels.x, min(pixels.y, pixels.z));
    return output(shade(fragment) * (1.0 - 0.7 * saturate(1.0 - to_edge)));
}

struct LineFragment {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
}

@vertex
fn line_vertex(@location(0) position: vec3f, @location(3) path: u32) -> LineFragment {
    let kind = u32(path >= look.line_firsts.x) + u32(path >= look.line_firsts.y);
    let lift = vec4(0.0, 0.0, look.line_lift * f32(kind + 1u), 0.0);
    return LineFragment(look.line_matrix * vec4(position, 1.0) + lift, output(look.line_colors[kind].rgb));
}

@fragment
fn line_fragment(fragment: LineFragment) -> @location(0) vec4f {
    return fragment.color;
}
