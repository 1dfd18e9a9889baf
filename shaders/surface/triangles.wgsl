// Writes the index buffer.
//
// Two lines of vertices are stitched by giving every segment the vertex of the other line that is
// nearest to its middle. Each triangle then spans no more of the parameter than one segment of one
// line does, and that is what the error bounds rely on.

@group(0) @binding(8) var<storage, read_write> indices: array<u32>;

// The number of a vertex on a side, or on the line of the grid that faces that side.
fn number(index: u32, side: u32, line: u32, vertex: u32) -> u32 {
    let boundary = plans[index].vertex_starts[4];
    if line >= GRID_LINE {
        let inner = vec2(plans[index].steps[GRID_LINE], plans[index].steps[GRID_LINE + 1u]) - 1u;
        let across = select(inner - 1u, vec2(0u), side % 3u == 0u);
        let at = select(vec2(across.x, vertex), vec2(vertex, across.y), side % 2u == 0u);
        return boundary + at.y * inner.x + at.x;
    }
    let start = plans[index].vertex_starts[line];
    let end = plans[index].vertex_starts[line + 1u];
    // Only at a pole can the vertex be past the last.
    let along = min(vertex, end - start);
    let around = select(end - along, start + along, line < 2u);
    return select(around, 0u, around == boundary);
}

// A line of the grid may run straight into a pole, and would make no triangle with it. So a side's
// segment at a pole takes the line's nearest end, which leaves the line's own to its other vertex.
fn stitching_order(index: u32, line: u32, segment: u32) -> u32 {
    let at_start = segment == 0u && has(index, select(0u, 3u, line % 2u == 0u), POLE);
    let at_end = segment + 1u == plans[index].steps[line] && has(index, 1u + line % 2u, POLE);
    return select(segment_middle(index, line, segment), u32(at_end) * 2u * ONE, line < GRID_LINE && at_start != at_end);
}

fn stitch(index: u32, triangle: u32) -> vec3u {
    var kind = 0u;
    for (var next = 1u; next < 8u; next++) {
        kind = select(kind, next, plans[index].triangle_starts[next] <= triangle);
    }
    let segment = triangle - plans[index].triangle_starts[kind];
    let side = kind / 2u;
    let on_side = kind % 2u == 0u;
    let base = select(facing(index, side), side, on_side);
    let other = select(side, facing(index, side), on_side);

    var apex = segment;
    if other >= GRID_LINE || !has(index, other % 4u, POLE) {
        // Counts the other line's segments that come first. The lower line wins ties.
        let limit = stitching_order(index, base, segment) + u32(other < base);
        apex = 0u;
        for (var count = plans[index].steps[other] - 2u * u32(other >= GRID_LINE); count > 0u;) {
            let half = count / 2u;
            let comes_first = stitching_order(index, other, apex + half) < limit;
            apex += select(0u, half + 1u, comes_first);
            count = select(half, count - half - 1u, comes_first);
        }
    }
    let ends = vec2(number(index, side, base, segment), number(index, side, base, segment + 1u));
    return vec3(select(ends.yx, ends, on_side == (side < 2u)), number(index, side, other, apex));
}

fn write_triangle(slot: u32, corners: vec3u, is_mirrored: bool) {
    indices[3u * slot] = corners.x;
    indices[3u * slot + 1u] = select(corners.y, corners.z, is_mirrored);
    indices[3u * slot + 2u] = select(corners.z, corners.y, is_mirrored);
}

// Two for each thread of a patch's boundary.
fn write_stitches(index: u32, thread: u32) {
    let is_mirrored = instance_of(index).scale < 0.0;
    for (var at = 2u * thread; at < min(2u * thread + 2u, plans[index].triangle_starts[8]); at++) {
        write_triangle(first_triangles[index] + at, first_vertices[index] + stitch(index, at), is_mirrored);
    }
}

// The two triangles above and to the right of each inner vertex.
fn write_quads(stack: Stack) {
    let counts = stack.size - 1u;
    let is_mirrored = instance_of(stack.index).scale < 0.0;
    let first = first_triangles[stack.index] + plans[stack.index].triangle_starts[8];
    for (var row = 0u; row < stack.rows && all(stack.place + vec2(0u, row) < counts); row++) {
        let slot = first + 2u * ((stack.place.y + row) * counts.x + stack.place.x);
        let low = stack.vertex + row * stack.size.x;
        let high = low + stack.size.x;
        write_triangle(slot, vec3(low, low + 1u, high + 1u), is_mirrored);
        write_triangle(slot + 1u, vec3(low, high + 1u, high), is_mirrored);
    }
}
