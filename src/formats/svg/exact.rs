//! Undoes usvg's rounding.
//!
//! usvg rounds every number to f32 and turns arcs into cubics that may be 0.1 units off. Both
//! break a fine tolerance and show under zoom. So paths and transforms are read again here in
//! f64 and filed under what usvg makes of them. What is not found keeps usvg's value.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};

use kurbo::Point;
use rayon::prelude::*;
use smallvec::SmallVec;
use svgtypes::{Align, AspectRatio, Length, LengthUnit};
use usvg::roxmltree::{Document, Node};
use usvg::tiny_skia_path::{Path, PathBuilder, PathSegment};

use super::nodes::{line_number, line_of};
use super::omissions::Omissions;
use super::outline::{self, Step};
use crate::math::{Affine, distance, safe_length};
use crate::scene::Outline;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Exact {
    paths: HashMap<u64, Candidates>,
    transforms: HashMap<[u32; 6], Affine>,
    view_box: Option<Affine>,
}

/// Paths that differ only beyond f32, in document order, which is the order they are met in.
#[derive(Default)]
struct Candidates {
    /// An error counts only if its path is drawn, so such a path is kept as steps.
    paths: SmallVec<[Result<Outline, Vec<Step>>; 1]>,
    next: usize,
}

/// What an element has to say, if it is a path or a shape.
#[derive(Default)]
struct Reading {
    path: Option<(u64, Result<Outline, Vec<Step>>)>,
    fault: Option<Box<svgtypes::Error>>,
}

/// So many elements are read in parallel.
const READ_TOGETHER: usize = 4096;

impl Exact {
    pub fn read(document: &Document<'_>, omissions: &Omissions) -> Result<Self> {
        let mut exact = Self {
            view_box: view_box(document.root_element()),
            ..Self::default()
        };
        let mut elements = document.descendants().filter(Node::is_element).peekable();
        exact.paths.reserve(elements.clone().count());
        while elements.peek().is_some() {
            let nodes: Vec<_> = elements.by_ref().take(READ_TOGETHER).collect();
            let readings: Vec<_> = nodes
                .par_iter()
                .with_min_len(16)
                .map(|&node| read_path(node))
                .collect();
            for (node, reading) in nodes.into_iter().zip(readings) {
                exact.add_transform(node)?;
                exact.add_path(node, reading?, omissions);
            }
        }
        Ok(exact)
    }

    fn add_transform(&mut self, node: Node<'_, '_>) -> Result<()> {
        let names = ["transform", "gradientTransform"];
        let text = names.into_iter().find_map(|name| node.attribute(name));
        if let Some(Ok(svgtypes::Transform { a, b, c, d, e, f })) = text.map(str::parse) {
            let entries = [a, b, c, d, e, f];
            let rounded = entries.map(|entry| entry as f32);
            if !rounded.iter().all(|entry| entry.is_finite()) {
                return Err(out_of_range("the transform", node));
            }
            self.transforms
                .insert(rounded.map(f32::to_bits), Affine::new(entries));
        }
        Ok(())
    }

    fn add_path(&mut self, node: Node<'_, '_>, reading: Reading, omissions: &Omissions) {
        if let Some(fault) = reading.fault {
            omissions.note("path data", || {
                let line = line_number(node);
                format!("line {line}: a path is cut short at an error in its data: {fault}")
            });
        }
        if let Some((key, path)) = reading.path {
            self.paths.entry(key).or_default().paths.push(path);
        }
    }

    pub fn path_count(&self) -> usize {
        self.paths.len()
    }

    /// The subpaths of one of usvg's paths. No two calls share theirs.
    pub fn outline(&mut self, path: &Path) -> Result<Outline> {
        if let Some(Candidates { paths, next }) = self.paths.get_mut(&key_of(path)) {
            *next += 1;
            return match &paths[(*next - 1) % paths.len()] {
                Ok(outline) if *next <= paths.len() => Ok(outline.clone()),
                Ok(outline) => Ok(outline.copied()),
                Err(steps) => outline::chains(steps).map(Outline::new),
            };
        }
        let point = |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
        let steps = path.segments().map(|segment| match segment {
            PathSegment::MoveTo(to) => Step::Move(point(to)),
            PathSegment::LineTo(to) => Step::Line(point(to)),
            PathSegment::QuadTo(a, to) => Step::Quadratic(point(a), point(to)),
            PathSegment::CubicTo(a, b, to) => Step::Cubic(point(a), point(b), point(to)),
            PathSegment::Close => Step::Close,
        });
        outline::chains(&steps.collect::<Vec<_>>()).map(Outline::new)
    }

    pub fn transform(&self, transform: usvg::Transform) -> Affine {
        let usvg::Transform {
            sx,
            ky,
            kx,
            sy,
            tx,
            ty,
        } = transform;
        let entries = [sx, ky, kx, sy, tx, ty];
        if transform.is_identity() {
            return Affine::IDENTITY;
        }
        if let Some(&exact) = self.transforms.get(&entries.map(f32::to_bits)) {
            return exact;
        }
        let rounded = Affine::new(entries.map(decimal));
        // usvg works out the view box in f32, so it is known by being close.
        let is_close = |exact: &Affine| {
            let pairs = [
                (exact.x, rounded.x),
                (exact.y, rounded.y),
                (exact.offset, rounded.offset),
            ];
            pairs
                .iter()
                .all(|&(a, b)| distance(a, b) <= 1e-6 * safe_length(a))
        };
        self.view_box.filter(is_close).unwrap_or(rounded)
    }
}

