// Values and slopes, by Horner's rule on the Bernstein form, which needs no scratch space.
//
// Source: Gerald Farin, "Curves and Surfaces for CAGD", 5th edition, 2002, section 5.9.

// The blends of all but the last and of all but the first of some values: the last two points of
// de Casteljau's triangle. The binomial and the power of `t` are those of the next value.
struct Pair {
    low: vec4f,
    high: vec4f,
    previous: vec4f,
    binomial: f32,
    power: f32,
}

fn begin_pair(first: vec4f) -> Pair {
    return Pair(vec4(0.0), vec4(0.0), first, 1.0, 1.0);
}

fn with_value(pair: Pair, value: vec4f, i: u32, degree: u32, t: f32) -> Pair {
    let factor = pair.binomial * pair.power;
    let low = pair.low * (1.0 - t) + pair.previous * factor;
    let high = pair.high * (1.0 - t) + value * factor;
    // It is a whole number, so the division's error need not pile up.
    let binomial = round(pair.binomial * f32(degree - i) / f32(i));
    return Pair(low, high, value, binomial, pair.power * t);
}

// Many GPUs work `mix` as `a + t * (b - a)`, which loses a light point beside a heavy one. The `max`
// keeps a compiler from turning this into that.
fn blended(pair: Pair, t: f32) -> vec4f {
    return max(1.0 - t, 0.0) * pair.low + t * pair.high;
}
