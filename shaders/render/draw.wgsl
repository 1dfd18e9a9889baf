// Places the vertices of fills and strokes, and the rectangles that cover them.

// One draw's parameters. They come as an instance, because an indirect draw can be given neither
// an index nor immediate data without an optional feature. Positions are in the target's pixels.
struct Instance {
    // The columns of the map from the batch's coordinates, and then its translation.
    @location(8) matrix: vec4f,
    @location(9) translation: vec2f,
    // Two over the size of the target.
    @location(10) to_clip: vec2f,
    // Left, top, right and bottom.
    @location(11) cover: vec4f,
    // Premultiplied. It also fades a gradient or a layer.
    @location(12) color: vec4f,
    // Where a gradient's anchor or a layer's texture has its origin.
    @location(13) anchor: vec2f,
    // The index of a gradient's ramp, and of its first stop.
    @location(14) gradient: vec2u,
}

struct Fragment {
    // Stencil and paint are drawn by different pipelines, which must cover the very same samples.
    @builtin(position) @invariant clip: vec4f,
    @location(0) from_anchor: vec2f,
    @location(1) @interpolate(flat, either) color: vec4f,
    @location(2) @interpolate(flat, either) gradient: vec2u,
}

fn place(pixel: vec2f, instance: Instance) -> Fragment {
    let clip = pixel * instance.to_clip - 1.0;
    return Fragment(
        vec4f(clip.x, -clip.y, 0.0, 1.0),
        pixel - instance.anchor,
        instance.color,
        instance.gradient,
    );
}

@vertex
fn path_vertex(@location(0) position: vec2f, instance: Instance) -> Fragment {
    let moved = instance.matrix.xy * position.x + instance.matrix.zw * position.y;
    return place(moved + instance.translation, instance);
}

// A strip of four vertices.
@vertex
fn cover_vertex(@builtin(vertex_index) index: u32, instance: Instance) -> Fragment {
    let is_far = vec2((index & 1u) != 0u, (index & 2u) != 0u);
    return place(select(instance.cover.xy, instance.cover.zw, is_far), instance);
}

@fragment
fn stencil_only() -> @location(0) vec4f {
    return vec4f();
}

@fragment
fn solid(fragment: Fragment) -> @location(0) vec4f {
    return fragment.color;
}
