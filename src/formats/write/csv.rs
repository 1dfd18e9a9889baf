//! Polylines as a table (RFC 4180).

use std::io::Write;

use super::encode::{numbers, on_one_line};
use super::tessellation::Line;
use crate::Result;

pub(super) fn write(lines: &[Line], out: &mut dyn Write) -> Result<()> {
    let columns = lines.iter().map(|line| line.dimension).max().unwrap_or(2);
    let has_names = lines.iter().any(|line| line.name.is_some());
    let axes = ["x", "y", "z", "w"][..columns].join(",");
    writeln!(
        out,
        "curve,t,{axes}{}",
        if has_names { ",name" } else { "" }
    )?;
    for (index, line) in lines.iter().enumerate() {
        let empty_cells = columns - line.dimension + usize::from(has_names);
        let tail = ",".repeat(empty_cells) + &line.name.as_deref().map_or(String::new(), text_cell);
        for (point, t) in line.points().zip(&line.t) {
            write!(out, "{index},")?;
            numbers(out, [t].into_iter().chain(point).copied(), ",")?;
            writeln!(out, "{tail}")?;
        }
    }
    Ok(())
}

/// Spreadsheets run a cell that starts like a formula, quoted or not, unless `'` comes first.
fn text_cell(name: &str) -> String {
    let name = on_one_line(name).replace('"', "\"\"");
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    format!("\"{}{name}\"", if is_formula { "'" } else { "" })
}
