//! The `.bpt` text format: a count of patches, then each one's degrees and control points. Or as Martin
//! Newell listed the teapot: rows of 16 indices, and then a count and rows of points.

use super::fields::whole;
use super::limits::{Budget, MAX_CONTROL_POINTS, check_degree};
use super::rows::Rows;
use super::{Model, malformed};
use crate::patch::{MAX_DEGREE, Patch};
use crate::{Error, Place, Result};

/// The smallest patch has four control points.
const MAX_PATCHES: usize = MAX_CONTROL_POINTS / 4;

const BICUBIC: usize = 16;

pub(super) fn read(text: &str) -> Result<Model> {
    const HEADER: &str = "1 number (the count of patches)";
    let mut rows = Rows::new(text);
    if !rows.advance()? {
        return Err(malformed(format!(
            "expected {HEADER}, found no row of numbers"
        )));
    }
    let [count] = rows.exactly(HEADER)?;
    let count = whole(count, "the count of patches").map_err(|error| rows.locate(error))?;
    if count > MAX_PATCHES {
        return Err(rows.locate(Error::limit(
            format!("a count of {count} patches"),
            MAX_PATCHES as u64,
        )));
    }
    rows.check_size(4, 4)?;
    let mut model = Model::default();
    let mut budget = Budget::default();
    for index in 0..count {
        let begun = advance(&mut rows, count, "patches");
        if index == 0 && begun.is_ok() && rows.values().len() == BICUBIC {
            model.patches = read_indexed(&mut rows, count)?;
            break;
        }
        let patch = begun.and_then(|()| read_patch(&mut rows, count, &mut budget));
        model
            .patches
            .push(patch.map_err(|error| in_patch(error, index, &rows))?);
    }
    if rows.advance()? {
        let reason = format!("the header counts {count} patches, but more rows follow");
        return Err(rows.locate(malformed(reason)));
    }
    Ok(model)
}

fn in_patch(error: Error, index: usize, rows: &Rows<'_>) -> Error {
    match error {
        Error::At { place, cause } => cause.at(Place::Patch(index)).at(place),
        _ => rows.locate(error.at(Place::Patch(index))),
    }
}

fn advance(rows: &mut Rows<'_>, count: usize, what: &str) -> Result<()> {
    let ended = || {
        malformed(format!(
            "the file ends, but its header counts {count} {what}"
        ))
    };
    rows.advance()?.then_some(()).ok_or_else(ended)
}

/// From the current row, which has its degrees.
fn read_patch(rows: &mut Rows<'_>, count: usize, budget: &mut Budget) -> Result<Patch<3>> {
    let line = rows.line();
    let order = |degree| {
        Ok::<_, Error>(check_degree(whole(degree, "a degree")?, MAX_DEGREE, "a patch")? + 1)
    };
    let [m, n] = rows.exactly("2 numbers (the degrees)")?;
    let (height, width) = (order(m)?, order(n)?);
    budget.spend(height * width)?;
    let points = read_points(rows, height * width, (count, "patches"))?;
    Patch::new(points.chunks(width)).map_err(|error| error.at(Place::Line(line)))
}

/// From the next rows, each of which holds whole points.
fn read_points(
    rows: &mut Rows<'_>,
    wanted: usize,
    (count, what): (usize, &str),
) -> Result<Vec<[f64; 3]>> {
    let mut points = Vec::new();
    while points.len() < wanted {
        advance(rows, count, what)?;
        let (own, rest) = rows.values().as_chunks();
        if !rest.is_empty() || points.len() + own.len() > wanted {
            return Err(rows.miscounted(&match own.len() {
                ..2 => "3 columns".to_owned(),
                _ => format!(
                    "3 columns for each of up to {} points",
                    wanted - points.len()
                ),
            }));
        }
        points.extend(own);
    }
    Ok(points)
}

/// From the current row, which has the first patch's indices.
fn read_indexed(rows: &mut Rows<'_>, count: usize) -> Result<Vec<Patch<3>>> {
    Budget::default()
        .spend_elements(count, BICUBIC)
        .map_err(|error| rows.locate(error))?;
    let mut patches = Vec::new();
    for index in 0..count {
        let indices = rows
            .exactly::<BICUBIC>("16 indices")
            .map(|own| (own, rows.line()));
        let read = indices
            .and_then(|own| advance(rows, count, "patches, and then the points").map(|()| own));
        patches.push(read.map_err(|error| in_patch(error, index, rows))?);
    }
    let [total] = rows.exactly("1 number (the count of points)")?;
    let total = whole(total, "the count of points")
        .and_then(|own| Budget::default().spend(own).map(|()| own));
    let total = total.map_err(|error| rows.locate(error))?;
    let points = read_points(rows, total, (total, "points")).map_err(|error| match error {
        Error::At { .. } => error,
        _ => rows.locate(error),
    })?;
    let point = |index: f64| {
        let found = whole(index, "an index")?
            .checked_sub(1)
            .and_then(|index| points.get(index));
        found.ok_or_else(|| {
            malformed(format!(
                "index {index} is not among the {total} points, which count from 1"
            ))
        })
    };
    let patch = |(index, (indices, line)): (usize, ([f64; BICUBIC], usize))| {
        let net = indices.into_iter().map(point).collect::<Result<Vec<_>>>();
        let patch = net.and_then(|net| Patch::new(net.chunks(4)));
        patch.map_err(|error| error.at(Place::Patch(index)).at(Place::Line(line)))
    };
    patches.into_iter().enumerate().map(patch).collect()
}
