//! Numbers and names as the writers store them.

use std::io::Write;

use crate::Result;
use crate::math::{Blend, Bounds, safe_length};

/// The box around some points, or the origin if there are none.
pub(super) fn bounds_of(points: impl Iterator<Item = [f64; 3]>) -> Bounds<3> {
    let bounds = points.map(Bounds::at).reduce(Bounds::union);
    bounds.unwrap_or(Bounds::at([0.0; 3]))
}

/// What to subtract before storing in f32: nothing, unless that would cost several bits.
pub(super) fn far_origin(bounds: Bounds<3>) -> [f64; 3] {
    let near = 16.0 * safe_length(bounds.size());
    (bounds.center()).map(|centre| if centre.abs() > near { centre } else { 0.0 })
}

pub(super) fn narrowed(point: [f64; 3], origin: [f64; 3]) -> [f32; 3] {
    point.minus(origin).map(|value| value as f32)
}

/// Writes the shortest digits that read back as the same bits.
pub(in crate::formats) fn numbers(
    out: &mut dyn Write,
    values: impl IntoIterator<Item = f64>,
    separator: &str,
) -> Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        if index > 0 {
            out.write_all(separator.as_bytes())?;
        }
        serialized(out, &value)?;
    }
    Ok(())
}

pub(in crate::formats) fn serialized(
    out: &mut dyn Write,
    value: &impl serde::Serialize,
) -> Result<()> {
    Ok(serde_json::to_writer(out, value).map_err(std::io::Error::from)?)
}

/// A name without the characters that could end its line, or that XML forbids.
pub(super) fn on_one_line(name: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}');
    name.replace(is_unsafe, " ")
}
