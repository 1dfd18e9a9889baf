// Settles the patches that need no grid, whatever their parametrisation: those out of view, flat
// ones, cylinders and cones. docs/surfaces.md has the proofs.

// The least value of an affine function over the hull of the control points.
fn hull_lowest(net: Net, plane: vec4f) -> f32 {
    var least = HUGE;
    for (var at = net.first; at <= row_start(net, net.degree.y) + row_degree(net, net.degree.y); at++) {
        least = min(least, dot(plane.xyz, placed(net.instance, control_at(net, at).xyz)));
    }
    return least + plane.w;
}

fn is_hidden(net: Net, rounding: f32) -> bool {
    for (var wall = 0u; wall < 6u; wall++) {
        let plane = params.gauge.walls[wall];
        let first_is_outside = dot(plane, vec4(placed_corner(net, false, false), 1.0)) > 0.0;
        if first_is_outside && hull_lowest(net, plane) > rounding {
            return true;
        }
    }
    return false;
}

// How far to the left of each side of a polygon a point is, times the length of that side.
fn turns(corners: mat4x3f, normal: vec3f, point: vec3f) -> vec4f {
    return normal * mat4x3(
        cross(corners[1] - corners[0], point - corners[0]),
        cross(corners[2] - corners[1], point - corners[1]),
        cross(corners[3] - corners[2], point - corners[2]),
        cross(corners[0] - corners[3], point - corners[3]),
    );
}

// Distance to a convex polygon is convex, so control points are farther from it than the patch.
fn is_flat(index: u32, net: Net, rounding: f32) -> bool {
    for (var side = 0u; side < 4u; side++) {
        if plans[index].steps[side] > 1u || !has(index, side, STRAIGHT | SMOOTH) {
            return false;
        }
    }
    let c = mat4x3(
        placed_corner(net, false, false),
        placed_corner(net, true, false),
        placed_corner(net, true, true),
        placed_corner(net, false, true),
    );
    let normal = direction(cross(direction(c[2] - c[0]), direction(c[3] - c[1])));
    let bends = vec4(
        turns(c, normal, c[2]).x,
        turns(c, normal, c[3]).y,
        turns(c, normal, c[0]).z,
        turns(c, normal, c[1]).w,
    );
    let sides = vec4(distance(c[0], c[1]), distance(c[1], c[2]), distance(c[2], c[3]), distance(c[3], c[0]));
    // Two corners may be one, and a fused cross product of a vector with itself need not be zero.
    let area = length(cross(c[2] - c[0], c[3] - c[1]));
    if all(normal == vec3(0.0)) || any((bends < vec4(-8.0 * ROUNDOFF * area)) & (sides.yzwx > vec4(0.0))) {
        return false;
    }
    var farthest = 0.0;
    for (var at = net.first; at <= row_start(net, net.degree.y) + row_degree(net, net.degree.y); at++) {
        let point = placed(net.instance, control_at(net, at).xyz);
        let to_outline = min(
            min(distance_to_segment(point, c[0], c[1]), distance_to_segment(point, c[1], c[2])),
            min(distance_to_segment(point, c[2], c[3]), distance_to_segment(point, c[3], c[0])),
        );
        // Beyond doubt: corners in a line have a normal that is all rounding, and no inside.
        let is_inside = all(turns(c, normal, point) >= rounding * sides);
        farthest = max(farthest, select(to_outline, abs(dot(point - c[0], normal)), is_inside));
    }
    // The triangles lie in a slab of this thickness. The diagonals are level only but for rounding.
    let heights = normal * mat3x3(c[1] - c[0], c[2] - c[0], c[3] - c[0]);
    let warp = largest(max(heights, vec3(0.0))) + largest(min(heights, vec3(0.0)));
    let clearance = abs(dot(c[0] - params.gauge.eye, normal)) - farthest - warp;
    let least = max(max(hull_lowest(net, params.gauge.field), params.nearest), params.gauge.eye_gain * clearance);
    return farthest + 3.0 * warp <= room(least, rounding);
}

// Control point `i` along an axis and `j` across it.
fn turned(net: Net, axis: u32, i: u32, j: u32) -> vec4f {
    let point = control(net, select(i, j, axis == 1u), select(j, i, axis == 1u));
    return vec4(placed(net.instance, point.xyz), point.w);
}

