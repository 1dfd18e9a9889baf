// A path's style, and the plane in which its stroke is laid out: its own xy plane, or the screen.

struct Style {
    // The mode, the cap and the join, two bits each from the lowest, and then STYLE_IS_CUT.
    kinds: u32,
    radius: f32,
    least_pixel_radius: f32,
    miter_limit: f32,
    // How far paint reaches, in the path's units and in pixels.
    reach: vec2f,
    trim: vec2f,
    // In quanta.
    period: Wide,
    phase: Wide,
    // Offsets count from `task.lists`. A dash is its start and end in the period, as two Wides.
    dashes: u32,
    dash_count: u32,
    factors: u32,
    factor_count: u32,
    // The greatest difference between neighbouring factors.
    steepest: f32,
}

// It faces the camera, or is dashed, trimmed or tapered.
const STYLE_IS_CUT = 0x40u;

const MODE_FLAT = 0u;
const MODE_RIBBON = 1u;
const MODE_PIXELS = 2u;
const CAP_BUTT = 0u;
const CAP_SQUARE = 1u;
const CAP_ROUND = 2u;
const JOIN_MITER = 0u;
const JOIN_MITER_CLIP = 1u;
const JOIN_BEVEL = 2u;
const JOIN_ROUND = 3u;

// The most that a sum or a product errs by, as a share of its result: 2^-23.
const ULP = 1.1920929e-7f;
// The share of the tolerance for the outline around the centre line.
const OUTLINE_SHARE = 0.48f;
// The length that distances in pixels are counted in: 2^-24.
const PIXEL_QUANTUM = 5.9604645e-8f;
// Paint that comes nearer to the eye than this share of its half width is refined no further.
const NEAREST_PAINT = 0.015625;

// The stage only meets flat strokes of one width, of 2D curves up to degree 3, under affine views.
override FLAT = false;
// They are also solid, and their chords are the flattener's.
override DIRECT = false;
// One style serves every path, so all invocations load the same words.
override SHARED_STYLE = false;

@group(0) @binding(3) var<uniform> view: PathView;
@group(0) @binding(4) var<storage> descriptors: array<Descriptor>;
@group(0) @binding(5) var<storage> words: array<f32>;
@group(0) @binding(6) var<storage> placements: array<Placement>;
@group(0) @binding(7) var<storage> styles: array<Style>;

struct Pen {
    path: u32,
    style: u32,
    // Left packed, to take one register.
    kinds: u32,
    // Zero if nothing is drawn.
    radius: f32,
    least_pixel_radius: f32,
    miter_limit: f32,
    // Whether the stroke is other than all the points within one distance of its path.
    shows_ribs: bool,
    matrix: mat4x4f,
    // Paint reaches the view from within this half size, and this far beyond each of its four sides.
    half_size: vec2f,
    margins: vec4f,
    // Where w is 1: the units of tolerance that a unit of the path covers, and the steps in path
    // coordinates along the axes of the stroke's plane.
    stretch: f32,
    right: vec3f,
    up: vec3f,
}

var<private> pen: Pen;
// How many times its share of the tolerance the slack is.
var<private> coarsening = 1.0;

// A point of the path, with what is needed to place vertices around it.
struct Station {
    point: vec3f,
    // The point in the stroke's plane. The fields down to `slack` are measured there too.
    at: vec2f,
    tangent: vec2f,
    radius: f32,
    // How far the outline may stray.
    slack: f32,
    // The curve has no direction in the plane here, so the tangent is arbitrary.
    end_on: bool,
    // Scales the plane's axes.
    w: f32,
    distance: f32,
    // The width profile's factor, and the least radius in the unit of the stroke's width.
    factor: f32,
    least: f32,
    // The paint comes so near to the eye that it is wider than any screen.
    brushes_eye: bool,
    // The sides of the view that its paint lies wholly beyond.
    is_beyond: vec4<bool>,
}

