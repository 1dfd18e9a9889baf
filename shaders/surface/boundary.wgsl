// Writes the vertices on the edges of the patches, and the triangles that join them to the inside.

// Every vertex of every edge comes from this one place in this one pipeline, so a compiler has no
// second copy to fuse differently. The ends are copied.
fn edge_point(edge: Net, ticks: u32) -> vec3f {
    let t = parameter(ticks);
    let end = corner(edge, false, t > 0.5);
    var pair = begin_pair(homogeneous(control(edge, 0u, 0u), end));
    for (var j = 1u; j <= edge.degree.y; j++) {
        pair = with_value(pair, homogeneous(control(edge, 0u, j), end), j, edge.degree.y, t);
    }
    let point = blended(pair, t);
    let moved = end + select(point.xyz / max(point.w, TINY), point.xyz, edge.polynomial);
    return select(moved, end, ticks == 0u || ticks == ONE);
}

struct BoundaryVertex {
    ticks: vec2u,
    position: vec3f,
}

fn boundary_vertex(index: u32, net: Net, vertex: u32) -> BoundaryVertex {
    var side = 0u;
    for (var next = 1u; next < 4u; next++) {
        side = select(side, next, plans[index].vertex_starts[next] <= vertex);
    }
    let start = plans[index].vertex_starts[side];
    let end = plans[index].vertex_starts[side + 1u];
    let along = select(end - vertex, vertex - start, side < 2u);

    var edge = side_net(net, side);
    edge.reversed = has(index, side, REVERSED);
    edge.polynomial = has(index, side, POLYNOMIAL);
    var t = select(0u, ONE, side >= 2u);
    if !has(index, side, POLE) {
        t = vertex_tick(index, side, along);
    } else if vertex > start {
        t = segment_middle(index, facing(index, side), along) / 2u;
    }
    let across = select(ONE, 0u, side % 3u == 0u);
    let ticks = select(vec2(across, t), vec2(t, across), side % 2u == 0u);
    return BoundaryVertex(ticks, edge_point(edge, select(t, ONE - t, edge.reversed)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
    let own = owner(thread.x, 0u);
    let index = own.x;
    write_stitches(index, own.y);
    if own.y < plans[index].vertex_starts[4] {
        let net = planned_net(index);
        let found = boundary_vertex(index, net, own.y);
        let at = vec2(parameter(found.ticks.x), parameter(found.ticks.y));
        write_vertex(first_vertices[index] + own.y, net, at, found.position, evaluate(net, at).normal);
    }
}
