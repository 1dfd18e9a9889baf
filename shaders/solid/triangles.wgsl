// Writes one triangle in each thread.
//
// A facet is cut into strips, each between two chains of vertices that share their ends. Each step of
// either chain takes the vertex of the other that is nearest to its middle. A thread finds its own by
// bisection, as in Odeh, Green, Mwassi, Shmueli and Birk, "Merge Path", 2012.

@group(0) @binding(8) var<storage, read_write> indices: array<u32>;

// Places along a strip are whole numbers up to this.
const STRIP = 262144u;

// From the longest side to the other two; from a side to the copy; and from a row to the one above.
const LADDER = 0u;
const RING = 1u;
const ROW = 2u;

struct Strip {
    kind: u32,
    // The side or the row that is its lower chain, and the steps of that.
    base: u32,
    steps: u32,
    // The upper chain has three legs of equal steps, which meet at the two marks.
    legs: vec3u,
    marks: vec2u,
    // The thread's triangle among those of the strip.
    triangle: u32,
}

struct Facet {
    item: Item,
    links: vec3u,
    steps: vec3u,
    filling: Filling,
    first_vertex: u32,
}

fn nth(values: vec3u, k: u32) -> u32 {
    return select(select(values.x, values.y, k % 3u == 1u), values.z, k % 3u == 2u);
}

fn marks_at(shares: vec2f) -> vec2u {
    let marks = vec2u(saturate(shares) * f32(STRIP));
    return vec2(marks.x, max(marks.x, marks.y));
}

