//! `casteljau render`.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use casteljau::curve::{Bezier, Bounds, Chain};
use casteljau::formats::{Curve, Model};
use casteljau::render::image::codecs::png::PngEncoder;
use casteljau::render::image::{ImageError, RgbaImage};
use casteljau::render::{Export, Plot, Space};
use casteljau::scene::{Color, Scene};
use casteljau::{Body, Camera, Error, Result};
use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::args::{BackendArgs, CameraArgs, finite, numbers};
use crate::files;
use crate::surfaces::SurfaceArgs;
use crate::tessellate::default_tolerance;

/// The longer side of a picture whose input has no size of its own.
const DEFAULT_SIDE: f64 = 1024.0;
const Y_DOWN: f64 = 1.0;
const Y_UP: f64 = -1.0;
/// A job that is done sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct Args {
    /// The file to draw, or - for standard input
    input: PathBuf,
    /// The PNG file to write, or - for standard output
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Scale the picture's size; with --width or --height, magnify its middle instead
    #[arg(long, value_name = "Z", value_parser = positive, allow_hyphen_values = true)]
    zoom: Option<f64>,
    /// The rectangle to show, in model units (SVG: pixels at the file's own size)
    #[arg(long, value_name = "X,Y,W,H", value_parser = rectangle, allow_hyphen_values = true, conflicts_with = "eye")]
    view: Option<[f64; 4]>,
    /// A CSS colour [default: transparent for SVG, else white]
    #[arg(long, value_name = "COLOR", value_parser = color)]
    background: Option<Color>,
    /// How far an edge may be from the true one, in pixels [default: 0.05, or 0.5 with --wireframe]
    #[arg(long, value_name = "PX", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Fail if there is any warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    surfaces: SurfaceArgs,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    backend: BackendArgs,
    #[command(flatten, next_help_heading = "Curves and surfaces")]
    look: Look,
}

/// How inputs that have no paint of their own are drawn.
#[derive(clap::Args, Default, PartialEq)]
struct Look {
    /// A CSS colour for the curves and surfaces
    #[arg(long, value_name = "COLOR", value_parser = color)]
    color: Option<Color>,
    /// The width of curves in pixels [default: 2]
    #[arg(long, value_name = "PX", value_parser = positive, allow_hyphen_values = true)]
    line_width: Option<f64>,
    /// Show control points and the lines between them
    #[arg(long)]
    control_polygon: bool,
    /// Show the vertices of the tessellation
    #[arg(long)]
    vertices: bool,
    /// Show the edges of a surface's triangles
    #[arg(long)]
    wireframe: bool,
}

pub fn run(args: &Args) -> Result<()> {
    if let Some(extension) = args
        .output
        .extension()
        .filter(|e| !e.eq_ignore_ascii_case("png"))
    {
        let message = format!("render writes PNG, not `.{}`\n", extension.display());
        clap::Error::raw(ErrorKind::InvalidValue, message).exit();
    }
    let mut model = files::read(&args.input)?;
    args.surfaces.choose(&mut model);
    if let Some(warning) = args.unmet_wish(&model) {
        files::warn(warning);
        model.warnings.push(warning.to_owned());
    }
    if args.strict {
        files::refuse_warnings(&args.input, &model)?;
    }

    let paper = if model.scene.is_some() {
        Color::TRANSPARENT
    } else {
        Color::WHITE
    };
    let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
    let mut export = Export::new()
        .with_backend(args.backend.backend())
        .with_background(args.background.unwrap_or(paper))
        .with_progress(show_progress(bar.clone()));
    // At the usual tolerance, triangles are too small to tell apart.
    if let Some(tolerance) = args.tolerance.or(args.look.wireframe.then_some(0.5)) {
        export = export.with_tolerance(tolerance);
    }
    let image = args.draw(&export, &model);
    bar.finish_and_clear();
    let image = image.map_err(|error| files::in_input(&args.input, error))?;
    files::write(&args.output, |out| write_png(&image, out))
}

