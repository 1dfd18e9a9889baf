//! `casteljau inspect`

use std::array::from_fn;
use std::path::PathBuf;

use casteljau::curve::{Bounds, Chain, Nearest};
use casteljau::formats::{AnyChain, Curve};
use casteljau::patch::Patch;
use casteljau::{Body, Place, Result};
use serde::Serialize;

use crate::{args, files};

#[derive(clap::Args)]
pub struct Args {
    /// The file to read, or - for standard input
    input: PathBuf,
    /// Give the point, derivative and de Casteljau table at this parameter; may be repeated
    #[arg(long, value_name = "T", value_parser = args::finite, allow_hyphen_values = true)]
    at: Vec<f64>,
    /// Find the point of each curve that is nearest to this one
    #[arg(long, value_name = "X,Y[,Z]", value_parser = point, allow_hyphen_values = true)]
    nearest: Option<[f64; 4]>,
}

/// Coordinates that are not given are zero.
fn point(text: &str) -> Result<[f64; 4], String> {
    let values = text
        .split(',')
        .map(args::finite)
        .collect::<Result<Vec<_>, _>>()?;
    match values.len() {
        2..=4 => Ok(from_fn(|axis| values.get(axis).copied().unwrap_or(0.0))),
        found => Err(format!(
            "expected 2 to 4 numbers with commas between them, found {found}"
        )),
    }
}

#[derive(Serialize)]
struct Report<'a> {
    curves: Vec<CurveReport<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    patches: Vec<PatchReport<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    solids: Vec<SolidReport<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sheets: Vec<SolidReport<'a>>,
}

#[derive(Serialize)]
struct SolidReport<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<[f32; 4]>,
    faces: usize,
    edges: usize,
    open_edges: usize,
    gap: f64,
    transform: [[f64; 4]; 4],
    bounds: Option<Corners>,
}

#[derive(Serialize)]
struct CurveReport<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    degree: usize,
    segments: usize,
    domain: [f64; 2],
    length: f64,
    bounds: Corners,
    at: Vec<Sample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest: Option<Closest>,
}

#[derive(Serialize)]
struct PatchReport<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    degree: [usize; 2],
    triangular: bool,
    control_bounds: Corners,
}

#[derive(Serialize)]
struct Corners {
    min: Vec<f64>,
    max: Vec<f64>,
}

/// All but `t` is null outside the curve's domain.
#[derive(Serialize)]
struct Sample {
    t: f64,
    point: Option<Vec<f64>>,
    derivative: Option<Vec<f64>>,
    table: Option<Vec<Vec<Vec<f64>>>>,
}

#[derive(Serialize)]
struct Closest {
    t: f64,
    point: Vec<f64>,
    distance: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let model = files::read(&args.input)?;
    let in_input = |error| files::in_input(&args.input, error);
    let curves = model.all_curves().map_err(in_input)?;
    let reports = curves.iter().enumerate().map(|(index, curve)| {
        inspect(curve, args).map_err(|error| in_input(error.at(Place::Curve(index))))
    });
    let curves = reports.collect::<Result<Vec<_>>>()?;
    check_domains(&curves, &args.at).map_err(in_input)?;
    let names = model
        .patch_names
        .iter()
        .map(Option::as_deref)
        .chain(std::iter::repeat(None));
    let patches = model.patches.iter().zip(names).map(patch_report).collect();
    let [solids, sheets] =
        [&model.bodies, &model.sheets].map(|own| own.iter().map(solid_report).collect());
    files::print_json(&Report {
        curves,
        patches,
        solids,
        sheets,
    })
}

/// The curves of one file can have different domains, so only a parameter in none is an error.
fn check_domains(curves: &[CurveReport<'_>], parameters: &[f64]) -> Result<()> {
    for (column, t) in parameters.iter().enumerate() {
        let mut outside =
            (0..curves.len()).filter(|&index| curves[index].at[column].point.is_none());
        let Some(first) = outside.next() else {
            continue;
        };
        let ([start, end], count) = (curves[first].domain, 1 + outside.count());
        let message =
            format!("--at {t:?} is outside the domain of curve {first}, {start:?} to {end:?}");
        match count {
            1 if curves.len() == 1 => return Err(files::failure(message)),
            _ if count == curves.len() => {
                return Err(files::failure(message + ", and of every other"));
            }
            _ => files::warn(format_args!(
                "{message}; {count} of {} curves give null",
                curves.len()
            )),
        }
    }
    Ok(())
}

fn inspect<'a>(curve: &'a Curve, args: &Args) -> Result<CurveReport<'a>> {
    match curve.chain() {
        AnyChain::D1(function) => report(curve, function, &curve.to_2d()?, args),
        AnyChain::D2(chain) => report(curve, chain, chain, args),
        AnyChain::D3(chain) => report(curve, chain, chain, args),
        AnyChain::D4(chain) => report(curve, chain, chain, args),
    }
}

/// Distances are measured on `drawn`, which for a function is its graph.
fn report<'a, const D: usize, const E: usize>(
    curve: &'a Curve,
    chain: &Chain<D>,
    drawn: &Chain<E>,
    args: &Args,
) -> Result<CurveReport<'a>> {
    let nearest = args.nearest.map(|target| -> Result<_> {
        let Nearest {
            t, point, distance, ..
        } = drawn.nearest(from_fn::<_, E, _>(|axis| target[axis]))?;
        let distance = target[E..].iter().copied().fold(distance, f64::hypot);
        Ok(Closest {
            t,
            point: point[E - D..].to_vec(),
            distance,
        })
    });
    let length = drawn.length();
    if !length.is_finite() {
        return Err(files::failure(
            "the length is too large for a 64-bit number",
        ));
    }
    Ok(CurveReport {
        name: curve.name(),
        degree: curve.degree(),
        segments: chain.segments().len(),
        domain: chain.domain().into_inner().into(),
        length,
        bounds: corners(chain.bounds()),
        at: args.at.iter().map(|&t| sample(chain, t)).collect(),
        nearest: nearest.transpose()?,
    })
}

fn sample<const D: usize>(chain: &Chain<D>, t: f64) -> Sample {
    let inside = chain.domain().contains(&t);
    let table = || {
        let (segment, local) = chain.locate(t);
        let rows = chain.segments()[segment].de_casteljau(local).into_iter();
        rows.map(|row| row.into_iter().map(Vec::from).collect())
            .collect()
    };
    Sample {
        t,
        point: inside.then(|| chain.point(t).into()),
        derivative: inside.then(|| chain.derivative(t).into()),
        table: inside.then(table),
    }
}

fn solid_report(body: &Body) -> SolidReport<'_> {
    SolidReport {
        name: body.name(),
        color: body.color().map(|color| color.components()),
        faces: body.solid().faces().len(),
        edges: body.solid().edges().len(),
        open_edges: body.solid().open_edges().len(),
        gap: body.gap(),
        transform: body.transform(),
        bounds: body.bounds().map(corners),
    }
}

fn patch_report<'a>((patch, name): (&Patch<3>, Option<&'a str>)) -> PatchReport<'a> {
    PatchReport {
        name,
        degree: patch.degree(),
        triangular: patch.is_triangular(),
        control_bounds: corners(patch.control_bounds()),
    }
}

fn corners<const D: usize>(bounds: Bounds<D>) -> Corners {
    Corners {
        min: bounds.min.into(),
        max: bounds.max.into(),
    }
}
