//! How far `f32` arithmetic can move a vertex.
//!
//! The model is that of Higham, *Accuracy and Stability of Numerical Algorithms* (2002), to first
//! order, with the accuracy that the WGSL specification gives: a sum or product may round either way,
//! which is a relative error of `2u`, and a quotient may be off by 2.5 ULP, which is `5u`.

/// The unit roundoff of `f32`.
const U: f64 = 1.0 / (1 << 24) as f64;

/// The highest degree that the shaders take. Above it, the `cpu` back end works in `f64`.
pub(crate) const MAX_GPU_DEGREE: usize = 32;

/// Above this degree, the shaders work de Casteljau's triangle on offsets from a rough point.
pub(crate) const MAX_PLAIN_DEGREE: usize = 6;

/// The error along an axis, as a share of the largest coordinate on that axis.
///
/// `cancellation` is that of a rational curve's weights.
pub(super) fn factor(degree: usize, cancellation: Option<f64>) -> f64 {
    U * on_gpu(degree, cancellation).max(on_cpu(degree, cancellation))
}

/// The roundoffs of a vertex. The shaders' certificates allow for their own arithmetic.
fn on_gpu(degree: usize, cancellation: Option<f64>) -> f64 {
    let n = degree as f64;
    match (degree, cancellation) {
        // Packing costs 1, and each level of the triangle 4.
        (..=MAX_PLAIN_DEGREE, None) => 4.0 * n + 1.0,
        // The denominator costs as much. Weighting the ends costs 3, and dividing 5.
        (..=MAX_PLAIN_DEGREE, Some(c)) => (4.0 * n + 5.0) * c * (1.0 + c),
        // The `k + 1` offsets of a level are means over all but `k` of `n` independent trials, so
        // their own mean size is at most `√(k / n)`. Moving there and back costs 6.
        (..=MAX_GPU_DEGREE, None) => (8.0 * n / 3.0).ceil() + 7.0,
        // The numerator is nearly zero, so the denominator's error and the division's vanish.
        (..=MAX_GPU_DEGREE, Some(c)) => (4.0 * n + 11.0) * c * c,
        _ => 0.0,
    }
}

/// The CPU rounds to nearest, so a level costs 2. Another 5 are for the certificate, which works on
/// differences, so that its error shrinks with the piece.
fn on_cpu(degree: usize, cancellation: Option<f64>) -> f64 {
    let roundoffs = match degree {
        // Quadratics are raised to cubics.
        2 | 3 => 12.0,
        4..=MAX_GPU_DEGREE => 2.0 * degree as f64 + 6.0,
        _ => 4.0,
    };
    // Numerator and denominator both err.
    cancellation.map_or(roundoffs, |c| (roundoffs + 3.0) * c * (1.0 + c))
}

/// What rounding needs to know about a rational curve's weights.
pub(super) struct Weighting {
    /// A power of two, with a sign, that lifts the denominator to at least 1 everywhere.
    pub scale: f64,
    /// Bounds `Σ B(i) max(|w(i)|, 1) / Σ B(i) w(i)` for the scaled weights.
    pub cancellation: f64,
}

impl Weighting {
    /// The weights must blend to no root on `[0, 1]`.
    pub fn of(weights: &[f64]) -> Self {
        let sign = weights[0].signum();
        let signed: Vec<[f64; 2]> = weights.iter().map(|w| [w * sign, w.abs()]).collect();
        let mut lowest = f64::INFINITY;
        each_even_piece(signed.clone(), 0, &mut |piece| {
            lowest = piece.iter().fold(lowest, |low, [w, _]| low.min(*w));
        });
        let scale = (-lowest.max(1e-300).log2().floor()).exp2();
        let scaled = signed
            .iter()
            .map(|[w, size]| [w * scale, (size * scale).max(1.0)]);
        let mut cancellation = 1.0;
        each_even_piece(scaled.collect(), 0, &mut |piece| {
            let ratios = piece.iter().map(|[w, size]| size / w.max(1e-300));
            cancellation = ratios.fold(cancellation, f64::max);
        });
        Self {
            scale: scale * sign,
            cancellation,
        }
    }
}

/// Halves a pair of polynomials until the first one's coefficients are positive and alike.
fn each_even_piece(mut piece: Vec<[f64; 2]>, depth: u32, visit: &mut impl FnMut(&[[f64; 2]])) {
    let (low, high) = (piece.iter()).fold((f64::INFINITY, 0.0), |(low, high), [w, _]| {
        (w.min(low), w.max(high))
    });
    // No better bound is to be had where the low weight is an end, which lies on the polynomial.
    let low_is_end = low == piece[0][0] || low == piece[piece.len() - 1][0];
    if high <= 2.0 * low || (low > 0.0 && low_is_end) || high <= 0.0 || depth == 48 {
        return visit(&piece);
    }
    let mut left = Vec::with_capacity(piece.len());
    for last in (0..piece.len()).rev() {
        left.push(piece[0]);
        for i in 0..last {
            piece[i] = [0, 1].map(|k| f64::midpoint(piece[i][k], piece[i + 1][k]));
        }
    }
    each_even_piece(left, depth + 1, visit);
    each_even_piece(piece, depth + 1, visit);
}
