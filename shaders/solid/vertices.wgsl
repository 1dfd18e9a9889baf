// Evaluates one vertex in each thread.

// Below this, a normal is mostly rounding, and a corner's stands for it.
const LEAST_CLARITY = 64.0f;

struct Span {
    index: u32,
    t: f32,
}

fn span_at(breaks: u32, count: u32, at: f32) -> Span {
    var low = 0u;
    var high = count;
    while low + 1u < high {
        let middle = (low + high) / 2u;
        let is_before = number(breaks + middle) <= at;
        low = select(low, middle, is_before);
        high = select(middle, high, is_before);
    }
    let ends = pair(breaks + low);
    return Span(low, saturate((at - ends.x) / max(ends.y - ends.x, TINY)));
}

fn control(word: u32) -> vec4f {
    return vec4(pair(word), pair(word + 2u));
}

// The value and the slope along a row.
fn row_jet(first: u32, degree: u32, t: f32) -> mat2x4f {
    var row = begin_pair(control(first));
    for (var i = 1u; i <= degree; i++) {
        row = with_value(row, control(first + 4u * i), i, degree, t);
    }
    return mat2x4(blended(row, t), row.high - row.low);
}

// The host's `PackedSolid::add_spline` lays it out. A curve has degree 0 in `v`.
fn evaluate(spline: u32, at: vec2f) -> Sample {
    let degree = vec2(words[spline], words[spline + 1u]);
    let spans = vec2(words[spline + 2u], words[spline + 3u]);
    let u = span_at(spline + 4u, spans.x, at.x);
    let v = span_at(spline + 5u + spans.x, spans.y, at.y);
    let stride = 4u * (degree.x + 1u);
    let net = spline + 6u + spans.x + spans.y + (v.index * spans.x + u.index) * (3u + stride * (degree.y + 1u));
    var points = begin_pair(vec4(0.0));
    var slopes = begin_pair(vec4(0.0));
    for (var j = 0u; j <= degree.y; j++) {
        let row = row_jet(net + 3u + stride * j, degree.x, u.t);
        if j == 0u {
            points.previous = row[0];
            slopes.previous = row[1];
        } else {
            points = with_value(points, row[0], j, degree.y, v.t);
            slopes = with_value(slopes, row[1], j, degree.y, v.t);
        }
    }
    let point = select(blended(points, v.t), points.previous, degree.y == 0u);
    return sample_from(Jet(point, blended(slopes, v.t), points.high - points.low), triple(net), false);
}

fn corner_uv(element: u32) -> vec2f {
    return vec2(elements[element].first.w, elements[element].second.w);
}

// A side's part of a facet's parameters, given the barycentric coordinates of its start and its end.
fn side_term(item: Item, link: u32, shares: vec2f) -> vec2f {
    let bulge = elements[item.to_element + link / 2u].first;
    let lean = select(shares.x - shares.y, shares.y - shares.x, (link & 1u) != 0u);
    let start = corner_uv(item.to_element + start_of(item, link));
    return start * shares.x + (bulge.xy + bulge.zw + (bulge.xy - bulge.zw) * lean) * (0.5 * shares.x * shares.y);
}

// The barycentric coordinates of a vertex inside a facet.
fn shares_of(filling: Filling, shape: Shape, index: u32) -> vec3f {
    let incentre = shape.sides.yzx / dot(shape.sides, vec3(1.0));
    let in_copy = vertices_through(filling, filling.rows);
    if index >= in_copy {
        let starts = in_copy + vec3(0u, filling.spines.x - 1u, filling.spines.x + filling.spines.y - 2u);
        let is_own = vec3u((vec3(index) >= starts) & (vec3(index) < starts + filling.spines - 1u));
        let share = f32(index + 1u - dot(starts, is_own)) / f32(dot(filling.spines, is_own));
        return vec3f(is_own) + (incentre - vec3f(is_own)) * (share * shrink_of(filling));
    }
    // From the apex to the base, and from the third side to the second.
    var depth = 0.0;
    var across = 0.0;
    if index > 0u {
        let row = row_holding(filling, index, false);
        let steps = row * filling.along.x;
        let place = index + 1u - vertices_through(filling, row - 1u);
        let above = vec2(max(place, filling.along.z + steps) - filling.along.z - steps, filling.along.z - min(place, filling.along.z));
        depth = (f32(row) - dot(vec2f(above) / vec2f(filling.along.yz), vec2(1.0))) / f32(filling.rows);
        across = f32(clamp(place, filling.along.z, filling.along.z + steps) - filling.along.z) / f32(steps);
    }
    let shares = vec3(depth * (1.0 - across), depth * across, 1.0 - depth);
    return shares + (incentre - shares) * shrink_of(filling);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= first_vertices[params.item_count] {
        return;
    }
    let index = item_holding(thread.x, false);
    let own = thread.x - first_vertices[index];
    let item = item_at(index);
    let links = elements[item.element].links;
    let kind = links.w & 3u;
    let face = face_of(item);
    let first_word = seats[item.seat].first_word;

    var corner = item.element;
    var uv = corner_uv(corner);
    // The face gives the normal. Then the rail, if it is shared, gives the position.
    var turns = 0u;
    var rail_spline = NOTHING;
    var on_rail = vec2(0.0);
    if kind == SIDE {
        let t = f32(own + 1u) / f32(cuts[index].x);
        let bulge = elements[item.element].first;
        corner = item.to_element + links.x;
        let start = corner_uv(corner);
        uv = start + (corner_uv(item.to_element + links.y) - start + (bulge.xy + (bulge.zw - bulge.xy) * t) * (1.0 - t)) * t;
        let rail = rail_of(item);
        let first = pair(rail + RAIL_ENDS);
        on_rail = first + (pair(rail + RAIL_ENDS + 2u) - first) * t;
        rail_spline = words[rail + RAIL_SPLINE];
        turns = select(2u, 1u, rail_spline == NOTHING || elements[item.element].second.x > 0.0);
    } else if kind == FACET {
        let shares = shares_of(filling_at(index), shape_of(item, 1.0), own);
        corner = item.to_element + start_of(item, links.x);
        uv = side_term(item, links.x, shares.xy) + side_term(item, links.y, shares.yz) + side_term(item, links.z, shares.zx);
        turns = 1u;
    }
    var position = elements[corner].first.xyz;
    var normal = elements[corner].second.xyz;
    let is_point = kind == SIDE && rail_spline == NOTHING;
    for (var turn = 0u; turn < turns; turn++) {
        let found = evaluate(first_word + select(rail_spline, words[face + FACE_SPLINE], turn == 0u), select(on_rail, uv, turn == 0u));
        position = select(found.position, position, is_point);
        normal = select(normal, found.normal, turn == 0u && found.clarity > LEAST_CLARITY);
    }

    let p = placed(item.seat, position) * params.size;
    let turned = vec4(normal, 0.0) * seats[item.seat].cofactors;
    let n = direction(select(normal, turned, largest(turned) > TINY)) * select(1.0, -1.0, words[face + FACE_IS_REVERSED] != 0u);
    let at = pair(face + FACE_DOMAIN) + uv * pair(face + FACE_DOMAIN + 2u);
    let label = seats[item.seat].first_label + words[face + FACE_INDEX];
    vertices[thread.x] = SurfaceVertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z), array(at.x, at.y), label);
}
