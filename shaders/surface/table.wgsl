// What a workgroup knows of the cells of a patch, or of some edges, while it plans them.

const WALLS = 63u;
// The tolerance is above the least that the field has on the cell.
const RAISED = 64u;

// With A, T and B the derivatives by uu, uv and vv, the second derivative along a step (s, t) is
// A s² + 2 T s t + B t². These bound the coefficients of its square, each by its root, so that
// twist which points across the bending adds in quadrature, and only the rest adds in full.
struct Bend {
    // |A| and |B|.
    own: vec2f,
    // The roots of |A·T| and |B·T|.
    mixed: vec2f,
    // The root of 2 |T|² + A·B.
    twist: f32,
}

struct Cell {
    bend: Bend,
    // The least tolerance of a visible point, raised if need be to what rounding allows.
    tolerance: f32,
    // The factor by which it was raised, if the cell is in view.
    shortfall: f32,
    // Bounds the rate at which a point moves with either parameter.
    speed: f32,
    // A bit for each wall of the view that the cell is well outside of, and RAISED.
    flags: u32,
}

// The cells along a line.
struct Axis {
    // The steps that a unit of parameter needs on each cell: x if steps may cross from cell to
    // cell, and y if they are aligned with the cells.
    density: array<vec2f, CELLS>,
    // The fewest steps from each break on, and the break at which their first run ends.
    best: array<vec2u, BREAKS>,
    breaks: array<u32, BREAKS>,
}

// Each thread bounds one.
var<workgroup> cells: array<Cell, WORKGROUP_SIZE>;
var<workgroup> axes: array<Axis, AXES>;

fn larger(a: Bend, b: Bend) -> Bend {
    return Bend(max(a.own, b.own), max(a.mixed, b.mixed), max(a.twist, b.twist));
}

fn cell_range(line: u32, cell: u32) -> vec2u {
    return vec2(axes[line].breaks[cell], axes[line].breaks[cell + 1u]);
}
