// Cuts the inside of a patch, so that every quad and every strip along an edge is certified.
//
// A workgroup takes one patch. In each round it bounds the cells, keeps the cuts if they are the
// best so far, and moves the cells for the next.

const AXES = 2u;

var<workgroup> rounds_left: u32;
// For each side, the least over its runs and over its cells.
var<workgroup> certified_depths: array<atomic<u32>, 4>;
var<workgroup> thin_depths: array<atomic<u32>, 4>;
var<workgroup> row_overviews: array<Overview, CELLS>;

// What a first look at some cells gives.
struct Overview {
    least: f32,
    shortfall: f32,
    // The greatest bending in u and v, and the greatest as a share of a visible cell's own budget.
    bending: vec4f,
}

// Each direction gets half of the budget.
fn per_budget(cell: u32, rounding: f32) -> f32 {
    return select(0.0, 2.0 / budget(cells[cell].tolerance, rounding), (cells[cell].flags & WALLS) == 0u);
}

fn joined(a: Overview, b: Overview) -> Overview {
    return Overview(min(a.least, b.least), max(a.shortfall, b.shortfall), max(a.bending, b.bending));
}

fn row_overview(row: u32, rounding: f32) -> Overview {
    var found = Overview(HUGE, 1.0, vec4(0.0));
    for (var at = row * CELLS; at < (row + 1u) * CELLS; at++) {
        let own = cells[at].bend.own;
        found = joined(found, Overview(cells[at].tolerance, cells[at].shortfall, vec4(own, own * per_budget(at, rounding))));
    }
    return found;
}

fn overview() -> Overview {
    var found = Overview(HUGE, 1.0, vec4(0.0));
    for (var row = 0u; row < CELLS; row++) {
        found = joined(found, row_overviews[row]);
    }
    return found;
}

// Only steps that are aligned with the cells may use each cell's own tolerance and skip hidden
// ones; a quad that crosses cells has the bending of one and the tolerance of another.
fn density_at(axis: u32, along: u32, found: Overview, rounding: f32) -> vec2f {
    let factor = 2.0 / budget(found.least, rounding);
    // Any shape of quad gives a bound, and this one a tight bound.
    let guess = inverseSqrt(clamp(found.bending * vec4(factor, factor, 1.0, 1.0), vec4(4.0), vec4(1e10)));
    var most = vec2(0.0);
    for (var layer = 0u; layer < CELLS; layer++) {
        let at = beside(axis, along, layer);
        let bend = cells[at].bend;
        let both = vec4(separated(scaled(bend, factor), guess.xy), separated(scaled(bend, per_budget(at, rounding)), guess.zw));
        most = max(most, select(both.yw, both.xz, axis == 0u));
    }
    return sqrt(most) / select(guess.yw, guess.xz, axis == 0u);
}

// Cuts in two steps or more, with the first and the last no longer than `limits`.
fn cut_with_ends(line: u32, limits: vec2u, aligned: bool, stretch: f32) -> Cuts {
    let longest = vec2(min(limits.x, ONE / 2u), limits.y);
    var pinned = vec2(0u);
    var cuts = Cuts(vec2(0u), 0u, vec2(~0u), 0.0);
    for (var turn = 0u; turn < 3u && any(cuts.ends > longest); turn++) {
        cuts = cut(line, vec2(pinned.x, ONE - pinned.y), aligned, stretch);
        // Well short of the step it replaces, so that no sliver is left beside it.
        let shortened = max(min(longest, cuts.ends / 5u * 4u), vec2(1u));
        pinned = select(vec2(pinned.x, shortened.y), vec2(shortened.x, pinned.y), cuts.ends.x > longest.x);
    }
    return cuts;
}

