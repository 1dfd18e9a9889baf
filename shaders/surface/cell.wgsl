// What a plan needs to know about one rectangle of a patch, or one part of an edge.
//
// Source: Makino and Berz, "Taylor models and other validated functional inclusion methods", 2003.
//
// The surface S = X / W is expanded about the middle of the cell, which is scaled to [-1, 1]².
// With F its terms up to order three, S = F + R / W for the polynomial R = X - F W. In a triangular
// patch, x runs along the rows and y along the line from the middle to the apex.

// Keeps products of two bounds inside the range of f32.
const MAX_BOUND = 1e15f;

// Past this share of the bending, a remainder is worth the work of making it smaller.
const MAX_SLACK = 0.5f;

// Bounds on a function and its derivatives by x and y, and on those by xx, xy and yy.
struct Sizes {
    low: vec3f,
    second: vec3f,
}

// F, by rising order and then rising power of y, and bounds on R / W.
struct Model {
    point: vec3f,
    first: mat2x3f,
    second: mat3x3f,
    third: mat4x3f,
    rest: Sizes,
}

fn with_term(sizes: Sizes, size: f32, power_x: u32, power_y: u32) -> Sizes {
    let p = f32(power_x);
    let q = f32(power_y);
    let second = vec3(p * (p - 1.0), p * q, q * (q - 1.0));
    return Sizes(sizes.low + size * vec3(1.0, p, q), sizes.second + size * second);
}

// The quotient rule, for a denominator that is 1 in the middle and never below `lightest`.
fn quotient(r: Sizes, w: Sizes, lightest: f32) -> Sizes {
    let least = max(2.0 - w.low.x, lightest);
    let value = r.low.x / least;
    let first = (r.low.yz + value * w.low.yz) / least;
    let mixed = first.xxy * w.low.yzz + first.xyy * w.low.yyz;
    return Sizes(vec3(value, first), (r.second + mixed + value * w.second) / least);
}

fn placed_model(instance: Instance, model: Model) -> Model {
    if !PLACED {
        return model;
    }
    let m = linear_part(instance);
    let rest = Sizes(model.rest.low * instance.stretch, model.rest.second * instance.stretch);
    return Model(placed(instance, model.point), m * model.first, m * model.second, m * model.third, rest);
}

// A lower bound on an affine function of the surface.
fn lowest(model: Model, plane: vec4f) -> f32 {
    let normal = plane.xyz;
    let swing = dot(abs(normal * model.first), vec2(1.0))
        + dot(abs(normal * model.second), vec3(1.0))
        + dot(abs(normal * model.third), vec4(1.0));
    return dot(normal, model.point) + plane.w - swing - model.rest.low.x * length(normal);
}

// Bounds the sum of the lengths of the two partials.
fn speed(model: Model, radius: vec2f) -> f32 {
    var sum = model.rest.low.yz + vec2(length(model.first[0]), length(model.first[1]));
    sum += vec2(2.0, 0.0) * length(model.second[0]) + vec2(1.0) * length(model.second[1]);
    sum += vec2(0.0, 2.0) * length(model.second[2]) + vec2(3.0, 0.0) * length(model.third[0]);
    sum += vec2(2.0, 1.0) * length(model.third[1]) + vec2(1.0, 2.0) * length(model.third[2]);
    sum += vec2(0.0, 3.0) * length(model.third[3]);
    return dot(sum, 1.0 / radius);
}

// From the derivatives by uu, uv and vv, each known to within its `slack`.
fn bend_of(a: vec3f, t: vec3f, b: vec3f, slack: vec3f) -> Bend {
    let lengths = vec3(length(a), length(t), length(b));
    let sizes = min(lengths + slack, vec3(MAX_BOUND));
    let products = vec3(abs(dot(a, t)), abs(dot(b, t)), dot(a, b) + 2.0 * sizes.y * sizes.y);
    let roots = sqrt(max(products + (sizes.xzx * sizes.yyz - lengths.xzx * lengths.yyz), vec3(0.0)));
    return Bend(sizes.xz, roots.xy, roots.z);
}

// Second derivatives of a cubic are linear, so the corners have the extremes. In a triangular
// patch, the lines to the apex fan out, and lean by up to `lean` from the middle one.
fn bend_over(model: Model, radius: vec2f, lean: f32, doubt: vec3f) -> Bend {
    let scale = 1.0 / (radius.xxy * radius.xyy);
    let rest = min(model.rest.second, vec3(MAX_BOUND) / scale) * scale + doubt;
    let slack = rest + lean * vec3(0.0, rest.x, 2.0 * rest.y + lean * rest.x);
    var bend = Bend();
    for (var k = 0u; k < select(4u, 8u, lean > 0.0); k++) {
        let x = select(-1.0, 1.0, (k & 1u) != 0u);
        let y = select(-1.0, 1.0, (k & 2u) != 0u);
        let u = select(-lean, lean, k >= 4u);
        let a = (2.0 * model.second[0] + model.third * vec4(6.0 * x, 2.0 * y, 0.0, 0.0)) * scale.x;
        let t = (model.second[1] + model.third * vec4(0.0, 2.0 * x, 2.0 * y, 0.0)) * scale.y;
        let b = (2.0 * model.second[2] + model.third * vec4(0.0, 0.0, 2.0 * x, 6.0 * y)) * scale.z;
        // The last derivative is quadratic in the lean, so it sags between the ends of the range.
        let sag = lean * lean * length(a);
        bend = larger(bend, bend_of(a, t - u * a, b - 2.0 * u * t + u * u * a, slack + vec3(0.0, 0.0, sag)));
    }
    return bend;
}

