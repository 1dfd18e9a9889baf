// Where a patch is cut, as the planning stages leave it for those that write the mesh.

// A patch is bounded on this many cells each way.
const CELLS = 8u;
const BREAKS = CELLS + 1u;
// How often cells may move towards where the steps are needed.
const ROUNDS = 6u;
// A run for each cell, and a single step at each end.
const MAX_RUNS = 10u;

// Equal steps, run after run: the tick at which each run ends, and the steps up to there.
alias Runs = array<vec2u, MAX_RUNS>;

// Lines 0 to 3 are the sides. This one and the next are the cuts inside, in u and in v.
const GRID_LINE = 4u;

// What is inside the boundary. A band has no inner vertices: its two sides along the axis
// `interior - BAND` are stitched to each other.
const GRID = 0u;
const BAND = 1u;
const EMPTY = 3u;

// Flags of a side. Its runs follow the way that sorts first, which may be against the patch's.
const REVERSED = 1u;
const POLYNOMIAL = 2u;
// The edge is one point.
const POLE = 4u;
// Its polyline is one point, so no triangle may stand on it.
const COLLAPSED = 8u;
// The control points hug the chord, however they are spaced along it.
const STRAIGHT = 16u;
// The second derivative certifies every segment for its own depth, in view or not.
const SMOOTH = 32u;

struct Plan {
    lines: array<Runs, 6>,
    steps: array<u32, 6>,
    flags: array<u32, 4>,
    // The least tolerance along each side. What was left coarse is at least that far out of view.
    tolerances: array<f32, 4>,
    // The steps that a unit of parameter needs where a line needs most, in view or not. Those of
    // the grid lines are zero if the patch's shape settled it.
    densities: array<f32, 6>,
    interior: u32,
    polynomial: u32,
    lightest: f32,
    rounding: f32,
    // The factor by which the tolerance is too fine, if it is above 1.
    shortfall: f32,
    // Vertices run counter-clockwise around the boundary, then row by row. These are the numbers
    // of the first on each side and of the first inside.
    vertex_starts: array<u32, 5>,
    // Triangles stand on side 0, on the grid line that faces it, on side 1 and so on; the quads
    // come last. These are the numbers of the first of each kind.
    triangle_starts: array<u32, 9>,
    // How far the search for a grid has come: where its cells end, in u and then in v, and how many
    // more rounds it may take.
    breaks: array<u32, 2u * BREAKS>,
    rounds_left: u32,
    // Not about this patch: a slot in each queue of `Arguments.grids`.
    queue: array<u32, 2>,
}

@group(0) @binding(3) var<storage, read_write> plans: array<Plan>;

fn has(index: u32, side: u32, flag: u32) -> bool {
    return (plans[index].flags[side] & flag) != 0u;
}

fn set_even_steps(index: u32, line: u32, steps: u32) {
    plans[index].lines[line][0] = vec2(ONE, steps);
    plans[index].steps[line] = steps;
}

// The tick after some steps along a line.
fn tick(index: u32, line: u32, step: u32) -> u32 {
    var before = vec2(0u);
    var run = plans[index].lines[line][0];
    for (var next = 1u; next < MAX_RUNS && step > run.y; next++) {
        before = run;
        run = plans[index].lines[line][next];
    }
    let size = run - before;
    let taken = step - before.y;
    // In two parts, because the product of a width and a step count does not fit 32 bits.
    let whole = size.x / size.y;
    return before.x + whole * taken + (size.x - whole * size.y) * taken / size.y;
}

// The edge in the direction that sorts first, with the flags that follow from its net.
struct Edge {
    net: Net,
    survey: Survey,
    flags: u32,
}

fn edge_of(index: u32, side: u32) -> Edge {
    var net = side_net(patch_net(index), side);
    let found = survey(net);
    net.polynomial = found.polynomial;
    net.reversed = sorts_backwards(net);
    let flags = u32(net.reversed) * REVERSED + u32(net.polynomial) * POLYNOMIAL;
    return Edge(net, found, flags + u32(found.is_point) * POLE);
}

fn collapsed_flag(edge: Net, steps: u32) -> u32 {
    let is_closed = all(corner(edge, false, false) == corner(edge, false, true));
    return u32(steps == 1u && is_closed) * COLLAPSED;
}

// Whether a band along `axis` would have no triangle without area.
fn band_fits(index: u32, axis: u32) -> bool {
    let rungs = plans[index].steps[1u - axis] + plans[index].steps[3u - axis];
    let rung_flags = plans[index].flags[1u - axis] | plans[index].flags[3u - axis];
    let rail_flags = plans[index].flags[axis] & plans[index].flags[axis + 2u];
    return rungs == 2u && ((rung_flags | rail_flags) & COLLAPSED) == 0u;
}

// Surveys the patch, and gives it the fewest triangles that close its boundary.
fn begin_plan(index: u32) -> Survey {
    let found = survey(patch_net(index));
    let band = select(select(GRID, BAND + 1u, band_fits(index, 1u)), BAND, band_fits(index, 0u));
    plans[index].interior = select(band, EMPTY, found.is_point);
    set_even_steps(index, GRID_LINE, 2u);
    set_even_steps(index, GRID_LINE + 1u, 2u);
    plans[index].densities[GRID_LINE] = 0.0;
    plans[index].densities[GRID_LINE + 1u] = 0.0;
    plans[index].polynomial = u32(found.polynomial);
    plans[index].lightest = found.lightest;
    plans[index].rounding = found.rounding;
    plans[index].shortfall = 1.0;
    return found;
}

fn planned_net(index: u32) -> Net {
    var net = patch_net(index);
    net.polynomial = plans[index].polynomial != 0u;
    return net;
}
