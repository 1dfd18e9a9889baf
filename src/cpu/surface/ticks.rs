//! Parameters in fixed point.

/// A parameter in units of 2⁻²⁴, where both it and its complement are exact in `f32`.
pub(super) type Ticks = u32;

pub(super) const ONE: Ticks = 1 << 24;

pub(super) fn parameter(ticks: Ticks) -> f64 {
    f64::from(ticks) / f64::from(ONE)
}
