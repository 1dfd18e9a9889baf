//! The `.bez` text format. James Emery, *Bezier Curves*, 2009.

use std::io::Write;

use super::curve::with_chain;
use super::fields::whole;
use super::limits::check_degree;
use super::rows::Rows;
use super::{AnyChain, Curve, Model, malformed};
use crate::curve::{Bezier, Chain, MAX_DEGREE};
use crate::math::padded;
use crate::{Error, Place, Result};

const MAX_COLUMNS: usize = 4;

/// How a `.bez` file stores the point where two segments meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EndPoints {
    /// Once, unless the curve or its weight jumps somewhere.
    #[default]
    Shared,
    /// Once for each segment.
    Separate,
}

struct Header {
    degree: usize,
    separate: bool,
    rational: bool,
}

impl Header {
    fn new([degree, separate, rational]: [f64; 3]) -> Result<Self> {
        let flag = |value: f64, meaning: &str| match value {
            0.0 | 1.0 => Ok(value == 1.0),
            _ => Err(malformed(format!(
                "the header's {meaning} must be 0 or 1, not {value:?}"
            ))),
        };
        Ok(Self {
            degree: check_degree(whole(degree, "the degree")?, MAX_DEGREE, "a curve")?,
            separate: flag(separate, "second number (separate end points)")?,
            rational: flag(rational, "third number (rational)")?,
        })
    }

    /// The rows that each further segment takes.
    fn stride(&self) -> usize {
        self.degree + usize::from(self.separate)
    }

    fn bad_row_count(&self, rows: usize) -> Error {
        let (degree, order) = (self.degree, self.degree + 1);
        let expected = match (self.separate, degree) {
            (true, _) => format!("separate end points takes a multiple of {order} rows"),
            (false, 0) => "shared end points takes one row".to_owned(),
            (false, _) => format!(
                "shared end points takes {order}, {}, … rows",
                order + degree
            ),
        };
        malformed(format!(
            "degree {degree} with {expected} of control points, found {rows}"
        ))
    }
}

pub(super) fn read(text: &str) -> Result<Model> {
    const HEADER: &str = "a header of 3 numbers (degree, separate end points, rational)";
    let mut rows = Rows::new(text);
    if !rows.advance()? {
        return Err(malformed(format!(
            "expected {HEADER}, found no row of numbers"
        )));
    }
    let header = Header::new(rows.exactly(HEADER)?).map_err(|error| rows.locate(error))?;
    rows.check_size(header.stride().max(1), header.degree + 1)?;
    if !rows.advance()? {
        return Err(rows.locate(Error::NoPoints));
    }
    let columns = rows.values().len();
    let curves = match columns - usize::from(header.rational) {
        _ if columns > MAX_COLUMNS => Err(rows.miscounted("1 to 4 columns")),
        0 => Err(rows.miscounted("2 to 4 columns, the last being the weight")),
        1 => read_curves::<1>(&header, rows),
        2 => read_curves::<2>(&header, rows),
        3 => read_curves::<3>(&header, rows),
        _ => read_curves::<4>(&header, rows),
    }?;
    Ok(Model {
        curves,
        ..Model::default()
    })
}

/// `rows` stands on the first control point.
fn read_curves<const D: usize>(header: &Header, mut rows: Rows<'_>) -> Result<Vec<Curve>>
where
    AnyChain: From<Chain<D>>,
{
    let (columns, first_line) = (rows.values().len(), rows.line());
    let (mut controls, mut segments) = (Vec::new(), Vec::<Bezier<D>>::new());
    let (mut count, mut segment_line) = (0, first_line);
    loop {
        let row = rows.values();
        if row.len() != columns {
            let plural = if columns == 1 { "" } else { "s" };
            let expected = format!("{columns} column{plural} as on line {first_line}");
            return Err(rows.miscounted(&expected));
        }
        if controls.is_empty() {
            segment_line = rows.line();
        }
        controls.push((padded(row), row.get(D).copied().unwrap_or(1.0)));
        count += 1;
        if controls.len() > header.degree {
            let segment = Bezier::from_homogeneous(controls.iter().copied());
            segments.push(segment.map_err(|error| error.at(Place::Line(segment_line)))?);
            controls.drain(..header.stride());
            segment_line = rows.line();
        }
        if !rows.advance()? {
            break;
        }
    }
    if segments.is_empty() || controls.len() != usize::from(!header.separate) {
        return Err(rows.locate(header.bad_row_count(count)));
    }
    let mut start = 0;
    let runs = segments.chunk_by(|a, b| a.end() == b.start()).map(|run| {
        let breaks = (start..=start + run.len()).map(|joint| joint as f64);
        start += run.len();
        Ok(Curve::new(
            Chain::new(run.iter().cloned())?.with_breaks(breaks)?,
        ))
    });
    runs.collect()
}

pub(super) fn write(curves: &[Curve], ends: EndPoints, out: &mut dyn Write) -> Result<()> {
    let dimension = curves.first().ok_or(Error::NoPoints)?.dimension();
    let degree = curves.iter().map(Curve::degree).fold(0, usize::max);
    let mut segments = Vec::new();
    for (index, curve) in curves.iter().enumerate() {
        if curve.dimension() != dimension {
            let what = "a `.bez` file of mixed dimensions".to_owned();
            return Err(Error::Unsupported { what }.at(Place::Curve(index)));
        }
        with_chain!(curve.chain(), chain => for segment in chain.segments() {
            segments.push(controls(segment, degree)?);
        });
    }
    let rational = segments.iter().flatten().any(|&(_, weight)| weight != 1.0);
    if dimension + usize::from(rational) > MAX_COLUMNS {
        let what = "a rational curve of 4 dimensions in a `.bez` file".to_owned();
        return Err(Error::Unsupported { what });
    }
    let shared = ends == EndPoints::Shared
        && (degree > 0 || segments.len() == 1)
        && segments
            .windows(2)
            .all(|pair| pair[0][degree] == pair[1][0]);
    writeln!(out, "{degree} {} {}", u8::from(!shared), u8::from(rational))?;
    for (index, segment) in segments.iter().enumerate() {
        for (point, weight) in &segment[usize::from(shared && index > 0)..] {
            let row = point[..dimension].iter().chain(rational.then_some(weight));
            super::write::numbers(out, row.copied(), " ")?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// A file has one degree, so lower ones are raised to it.
fn controls<const D: usize>(segment: &Bezier<D>, degree: usize) -> Result<Vec<([f64; 4], f64)>> {
    let raised = segment.elevated(degree - segment.degree())?;
    Ok(raised
        .homogeneous()
        .map(|(point, weight)| (padded(&point), weight))
        .collect())
}
