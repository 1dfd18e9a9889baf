// Unsigned 64-bit integers as (low, high). Distances are summed in them, so that the sums are
// exact, and the same in whatever order they are taken.

alias Wide = vec2u;

const WORD = 4294967296.0;
const WIDE_ONE = Wide(1u, 0u);

fn wide_add(a: Wide, b: Wide) -> Wide {
    let low = a.x + b.x;
    return Wide(low, a.y + b.y + u32(low < a.x));
}

fn wide_sub(a: Wide, b: Wide) -> Wide {
    return Wide(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn wide_less(a: Wide, b: Wide) -> bool {
    return a.y < b.y || (a.y == b.y && a.x < b.x);
}

fn wide_min(a: Wide, b: Wide) -> Wide {
    return select(b, a, wide_less(a, b));
}

fn wide_max(a: Wide, b: Wide) -> Wide {
    return select(a, b, wide_less(a, b));
}

fn wide_gap(a: Wide, b: Wide) -> Wide {
    return wide_sub(wide_max(a, b), wide_min(a, b));
}

// By 1 to 31 bits.
fn wide_right(a: Wide, bits: u32) -> Wide {
    return Wide((a.x >> bits) | (a.y << (32u - bits)), a.y >> bits);
}

fn wide_times(a: Wide, b: u32) -> Wide {
    let x = vec2(a.x & 0xffffu, a.x >> 16u);
    let y = vec2(b & 0xffffu, b >> 16u);
    let middle = wide_add(Wide(x.x * y.y, 0u), Wide(x.y * y.x, 0u));
    let shifted = Wide(middle.x << 16u, (middle.x >> 16u) | (middle.y << 16u));
    return wide_add(Wide(x.x * y.x, x.y * y.y + a.y * b), shifted);
}

struct Division {
    quotient: Wide,
    remainder: Wide,
}

// Long division, of numbers below 2^63.
fn wide_divide(dividend: Wide, divisor: Wide) -> Division {
    var shifted = divisor;
    var bits = 1u;
    for (; bits < 64u && wide_less(shifted, dividend); bits++) {
        shifted = wide_add(shifted, shifted);
    }
    var result = Division(Wide(), dividend);
    for (; bits > 0u; bits--) {
        result.quotient = wide_add(result.quotient, result.quotient);
        if !wide_less(result.remainder, shifted) {
            result.remainder = wide_sub(result.remainder, shifted);
            result.quotient.x |= 1u;
        }
        shifted = wide_right(shifted, 1u);
    }
    return result;
}

// 2^60, which leaves room to add a few.
const LONGEST = Wide(0u, 0x10000000u);

// Clamps to LONGEST.
fn to_wide(value: f32) -> Wide {
    let clamped = clamp(value, 0.0, WORD * f32(LONGEST.y));
    let high = floor(clamped * (1.0 / WORD));
    return Wide(u32(clamped - high * WORD), u32(high));
}

fn from_wide(a: Wide) -> f32 {
    return f32(a.y) * WORD + f32(a.x);
}

// Rounds to 24 bits. `from_wide` is exact for such a number, and so gives the same bits wherever it
// is compiled.
fn wide_rounded(a: Wide) -> Wide {
    let bits = select(firstLeadingBit(a.x | 1u) + 1u, firstLeadingBit(a.y) + 33u, a.y != 0u);
    let dropped = max(bits, 24u) - 24u;
    let bit = 1u << (dropped % 32u);
    let unit = select(Wide(bit, 0u), Wide(0u, bit), dropped >= 32u);
    return wide_add(a, wide_right(unit, 1u)) & ~wide_sub(unit, WIDE_ONE);
}
