// Points and normals of a patch of any degree.

fn row_jet(net: Net, j: u32, u: f32, origin: vec3f) -> mat2x4f {
    let start = row_start(net, j);
    let degree = row_degree(net, j);
    var pair = begin_pair(homogeneous(control_at(net, start), origin));
    for (var i = 1u; i <= degree; i++) {
        pair = with_value(pair, homogeneous(control_at(net, start + i), origin), i, degree, u);
    }
    return mat2x4(select(blended(pair, u), pair.previous, degree == 0u), pair.high - pair.low);
}

fn general_jet(net: Net, at: vec2f, origin: vec3f) -> Jet {
    let first = row_jet(net, 0u, at.x, origin);
    var points = begin_pair(first[0]);
    var slopes = begin_pair(first[1]);
    for (var j = 1u; j <= net.degree.y; j++) {
        let row = row_jet(net, j, at.x, origin);
        points = with_value(points, row[0], j, net.degree.y, at.y);
        slopes = with_value(slopes, row[1], j, net.degree.y, at.y);
    }
    // Leaving out the factor by which a triangle's rows shrink keeps the partial alive at the apex.
    let du = select(blended(slopes, at.y), slopes.low, is_triangle(net));
    return Jet(blended(points, at.y), du, points.high - points.low);
}

// Where the partials span no plane, the normal is the limit from inside.
fn evaluate(net: Net, at: vec2f) -> Sample {
    var best = Sample(vec3(0.0), vec3(0.0, 0.0, 1.0), 0.0);
    var nudge = 0.0;
    for (var trial = 0u; trial < 5u && best.clarity < 1000.0; trial++) {
        // The point may be the middle itself, so the last resort leads elsewhere.
        let towards = select(vec2(0.5), vec2(0.25, 0.125), trial == 4u);
        let nearby = at + (towards - at) * nudge;
        let origin = nearest_corner(net, nearby);
        let found = sample_of(net, general_jet(net, nearby, origin), origin);
        if trial == 0u {
            best.position = found.position;
        }
        // A step away has to be worth it, or a long thin patch would get its neighbour's normal.
        if found.clarity > 4.0 * best.clarity + 4.0 {
            best.normal = found.normal;
            best.clarity = found.clarity;
        }
        nudge = clamp(nudge * 16.0, 1.0 / 8192.0, 1.0 / 32.0);
    }
    return best;
}
