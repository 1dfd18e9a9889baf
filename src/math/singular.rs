//! How much a linear map scales.

use super::array::{cross, dot, largest, safe_length};
use super::blend::Blend;

/// The least and greatest singular values of a matrix with these two columns, or rows.
pub(crate) fn stretches(a: [f64; 3], b: [f64; 3]) -> [f64; 2] {
    let scale = largest(a).max(largest(b));
    if scale == 0.0 {
        return [0.0; 2];
    }
    let (a, b) = (a.over(scale), b.over(scale));
    let spread = safe_length([(dot(a, a) - dot(b, b)) / 2.0, dot(a, b)]);
    let most = (f64::midpoint(dot(a, a), dot(b, b)) + spread).sqrt();
    // Their product is the area, which does not cancel as the mean less the spread would.
    [safe_length(cross(a, b)) / most * scale, most * scale]
}
