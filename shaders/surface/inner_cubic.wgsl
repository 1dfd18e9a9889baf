// Writes the inner vertices of patches of degree three or less, and the quads of all. A thread
// blends the rows once, and then goes up its column.

// The Bernstein polynomials of one degree less, of this degree, and the latter's slopes over it.
fn bases(degree: u32, t: f32) -> mat3x4f {
    let s = 1.0 - t;
    let linear = select(vec4(1.0, 0.0, 0.0, 0.0), vec4(s, t, 0.0, 0.0), degree == 2u);
    let lower = select(linear, vec4(s * s, 2.0 * s * t, t * t, 0.0), degree == 3u);
    return mat3x4(lower, lower * s + lower.wxyz * t, lower.wxyz - lower);
}

// A row's point and slope. Past the last row or column it repeats, and the bases are zero.
fn blend_row(net: Net, j: u32, u: f32, origin: vec3f) -> mat2x4f {
    let row = min(j, net.degree.y);
    let basis = bases(row_degree(net, row), u);
    return cubic_row(net, row, origin) * mat2x4(basis[1], basis[2]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
    let stack = find_stack(thread.x);
    write_quads(stack);
    let net = planned_net(stack.index);
    if stack.rows == 0u || is_high_degree(net) {
        return;
    }
    let u = parameter(tick(stack.index, GRID_LINE, stack.place.x + 1u));
    let middle = parameter(tick(stack.index, GRID_LINE + 1u, stack.place.y + 1u + stack.rows / 2u));
    let origin = nearest_corner(net, vec2(u, middle));
    let a = blend_row(net, 0u, u, origin);
    let b = blend_row(net, 1u, u, origin);
    let c = blend_row(net, 2u, u, origin);
    let d = blend_row(net, 3u, u, origin);
    let points = mat4x4(a[0], b[0], c[0], d[0]);
    let slopes = mat4x4(a[1], b[1], c[1], d[1]);
    for (var row = 0u; row < stack.rows; row++) {
        let v = parameter(tick(stack.index, GRID_LINE + 1u, stack.place.y + row + 1u));
        let basis = bases(net.degree.y, v);
        // Leaving out the factor by which a triangle's rows shrink keeps the partial's size.
        let du = slopes * select(basis[1], basis[0], is_triangle(net));
        let found = sample_of(net, Jet(points * basis[1], du, points * basis[2]), origin);
        write_vertex(stack.vertex + row * stack.size.x, net, vec2(u, v), found.position, found.normal);
    }
}