fn strip_holding(facet: Facet, triangle: u32) -> Strip {
    let shape = shape_of(facet.item, 1.0);
    let foot = shape.foot / max(shape.sides.x, TINY);
    let filling = facet.filling;
    if filling.spines.x == 0u {
        // Where the longest takes one step any triangles will do, but none may lie along one side.
        let base = select(select(2u, 1u, facet.steps.y > 1u), 0u, facet.steps.x > 1u);
        let legs = vec3(nth(facet.steps, base + 2u), 0u, nth(facet.steps, base + 1u));
        return Strip(LADDER, base, nth(facet.steps, base), legs, marks_at(vec2(foot * f32(base == 0u))), triangle);
    }
    let counts = ring_triangles(filling, facet.steps);
    let ends = vec3(counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
    if triangle < ends.z {
        let k = u32(triangle >= ends.x) + u32(triangle >= ends.y);
        let is_own = vec3f(vec3(k) == vec3(0u, 1u, 2u));
        let reach = vec2(dot(tangents(shape), is_own), dot(tangents(shape).yzx, is_own)) * shrink_of(filling) / max(dot(shape.sides, is_own), TINY);
        let legs = vec3(nth(filling.spines, k), filling.rows * nth(filling.along, k), nth(filling.spines, k + 1u));
        return Strip(RING, k, nth(facet.steps, k), legs, marks_at(vec2(reach.x, 1.0 - reach.y)), triangle - nth(ends - counts, k));
    }
    let row = row_holding(filling, triangle - ends.z, true);
    let legs = vec3(filling.along.z, (row - 1u) * filling.along.x, filling.along.y);
    let marks = marks_at(vec2(foot, f32(row - 1u) + foot) / f32(row));
    return Strip(ROW, row, row * filling.along.x, legs, marks, triangle - ends.z - triangles_through(filling, row - 1u));
}

// Whether the middle of step `i` of the lower chain comes before that of step `j` of the upper.
fn is_lower_first(strip: Strip, i: u32, j: u32) -> bool {
    let starts = vec3(0u, strip.legs.x, strip.legs.x + strip.legs.y);
    let leg = u32(j >= starts.y) + u32(j >= starts.z);
    let start = nth(vec3(0u, strip.marks), leg);
    let half = (nth(vec3(strip.marks, STRIP), leg) - start) / 2u;
    let upper = start + (2u * (j - nth(starts, leg)) + 1u) * half / max(nth(strip.legs, leg), 1u);
    return (2u * i + 1u) * (STRIP / 2u) / strip.steps <= upper;
}

fn on_side(facet: Facet, k: u32, step: u32) -> u32 {
    let link = nth(facet.links, k);
    let steps = nth(facet.steps, k);
    let own = select(step, steps - step, (link & 1u) != 0u);
    let corners = elements[facet.item.to_element + link / 2u].links;
    let is_corner = own == 0u || own == steps;
    let owner = select(link / 2u, select(corners.y, corners.x, own == 0u), is_corner);
    return first_vertices[facet.item.to_item + owner] + select(own - 1u, 0u, is_corner);
}

fn on_row(filling: Filling, row: u32, step: u32) -> u32 {
    return select(vertices_through(filling, row - 1u) + filling.along.z - 1u + step, 0u, row == 0u);
}

// On the copy's second or third side, so many steps from its apex.
fn on_rim(filling: Filling, is_second: bool, step: u32) -> u32 {
    let per_row = select(filling.along.z, filling.along.y, is_second);
    let row = ceiling(step, per_row);
    let above = row * per_row - step;
    return select(on_row(filling, row, 0u) - above, on_row(filling, row, row * filling.along.x) + above, is_second);
}

// Vertex `step` of the upper or the lower chain.
fn vertex_of(facet: Facet, strip: Strip, is_upper: bool, step: u32) -> u32 {
    let filling = facet.filling;
    let to_end = dot(strip.legs, vec3(1u)) - step;
    let along = step - strip.legs.x;
    let is_first = step < strip.legs.x;
    let is_last = to_end < strip.legs.z;
    if strip.kind == ROW {
        let above = on_row(filling, strip.base - 1u, along);
        let rim = on_rim(filling, is_last, select(strip.base * strip.legs.x - step, strip.base * strip.legs.z - to_end, is_last));
        return facet.first_vertex + select(on_row(filling, strip.base, step), select(above, rim, is_first || is_last), is_upper);
    }
    if strip.kind == RING && is_upper && step != 0u && to_end != 0u {
        let starts = vertices_through(filling, filling.rows) + vec3(0u, filling.spines.x - 1u, filling.spines.x + filling.spines.y - 2u);
        let spine = nth(starts, strip.base + u32(is_last)) + select(step, to_end, is_last) - 1u;
        let rim = on_rim(filling, strip.base == 1u, select(along, strip.legs.y - along, strip.base == 1u));
        return facet.first_vertex + select(select(rim, on_row(filling, filling.rows, along), strip.base == 0u), spine, is_first || is_last);
    }
    // The upper chain's ends are the lower one's.
    var place = vec2(strip.base, select(step, strip.steps, is_upper && step != 0u));
    if strip.kind == LADDER && is_upper {
        place = select(vec2(strip.base + 1u, to_end), vec2(strip.base + 2u, strip.legs.x - step), is_first);
    }
    return on_side(facet, place.x, place.y);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let slot = (2u * group.x + group.y) * WORKGROUP_SIZE + lane;
    if slot >= first_triangles[params.item_count] {
        return;
    }
    let index = item_holding(slot, true);
    let item = item_at(index);
    let links = elements[item.element].links.xyz;
    let facet = Facet(item, links, steps_of(item, links), filling_at(index), first_vertices[index]);
    let strip = strip_holding(facet, slot - first_triangles[index]);

    // The first and the last triangles take a step of each chain. Between them, the other steps merge.
    let counts = max(vec2(strip.steps, dot(strip.legs, vec3(1u))), vec2(2u)) - 2u;
    let before = min(max(strip.triangle, 1u) - 1u, counts.x + counts.y);
    var low = before - min(before, counts.y);
    var high = min(before, counts.x);
    while low < high {
        let middle = (low + high) / 2u;
        let is_taken = is_lower_first(strip, middle + 1u, before - middle);
        low = select(low, middle + 1u, is_taken);
        high = select(middle, high, is_taken);
    }
    let i = low + 1u;
    let j = before - low + 1u;
    let on_lower = j > counts.y || (i <= counts.x && is_lower_first(strip, i, j));
    var steps = vec3(i, select(j, i, on_lower) + 1u, j);
    var is_upper = vec2(false, !on_lower);
    if strip.steps == 1u {
        steps = vec3(strip.triangle, 1u, strip.triangle + 1u);
        is_upper = vec2(true, false);
    } else if strip.triangle == 0u {
        steps = vec3(0u, 1u, 1u);
        is_upper = vec2(false);
    }

    let is_clockwise = words[face_of(item) + FACE_IS_REVERSED] != seats[item.seat].is_mirror;
    for (var k = 0u; k < 3u; k++) {
        let vertex = vertex_of(facet, strip, nth(vec3(vec2u(is_upper), 1u), k) != 0u, nth(steps, k));
        indices[3u * slot + select(k, (3u - k) % 3u, is_clockwise)] = vertex;
    }
}
