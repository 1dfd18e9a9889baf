// Lengths that are only rounding.

// What packing to f32 can put between two rational control points that were the same.
const PACKING_NOISE = 4e-7f;

// A line that closes a chain is no side of it if it is shorter than this share of its coordinates,
// 2^-22: it only mends their rounding, and its direction is noise.
const SEAM_SHARE = 2.3841858e-7f;

fn is_closing_line(curve: Curve) -> bool {
    let flags = curve.shape & (CLOSED | ENDS_CHAIN | STARTS_CHAIN);
    return flags == (CLOSED | ENDS_CHAIN) && curve.degree == 1u;
}
