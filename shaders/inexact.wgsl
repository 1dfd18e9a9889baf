// For tests only: scalar arithmetic at the edge of what WGSL allows. `INEXACT_HIGH` is declared by
// the host, and tells whether results err away from zero or towards it.
//
// Each operation is worked in f64, whose 29 extra bits then decide how to round.

enable wgpu_f64;

const INEXACT_EXTRA_BITS = 0x1ffffffflu;
const INEXACT_EXPONENT = 0x7ff0000000000000lu;

// Leaves an f32 as it is. Infinity may become NaN, since WGSL may assume that there is neither.
fn inexact_rounded(exact: f64, away: bool) -> f32 {
    let bits = bitcast<u64>(exact);
    let rounded = f32(bitcast<f64>(select(bits & ~INEXACT_EXTRA_BITS, bits + (INEXACT_EXTRA_BITS >> 1u), away)));
    return select(rounded, 0.0, !INEXACT_HIGH && abs(rounded) < 0x1p-126f);
}

// The farthest f32 within `ulps`. At a power of two, WGSL's ULP is the smaller gap.
fn inexact_off_by(exact: f64, ulps: f64, away: bool) -> f32 {
    let ulp = bitcast<f64>((bitcast<u64>(exact) - 1lu) & INEXACT_EXPONENT) / 8388608.0lf;
    let limit = exact + select(-ulps, ulps, away == (exact > 0.0lf)) * ulp;
    return select(inexact_rounded(limit, !away), 0.0, exact == 0.0lf);
}

fn inexact_add(a: f32, b: f32) -> f32 {
    return inexact_rounded(f64(a) + f64(b), INEXACT_HIGH);
}

fn inexact_multiply(a: f32, b: f32) -> f32 {
    return inexact_rounded(f64(a) * f64(b), INEXACT_HIGH);
}

// Fusing breaks symmetries, and rounding twice errs more, so each direction does one of them.
fn inexact_multiply_add(a: f32, b: f32, c: f32) -> f32 {
    if INEXACT_HIGH {
        return inexact_rounded(f64(a) * f64(b) + f64(c), INEXACT_HIGH);
    }
    return inexact_add(inexact_multiply(a, b), c);
}

fn inexact_divide(a: f32, b: f32) -> f32 {
    return inexact_off_by(f64(a) / f64(b), 2.5lf, INEXACT_HIGH);
}

fn inexact_inverse_sqrt(a: f32) -> f32 {
    return inexact_off_by(1.0lf / sqrt(f64(a)), 2.0lf, INEXACT_HIGH);
}

// Its accuracy is that of `1 / inverseSqrt(a)`.
fn inexact_sqrt(a: f32) -> f32 {
    let inverse = inexact_off_by(1.0lf / sqrt(f64(a)), 2.0lf, !INEXACT_HIGH);
    return select(inexact_divide(1.0, inverse), 0.0, a == 0.0);
}

// There is no f64 form of these two, so their errors come on top of the adapter's own.
fn inexact_exp2(a: f32) -> f32 {
    return inexact_off_by(f64(exp2(a)), f64(3.0 + 2.0 * min(abs(a), 128.0)), INEXACT_HIGH);
}

fn inexact_log2(a: f32) -> f32 {
    let near_one = log2(a) + select(-1.0, 1.0, INEXACT_HIGH) / 2097152.0;
    return select(inexact_off_by(f64(log2(a)), 3.0lf, INEXACT_HIGH), near_one, a >= 0.5 && a <= 2.0);
}
