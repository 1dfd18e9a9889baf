// The control points of a patch or of one of its edges.

// A slot that is vacant or hidden has degree zero, and so is a point.
struct Descriptor {
    // The index of the first control point. The others follow row by row.
    first: u32,
    degree: array<u32, 2>,
    triangular: u32,
    instance: Instance,
}

@group(0) @binding(1) var<storage, read> descriptors: array<Descriptor>;
// Ordinary points, not premultiplied, and their weights.
@group(0) @binding(2) var<storage, read> controls: array<vec4f>;

// An edge is a net of one column.
struct Net {
    first: u32,
    degree: vec2u,
    // From the first row to the second. Each further step is `shrink` less.
    stride: u32,
    shrink: u32,
    reversed: bool,
    // Whether all weights are the same, and so are taken as 1.
    polynomial: bool,
    instance: Instance,
}

fn instance_of(index: u32) -> Instance {
    return descriptors[params.first_descriptor + index].instance;
}

fn patch_net(index: u32) -> Net {
    let stored = descriptors[params.first_descriptor + index];
    let degree = vec2(stored.degree[0], stored.degree[1]);
    return Net(stored.first - params.first_control, degree, degree.x + 1u, stored.triangular, false, false, stored.instance);
}

fn is_triangle(net: Net) -> bool {
    return net.shrink != 0u && net.degree.x != 0u;
}

// Each degree has one pipeline, so the two sides of an edge run the very same code.
fn is_high_degree(net: Net) -> bool {
    return max(net.degree.x, net.degree.y) > 3u;
}

fn row_degree(net: Net, j: u32) -> u32 {
    return net.degree.x - select(0u, j, is_triangle(net));
}

fn row_start(net: Net, j: u32) -> u32 {
    let row = select(j, net.degree.y - j, net.reversed);
    return net.first + row * net.stride - net.shrink * ((row * (row - 1u)) >> 1u);
}

fn control_at(net: Net, index: u32) -> vec4f {
    let stored = controls[index];
    let unit = params.unit * select(1.0, net.instance.scale, PLACED);
    return vec4(stored.xyz * unit, select(stored.w, 1.0, net.polynomial));
}

fn control(net: Net, i: u32, j: u32) -> vec4f {
    return control_at(net, row_start(net, j) + i);
}

fn corner(net: Net, far_u: bool, far_v: bool) -> vec3f {
    let j = select(0u, net.degree.y, far_v);
    return control(net, select(0u, row_degree(net, j), far_u), j).xyz;
}

fn placed_corner(net: Net, far_u: bool, far_v: bool) -> vec3f {
    return placed(net.instance, corner(net, far_u, far_v));
}

// The homogeneous point, with `origin` moved to zero.
fn homogeneous(point: vec4f, origin: vec3f) -> vec4f {
    return vec4((point.xyz - origin) * point.w, point.w);
}

// The homogeneous points of a row of up to four, with its last repeated.
fn cubic_row(net: Net, j: u32, origin: vec3f) -> mat4x4f {
    let at = row_start(net, j) + min(vec4(0u, 1u, 2u, 3u), vec4(row_degree(net, j)));
    return mat4x4(
        homogeneous(control_at(net, at.x), origin),
        homogeneous(control_at(net, at.y), origin),
        homogeneous(control_at(net, at.z), origin),
        homogeneous(control_at(net, at.w), origin),
    );
}

// Sides 0 to 3 lie where v = 0, u = 1, v = 1 and u = 0, and run with the parameter.
fn side_net(net: Net, side: u32) -> Net {
    if side % 2u == 0u {
        let j = select(0u, net.degree.y, side == 2u);
        return Net(row_start(net, j), vec2(0u, row_degree(net, j)), 1u, 0u, false, false, net.instance);
    }
    let last = u32(side == 1u);
    let first = net.first + last * net.degree.x;
    let stride = net.stride - last * net.shrink;
    return Net(first, vec2(0u, net.degree.y), stride, net.shrink, false, false, net.instance);
}

struct Survey {
    is_point: bool,
    polynomial: bool,
    lightest: f32,
    // How far f32 can move a vertex. The host's `rounding` explains it.
    rounding: f32,
}

fn survey(net: Net) -> Survey {
    var low = vec4(HUGE);
    var high = vec4(-HUGE);
    for (var j = 0u; j <= net.degree.y; j++) {
        for (var i = 0u; i <= row_degree(net, j); i++) {
            let point = control(net, i, j);
            low = min(low, point);
            high = max(high, point);
        }
    }
    let polynomial = low.w == high.w;
    let roundoffs = f32(4u * (net.degree.x + net.degree.y) + 6u) * select(2.0, 1.0, polynomial);
    let farthest = max(high.xyz, -low.xyz);
    let sum = 3.0 * length(farthest) + roundoffs * length(high.xyz - low.xyz);
    let lightest = select(low.w, 1.0, polynomial);
    let rounding = placed_rounding(net.instance, ROUNDOFF * sum, farthest);
    // What a vacant slot reads may be out of range.
    return Survey(all(low.xyz == high.xyz) || all(net.degree == vec2(0u)), polynomial, lightest, rounding);
}

// Whether the control points sort lower backwards. Both neighbours of an edge walk it the way
// that sorts first, so they do the same arithmetic on the same numbers.
fn sorts_backwards(edge: Net) -> bool {
    for (var j = 0u; 2u * j < edge.degree.y; j++) {
        let a = control(edge, 0u, j);
        let b = control(edge, 0u, edge.degree.y - j);
        if any(a != b) {
            let by_zw = select(a.w > b.w, a.z > b.z, a.z != b.z);
            return select(select(by_zw, a.y > b.y, a.y != b.y), a.x > b.x, a.x != b.x);
        }
    }
    return false;
}

fn distance_to_segment(point: vec3f, start: vec3f, end: vec3f) -> f32 {
    let chord = end - start;
    let along = dot(point - start, chord) / max(dot(chord, chord), TINY);
    return length(point - start - chord * saturate(along));
}
