//! Arc length and its inverse, by adaptive Gauss–Lobatto quadrature of any speed.

/// The five-point rule on `[0, 1]`. It samples both ends, so no cusp can hide beyond its last node.
pub(crate) const LOBATTO: [(f64, f64); 5] = [
    (0.0, 9.0 / 180.0),
    (0.172_673_164_646_011_43, 49.0 / 180.0),
    (0.5, 64.0 / 180.0),
    (0.827_326_835_353_988_6, 49.0 / 180.0),
    (1.0, 9.0 / 180.0),
];

/// Halves that agree with the whole to this share are themselves 256 times better.
const AGREEMENT: f64 = 1e-8;
const MAX_DEPTH: u32 = 40;
const NEWTON_STEPS: u32 = 32;

/// Ends the search where rounding makes the speed too noisy to settle.
const MAX_PANELS: usize = 4096;

/// Length along part of a curve, at parameters between which the speed is smooth.
pub(crate) struct LengthTable {
    /// Pairs of parameter and length so far.
    nodes: Vec<(f64, f64)>,
    /// The sum of the errors that were let through at the greatest depth or number of panels.
    pub doubt: f64,
}

impl LengthTable {
    pub fn new(speed: &impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> Self {
        let (mut nodes, mut length, mut doubt) = (vec![(from, 0.0)], 0.0, 0.0);
        // A light weight makes the speed soar at an end, and with it the first estimates.
        let scale = (to - from) * speed(f64::midpoint(from, to));
        let mut pending = vec![(from, to, integrate(speed, from, to), 0)];
        while let Some((a, b, whole, depth)) = pending.pop() {
            let middle = f64::midpoint(a, b);
            let (left, right) = (integrate(speed, a, middle), integrate(speed, middle, b));
            let allowed = AGREEMENT * (left + right).max(scale.max(length) / 64.0);
            let error = (left + right - whole).abs();
            if error > allowed && depth < MAX_DEPTH && nodes.len() < MAX_PANELS {
                pending.extend([(middle, b, right, depth + 1), (a, middle, left, depth + 1)]);
            } else {
                nodes.push((middle, length + left));
                length += left + right;
                nodes.push((b, length));
                doubt += if error > allowed { error } else { 0.0 };
            }
        }
        Self { nodes, doubt }
    }

    pub fn total(&self) -> f64 {
        self.nodes[self.nodes.len() - 1].1
    }

    pub fn length_at(&self, speed: &impl Fn(f64) -> f64, t: f64) -> f64 {
        let after = self.nodes.partition_point(|node| node.0 <= t);
        match self.nodes[after.max(1) - 1] {
            (start, length) if start == t => length,
            (start, length) => length + integrate(speed, start, t),
        }
    }

    /// Newton's method, kept inside a bracket that every step narrows. If it is slow, halving takes
    /// over, and ends at the last bit.
    pub fn parameter_at(&self, speed: &impl Fn(f64) -> f64, length: f64) -> f64 {
        let after = self.nodes.partition_point(|node| node.1 <= length).max(1);
        let (start, before) = self.nodes[after - 1];
        let Some(&(end, beyond)) = self.nodes.get(after) else {
            return start;
        };
        let (mut low, mut high) = (start, end);
        let mut t = start + (end - start) * (length - before) / (beyond - before);
        for step in 0..NEWTON_STEPS + f64::MANTISSA_DIGITS {
            let excess = before + integrate(speed, start, t) - length;
            // On a short part of a long curve, the last bit of `t` is the coarser limit.
            let rate = speed(t);
            if excess.abs() <= 1e-14 * beyond + f64::EPSILON * rate {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            t = match t - excess / rate {
                next if step < NEWTON_STEPS && low < next && next < high => next,
                _ => f64::midpoint(low, high),
            };
        }
        t
    }
}

fn integrate(speed: &impl Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    let samples = LOBATTO
        .iter()
        .map(|(x, w)| w * speed(a * (1.0 - x) + b * x));
    (b - a) * samples.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_that_outruns_the_panels_or_the_depth_leaves_its_length_in_doubt() {
        let table = |speed: fn(f64) -> f64| LengthTable::new(&speed, [0.0, 1.0]);
        assert_eq!(table(|t| (t - 0.3).abs()).doubt, 0.0);
        let rippled = table(|t| 1.0 + (1e6 * t).sin());
        assert!(rippled.nodes.len() >= MAX_PANELS && rippled.doubt > 1e-3);
        let spiked = table(|t| 1e15 * (-1e15 * t).exp());
        assert!(spiked.nodes.len() < MAX_PANELS && spiked.doubt > 1.0);
    }
}
