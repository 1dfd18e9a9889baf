//! One element of `curves`.

use serde::Deserialize;

use super::entry::{Entry, OtherKeys, Point, Reader, refuse_keys};
use crate::curve::{BSpline, Bezier, Chain, Ends, MAX_DEGREE};
use crate::formats::fields::whole;
use crate::formats::limits::{Budget, check_degree, spans};
use crate::formats::{AnyChain, Curve, malformed};
use crate::math::padded;
use crate::{Error, Place, Result};

#[derive(Deserialize)]
#[serde(expecting = "an object with `points`")]
pub(super) struct CurveEntry {
    name: Option<String>,
    points: Option<Vec<Point>>,
    homogeneous: Option<Vec<Point>>,
    weights: Option<Vec<f64>>,
    degree: Option<f64>,
    knots: Option<Vec<f64>>,
    segments: Option<Vec<CurveEntry>>,
    interpolate: Option<Vec<Point>>,
    method: Option<Method>,
    directions: Option<[Option<Point>; 2]>,
    breaks: Option<Vec<f64>>,
    closed: Option<bool>,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Method {
    Cubic,
    WilsonFowler,
}

impl Entry for CurveEntry {
    const PLACE: fn(usize) -> Place = Place::Curve;

    fn add_to(self, reader: &mut Reader) -> Result<()> {
        let budget = &mut reader.budget;
        let chain = match (self.dimension()?, self.method) {
            (2, Some(Method::WilsonFowler)) => self.chain(budget, Chain::<2>::wilson_fowler)?,
            (dimension, Some(Method::WilsonFowler)) => {
                let what = format!("a Wilson–Fowler spline in {dimension} dimensions");
                return Err(Error::Unsupported { what });
            }
            (1, _) => self.chain(budget, Chain::<1>::interpolate)?,
            (2, _) => self.chain(budget, Chain::<2>::interpolate)?,
            (3, _) => self.chain(budget, Chain::<3>::interpolate)?,
            (4, _) => self.chain(budget, Chain::<4>::interpolate)?,
            (found, _) => {
                return Err(malformed(format!(
                    "expected points of 1 to 4 coordinates, found {found}"
                )));
            }
        };
        reader
            .model
            .curves
            .push(Curve::new(chain).with_name(&self.name.unwrap_or_default()));
        reader.note_keys(self.other.into_keys());
        for segment in self.segments.into_iter().flatten() {
            reader.note_keys(segment.other.into_keys());
        }
        Ok(())
    }
}

impl CurveEntry {
    /// Checks that the keys describe one kind of curve, and looks at its first point.
    fn dimension(&self) -> Result<usize> {
        let kinds = [
            ("points", self.points.is_some()),
            ("homogeneous", self.homogeneous.is_some()),
            ("segments", self.segments.is_some()),
            ("interpolate", self.interpolate.is_some()),
        ];
        let missing = || malformed("expected `points`, `homogeneous`, `segments` or `interpolate`");
        let index = kinds.iter().position(|kind| kind.1).ok_or_else(missing)?;
        let kind = &format!("`{}`", kinds[index].0);
        refuse_keys(kind, &kinds[index + 1..])?;
        let has_controls = self.points.is_some() || self.homogeneous.is_some();
        refuse_keys(
            kind,
            &[
                ("weights", self.weights.is_some() && self.points.is_none()),
                ("degree", self.degree.is_some() && !has_controls),
                ("knots", self.knots.is_some() && !has_controls),
                (
                    "directions",
                    self.directions.is_some() && self.interpolate.is_none(),
                ),
                (
                    "method",
                    self.method.is_some() && self.interpolate.is_none(),
                ),
            ],
        )?;
        if let Some(segments) = &self.segments {
            return segments.first().ok_or(Error::NoPoints)?.dimension();
        }
        let first = self.given_points().first().ok_or(Error::NoPoints)?;
        Ok(first
            .length
            .saturating_sub(self.homogeneous.is_some().into()))
    }

    fn given_points(&self) -> &[Point] {
        let lists = [&self.points, &self.homogeneous, &self.interpolate];
        lists
            .into_iter()
            .flatten()
            .next()
            .map_or(&[], Vec::as_slice)
    }

    /// The points, each with the weight that `homogeneous` gives it.
    fn checked_points<const D: usize>(
        &self,
    ) -> Result<impl Iterator<Item = ([f64; D], f64)> + Clone> {
        let (points, expected) = (
            self.given_points(),
            D + usize::from(self.homogeneous.is_some()),
        );
        if let Some(index) = points.iter().position(|point| point.length != expected) {
            return Err(malformed(format!(
                "expected {expected} coordinates as in the curve's first point, found {} in point {index}",
                points[index].length
            )));
        }
        Ok(points
            .iter()
            .map(|point| (padded(point.as_slice()), point.values[D])))
    }