fn read_path(node: Node<'_, '_>) -> Result<Reading> {
    let (key, steps, fault) = if node.tag_name().name() == "path" {
        let data = node.attribute("d").unwrap_or_default();
        let (steps, fault) = outline::path_data(data);
        (
            key_of_steps(&steps, node)?,
            steps,
            fault.filter(|_| data != "none"),
        )
    } else {
        let shape = |round| outline::basic_shape(node, round);
        let Some((steps, rounded)) = shape(|x| x).zip(shape(|x| f64::from(x as f32))) else {
            return Ok(Reading::default());
        };
        (key_of_steps(&rounded, node)?, steps, None)
    };
    Ok(Reading {
        path: key.map(|key| {
            (
                key,
                outline::chains(&steps).map(Outline::new).map_err(|_| steps),
            )
        }),
        fault: fault.map(Box::new),
    })
}

/// The shortest decimal that rounds to `value`: what the file said, if that had seven digits
/// or fewer.
pub(super) fn decimal(value: f32) -> f64 {
    if value.fract() == 0.0 {
        return value.into();
    }
    value.to_string().parse().unwrap_or(value.into())
}

/// usvg would drop such an element without a word.
fn out_of_range(what: &str, node: Node<'_, '_>) -> Error {
    let reason = format!("{what} is not finite or is beyond ±{:.1e}", f32::MAX);
    Error::Malformed { reason }.at(line_of(node))
}

/// Builds the path as usvg does. `None` if that leaves nothing.
fn key_of_steps(steps: &[Step], node: Node<'_, '_>) -> Result<Option<u64>> {
    let mut path = PathBuilder::with_capacity(steps.len(), 3 * steps.len());
    let cubic = |path: &mut PathBuilder, a: Point, b: Point, to: Point| {
        path.cubic_to(
            a.x as f32,
            a.y as f32,
            b.x as f32,
            b.y as f32,
            to.x as f32,
            to.y as f32,
        );
    };
    for &step in steps {
        match step {
            Step::Move(to) => path.move_to(to.x as f32, to.y as f32),
            Step::Line(to) => path.line_to(to.x as f32, to.y as f32),
            Step::Quadratic(a, to) => {
                path.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32)
            }
            Step::Cubic(a, b, to) => cubic(&mut path, a, b, to),
            Step::Arc(arc) => {
                let numbers = [
                    arc.from.x,
                    arc.from.y,
                    arc.to.x,
                    arc.to.y,
                    arc.radii.x,
                    arc.radii.y,
                ];
                if !numbers.iter().all(|&number| (number as f32).is_finite()) {
                    return Err(out_of_range("a coordinate or radius", node));
                }
                match kurbo::Arc::from_svg_arc(&arc) {
                    Some(arc) => arc.to_cubic_beziers(0.1, |a, b, to| cubic(&mut path, a, b, to)),
                    None => path.line_to(arc.to.x as f32, arc.to.y as f32),
                }
            }
            Step::Close => path.close(),
        }
    }
    if path.len() < 2 {
        return Ok(None);
    }
    let path = path
        .finish()
        .ok_or_else(|| out_of_range("a coordinate", node))?;
    Ok(Some(key_of(&path)))
}

fn key_of(path: &Path) -> u64 {
    // Arcs leave a residue of rounding where a coordinate should be zero.
    let bits = |x: f32| {
        if x.abs() < 1e-9 {
            0
        } else {
            u64::from(x.to_bits())
        }
    };
    let mut hasher = DefaultHasher::new();
    path.verbs()
        .iter()
        .for_each(|&verb| hasher.write_u8(verb as u8));
    for point in path.points() {
        hasher.write_u64(bits(point.x) << 32 | bits(point.y));
    }
    hasher.finish()
}

/// The map from the root's `viewBox` to its page, by SVG 2, section 8.2.
fn view_box(root: Node<'_, '_>) -> Option<Affine> {
    let view: svgtypes::ViewBox = root.attribute("viewBox")?.parse().ok()?;
    let scale = |name, extent: f64| {
        let Length { number, unit } = root.attribute(name)?.parse().ok()?;
        let pixels = match unit {
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent => extent / 100.0,
            _ => 1.0,
        };
        Some(number * pixels / extent)
    };
    let (x, y) = (scale("width", view.w), scale("height", view.h));
    let (x, y) = (x.or(y).unwrap_or(1.0), y.or(x).unwrap_or(1.0));
    let aspect = root
        .attribute("preserveAspectRatio")
        .and_then(|text| text.parse().ok());
    let AspectRatio { align, slice, .. } = aspect.unwrap_or_default();
    let (scale_x, scale_y) = match align {
        Align::None => (x, y),
        _ if slice => (x.max(y), x.max(y)),
        _ => (x.min(y), x.min(y)),
    };
    let across = match align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let down = match align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let left = across * view.w * (x - scale_x) - view.x * scale_x;
    let top = down * view.h * (y - scale_y) - view.y * scale_y;
    Some(Affine::new([scale_x, 0.0, 0.0, scale_y, left, top]))
}
