// How deep the strip of triangles along each side of a patch may be.

// Nearly the most ticks across that keep a bend's bound within 1, by bisecting their logarithm.
fn deepest(bend: Bend, along: f32) -> u32 {
    var trial = 0.0;
    var deepest = 0u;
    var stride = 12.0;
    for (var turn = 0u; turn < 12u && deepest < ONE; turn++) {
        let across = select(exp2(trial), 1.0, turn == 0u);
        let fits = dot(separated(bend, vec2(along, across)), vec2(1.0)) <= 1.0;
        deepest = select(deepest, u32(across * f32(ONE)), fits);
        trial += select(-stride, stride, fits);
        stride *= 0.5;
    }
    return deepest;
}

// The cell at a position along a side and a layer in from it.
fn beside(side: u32, along: u32, layer: u32) -> u32 {
    let across = select(CELLS - 1u - layer, layer, side % 3u == 0u);
    return select(along * CELLS + across, across * CELLS + along, side % 2u == 0u);
}

// The depth at which a layer of cells ends.
fn layer_end(side: u32, layer: u32) -> u32 {
    let is_low = side % 3u == 0u;
    let end = axes[1u - side % 2u].breaks[select(CELLS - 1u - layer, layer + 1u, is_low)];
    return select(ONE - end, end, is_low);
}

// How far in the second derivatives let a triangle on a run's segment reach.
fn run_depth(index: u32, side: u32, range: vec2u, step: u32) -> u32 {
    var first = 0u;
    var end = 0u;
    for (var cell = 0u; cell < CELLS; cell++) {
        let start = axes[side % 2u].breaks[cell];
        first = select(first, cell, start <= range.x);
        end += u32(start < range.y);
    }
    var bend = Bend();
    var tolerance = HUGE;
    var walls = WALLS;
    var depth = 0u;
    var is_open = true;
    for (var layer = 0u; is_open && depth < ONE; layer++) {
        for (var along = first; along < end; along++) {
            let cell = &cells[beside(side, along, layer)];
            bend = larger(bend, cell.bend);
            tolerance = min(tolerance, cell.tolerance);
            walls &= cell.flags;
        }
        let is_u = side % 2u == 0u;
        let turned = Bend(select(bend.own.yx, bend.own, is_u), select(bend.mixed.yx, bend.mixed, is_u), bend.twist);
        let reach = deepest(scaled(turned, 1.0 / budget(tolerance, plans[index].rounding)), parameter(step));
        let bottom = layer_end(side, layer);
        is_open = walls != 0u || reach >= bottom;
        depth = select(max(reach, depth), bottom, is_open);
    }
    return depth;
}

// A side has a run for each cell at most. One that it lacks allows any depth, as does a pole.
fn certified_depth(index: u32, side: u32, run: u32) -> u32 {
    var before = vec2(0u);
    var after = vec2(0u);
    for (var next = 0u; next <= run && before.x < ONE; next++) {
        before = after;
        after = plans[index].lines[side][next];
    }
    let flags = plans[index].flags[side];
    if before.x == ONE || (flags & POLE) != 0u {
        return ONE;
    }
    let range = select(vec2(before.x, after.x), ONE - vec2(after.x, before.x), (flags & REVERSED) != 0u);
    return run_depth(index, side, range, ceiling(after.x - before.x, after.y - before.y));
}

// The depth within which a cell is so near to the edge that the edge's own bound serves.
fn thin_depth(index: u32, side: u32, along: u32) -> u32 {
    let fastest = max(cells[beside(side, along, 0u)].speed, TINY);
    let rounding = plans[index].rounding;
    let left = room(max(plans[index].tolerances[side], LEAST_ROUNDINGS * rounding), rounding);
    return clamp(u32(min(0.5 * left, fastest) / fastest * f32(ONE)), 1u, layer_end(side, 0u));
}
