//! `casteljau tessellate`

use std::path::PathBuf;

use casteljau::curve::{Bounds, Chain};
use casteljau::formats::{AnyChain, Curve, Model, OutputFormat, Tessellation};
use casteljau::{
    Backend, Batch, Camera, Error, Options, PatchBatch, Place, Polyline, Result, reference,
};

use crate::args::{self, BackendArgs, CameraArgs};
use crate::files;
use crate::shapes::ShapeArgs;
use crate::surfaces::SurfaceArgs;

const FORMATS: [&str; 6] = ["json", "csv", "obj", "svg", "stl", "glb"];

const DEFAULT_PIXELS: f64 = 0.25;
const DEFAULT_SIDE: u32 = 1024;

/// 4D curves are flattened one segment at a time, outside any batch and its limit.
const MAX_4D_VERTICES: usize = 1 << 22;

#[derive(clap::Args)]
pub struct Args {
    /// The file to read, or - for standard input
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = files::STANDARD)]
    output: PathBuf,
    /// The format to write [default: by OUT's extension, or json]
    #[arg(long, value_parser = FORMATS, ignore_case = true)]
    format: Option<String>,
    /// The largest error, in model units (STEP: millimetres), or in pixels for SVG and with --eye
    /// [default: 1/4000 of the model's diagonal, or 0.25 pixels]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Take N equal steps of t in each segment or patch, whatever the error, and sew nothing
    #[arg(
        long,
        value_name = "N",
        conflicts_with_all = ["tolerance", "sew"],
        allow_negative_numbers = true
    )]
    uniform: Option<u32>,
    /// Fail if reading the file gives any warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    surfaces: SurfaceArgs,
    #[command(flatten)]
    shapes: ShapeArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

