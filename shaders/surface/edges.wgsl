// Cuts each side of each patch, from that edge's control points alone.
//
// A workgroup takes several edges, with a thread for each of their cells. The threads of the first
// cells come first, and also make the cuts, so those of all the edges are made in one wave.

const AXES = WORKGROUP_SIZE / CELLS;

// Whether each edge needs another round.
var<workgroup> is_open: array<u32, AXES>;

fn distance_to_chord(edge: Net) -> f32 {
    let start = placed_corner(edge, false, false);
    let end = placed_corner(edge, false, true);
    var farthest = 0.0;
    for (var j = 1u; j < edge.degree.y; j++) {
        farthest = max(farthest, distance_to_segment(placed(edge.instance, control(edge, 0u, j).xyz), start, end));
    }
    return farthest;
}

// A point is done with, and any cuts will better those that another edge starts with.
fn begin_edge(line: u32, index: u32, side: u32, edge: Edge) {
    set_even_steps(index, side, select(~0u, 1u, edge.survey.is_point));
    plans[index].flags[side] = edge.flags | COLLAPSED | STRAIGHT | SMOOTH;
    for (var at = 0u; at < BREAKS; at++) {
        axes[line].breaks[at] = at * (ONE / CELLS);
    }
}

// Keeps the best cuts of any round, and returns whether another may better them.
fn cut_edge(line: u32, index: u32, side: u32, edge: Edge) -> bool {
    var least = HUGE;
    var in_all = WALLS;
    var in_any = 0u;
    for (var at = line; at < WORKGROUP_SIZE; at += AXES) {
        let flags = cells[at].flags;
        least = min(least, cells[at].tolerance);
        in_all &= flags;
        in_any |= flags;
    }
    let is_straight = distance_to_chord(edge.net) <= STRAIGHT_SHARE * least;
    let is_chord = is_straight || in_all != 0u;
    var densest = 0.0;
    for (var cell = 0u; cell < CELLS; cell++) {
        let bound = &cells[cell * AXES + line];
        let root = sqrt(0.125 * bound.bend.own.y);
        let free = root * inverseSqrt(edge_allowance(least));
        let own = root * inverseSqrt(edge_allowance(bound.tolerance));
        densest = max(densest, free);
        axes[line].density[cell] = vec2(select(free, 0.0, is_chord), select(0.0, own, (bound.flags & WALLS) == 0u));
    }
    plans[index].densities[side] = densest;
    let counts = estimates(line);
    let aligned = counts.y < counts.x;
    let is_smooth = (!is_chord || densest <= 1.0) && (in_any & select(RAISED, RAISED | WALLS, aligned)) == 0u;
    let cuts = cut(line, vec2(0u, ONE), aligned, 1.0);
    if cuts.steps < plans[index].steps[side] {
        keep_cuts(line, cuts, index, side);
        let shape = u32(is_straight) * STRAIGHT + u32(is_smooth) * SMOOTH;
        plans[index].flags[side] = edge.flags | shape | collapsed_flag(edge.net, cuts.steps);
        plans[index].tolerances[side] = least;
    }
    return cuts.steps > 1u && respace(line);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let line = thread % AXES;
    let cell = thread / AXES;
    let wanted = (group.x * AXES + line) / 4u;
    let index = min(wanted, params.patch_count - 1u);
    let side = line % 4u;
    let edge = edge_of(index, side);
    if cell == 0u {
        let is_own = index == wanted && is_high_degree(edge.net) == HIGH_DEGREE;
        is_open[line] = u32(is_own && !edge.survey.is_point);
        if is_own {
            begin_edge(line, index, side, edge);
        }
    }
    workgroupBarrier();
    for (var turn = 1u;; turn++) {
        let is_searching = is_open[line] != 0u;
        if is_searching {
            bound_cell(thread, edge.net, edge.survey.lightest, edge.survey.rounding, vec2(0u, ONE), cell_range(line, cell));
        }
        workgroupBarrier();
        if is_searching && cell == 0u {
            is_open[line] = u32(cut_edge(line, index, side, edge));
        }
        let open = workgroupUniformLoad(&is_open);
        if (open[0] | open[1] | open[2] | open[3] | open[4] | open[5] | open[6] | open[7]) == 0u || turn == ROUNDS {
            break;
        }
    }
}