fn own_mode() -> u32 {
    return pen.kinds & 3u;
}

fn own_cap() -> u32 {
    return (pen.kinds >> 2u) & 3u;
}

fn own_join() -> u32 {
    return (pen.kinds >> 4u) & 3u;
}

fn faces_camera() -> bool {
    return !FLAT && own_mode() != MODE_FLAT;
}

fn in_pixels() -> bool {
    return !FLAT && own_mode() == MODE_PIXELS;
}

fn in_perspective() -> bool {
    return !FLAT && is_set(view.perspective);
}

fn quantum() -> f32 {
    return select(task.quantum, PIXEL_QUANTUM, in_pixels());
}

fn in_quanta(length: f32) -> f32 {
    return length * inverse_of_power(quantum());
}

// The curve is counted within the part.
fn descriptor_index(curve: u32) -> u32 {
    return task.first_curve + curve - task.descriptor_base;
}

fn take_pen(curve: u32) {
    pen.path = descriptors[descriptor_index(curve)].path;
    pen.style = select((pen.path - task.first_path) * task.style_stride, 0u, SHARED_STYLE);
    pen.kinds = styles[pen.style].kinds;
    pen.radius = styles[pen.style].radius;
    pen.least_pixel_radius = styles[pen.style].least_pixel_radius;
    pen.miter_limit = styles[pen.style].miter_limit;
    pen.shows_ribs = own_cap() != CAP_ROUND || own_join() != JOIN_ROUND;
    if !FLAT {
        let follows_depth = own_mode() == MODE_RIBBON || pen.least_pixel_radius > 0.0;
        let has_profile = styles[pen.style].factor_count > 1u;
        pen.shows_ribs |= has_profile || (in_perspective() && follows_depth);
    }
    pen.matrix = path_matrix(pen.path - task.placement_base);
    widen_view(styles[pen.style].reach);
    pen.stretch = plane_stretches(pen.matrix).y;
    pen.right = vec3(1.0, 0.0, 0.0);
    pen.up = vec3(0.0, 1.0, 0.0);
    if faces_camera() {
        face_camera();
    } else if in_perspective() {
        pen.stretch += length(view.half_size) * depth_slope();
    }
    if pen.stretch < TINY {
        pen.radius = 0.0;
        pen.stretch = 1.0;
    }
}

// How fast w changes across the path's xy plane.
fn depth_slope() -> f32 {
    return safe_length(vec3(pen.matrix[0].w, pen.matrix[1].w, 0.0));
}

// How fast w changes in space.
fn w_slope() -> f32 {
    return safe_length(transpose(pen.matrix)[3].xyz);
}

// Finds the steps that move a point by a pixel and keep its depth.
fn face_camera() {
    let rows = transpose(pen.matrix);
    let scale = max(max(largest(rows[0].xyz), largest(rows[1].xyz)), TINY);
    let x = rows[0].xyz / scale;
    let y = rows[1].xyz / scale;
    // Parallel rows need not cancel exactly, so what is within rounding of nothing is nothing.
    let terms = abs(x.yzx * y.zxy) + abs(x.zxy * y.yzx);
    let sight = select(vec3(0.0), cross(x, y), abs(cross(x, y)) > 8.0 * ULP * terms);
    var normal = select(rows[2].xyz, rows[3].xyz, in_perspective());
    normal /= max(largest(normal), TINY);
    if !in_perspective() && abs(dot(sight, normal)) <= 1e-5 * largest(sight) {
        normal = sight / max(largest(sight), TINY);
    }
    let volume = dot(sight, normal) * scale;
    pen.stretch = 0.0;
    if abs(volume) > max(8.0 * ULP * dot(abs(sight), abs(normal)) * scale, TINY) {
        pen.right = cross(y, normal) / volume;
        pen.up = cross(normal, x) / volume;
        pen.stretch = 1.0 / stretches(pen.right, pen.up).y;
    }
}

