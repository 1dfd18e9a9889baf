// Chooses the steps of each side from its rail alone, and then what goes inside each facet.

const MAX_STEPS = 4095u;

// The share of the tolerance that is aimed at.
const SAFETY = 0.97f;

// How deep a strip may be beside steps of length EVEN.
const RING_DEPTH = 0.5f;

// Up to this height, a facet takes fewer triangles with shorter steps than with vertices inside.
const LADDER_HEIGHT = 0.84f;

// Keeps products of two coordinates inside the range of f32.
const FARTHEST = 1e15f;

fn lowest(corners: mat3x3f, margin: f32, plane: vec4f) -> f32 {
    let values = plane.xyz * corners;
    return min(values.x, min(values.y, values.z)) + plane.w - margin * length(plane.xyz);
}

// How near to the eye a hull can come, by its extent in a unit direction.
fn clearance(corners: mat3x3f, margin: f32, across: vec3f) -> f32 {
    let values = across * corners - dot(across, params.gauge.eye);
    return max(min(values.x, min(values.y, values.z)), -max(values.x, max(values.y, values.z))) - margin;
}

// The factor that turns lengths near a triangle into units, and that by which the tolerance had to be
// raised for rounding. Out of view both are zero.
fn scale_over(seat: u32, a: vec3f, b: vec3f, c: vec3f, own_margin: f32) -> vec2f {
    let corners = mat3x3(placed(seat, a), placed(seat, b), placed(seat, c));
    let rounding = seats[seat].rounding;
    let margin = own_margin * seats[seat].stretch + rounding;
    // It is thin along its normal, and if it is a needle also towards the eye.
    let first = corners[1] - corners[0];
    let second = corners[2] - corners[0];
    let along = direction(select(first, second, largest(second) > largest(first)));
    let sight = corners[0] - params.gauge.eye;
    let normal = direction(cross(direction(first), direction(second)));
    let distance = max(clearance(corners, margin, normal), clearance(corners, margin, direction(sight - along * dot(along, sight))));
    let wanted = max(max(lowest(corners, margin, params.gauge.field), params.nearest), params.gauge.eye_gain * distance);
    let tolerance = clamp(wanted, max(LEAST_ROUNDINGS * rounding, TINY), FARTHEST);
    var outside = -HUGE;
    for (var wall = 0u; wall < 6u; wall++) {
        outside = max(outside, lowest(corners, margin, params.gauge.walls[wall]));
    }
    let scale = sqrt(seats[seat].stretch / (8.0 * (SAFETY * tolerance - rounding)));
    return select(vec2(scale, tolerance / max(wanted, 1e-18 * tolerance)), vec2(0.0), outside > tolerance);
}

fn counts(steps: vec3f) -> vec3u {
    return vec3u(clamp(ceil(steps), vec3(1.0), vec3(f32(MAX_STEPS))));
}

fn count(steps: f32) -> u32 {
    return counts(vec3(steps)).x;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn cut_sides(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= params.item_count {
        return;
    }
    let item = item_at(thread.x);
    if kind_of(item) != SIDE {
        return;
    }
    let rail = rail_of(item);
    let own = triple(rail + RAIL_LENGTHS);
    let hull = rail + RAIL_HULL;
    var scale = 0.0;
    for (var beside = 0u; beside < select(0u, 2u, max(own.x, own.y) > 0.0); beside++) {
        let third = triple(hull + 6u + 3u * beside);
        scale = max(scale, scale_over(item.seat, triple(hull), triple(hull + 3u), third, number(rail + RAIL_MARGIN)).x);
    }
    let lengths = own * scale;
    let height = min(lengths.z, LADDER_HEIGHT);
    let step = select(EVEN, sqrt(1.0 - height * height), lengths.z <= LADDER_HEIGHT && lengths.y > EVEN);
    let steps = select(params.uniform_steps, count(max(lengths.x, lengths.y / step)), params.uniform_steps == 0u);
    cuts[thread.x].x = steps;
    if steps > 1u {
        ask_for(0u, steps - 1u);
    }
}

fn filling_of(shape: Shape, steps: vec3u) -> Filling {
    let a = shape.sides.x;
    let widths = vec3(a, max(a - shape.foot, 0.0), shape.foot);
    let widest = largest(widths / vec3f(steps));
    // Triangles can then reach from the longest side to the other two.
    if shape.height <= RING_DEPTH || a <= EVEN || widest * widest + shape.height * shape.height <= 1.0 {
        return Filling();
    }
    let deepest = RING_DEPTH * dot(shape.sides, vec3(1.0)) / (a * shape.height);
    var filling = Filling(0u, vec3(1u), vec3(1u), max(u32(min(deepest, 1.0) * f32(WHOLE_SHRINK)), 1u));
    let size = 1.0 - shrink_of(filling);
    filling.spines = counts(shrink_of(filling) * tangents(shape) * (1.0 / EVEN));
    if filling.shrink == WHOLE_SHRINK {
        return filling;
    }
    if a < 2.0 * shape.height {
        filling.rows = count(size * a * (1.0 / EVEN));
        return filling;
    }
    filling.rows = count(size * shape.height * sqrt(2.0));
    let per_row = size / f32(filling.rows);
    let depth = min(per_row * shape.height, EVEN);
    filling.along = counts(per_row * max(widths * inverseSqrt(1.0 - depth * depth), shape.sides * (1.0 / EVEN)));
    return filling;
}

fn corner_at(item: Item, link: u32) -> vec3f {
    return elements[item.to_element + start_of(item, link)].first.xyz;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn cut_facets(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= params.item_count {
        return;
    }
    let item = item_at(thread.x);
    if kind_of(item) != FACET {
        return;
    }
    let links = elements[item.element].links.xyz;
    let margin = elements[item.element].first.w;
    let scale = scale_over(item.seat, corner_at(item, links.x), corner_at(item, links.y), corner_at(item, links.z), margin);
    // A quotient of equal numbers need not be 1.
    if scale.y > 1.001 {
        atomicMax(&status.outcome.shortfall, bitcast<u32>(scale.y));
        atomicMax(&status.outcome.too_fine, ~item.seat);
    }
    let filling = filling_of(shape_of(item, scale.x), steps_of(item, links));
    cuts[thread.x] = packed_filling(filling);
    if filling.spines.x != 0u {
        ask_for(0u, inner_vertices(filling));
    }
}
