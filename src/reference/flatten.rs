//! Flattens by halving a curve until every piece is certified (Lane and Riesenfeld, 1980).

use crate::batch::{MAX_VERTICES, PolylineBuilder, too_many_vertices};
use crate::curve::Bezier;
use crate::math::{largest, padded, safe_length};
use crate::tessellate::certificate::{model_error, pixel_error};
use crate::view::{ClipFrame, Density};
use crate::{Batch, Error, Options, Place, Polyline, Result};

/// Parameters near 1 have no more bits than this.
const MAX_DEPTH: u32 = 52;

/// A trial run's tolerance is at least this many times the real one, and this share of the curve.
const TRIAL_COARSENESS: f64 = 4096.0;

/// Flattens a batch into one polyline for each chain.
///
/// # Errors
/// If the options are invalid, even `f64` cannot honour the tolerance, or the result would have
/// more than 2²⁷ vertices.
pub fn flatten(batch: &Batch, options: &Options) -> Result<Vec<Polyline>> {
    options.check()?;
    let curves = || {
        (0..batch.len()).map(|index| Ok((batch.curve(index)?, batch.range(index).map(f64::from))))
    };
    if let Density::Tolerance(tolerance) = options.density {
        // The worst curve decides, so that the tolerance which an error names suits them all.
        let (mut worst, mut place) = (0.0, 0);
        for index in 0..batch.len() {
            let own = rounding(&batch.curve(index)?, options);
            if own > worst {
                (worst, place) = (own, index);
            }
        }
        check_rounding(tolerance, worst).map_err(|error| error.at(Place::Curve(place)))?;
    }
    check_size(curves(), options)?;
    let mut builder = PolylineBuilder::new(batch);
    let mut vertices = 0;
    for (index, entry) in curves().enumerate() {
        let (curve, range) = entry?;
        let line = flatten_range(&curve, range, options).map_err(|e| e.at(Place::Curve(index)))?;
        vertices += line.t.len() as u64;
        if vertices > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        for (point, t) in line.points.into_iter().zip(line.t) {
            builder.push(index, t, point);
        }
    }
    Ok(builder.finish())
}

/// Flattens one curve of any dimension.
///
/// # Errors
/// If the options are invalid, even `f64` cannot honour the tolerance, or there is a camera and
/// the curve has more than three dimensions.
pub fn flatten_curve<const D: usize>(curve: &Bezier<D>, options: &Options) -> Result<Polyline<D>> {
    options.check()?;
    if D > 3 && options.camera.is_some() {
        let what = format!("a camera on a {D}D curve");
        return Err(Error::Unsupported { what });
    }
    flatten_range(curve, [0.0, 1.0], options)
}

/// Refuses a job that is far too large before doing much of it.
fn check_size(
    curves: impl ExactSizeIterator<Item = Result<(Bezier<3>, [f64; 2])>>,
    options: &Options,
) -> Result<()> {
    let mut vertices = 0;
    match options.density {
        Density::Uniform(steps) => vertices = curves.len() as u64 * (u64::from(steps) + 1),
        // Under a camera, cuts at the edge of the view do not multiply with a finer tolerance.
        Density::Tolerance(_) if options.camera.is_some() => {}
        Density::Tolerance(tolerance) => {
            for (index, entry) in curves.enumerate() {
                let (curve, range) = entry?;
                let at_curve = |error: Error| error.at(Place::Curve(index));
                vertices += fewest_cuts(&curve, range, tolerance).map_err(at_curve)?;
                if vertices > MAX_VERTICES {
                    break;
                }
            }
        }
    }
    if vertices > MAX_VERTICES {
        Err(too_many_vertices())
    } else {
        Ok(())
    }
}

/// A low estimate from a far coarser run, since cuts grow as the root of the tolerance shrinks.
fn fewest_cuts(curve: &Bezier<3>, range: [f64; 2], tolerance: f64) -> Result<u64> {
    let size = largest(curve.control_bounds().size());
    let coarse = (tolerance * TRIAL_COARSENESS)
        .max(size / TRIAL_COARSENESS)
        .min(f64::MAX);
    let cuts = flatten_range(curve, range, &Options::model(coarse))?
        .t
        .len()
        - 2;
    Ok((0.5 * cuts as f64 * (coarse / tolerance).sqrt()) as u64)
}

fn flatten_range<const D: usize>(
    curve: &Bezier<D>,
    [from, to]: [f64; 2],
    options: &Options,
) -> Result<Polyline<D>> {
    let point = |t: f64| match t {
        0.0 => curve.start(),
        1.0 => curve.end(),
        _ => curve.point(t),
    };
    let mut line = Polyline::default();
    line.push(point(from), from);
    let tolerance = match options.density {
        Density::Tolerance(tolerance) => tolerance,
        Density::Uniform(steps) => {
            for step in 1..=steps {
                let share = f64::from(step) / f64::from(steps);
                let t = from + (to - from) * share;
                line.push(point(t), t);
            }
            return Ok(line);
        }
    };

    let rounding = rounding(curve, options);
    check_rounding(tolerance, rounding)?;
    let frame = options.camera.as_ref().map(ClipFrame::new);
    let mut pending = vec![(from, to, 0)];
    while let Some((a, b, depth)) = pending.pop() {
        let error = match &frame {
            // A line is its own chord, also where it passes the eye.
            _ if curve.degree() <= 1 => 0.0,
            Some(frame) => {
                pixel_error(&curve.subinterval(a, b)?, frame, options.margin + tolerance)
            }
            None => model_error(&curve.subinterval(a, b)?),
        };
        if error + rounding <= tolerance {
            line.push(point(b), b);
        } else if depth < MAX_DEPTH {
            let middle = f64::midpoint(a, b);
            pending.extend([(middle, b, depth + 1), (a, middle, depth + 1)]);
        } else if error.is_finite() {
            return Err(Error::too_fine(tolerance, error + rounding));
        } else {
            let reason = format!("the curve passes through the eye near t = {a}");
            return Err(Error::invalid("camera", reason));
        }
    }
    Ok(line)
}

/// Bounds what `f64` arithmetic adds to the error, in the tolerance's units.
fn rounding<const D: usize>(curve: &Bezier<D>, options: &Options) -> f64 {
    let heaviest = curve
        .homogeneous()
        .fold(0.0, |high, (_, w)| w.abs().max(high));
    let points = (curve.homogeneous()).map(|(point, _)| point.map(|x| x / heaviest));
    let mut size = [0f64; D];
    for point in points.chain([curve.start(), curve.point(0.5), curve.end()]) {
        size = std::array::from_fn(|axis| size[axis].max(point[axis].abs()));
    }
    let length = match &options.camera {
        None => safe_length(size),
        // Measured at the far side of the curve; nearer pieces that fail reach the depth limit.
        Some(camera) => {
            let (frame, size) = (ClipFrame::new(camera), padded(&size));
            let [across, up, ..] = frame.in_pixels(frame.reach(size));
            2.0 * across.hypot(up) / frame.largest_w(size)
        }
    };
    (4.0 * curve.degree() as f64 + 4.0) * f64::EPSILON * length
}

fn check_rounding(tolerance: f64, rounding: f64) -> Result<()> {
    if tolerance < 2.0 * rounding {
        return Err(Error::too_fine(tolerance, 2.0 * rounding));
    }
    Ok(())
}
