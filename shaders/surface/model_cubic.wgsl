// The `Model` of a net of degree three or less, in registers and with no indexing.

const HIGH_DEGREE = false;

// From the Bernstein polynomials of one degree to those of the next, and to their slopes over it.
fn raised(basis: vec4f, t: f32) -> vec4f {
    return basis * (1.0 - t) + vec4(0.0, basis.xyz) * t;
}

fn differenced(basis: vec4f) -> vec4f {
    return vec4(0.0, basis.xyz) - basis;
}

// Takes control values to Taylor terms: column k is the k-th term of each Bernstein polynomial. A
// short row of a triangular patch takes the binomials of the `whole` degree.
fn taylor_basis(degree: u32, whole: u32, t: f32, radius: f32) -> mat4x4f {
    let one = vec4(1.0, 0.0, 0.0, 0.0);
    let third = select(vec4(0.0), one, degree == 3u);
    let second = select(raised(third, t), one, degree == 2u);
    let first = select(raised(second, t), one, degree == 1u);
    return mat4x4(
        select(raised(first, t), one, degree == 0u),
        differenced(first) * (f32(whole) * radius),
        differenced(differenced(second)) * (select(1.0, 3.0, whole == 3u) * radius * radius),
        differenced(differenced(differenced(third))) * (radius * radius * radius),
    );
}

fn with_last(terms: mat4x4f, last: vec4f) -> mat4x4f {
    return mat4x4(terms[1], terms[2], terms[3], last);
}

// The homogeneous terms: element p, column q goes with x^p y^q. Both passes work in place, since
// there are registers for only one such array.
fn expand(net: Net, origin: vec3f, middle: vec2f, radius: vec2f) -> array<mat4x4f, 4> {
    var terms: array<mat4x4f, 4>;
    for (var j = 0u; j < 4u; j++) {
        // Past the net's last row and column, the bases are zero.
        let at = min(j, net.degree.y);
        let row = cubic_row(net, at, origin) * taylor_basis(row_degree(net, at), net.degree.x, middle.x, radius.x);
        terms = array(with_last(terms[0], row[0]), with_last(terms[1], row[1]), with_last(terms[2], row[2]), with_last(terms[3], row[3]));
    }
    for (var p = 0u; p < 4u; p++) {
        let degree = net.degree.y - select(0u, min(p, net.degree.y), is_triangle(net));
        terms = array(terms[1], terms[2], terms[3], terms[0] * taylor_basis(degree, degree, middle.y, radius.y));
    }
    return terms;
}

// Multiplying a cubic's four terms by this gives the first four of its product with `w`.
fn times(w: vec4f) -> mat4x4f {
    return mat4x4(vec4(w.x, 0.0, 0.0, 0.0), vec4(w.yx, 0.0, 0.0), vec4(w.zyx, 0.0), w.wzyx);
}

// Four terms by rising power of x.
fn with_terms(sizes: Sizes, lengths: vec4f, q: u32) -> Sizes {
    let two = with_term(with_term(sizes, lengths.x, 0u, q), lengths.y, 1u, q);
    return with_term(with_term(two, lengths.z, 2u, q), lengths.w, 3u, q);
}

fn weights_of(terms: mat4x4f, scale: f32) -> vec4f {
    return vec4(terms[0].w, terms[1].w, terms[2].w, terms[3].w) * scale;
}

fn points_of(terms: mat4x4f, scale: f32) -> mat4x3f {
    return mat4x3(terms[0].xyz, terms[1].xyz, terms[2].xyz, terms[3].xyz) * scale;
}

// A polynomial of degree three each way: element p, column q goes with x^p y^q.
alias Terms = array<mat4x3f, 4>;

// The terms of X / W up to order three, by long division. Column p of `w` goes with x^p.
fn divided(x: Terms, w: mat4x4f) -> Terms {
    let a = w[0];
    let inverse = times(vec4(1.0, -a.y, a.y * a.y - a.z, a.y * (2.0 * a.z - a.y * a.y) - a.w));
    let f0 = x[0] * inverse;
    let f1 = (x[1] - f0 * times(w[1])) * inverse;
    let f2 = (x[2] - f1 * times(w[1]) - f0 * times(w[2])) * inverse;
    let f3 = x[3][0] - f2[0] * w[1].x - f1[0] * w[2].x - f0[0] * w[3].x;
    let none = vec3(0.0);
    return array(f0, mat4x3(f1[0], f1[1], f1[2], none), mat4x3(f2[0], f2[1], none, none), mat4x3(f3, none, none, none));
}

// Bounds X - F W, one of its first `powers` of y at a time. Up to order three it has no terms.
// Column q of `weights` goes with y^q.
fn residual(x: Terms, f: Terms, weights: mat4x4f, powers: u32) -> Sizes {
    var sizes = Sizes();
    // W's terms for this power of y and the three before it, and for those to come.
    var window = mat4x4f();
    var coming = weights;
    for (var q = 0u;; q++) {
        window = mat4x4(coming[0], window[0], window[1], window[2]);
        coming = with_last(coming, vec4(0.0));
        let w = transpose(window);
        let is_power = vec3f(vec3(q) == vec3(1u, 2u, 3u));
        let low = vec4(
            length(f[0] * w[0]),
            length(x[1][3] * is_power.z - f[0] * w[1] - f[1] * w[0]),
            length(mat2x3(x[2][2], x[2][3]) * is_power.yz - f[0] * w[2] - f[1] * w[1] - f[2] * w[0]),
            length(mat3x3(x[3][1], x[3][2], x[3][3]) * is_power - f[0] * w[3] - f[1] * w[2] - f[2] * w[1] - f[3] * w[0]),
        );
        sizes = with_terms(sizes, select(vec4(0.0), low, q + vec4(0u, 1u, 2u, 3u) > vec4(3u)), q);
        sizes = with_term(sizes, length(f[1] * w[3] + f[2] * w[2] + f[3] * w[1]), 4u, q);
        sizes = with_term(sizes, length(f[2] * w[3] + f[3] * w[2]), 5u, q);
        sizes = with_term(sizes, length(f[3] * w[3]), 6u, q);
        if q + 1u >= powers {
            break;
        }
    }
    return sizes;
}

fn taylor_model(net: Net, lightest: f32, middle: vec2f, radius: vec2f) -> Model {
    let origin = control(net, 0u, 0u).xyz;
    let terms = expand(net, origin, middle, radius);
    let per_weight = select(1.0 / terms[0][0].w, 1.0, net.polynomial);
    let scale = select(per_weight, 0.0, net.polynomial);
    let w = mat4x4(vec4(1.0, weights_of(terms[0], scale).yzw), weights_of(terms[1], scale), weights_of(terms[2], scale), weights_of(terms[3], scale));
    let by_y = transpose(w);
    var denominator = with_terms(with_terms(Sizes(), abs(by_y[0]), 0u), abs(by_y[1]), 1u);
    denominator = with_terms(with_terms(denominator, abs(by_y[2]), 2u), abs(by_y[3]), 3u);
    let x = array(points_of(terms[0], per_weight), points_of(terms[1], per_weight), points_of(terms[2], per_weight), points_of(terms[3], per_weight));
    let f = divided(x, w);
    let rest = residual(x, f, by_y, select(net.degree.y + 4u, 4u, net.polynomial));
    return Model(
        origin + f[0][0],
        mat2x3(f[1][0], f[0][1]),
        mat3x3(f[2][0], f[1][1], f[0][2]),
        mat4x3(f[3][0], f[2][1], f[1][2], f[0][3]),
        quotient(rest, denominator, lightest * per_weight),
    );
}
