// Places the vertices of fills and strokes, and the rectangles that cover them.
//
// A schedule is made in the pixels of one view, and then serves views near that one.

// What a draw shares. It comes as an instance, because an indirect draw can be given neither an
// index nor immediate data without an optional feature.
struct Instance {
    // The columns of the map from the sheet to the schedule's pixels, and then of that from those to
    // the target's.
    @location(8) from_sheet: vec4f,
    @location(9) to_target: vec4f,
    // The translations of the two.
    @location(10) shifts: vec4f,
    // Two over the size of the target.
    @location(11) to_clip: vec2f,
    // How much nearer than the schedule's the view is for which hairlines were widened.
    @location(12) zoom: f32,
}

// One fill, stroke or layer.
struct Row {
    // Premultiplied. It also fades a gradient or a layer.
    color: vec4f,
    // Left, top, right and bottom.
    cover: vec4f,
    // The columns of the map from its batch to the sheet, and then its translation.
    placement: vec4f,
    shift: vec2f,
    // Where a gradient's or a swatch's anchor, or a layer's texture, has its origin.
    anchor: vec2f,
    // The index of a gradient's ramp and that of its first stop; or `PLAIN`, and a swatch or a blend mode.
    gradient: vec2u,
    // A stroke's width over the hairline's, if it follows the zoom. Otherwise it is huge.
    thickness: f32,
    // How many pixels its layer is moved on the atlas: x in the low half, and y in the high.
    offset: i32,
}

const PLAIN = 0xffffffffu;

@group(0) @binding(2) var<storage> rows: array<Row>;
// The row of each fill at twice its index, and of each stroke just after.
@group(0) @binding(3) var<storage> path_rows: array<u32>;

// Whether some path of this draw has a placement or an offset. Without either, the stencil needs no row.
override PLACED = true;
override STROKES = false;
override PAINTS = true;
// Whether the fragment shader reads the anchor.
override ANCHORED = true;

struct Fragment {
    // Stencil and paint are drawn by different pipelines, which must cover the very same samples.
    @builtin(position) @invariant clip: vec4f,
    @location(0) from_anchor: vec2f,
    @location(1) @interpolate(flat, either) color: vec4f,
    @location(2) @interpolate(flat, either) gradient: vec2u,
}

fn mapped(point: vec2f, columns: vec4f, shift: vec2f) -> vec2f {
    return columns.xy * point.x + columns.zw * point.y + shift;
}

fn place(pixel: vec2f, row: u32, instance: Instance) -> Fragment {
    var on_target = mapped(pixel, instance.to_target, instance.shifts.zw);
    if PLACED {
        on_target += vec2f((vec2(rows[row].offset) << vec2(16u, 0u)) >> vec2(16u));
    }
    let clip = on_target * instance.to_clip - 1.0;
    var fragment = Fragment(vec4f(clip.x, -clip.y, 0.0, 1.0), vec2f(), vec4f(), vec2u());
    if PAINTS {
        fragment.color = rows[row].color;
    }
    if ANCHORED {
        fragment.from_anchor = pixel - rows[row].anchor;
        fragment.gradient = rows[row].gradient;
    }
    return fragment;
}

@vertex
fn path_vertex(@location(0) position: vec2f, @location(1) path: u32, instance: Instance) -> Fragment {
    var row = 0u;
    if PLACED || PAINTS {
        row = path_rows[2u * path + u32(STROKES)];
    }
    var point = position;
    if PLACED {
        point = mapped(point, rows[row].placement, rows[row].shift);
    }
    var fragment = place(mapped(point, instance.from_sheet, instance.shifts.xy), row, instance);
    if PAINTS {
        // The colour has a hairline's fading at the schedule's zoom.
        let thickness = rows[row].thickness;
        fragment.color *= min(thickness * instance.zoom, 1.0) / min(thickness, 1.0);
    }
    return fragment;
}

// Two triangles for each row.
@vertex
fn cover_vertex(@builtin(vertex_index) index: u32, instance: Instance) -> Fragment {
    let is_far = ((vec2(0x16u, 0x34u) >> vec2(index % 6u)) & vec2(1u)) != vec2(0u);
    let cover = rows[index / 6u].cover;
    return place(select(cover.xy, cover.zw, is_far), index / 6u, instance);
}

@fragment
fn stencil_only() -> @location(0) vec4f {
    return vec4f();
}

@fragment
fn solid(@location(1) @interpolate(flat, either) color: vec4f) -> @location(0) vec4f {
    return color;
}