// Cuts the coarser axis within half of the budget, and gives the other whatever is left. Returns
// whether the cells have moved.
fn cut_grid(index: u32, depths: vec4u) -> bool {
    // For u and then v, the estimates if steps may cross cells and if they are aligned.
    var counts = vec4(0.0);
    for (var axis = 0u; axis < 2u; axis++) {
        counts = vec4(counts.zw, estimates(axis));
    }
    let aligned = counts.y * counts.w < counts.x * counts.z;
    let first = u32(select(counts.z < counts.x, counts.w < counts.y, aligned));
    var coarse = Cuts();
    var fine = Cuts(vec2(0u), 0u, vec2(0u), 1.0);
    for (var turn = 0u; turn < 2u; turn++) {
        coarse = fine;
        let stretch = sqrt(max(2.0 - coarse.load * coarse.load, 1.0));
        fine = cut_with_ends(first ^ turn, select(depths.xz, depths.wy, first == turn), aligned, stretch);
    }
    let best = f32(plans[index].steps[GRID_LINE]) * f32(plans[index].steps[GRID_LINE + 1u]);
    let is_better = f32(coarse.steps) * f32(fine.steps) < best;
    var moved = false;
    for (var turn = 0u; turn < 2u; turn++) {
        if is_better {
            keep_cuts(first ^ turn, coarse, index, GRID_LINE + (first ^ turn));
        }
        coarse = fine;
        moved |= respace(first ^ turn);
    }
    return moved;
}

// Makes the patch a band if its strips meet, and cuts a grid otherwise. Returns whether another
// round may do better.
fn settle(index: u32, found: Overview) -> bool {
    let shortfall = min(found.shortfall, plans[index].shortfall);
    plans[index].shortfall = shortfall;
    var densest = vec2(0.0);
    for (var along = 0u; along < CELLS; along++) {
        densest = max(densest, vec2(axes[0].density[along].x, axes[1].density[along].x));
    }
    plans[index].densities[GRID_LINE] = densest.x;
    plans[index].densities[GRID_LINE + 1u] = densest.y;

    var certified = vec4(0u);
    var thin = vec4(0u);
    for (var side = 0u; side < 4u; side++) {
        certified = vec4(certified.yzw, atomicLoad(&certified_depths[side]));
        thin = vec4(thin.yzw, atomicLoad(&thin_depths[side]));
    }
    let crosses = min(certified.xy, certified.zw) == vec2(ONE);
    let is_band = vec2(crosses.x && band_fits(index, 0u), crosses.y && band_fits(index, 1u));
    if any(is_band) && shortfall <= 1.0 {
        plans[index].interior = BAND + u32(!is_band.x);
        return false;
    }
    return cut_grid(index, max(certified, thin));
}

fn take_round(index: u32, thread: u32) {
    let rounding = plans[index].rounding;
    let along = thread % CELLS;
    let row = thread / CELLS;
    bound_cell(thread, planned_net(index), plans[index].lightest, rounding, cell_range(0u, along), cell_range(1u, row));
    if thread < 4u {
        atomicStore(&certified_depths[thread], ONE);
        atomicStore(&thin_depths[thread], ONE);
    }
    workgroupBarrier();

    // Most sides have few runs, so this order leaves whole waves with nothing to do.
    if thread < 4u * CELLS {
        let side = thread % 4u;
        atomicMin(&certified_depths[side], certified_depth(index, side, thread / 4u));
        atomicMin(&thin_depths[side], thin_depth(index, side, thread / 4u));
    } else if row == CELLS - 1u {
        row_overviews[along] = row_overview(along, rounding);
    }
    workgroupBarrier();

    var found = Overview();
    if row < AXES {
        found = overview();
        axes[row].density[along] = density_at(row, along, found, rounding);
    }
    workgroupBarrier();

    if thread == 0u {
        rounds_left = select(0u, rounds_left - 1u, settle(index, found));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let index = plans[group.x].queue[u32(HIGH_DEGREE)];
    if thread < AXES * BREAKS {
        axes[thread / BREAKS].breaks[thread % BREAKS] = plans[index].breaks[thread];
    }
    if thread == 0u {
        rounds_left = plans[index].rounds_left;
    }
    if workgroupUniformLoad(&rounds_left) == 0u {
        return;
    }
    // One round of a high degree can take most of the loop iterations that an invocation has, so
    // the next is left to another dispatch.
    loop {
        take_round(index, thread);
        if workgroupUniformLoad(&rounds_left) == 0u || HIGH_DEGREE {
            break;
        }
    }
    if HIGH_DEGREE && thread < AXES * BREAKS {
        plans[index].breaks[thread] = axes[thread / BREAKS].breaks[thread % BREAKS];
    }
    if HIGH_DEGREE && thread == 0u {
        plans[index].rounds_left = rounds_left;
    }
}