impl Args {
    /// An option that this input cannot honour.
    fn unmet_wish(&self, model: &Model) -> Option<&'static str> {
        match (&model.scene, self.camera.eye) {
            (Some(_), Some(_)) => {
                Some("with --eye an SVG is drawn as bare curves, without its paint")
            }
            (Some(_), None) if self.look != Look::default() => Some(
                "an SVG keeps its own paint, so the options for curves and surfaces are ignored",
            ),
            _ if self.look.wireframe && !has_surfaces(model) => {
                Some("--wireframe is ignored: there are no surfaces")
            }
            _ => None,
        }
    }

    fn draw(&self, export: &Export, model: &Model) -> Result<RgbaImage> {
        if self.camera.eye.is_none() && !has_surfaces(model) {
            if let Some(scene) = &model.scene {
                return self.draw_scene(export, scene);
            }
            if let Some(chains) = face_on(model)? {
                return self.draw_plot(export, chains);
            }
        }
        // Sewn patches have no control nets to show.
        match self.look.control_polygon {
            true => self.draw_space(export, model),
            false => self
                .surfaces
                .with_sewn(model, default_tolerance(model), |sewn| {
                    self.draw_space(export, sewn)
                }),
        }
    }

    fn draw_scene(&self, export: &Export, scene: &Scene) -> Result<RgbaImage> {
        let [width, height] = scene.size().unwrap_or([DEFAULT_SIDE; 2]);
        let view = self.view.unwrap_or([0.0, 0.0, width, height]);
        export.render(
            scene,
            &self.zoomed(self.showing(view, width.max(height), Y_DOWN)?),
        )
    }

    fn draw_plot(&self, export: &Export, chains: Vec<Chain<2>>) -> Result<RgbaImage> {
        let bounds = chains
            .iter()
            .map(|chain| chain.bounds())
            .reduce(Bounds::union);
        let mut plot = Plot::new(chains)
            .with_control_polygons(self.look.control_polygon)
            .with_vertices(self.look.vertices);
        if let Some(color) = self.look.color {
            plot = plot.with_color(color);
        }
        if let Some(width) = self.look.line_width {
            plot = plot.with_line_width(width);
        }
        let camera = if let Some(view) = self.view {
            self.showing(view, DEFAULT_SIDE, Y_UP)?
        } else {
            let [width, height] = bounds.map_or([0.0; 2], |bounds| bounds.size());
            let aspect = if width == height {
                1.0
            } else {
                (width / height).clamp(0.5, 3.0)
            };
            plot.camera(self.size([aspect, 1.0], DEFAULT_SIDE))?
        };
        export.render_plot(&plot, &self.zoomed(camera))
    }

    fn draw_space(&self, export: &Export, model: &Model) -> Result<RgbaImage> {
        if self.view.is_some() {
            return Err(files::failure(
                "--view is for 2D inputs; use --eye and --target, or --zoom",
            ));
        }
        let curves = model
            .all_curves()?
            .iter()
            .map(Curve::to_3d)
            .collect::<Result<Vec<_>>>()?;
        let hulls = curves
            .iter()
            .filter(|_| self.look.control_polygon)
            .map(|curve| curve.control_bounds());
        let bounds = hulls.chain(model.bounds()).reduce(Bounds::union);
        let repainted = |body: &Body| match self.look.color {
            Some(color) => body.clone().with_color(color).with_face_colors([]),
            None => body.clone(),
        };
        let mut space = Space::new(model.patches.clone(), curves)
            .with_bodies(model.bodies.iter().map(repainted))
            .with_wireframe(self.look.wireframe)
            .with_control_polygons(self.look.control_polygon)
            .with_vertices(self.look.vertices);
        if let Some(color) = self.look.color {
            space = space.with_color(color);
        }
        if let Some(width) = self.look.line_width {
            space = space.with_line_width(width);
        }
        let size = self.size([4.0, 3.0], DEFAULT_SIDE);
        self.camera.with_camera(bounds, size, |camera| {
            let camera = camera.map_or_else(|| space.camera(size), Ok)?;
            export.render_space(&space, &self.zoomed(camera))
        })
    }

    /// A camera on this rectangle. Given both sides, the picture has it in its middle.
    fn showing(
        &self,
        [x, y, width, height]: [f64; 4],
        natural: f64,
        downwards: f64,
    ) -> Result<Camera> {
        let size = self.size([width, height], natural);
        let mut pixel = [width / f64::from(size[0]), height / f64::from(size[1])];
        // Otherwise the two differ only by the rounding of the size, which must leave no margin.
        if self.camera.width.and(self.camera.height).is_some() {
            pixel = [pixel[0].max(pixel[1]); 2];
        }
        let [dx, dy] = [0, 1].map(|axis| 0.5 * f64::from(size[axis]) * pixel[axis]);
        let (x, y, dy) = (x + 0.5 * width, y + 0.5 * height, dy * downwards);
        Camera::rectangle([x - dx, y - dy], [x + dx, y + dy], size)
    }

    /// The size of a picture of this `shape`, whose longer side is `natural` unless told otherwise.
    fn size(&self, shape: [f64; 2], natural: f64) -> [u32; 2] {
        let scale = match (self.camera.width, self.camera.height) {
            (Some(width), Some(height)) => return [width, height],
            (Some(width), None) => f64::from(width) / shape[0],
            (None, Some(height)) => f64::from(height) / shape[1],
            (None, None) => self.zoom.unwrap_or(1.0) * natural / shape[0].max(shape[1]),
        };
        shape.map(|side| ((side * scale).round() as u32).max(1))
    }

    /// Applies `--zoom` where it did not set the size.
    fn zoomed(&self, camera: Camera) -> Camera {
        let has_size = self.camera.width.or(self.camera.height).is_some();
        let zoom = self.zoom.filter(|_| has_size).unwrap_or(1.0);
        let matrix = camera
            .view_projection()
            .map(|[x, y, z, w]| [x * zoom, y * zoom, z, w]);
        Camera::new(matrix, camera.viewport())
    }
}

