//! Control points with weights, and the checks that every net of them passes.

use crate::curve::IntoPoint;
use crate::math::{Blend, Vector};
use crate::{Error, Result};

/// An ordinary (not premultiplied) point and its positive weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Control<const D: usize> {
    pub point: [f64; D],
    pub weight: f64,
}

impl Control<3> {
    #[inline]
    pub fn position(&self) -> Vector {
        Vector(self.point)
    }

    /// The homogeneous point, with `origin` moved to zero.
    #[inline]
    pub fn homogeneous_from(&self, origin: Vector) -> Vector<4> {
        let [x, y, z] = ((self.position() - origin) * self.weight).0;
        Vector([x, y, z, self.weight])
    }
}

impl<const D: usize> Blend for Control<D> {
    fn combine(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            point: self.point.combine(other.point, &f),
            weight: f(self.weight, other.weight),
        }
    }

    /// A step of the rational de Casteljau algorithm. Nothing is premultiplied, so a point
    /// blended with itself keeps its bits, and a pole stays one point.
    fn lerp(self, other: Self, t: f64) -> Self {
        let weight = self.weight.lerp(other.weight, t);
        let point = self.point.lerp(other.point, t * other.weight / weight);
        Self { point, weight }
    }
}

pub(super) type Net<const D: usize> = Vec<Vec<Control<D>>>;

/// Rows of finite points, each of weight 1.
pub(super) fn net<const D: usize>(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<D>>>,
) -> Result<Net<D>> {
    let mut net = Net::new();
    for (j, row) in rows.into_iter().enumerate() {
        let controls = row.into_iter().enumerate().map(|(i, point)| {
            let point = point.into_point();
            if !point.iter().all(|value| value.is_finite()) {
                return Err(Error::not_finite(format!("control point {i} of row {j}")));
            }
            Ok(Control { point, weight: 1.0 })
        });
        net.push(controls.collect::<Result<_>>()?);
    }
    if net.iter().all(Vec::is_empty) {
        return Err(Error::NoPoints);
    }
    Ok(net)
}

/// Gives each point of a net its weight.
pub(super) fn weigh<const D: usize>(
    net: &mut Net<D>,
    weights: impl IntoIterator<Item = impl IntoIterator<Item = f64>>,
) -> Result<()> {
    let weights: Vec<Vec<f64>> = weights.into_iter().map(Vec::from_iter).collect();
    if weights.len() != net.len() {
        let (expected, found) = (net.len(), weights.len());
        let reason = format!("expected {expected} rows, as the points have, found {found}");
        return Err(Error::invalid("weights", reason));
    }
    for (j, (row, weights)) in net.iter_mut().zip(weights).enumerate() {
        if weights.len() != row.len() {
            let (expected, found) = (row.len(), weights.len());
            let reason = format!("expected {expected} in row {j}, one a point, found {found}");
            return Err(Error::invalid("weights", reason));
        }
        for (i, (control, weight)) in row.iter_mut().zip(weights).enumerate() {
            if !weight.is_finite() {
                return Err(Error::not_finite(format!("weight {i} of row {j}")));
            }
            if weight < f64::MIN_POSITIVE {
                let reason = format!(
                    "weight {i} of row {j} is {weight}; a surface's weights must be positive, \
                     so that its denominator has no root"
                );
                return Err(Error::invalid("weights", reason));
            }
            control.weight = weight;
        }
    }
    Ok(())
}

/// Checks that row `j` has `length(j)` points.
pub(super) fn check_rows<const D: usize>(
    net: &Net<D>,
    length: impl Fn(usize) -> usize,
) -> Result<()> {
    let Some(j) = (0..net.len()).find(|&j| net[j].len() != length(j)) else {
        return Ok(());
    };
    let (expected, found) = (length(j), net[j].len());
    let reason = format!("expected {expected} in row {j}, found {found}");
    Err(Error::invalid("control points", reason))
}

/// The columns of a rectangular net.
pub(super) fn transposed<const D: usize>(net: &Net<D>) -> Net<D> {
    let column = |i| net.iter().map(|row: &Vec<_>| row[i]).collect();
    (0..net[0].len()).map(column).collect()
}

impl From<Control<3>> for Vector {
    fn from(control: Control<3>) -> Self {
        control.position()
    }
}