impl Args {
    fn model_tolerance(&self, model: &Model) -> f64 {
        self.tolerance.unwrap_or_else(|| default_tolerance(model))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let format = args::output_format(args.format.as_deref(), &args.output, &FORMATS);
    let format = OutputFormat::from_extension(&format).unwrap_or_default();
    let mut model = files::read(&args.input)?;
    args.surfaces.choose(&mut model);
    if args.strict {
        files::refuse_warnings(&args.input, &model)?;
    }
    let CameraArgs {
        eye, width, height, ..
    } = args.camera;
    if eye.is_none() && width.or(height).is_some() {
        files::warn("--width and --height have no effect without --eye");
    }
    let viewport = [width.or(height), height.or(width)].map(|side| side.unwrap_or(DEFAULT_SIDE));
    let bounds = eye.and_then(|_| model.bounds());
    let cut = |backend, sewn: &Model| {
        args.camera.with_camera(bounds, viewport, |camera| {
            let (options, mut tessellation) = settings(args, &model, camera);
            match args.shapes.parts() {
                Some(parts) => {
                    let request = (parts, args.model_tolerance(&model));
                    (args.shapes).add_meshes(&mut tessellation, &model, request, backend)?;
                }
                None => add_geometry(&mut tessellation, sewn, backend, &options)?,
            }
            Ok(tessellation)
        })
    };
    let in_space = if eye.is_some() {
        default_tolerance(&model)
    } else {
        args.model_tolerance(&model)
    };
    let attempt = |backend| match args.uniform {
        Some(_) => cut(backend, &model),
        None => args
            .surfaces
            .with_sewn(&model, in_space, |sewn| cut(backend, sewn)),
    };
    let backend = args.backend.backend();
    // Whoever asked for no tolerance and no back end should not have to choose one.
    let is_left_to_us = backend == Backend::Auto && args.tolerance.is_none();
    let tessellation = attempt(backend).or_else(|error| match error.kind() {
        Error::ToleranceTooFine { .. } if is_left_to_us => {
            files::warn("f32 cannot hold this model to the default tolerance, so f64 is used");
            attempt(Backend::Reference)
        }
        _ => Err(error),
    });
    let tessellation = tessellation.map_err(|error| match error {
        Error::At { .. } => files::in_input(&args.input, error),
        _ => error,
    })?;
    files::write(&args.output, |out| {
        let warnings = tessellation.write(format, out)?;
        warnings.into_iter().for_each(files::warn);
        Ok(())
    })
}

/// How finely to cut, and an empty result that knows how to draw and round itself.
fn settings(args: &Args, model: &Model, camera: Option<Camera>) -> (Options, Tessellation) {
    let page = model.scene.as_ref().and_then(|scene| scene.size());
    let tessellation = match (camera, page.filter(|_| !args.shapes.flip_y)) {
        (Some(camera), _) => Tessellation::new().with_camera(camera),
        (None, Some(size)) => Tessellation::new().with_page(size),
        (None, None) => Tessellation::new(),
    };
    if let Some(steps) = args.uniform {
        (Options::uniform(steps), tessellation)
    } else if let Some(camera) = camera {
        let pixels = args.tolerance.unwrap_or(DEFAULT_PIXELS);
        (Options::camera(pixels, &camera), tessellation)
    } else {
        let tolerance = args.model_tolerance(model);
        let tessellation = tessellation.with_tolerance(tolerance);
        (Options::model(tolerance), tessellation)
    }
}

/// A quarter of a pixel, in a picture of the model that is 1,000 pixels from corner to corner.
pub fn default_tolerance(model: &Model) -> f64 {
    if model.scene.is_some() {
        return DEFAULT_PIXELS;
    }
    let in_4d = model.curves.iter().filter_map(|curve| match curve.chain() {
        AnyChain::D4(chain) => Some(tolerance_for(chain.bounds())),
        _ => None,
    });
    let largest = in_4d
        .chain(model.bounds().map(tolerance_for))
        .fold(0.0, f64::max);
    if largest > 0.0 { largest } else { 1.0 }
}

fn tolerance_for<const D: usize>(bounds: Bounds<D>) -> f64 {
    // A tiny model far from the origin must stay above the rounding of f64.
    const RESOLUTION: f64 = 1e-11;
    (args::length(bounds.size()) / 4000.0).max(RESOLUTION * args::length(bounds.center()))
}

fn add_geometry(
    tessellation: &mut Tessellation,
    model: &Model,
    backend: Backend,
    options: &Options,
) -> Result<()> {
    let curves = model.all_curves()?;
    // Even with nothing to do, the options and the back end must be valid.
    if !curves.is_empty() || model.patches.is_empty() && model.bodies.is_empty() {
        let mut polylines = flatten(&curves, backend, options)?.into_iter();
        let mut room = MAX_4D_VERTICES;
        for (index, curve) in curves.iter().enumerate() {
            match curve.chain() {
                AnyChain::D4(chain) => flatten_4d(chain, options, &mut room)
                    .and_then(|polyline| tessellation.push_polyline(&polyline, Some(curve))),
                _ => tessellation.push_polyline(&polylines.next().unwrap_or_default(), Some(curve)),
            }
            .map_err(|error| error.at(Place::Curve(index)))?;
        }
    }
    if !model.patches.is_empty() {
        let mesh = backend.mesh(&PatchBatch::from_patches(&model.patches)?, options)?;
        tessellation.push_patches(&mesh, &model.patch_names)?;
    }
    if !model.bodies.is_empty() {
        for (mesh, body) in backend
            .mesh_bodies(&model.bodies, options)?
            .iter()
            .zip(&model.bodies)
        {
            tessellation.push_body(mesh, body)?;
        }
    }
    Ok(())
}

/// One polyline for each curve of up to three dimensions.
fn flatten(curves: &[Curve], backend: Backend, options: &Options) -> Result<Vec<Polyline>> {
    let mut batch = Batch::new();
    let mut ends = Vec::with_capacity(curves.len());
    for (index, curve) in curves.iter().enumerate() {
        match curve.chain() {
            AnyChain::D1(_) => curve.to_2d().and_then(|graph| batch.push_chain(&graph)),
            AnyChain::D2(chain) => batch.push_chain(chain),
            AnyChain::D3(chain) => batch.push_chain(chain),
            AnyChain::D4(_) if backend == Backend::Gpu => Err(files::failure(
                "the GPU takes up to 3 dimensions, not 4; use another back end",
            )),
            AnyChain::D4(_) => Ok(0..0),
        }
        .map_err(|error| error.at(Place::Curve(index)))?;
        ends.push(batch.len());
    }
    // The batch counts segments, and the user counts the file's curves.
    backend
        .flatten(&batch, options)
        .map_err(|error| match error {
            Error::At {
                place: Place::Curve(segment),
                cause,
                ..
            } => cause.at(Place::Curve(ends.partition_point(|&end| end <= segment))),
            _ => error,
        })
}

fn flatten_4d(chain: &Chain<4>, options: &Options, room: &mut usize) -> Result<Polyline<4>> {
    let mut whole = Polyline::default();
    for (index, segment) in chain.segments().iter().enumerate() {
        let part = reference::flatten_curve(segment, options)?;
        *room = room.checked_sub(part.t.len()).ok_or_else(|| {
            files::failure(format!(
                "the number of 4D vertices is above the limit of {MAX_4D_VERTICES}"
            ))
        })?;
        let joint = usize::from(index > 0);
        whole.points.extend(&part.points[joint..]);
        whole
            .t
            .extend(part.t[joint..].iter().map(|t| index as f64 + t));
    }
    Ok(whole)
}