fn has_surfaces(model: &Model) -> bool {
    !model.patches.is_empty() || !model.bodies.is_empty()
}

/// The curves in their plane, if they are 2D or, as CAD programs save those, in a plane of two axes.
fn face_on(model: &Model) -> Result<Option<Vec<Chain<2>>>> {
    if model.curves.iter().all(|curve| curve.dimension() <= 2) {
        return model
            .curves
            .iter()
            .map(Curve::to_2d)
            .collect::<Result<_>>()
            .map(Some);
    }
    let size = model.bounds().map_or([0.0; 3], |bounds| bounds.size());
    let mut planes = [[0, 1], [0, 2], [1, 2]].into_iter();
    let Some(axes) = planes.find(|&[u, v]| size[3 - u - v] <= 1e-12 * size[u].max(size[v])) else {
        return Ok(None);
    };
    let mut chains = Vec::new();
    for curve in &model.curves {
        for segment in curve.to_3d()?.segments() {
            let controls = segment
                .homogeneous()
                .map(|(point, weight)| (axes.map(|axis| point[axis]), weight));
            chains.push(Bezier::from_homogeneous(controls)?.into());
        }
    }
    Ok(Some(chains))
}

/// The bar appears only on a terminal, and only once the job has proved long.
fn show_progress(bar: ProgressBar) -> impl Fn(f64) + Send + Sync {
    let start = Instant::now();
    if let Ok(style) = ProgressStyle::with_template("rendering {wide_bar} {percent:>3}% {eta}") {
        bar.set_style(style);
    }
    move |share| {
        if bar.is_hidden() && start.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.set_position((1000.0 * share) as u64);
    }
}

fn write_png(image: &RgbaImage, out: &mut dyn Write) -> Result<()> {
    image
        .write_with_encoder(PngEncoder::new(out))
        .map_err(|error| match error {
            ImageError::IoError(error) => Error::from(error),
            other => files::failure(other.to_string()),
        })
}

fn positive(text: &str) -> Result<f64, String> {
    let value = Some(finite(text)?).filter(|&value| value > 0.0);
    value.ok_or_else(|| "it must be above zero".to_owned())
}

fn rectangle(text: &str) -> Result<[f64; 4], String> {
    let view =
        Some(numbers::<4>(text)?).filter(|&[_, _, width, height]| width > 0.0 && height > 0.0);
    view.ok_or_else(|| "the width and height must be above zero".to_owned())
}

fn color(text: &str) -> Result<Color, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Color::TRANSPARENT);
    }
    let hint = |_| "expected a CSS colour, such as white, #1f5fbf or rgba(0,0,0,0.5)".to_owned();
    let svgtypes::Color {
        red,
        green,
        blue,
        alpha,
    } = text.parse().map_err(hint)?;
    Ok(Color::rgba8(red, green, blue, alpha))
}