fn ratio(part: f32, whole: f32) -> f32 {
    return clamp(part, 0.0, whole) / max(whole, TINY);
}

// Bounds the error of taking the patch for straight lines between one of its edges along `axis`
// and a scaled and shifted copy of that edge. It gives up once that is past `limit`.
fn distance_to_cone(net: Net, axis: u32, limit: f32) -> f32 {
    let m = net.degree[axis];
    let n = net.degree[1u - axis];
    var overlaps = vec3(0.0);
    for (var i = 1u; i <= m; i++) {
        let near = turned(net, axis, i, 0u).xyz - turned(net, axis, 0u, 0u).xyz;
        let far = turned(net, axis, i, n).xyz - turned(net, axis, 0u, n).xyz;
        overlaps += vec3(dot(near, near), dot(near, far), dot(far, far));
    }
    let large = select(n, 0u, overlaps.x >= overlaps.z);
    let shrinkage = ratio(overlaps.y, max(overlaps.x, overlaps.z)) - 1.0;
    let origin = turned(net, axis, 0u, large).xyz;
    let shift = turned(net, axis, 0u, n - large).xyz - origin;

    var distance = 0.0;
    var skew = 0.0;
    var reach = 0.0;
    var spread = 1.0;
    for (var j = 0u; j <= n && distance <= limit; j++) {
        var fit = vec2(0.0);
        for (var i = 0u; i <= m; i++) {
            let base = turned(net, axis, i, large).xyz;
            let ruling = shift + (base - origin) * shrinkage;
            fit += vec2(dot(turned(net, axis, i, j).xyz - base, ruling), dot(ruling, ruling));
        }
        let share = select(ratio(fit.x, fit.y), 1.0, j == n - large);
        for (var i = 0u; i <= m; i++) {
            let base = turned(net, axis, i, large).xyz;
            let ruling = shift + (base - origin) * shrinkage;
            let point = turned(net, axis, i, j);
            let weight = point.w / turned(net, axis, 0u, j).w;
            let expected = turned(net, axis, i, 0u).w / turned(net, axis, 0u, 0u).w;
            distance = max(distance, length(point.xyz - base - ruling * share));
            skew = max(skew, abs(weight - expected) / min(weight, expected));
            reach = max(reach, length(base - origin) + length(ruling));
            spread = max(spread, max(expected, 1.0 / expected));
        }
    }
    // The small edge was cut by its own second derivative, which magnifies its misfit.
    return (distance + 2.0 * skew * reach) * (2.0 + f32(m * m) * spread * spread);
}

// Patches are planned apart, so the order of a queue changes nothing.
fn ask_for_grid(index: u32, net: Net) {
    let queue = u32(is_high_degree(net));
    plans[atomicAdd(&arguments.grids[queue][0], 1u)].queue[queue] = index;
    atomicStore(&arguments.grids[queue][1], 1u);
    atomicStore(&arguments.grids[queue][2], 1u);
    plans[index].interior = GRID;
    plans[index].shortfall = HUGE;
    plans[index].steps[GRID_LINE] = ~0u;
    plans[index].steps[GRID_LINE + 1u] = ~0u;
    plans[index].rounds_left = ROUNDS;
    for (var at = 0u; at < 2u * BREAKS; at++) {
        plans[index].breaks[at] = at % BREAKS * (ONE / CELLS);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= params.patch_count {
        return;
    }
    let found = begin_plan(index);
    let net = planned_net(index);
    if found.is_point || is_hidden(net, found.rounding) {
        return;
    }
    if plans[index].interior != GRID && is_flat(index, net, found.rounding) {
        return;
    }
    for (var axis = 0u; axis < 2u && !is_triangle(net); axis++) {
        if band_fits(index, axis) && has(index, axis, SMOOTH) && has(index, axis + 2u, SMOOTH) {
            let limit = room(hull_lowest(net, params.gauge.field), found.rounding);
            if distance_to_cone(net, axis, limit) <= limit {
                plans[index].interior = BAND + axis;
                return;
            }
        }
    }
    ask_for_grid(index, net);
}
