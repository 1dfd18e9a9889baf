//! Binomial shares in linear time, for degrees at which the recurrences are slow.

/// Up to this degree the quadratic recurrences are quick, and exact on simple fractions.
pub(super) const RECURRENCE_DEGREE: usize = 24;

/// The basis at `t` in `[0, 1]`, in linear time.
pub(super) fn from_peak(n: usize, t: f64) -> Vec<f64> {
    let mut row = vec![0.0; n + 1];
    let peak = (((n + 1) as f64 * t) as usize).min(n);
    let ratio = |i| ((n - i) as f64 * t, (i + 1) as f64 * (1.0 - t));
    distribute(&mut row, peak, ratio);
    row
}

/// Fills `shares` with numbers that sum to 1, given `shares[i + 1] / shares[i]` as a fraction.
/// Working outwards from the largest, nothing can overflow.
pub(super) fn distribute(shares: &mut [f64], peak: usize, ratio: impl Fn(usize) -> (f64, f64)) {
    shares[peak] = 1.0;
    for i in peak..shares.len() - 1 {
        let (above, below) = ratio(i);
        shares[i + 1] = shares[i] * (above / below);
    }
    for i in (0..peak).rev() {
        let (above, below) = ratio(i);
        shares[i] = shares[i + 1] * (below / above);
    }
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= total);
}