fn clip_position(point: vec3f) -> vec4f {
    return pen.matrix * vec4(point, 1.0);
}

// A point in the space in which distance along the path is measured.
fn measured(point: vec3f) -> vec3f {
    if !in_pixels() {
        return point;
    }
    let clip = clip_position(point);
    return vec3(select(clip.xy, clip.xy / max(clip.w, view.nearest_w), in_perspective()), 0.0);
}

// The velocity on the screen of a moving point, times its w.
fn screen_velocity(clip: vec4f, motion: vec3f) -> vec2f {
    let change = pen.matrix * vec4(motion, 0.0);
    return change.xy - clip.xy * (change.w / max(clip.w, view.nearest_w));
}

fn widen_view(reach: vec2f) {
    let rows = transpose(pen.matrix);
    pen.half_size = view.half_size + reach.y;
    let right = pen.half_size.x * rows[3].xyz;
    let top = pen.half_size.y * rows[3].xyz;
    pen.margins = reach.x * vec4(
        safe_length(right - rows[0].xyz),
        safe_length(right + rows[0].xyz),
        safe_length(top - rows[1].xyz),
        safe_length(top + rows[1].xyz),
    );
}

fn sides_passed(point: vec3f) -> vec4<bool> {
    let clip = clip_position(point);
    let heights = pen.half_size.xxyy * clip.w + vec4(-clip.x, clip.x, -clip.y, clip.y) + pen.margins;
    return (heights < vec4(0.0)) & vec4(is_set(view.has_camera));
}

// Errs by 4 ULP, which is half of what `normalize` may.
fn normalized(v: vec2f) -> vec2f {
    return v * inverseSqrt(dot(v, v));
}

// A vector that is not zero, scaled to length 1.
fn unit(v: vec2f) -> vec2f {
    return normalized(v * (1.0 / max(max(abs(v.x), abs(v.y)), TINY)));
}

// `direction` may have any length, or none. `factor` is that of the width profile.
fn station_at(point: vec3f, direction: vec3f, factor: f32) -> Station {
    let pixel = 1.0 / pen.stretch;
    let slack = OUTLINE_SHARE * view.tolerance * coarsening;
    var station: Station;
    station.point = point;
    station.at = point.xy;
    station.tangent = direction.xy;
    station.radius = pen.radius;
    station.slack = slack * pixel;
    station.w = 1.0;
    station.factor = factor;
    station.is_beyond = sides_passed(point);
    var least = pen.least_pixel_radius * f32(view.has_camera) * pixel;
    var faintest = 1e-6 * largest(direction);
    if faces_camera() {
        let clip = clip_position(point);
        station.w = max(clip.w, view.nearest_w);
        station.at = clip.xy / station.w;
        station.tangent = screen_velocity(clip, direction);
        station.radius *= select(pen.stretch / station.w, 1.0, in_pixels());
        station.slack = slack;
        least = pen.least_pixel_radius;
        faintest *= pen.stretch;
        station.brushes_eye = in_perspective() && !in_pixels()
            && station.radius > view.half_size.x + view.half_size.y;
    } else if in_perspective() {
        let w = clip_position(point).w;
        least *= w;
        let nearer = max(pen.radius, least) * factor * depth_slope();
        station.slack *= max(w - nearer, max(nearer * NEAREST_PAINT, view.nearest_w));
        station.brushes_eye = w < 2.0 * nearer;
    }
    station.least = least * distance_per_unit(station);
    station.radius = max(station.radius, least) * factor;
    station.end_on = largest(vec3(station.tangent, 0.0)) <= max(faintest, TINY);
    station.tangent = unit(select(station.tangent, vec2(1.0, 0.0), station.end_on));
    return station;
}

// The distance along the path that a unit length in the plane stands for.
fn distance_per_unit(station: Station) -> f32 {
    return select(1.0, station.w / pen.stretch, faces_camera() && !in_pixels());
}
