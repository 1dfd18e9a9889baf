//! B-spline curves and surfaces, whose attributes are spread over several types.

use super::entity::{Entity, Value};
use super::frames::Units;
use crate::curve::{self, BSpline};
use crate::formats::limits::{Budget, check_degree, spans};
use crate::patch::{self, NurbsSurface};
use crate::solid::Edge;
use crate::solid::spline::Spline;
use crate::{Error, Result};

const FORMS: [&str; 4] = ["B_SPLINE_", "BEZIER_", "UNIFORM_", "QUASI_UNIFORM_"];

pub(super) fn is_spline(entity: Entity<'_>, ending: &str) -> bool {
    entity.kinds().any(|kind| {
        FORMS.iter().any(|form| {
            kind.strip_prefix(form)
                .is_some_and(|rest| rest.starts_with(ending))
        })
    })
}

pub(super) fn curve(entity: Entity<'_>, units: Units, budget: &mut Budget) -> Result<Edge> {
    let own = |index| entity.of("B_SPLINE_CURVE", 1, index);
    let (degree, list) = (
        check_degree(own(0)?.count()?, curve::MAX_DEGREE, "a curve")?,
        own(1)?.list()?,
    );
    let knots = knots(entity, "CURVE", [degree, list.len()], [6, 0, 1])?;
    budget.spend_elements(spans(&knots), degree + 1)?;
    let points = points(own(1)?, units)?;
    let spline = match entity.is("RATIONAL_B_SPLINE_CURVE") {
        true => BSpline::rational(
            degree,
            points,
            entity.of("RATIONAL_B_SPLINE_CURVE", 6, 0)?.numbers()?,
            knots,
        ),
        false => BSpline::new(degree, points, knots),
    };
    Edge::new(&spline?.to_chain()?)
}

pub(super) fn surface(entity: Entity<'_>, units: Units, budget: &mut Budget) -> Result<Spline> {
    let own = |index| entity.of("B_SPLINE_SURFACE", 1, index);
    let degree = |axis| check_degree(own(axis)?.count()?, patch::MAX_DEGREE, "a patch");
    let degree = [degree(0)?, degree(1)?];
    let columns = own(2)?
        .list()?
        .map(|column| points(column, units))
        .collect::<Result<Vec<_>>>()?;
    let counts = [columns.len(), columns.first().map_or(0, Vec::len)];
    let knots = |axis: usize| {
        knots(
            entity,
            "SURFACE",
            [degree[axis], counts[axis]],
            [8, axis, axis + 2],
        )
    };
    let knots = [knots(0)?, knots(1)?];
    budget.spend_elements(
        spans(&knots[0]).saturating_mul(spans(&knots[1])),
        (degree[0] + 1) * (degree[1] + 1),
    )?;
    let (rows, knots) = (transposed(&columns)?, [&knots[0][..], &knots[1]]);
    let surface = if entity.is("RATIONAL_B_SPLINE_SURFACE") {
        let weights = entity
            .of("RATIONAL_B_SPLINE_SURFACE", 8, 0)?
            .list()?
            .map(Value::numbers);
        NurbsSurface::rational(
            degree,
            rows,
            transposed(&weights.collect::<Result<Vec<_>>>()?)?,
            knots,
        )
    } else {
        NurbsSurface::new(degree, rows, knots)
    };
    Ok(Spline::from_surface(&surface?))
}

pub(super) fn points(list: Value<'_>, units: Units) -> Result<Vec<[f64; 3]>> {
    list.list()?
        .map(|point| Ok(units.point(point)?.0))
        .collect()
}

/// STEP lists a surface's controls with `v` running fastest.
fn transposed<T: Copy>(columns: &[Vec<T>]) -> Result<Vec<Vec<T>>> {
    let height = columns.first().map_or(0, Vec::len);
    if columns.iter().any(|column| column.len() != height) {
        return Err(Error::invalid(
            "control points",
            "their rows differ in length",
        ));
    }
    Ok((0..height)
        .map(|j| columns.iter().map(|column| column[j]).collect())
        .collect())
}

/// Those that the entity lists, at these attributes, or that its type implies.
fn knots(
    entity: Entity<'_>,
    ending: &str,
    [degree, count]: [usize; 2],
    [inherited, repeats, values]: [usize; 3],
) -> Result<Vec<f64>> {
    let (length, listed) = (count + degree + 1, format!("B_SPLINE_{ending}_WITH_KNOTS"));
    if !entity.is(&listed) {
        let knot = |index: usize| match index.clamp(degree, count.max(degree)) - degree {
            _ if entity.is(&format!("UNIFORM_{ending}")) => index,
            clamped if entity.is(&format!("QUASI_UNIFORM_{ending}")) => clamped,
            clamped => clamped.div_ceil(degree.max(1)),
        };
        return Ok((0..length).map(|index| knot(index) as f64).collect());
    }
    let repeats = entity
        .of(&listed, inherited, repeats)?
        .list()?
        .map(Value::count)
        .collect::<Result<Vec<_>>>()?;
    let values = entity.of(&listed, inherited, values)?.numbers()?;
    let found = repeats
        .iter()
        .fold(0usize, |sum, own| sum.saturating_add(*own));
    if found != length || repeats.len() != values.len() {
        let reason =
            format!("{entity} has {found}, and needs {length} with a multiplicity for each value");
        return Err(Error::invalid("knots", reason));
    }
    Ok(values
        .into_iter()
        .zip(repeats)
        .flat_map(|(knot, count)| std::iter::repeat_n(knot, count))
        .collect())
}