    fn chain<const D: usize>(
        &self,
        budget: &mut Budget,
        interpolate: impl Fn(Vec<[f64; D]>, Ends<D>) -> Result<Chain<D>>,
    ) -> Result<AnyChain>
    where
        AnyChain: From<Chain<D>>,
    {
        let closed = self.closed.unwrap_or(false);
        let mut chain = if let Some(segments) = &self.segments {
            let segments = segments.iter().enumerate().map(|(index, segment)| {
                segment
                    .segment(budget)
                    .map_err(|error| malformed(format!("segment {index}: {error}")))
            });
            let segments: Vec<_> = segments.collect::<Result<_>>()?;
            if let Some(gap) = segments
                .windows(2)
                .position(|pair| pair[0].end() != pair[1].start())
            {
                return Err(malformed(format!(
                    "segment {} does not start where segment {gap} ends",
                    gap + 1
                )));
            }
            Chain::new(segments)?
        } else if let Some(points) = &self.interpolate {
            budget.spend_elements(points.len(), 4)?;
            let points = self.checked_points()?.map(|(point, _)| point).collect();
            interpolate(points, self.ends(closed)?)?
        } else if let Some(knots) = &self.knots {
            self.spline(knots, budget)?.to_chain()?
        } else {
            self.bezier(budget)?.into()
        };
        if closed {
            chain = chain.close();
        }
        if let Some(breaks) = &self.breaks {
            chain = chain.with_breaks(breaks.iter().copied())?;
        }
        Ok(chain.into())
    }

    fn ends<const D: usize>(&self, closed: bool) -> Result<Ends<D>> {
        let Some(directions) = &self.directions else {
            return Ok(if closed { Ends::Closed } else { Ends::Free });
        };
        refuse_keys("`directions`", &[("closed", closed)])?;
        let [start, end] = directions.each_ref().map(|direction| {
            let checked = direction.as_ref().map(|point| point.as_slice().try_into());
            checked
                .transpose()
                .map_err(|_| malformed(format!("expected directions of {D} coordinates")))
        });
        Ok(Ends::Directions(start?, end?))
    }

    fn stated_degree(&self) -> Result<Option<usize>> {
        let checked = |degree| check_degree(whole(degree, "the degree")?, MAX_DEGREE, "a curve");
        self.degree.map(checked).transpose()
    }

    fn segment<const D: usize>(&self, budget: &mut Budget) -> Result<Bezier<D>> {
        self.dimension()?;
        let keys = [
            ("segments", self.segments.is_some()),
            ("interpolate", self.interpolate.is_some()),
            ("knots", self.knots.is_some()),
            ("breaks", self.breaks.is_some()),
            ("closed", self.closed.is_some()),
        ];
        refuse_keys("a segment", &keys)?;
        self.bezier(budget)
    }

    fn bezier<const D: usize>(&self, budget: &mut Budget) -> Result<Bezier<D>> {
        let count = self.given_points().len();
        if let Some(degree) = self.stated_degree()?.filter(|degree| degree + 1 != count) {
            return Err(malformed(format!(
                "degree {degree} takes {} control points, found {count}; a B-spline needs `knots`",
                degree + 1
            )));
        }
        budget.spend_elements(1, count)?;
        let pairs = self.checked_points()?;
        let points = pairs.clone().map(|(point, _)| point);
        match &self.weights {
            Some(weights) => Bezier::rational(points, weights.iter().copied()),
            None if self.homogeneous.is_some() => Bezier::from_homogeneous(pairs),
            None => Bezier::new(points),
        }
    }

    fn spline<const D: usize>(&self, knots: &[f64], budget: &mut Budget) -> Result<BSpline<D>> {
        let degree = self
            .stated_degree()?
            .ok_or_else(|| malformed("`knots` needs `degree`"))?;
        budget.spend_elements(spans(knots), degree + 1)?;
        let (pairs, knots) = (self.checked_points()?, knots.iter().copied());
        let points = pairs.clone().map(|(point, _)| point);
        match &self.weights {
            Some(weights) => BSpline::rational(degree, points, weights.iter().copied(), knots),
            None if self.homogeneous.is_some() => BSpline::from_homogeneous(degree, pairs, knots),
            None => BSpline::new(degree, points, knots),
        }
    }
}
