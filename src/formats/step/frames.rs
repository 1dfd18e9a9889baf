//! Units, points, directions and placements.

use nalgebra::Matrix4;

use super::entity::{Entity, Value};
use crate::math::{Vector, padded};
use crate::{Error, Result};

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// What a representation's numbers are in millimetres and in radians.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    pub length: f64,
    pub angle: f64,
    pub is_stated: bool,
}

/// An origin, and unit axes that are square to each other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub origin: Vector,
    pub axes: [Vector; 3],
}

impl Units {
    pub const ASSUMED: Self = Self {
        length: 1.0,
        angle: 1.0,
        is_stated: false,
    };

    pub fn of(representation: Entity<'_>) -> Result<Self> {
        let mut units = Self::ASSUMED;
        let context = representation
            .of("REPRESENTATION", 0, 2)?
            .given()
            .map(Value::entity)
            .transpose()?;
        let Some(context) = context.filter(|own| own.is("GLOBAL_UNIT_ASSIGNED_CONTEXT")) else {
            return Ok(units);
        };
        for unit in context
            .of("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0)?
            .entities()?
        {
            if unit.is("LENGTH_UNIT") {
                (units.length, units.is_stated) = (size(unit, 3)?, true);
            } else if unit.is("PLANE_ANGLE_UNIT") {
                units.angle = size(unit, 0)?;
            }
        }
        Ok(units)
    }

    pub fn length(self, value: Value<'_>) -> Result<f64> {
        Ok(value.number()? * self.length)
    }

    pub fn point(self, value: Value<'_>) -> Result<Vector> {
        let point = value.entity()?;
        match point.is("CARTESIAN_POINT") {
            true => Ok(coordinates(point.of("CARTESIAN_POINT", 1, 0)?)? * self.length),
            false => Err(point.unsupported(&["POINT_"])),
        }
    }

    /// A `VECTOR`.
    pub fn vector(self, value: Value<'_>) -> Result<Vector> {
        let vector = value.entity()?.expect(&["VECTOR"])?;
        Ok(direction(vector.at(1)?)? * self.length(vector.at(2)?)?)
    }

    pub fn frame(self, value: Value<'_>) -> Result<Frame> {
        let placement = value.entity()?.expect(&[
            "AXIS2_PLACEMENT_3D",
            "AXIS1_PLACEMENT",
            "AXIS2_PLACEMENT_2D",
        ])?;
        let axis = |index: usize| {
            placement
                .at(index)
                .ok()
                .and_then(Value::given)
                .map(direction)
                .transpose()
        };
        let (z, x) = if placement.is("AXIS2_PLACEMENT_2D") {
            (None, axis(2)?)
        } else {
            (axis(2)?, axis(3)?)
        };
        Ok(Frame::new(self.point(placement.at(1)?)?, z, x))
    }

    /// A placement, or an operator that may also scale and mirror.
    pub fn matrix(self, value: Value<'_>) -> Result<Matrix4<f64>> {
        let operator = value.entity()?;
        if !operator.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            return Ok(self.frame(value)?.matrix());
        }
        // It has two names, of which some programs write one or a description too.
        let first = (0..4)
            .find(|&index| operator.at(index + 5).is_err())
            .unwrap_or(3);
        let axis = |index: usize| {
            operator
                .at(first + index)?
                .given()
                .map(direction)
                .transpose()
        };
        let mut frame = Frame::new(self.point(operator.at(first + 2)?)?, axis(4)?, axis(0)?);
        if axis(1)?.is_some_and(|y| y.dot(frame.axes[1]) < 0.0) {
            frame.axes[1] = -frame.axes[1];
        }
        let scale = operator
            .at(first + 3)?
            .given()
            .map_or(Ok(1.0), Value::number)?;
        frame.axes = frame.axes.map(|axis| axis * scale);
        Ok(frame.matrix())
    }
}

/// A unit as a multiple of the SI one, times ten to some power.
fn size(unit: Entity<'_>, power: i32) -> Result<f64> {
    if unit.is("CONVERSION_BASED_UNIT") {
        let measure = unit.of("CONVERSION_BASED_UNIT", 1, 1)?.entity()?;
        let [factor, base] = [0, 1].map(|index| measure.of("MEASURE_WITH_UNIT", 0, index));
        let size = factor?.number()? * size(base?.entity()?, power)?;
        return if size.is_normal() && size > 0.0 {
            Ok(size)
        } else {
            Err(unit.fault("has no positive size"))
        };
    }
    let prefix = unit.expect(&["SI_UNIT"])?.of("SI_UNIT", 1, 0)?.text();
    let own = PREFIXES
        .iter()
        .find(|(name, _)| *name == prefix)
        .map_or(0, |(_, power)| *power);
    Ok(10f64.powi(own + power))
}

fn coordinates(list: Value<'_>) -> Result<Vector> {
    let values = list.numbers()?;
    Ok(Vector(padded(&values[..values.len().min(3)])))
}

fn direction(value: Value<'_>) -> Result<Vector> {
    let direction = value.entity()?.expect(&["DIRECTION"])?;
    let none = || Error::invalid("direction", format!("{direction} has no length"));
    coordinates(direction.of("DIRECTION", 1, 0)?)?
        .unit()
        .ok_or_else(none)
}

impl Frame {
    pub fn new(origin: Vector, z: Option<Vector>, x: Option<Vector>) -> Self {
        let z = z.unwrap_or(Vector([0.0, 0.0, 1.0]));
        let choices = x
            .into_iter()
            .chain([Vector([1.0, 0.0, 0.0]), Vector([0.0, 1.0, 0.0])]);
        let x = choices
            .map(|x| x - z * x.dot(z))
            .find(|x| x.length() > 1e-9)
            .unwrap_or(z)
            .unit_or_zero();
        let axes = [x, z.cross(x), z];
        Self { origin, axes }
    }

    pub fn local(&self, point: Vector) -> [f64; 3] {
        self.axes.map(|axis| axis.dot(point - self.origin))
    }

    fn matrix(&self) -> Matrix4<f64> {
        let [x, y, z] = self.axes.map(|axis| (axis, 0.0));
        [x, y, z, (self.origin, 1.0)]
            .map(|(Vector([x, y, z]), w)| [x, y, z, w])
            .into()
    }
}