// The least tolerance of a visible point. The cell is thin in the unit direction `across`, which
// tells how near to the eye it can come even as it passes it.
fn wanted_tolerance(model: Model, across: vec3f) -> f32 {
    let away = across * select(-1.0, 1.0, dot(across, model.point - params.gauge.eye) > 0.0);
    let clearance = lowest(model, vec4(away, -dot(away, params.gauge.eye)));
    return max(max(lowest(model, params.gauge.field), params.nearest), params.gauge.eye_gain * clearance);
}

struct Piece {
    cell: Cell,
    // The remainder's share of the bound on the bending.
    slack: f32,
}

fn bound_piece(net: Net, lightest: f32, rounding: f32, u_ticks: vec2u, v_ticks: vec2u) -> Piece {
    let u = vec2(parameter(u_ticks.x), parameter(u_ticks.y));
    let v = vec2(parameter(v_ticks.x), parameter(v_ticks.y));
    let half = 0.5 * vec2(u.y - u.x, v.y - v.x);
    let radius = half * vec2(select(1.0, 1.0 - v.x, is_triangle(net)), 1.0);
    let model = placed_model(net.instance, taylor_model(net, lightest, vec2(u.x, v.x) + half, radius));

    let dv = direction(model.first[1]);
    let beside = select(model.first[0], cross(model.point - params.gauge.eye, dv), net.degree.x == 0u);
    let wanted = wanted_tolerance(model, direction(cross(beside, dv)));
    let tolerance = max(wanted, max(LEAST_ROUNDINGS * rounding, 1e-20));
    // A quotient cannot tell on which side of 1 it is, so the comparison below decides.
    let shortfall = max(tolerance / max(wanted, 1e-25), 1.0 + 2.0 * ROUNDOFF);
    var walls = 0u;
    for (var wall = 0u; wall < 6u; wall++) {
        walls |= u32(lowest(model, params.gauge.walls[wall]) > tolerance) << wall;
    }
    // The model is that of a net whose points are off by their rounding, and so its second differences
    // by four times as much.
    let degree = vec2f(net.degree);
    let doubt = 4.0 * rounding * degree.xxy * (degree.xyy - vec3(1.0, 0.0, 1.0));
    let cell = Cell(
        bend_over(model, radius, select(0.0, half.x, is_triangle(net)), doubt),
        tolerance,
        select(1.0, shortfall, walls == 0u && tolerance > wanted),
        speed(model, radius),
        walls | (u32(tolerance > lowest(model, params.gauge.field)) * RAISED),
    );
    let bending = length(model.second[0]) + length(model.second[1]) + length(model.second[2]);
    return Piece(cell, dot(model.rest.second, vec3(1.0)) / (2.0 * bending + 0.1 * tolerance));
}

fn united(a: Cell, b: Cell) -> Cell {
    let flags = (a.flags & b.flags) | ((a.flags | b.flags) & RAISED);
    return Cell(larger(a.bend, b.bend), min(a.tolerance, b.tolerance), max(a.shortfall, b.shortfall), max(a.speed, b.speed), flags);
}

// Where the remainder swamps the model, as it does if weights are far apart, the cell is bounded
// again in pieces. The remainder shrinks at least with the square of their size.
//
// The counts keep an invocation under 50,000 loop iterations. Above degree five that leaves no room
// for a first try, so a rational cell starts in pieces.
//
// The result gathers in `cells[slot]`, which leaves the registers to the model.
fn bound_cell(slot: u32, net: Net, lightest: f32, rounding: f32, u: vec2u, v: vec2u) {
    let start = vec2(u.x, v.x);
    let size = vec2(u.y, v.y) - start;
    let degree = max(net.degree.x, net.degree.y);
    var wanted = select(1u, 2u, degree > 5u && !net.polynomial);
    var next = 0u;
    for (var is_first = true;; is_first = false) {
        let pieces = min(vec2(select(wanted, 1u, net.degree.x == 0u), wanted), size);
        let place = vec2(next % pieces.x, next / pieces.x);
        let is_last = all(place + 1u == pieces);
        let low = start + size * place / pieces;
        let high = start + size * (place + 1u) / pieces;
        let piece = bound_piece(net, lightest, rounding, vec2(low.x, high.x), vec2(low.y, high.y));
        var cell = piece.cell;
        if next > 0u {
            cell = united(cell, cells[slot]);
        }
        cells[slot] = cell;
        next++;
        if is_first && piece.slack > MAX_SLACK && degree <= 5u {
            wanted = min(u32(sqrt(min(piece.slack / MAX_SLACK, 64.0))) + 1u, select(4u, 8u, degree <= 3u));
            next = 0u;
        } else if is_last {
            // Not at the top, where Mesa would run the body once more after it.
            break;
        }
    }
}
