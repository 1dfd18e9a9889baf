//! Free-form curves and surfaces in Wavefront OBJ.
//!
//! Wavefront Technologies, *Advanced Visualizer* 3.0 manual, appendix B1, "Object Files".

mod element;
mod trims;

use std::borrow::Cow;

use element::{Basis, Element, Kind, Surface, Vertex};
use trims::Loop;

use super::fields::{Splitter, any_number, is_separator, number, whole, without_comment, words};
use super::limits::Budget;
use super::text::quoted;
use super::{MOST_LISTED, Model, listed, malformed, shortened};
use crate::curve::Chain;
use crate::solid::spline::Spline;
use crate::solid::{Face, Solid};
use crate::{Body, Error, Place, Result};

#[derive(Default)]
struct Reader {
    model: Model,
    budget: Budget,
    splitter: Splitter,
    values: Vec<f64>,
    vertices: Vec<Vertex>,
    /// How many numbers the first `v` had, and its line.
    first_vertex: Option<(usize, usize)>,
    /// The first `v` whose length would be suspect if its commas could be decimal marks.
    odd_vertex: Option<(usize, usize)>,
    basis: Option<Basis>,
    degrees: Vec<usize>,
    name: String,
    /// What the statements up to the next `end` belong to.
    element: Option<Element>,
    loops: Vec<Loop>,
    /// Each `vp`, and each `curv2` that they make.
    parameters: Vec<Vertex>,
    paths: Vec<Chain<2>>,
    /// The trimmed surfaces, and their lines.
    faces: (Vec<Face>, Vec<usize>),
    /// Statements that were passed over, with the line of the first of each.
    skipped: Vec<(String, usize)>,
}

pub(super) fn read(text: &str) -> Result<Model> {
    // Too many vertices are refused before any is parsed.
    Budget::default().spend(text.matches("\nv ").count())?;
    let mut reader = Reader::default();
    for (line, statement) in statements(text) {
        let statement = statement.trim_start_matches(is_separator);
        let (keyword, rest) =
            statement.split_at(statement.find(is_separator).unwrap_or(statement.len()));
        reader
            .statement(keyword, rest, line)
            .map_err(|error| match error {
                Error::At {
                    place: Place::Line(_),
                    ..
                } => error,
                _ => error.at(Place::Line(line)),
            })?;
    }
    reader.finish()
}

/// Lines without their comments, joined where one ends in `\`, each with its first line's number.
fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let lines = (1..)
        .zip(text.lines())
        .map(|(line, all)| (line, without_comment(all), all.trim().is_empty()));
    // A comment may stand within a statement. After a blank line, a word begins another.
    let lines = lines.filter(|(_, text, is_blank)| *is_blank || !text.is_empty());
    let mut lines = lines.map(|(line, text, _)| (line, text)).peekable();
    std::iter::from_fn(move || {
        let (line, first) = lines.next()?;
        let mut statement = Cow::Borrowed(first);
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.push(' ');
            // Line ends that were converted twice leave blank lines, so more numbers still belong to it.
            let is_cut =
                std::iter::from_fn(|| lines.next_if(|(_, next)| next.is_empty())).count() > 0;
            let goes_on =
                |(_, next): &(usize, &str)| !is_cut || !next.starts_with(char::is_alphabetic);
            joined.extend(lines.next_if(goes_on).map(|(_, next)| next));
        }
        Some((line, statement))
    })
}

impl Reader {
    fn statement(&mut self, keyword: &str, rest: &str, line: usize) -> Result<()> {
        match keyword.to_ascii_lowercase().as_str() {
            "" => {}
            "v" => self.vertex(rest, line)?,
            "cstype" => self.basis = Some(Basis::parse(rest)?),
            "deg" => {
                let degrees = words(rest)
                    .take(3)
                    .map(|word| whole(number(word)?, "the degree"));
                self.degrees = degrees.collect::<Result<_>>()?;
            }
            "curv" => self.begin(Kind::Curve, rest, line)?,
            "surf" => self.begin(Kind::Surface, rest, line)?,
            "curv2" => self.begin(Kind::Path, rest, line)?,
            "vp" => self.parameter(rest, line)?,
            "parm" => self.parameters(rest, line)?,
            "end" => self.end(true)?,
            "g" | "o" => rest.trim_matches(is_separator).clone_into(&mut self.name),
            kind @ ("trim" | "hole") => self.add_loop(kind, rest, line)?,
            // Materials say nothing of the shape.
            "mtllib" | "usemtl" => {}
            _ if self.first_vertex.is_some() && any_number(keyword).is_some() => {
                let reason = "expected a statement, found a number; end the line before with `\\`";
                return Err(malformed(reason));
            }
            _ => self.skip(keyword, line),
        }
        Ok(())
    }

    fn skip(&mut self, keyword: &str, line: usize) {
        let is_new = self.skipped.iter().all(|(known, _)| known != keyword);
        if is_new && self.skipped.len() <= MOST_LISTED {
            self.skipped.push((keyword.to_owned(), line));
        }
    }

    fn vertex(&mut self, rest: &str, line: usize) -> Result<()> {
        self.splitter.numbers(rest, line, &mut self.values)?;
        let count = self.values.len();
        let vertex = match self.values[..] {
            [x, y, z, w] | [x, y, z, w, _, _, _] => ([x, y, z], w),
            [x, y, z] | [x, y, z, _, _, _] => ([x, y, z], 1.0),
            _ => {
                let reason = format!("expected 3 or 4 numbers after `v`, found {count}");
                return Err(self.splitter.miscounted(reason));
            }
        };
        if count > 4 {
            self.skip("v … r g b", line);
        }
        if count > 4 || count != self.first_vertex.get_or_insert((count, line)).0 {
            self.odd_vertex.get_or_insert((count, line));
        }
        self.vertices.push(vertex);
        self.budget.spend(1)
    }

    fn parameter(&mut self, rest: &str, line: usize) -> Result<()> {
        self.splitter.numbers(rest, line, &mut self.values)?;
        self.parameters.push(match self.values[..] {
            [u] => ([u, 0.0, 0.0], 1.0),
            [u, v] => ([u, v, 0.0], 1.0),
            [u, v, w] => ([u, v, 0.0], w),
            _ => {
                return Err(self.splitter.miscounted(format!(
                    "expected 1 to 3 numbers after `vp`, found {}",
                    self.values.len()
                )));
            }
        });
        self.budget.spend(1)
    }

    fn add_loop(&mut self, kind: &str, rest: &str, line: usize) -> Result<()> {
        if self
            .element
            .as_ref()
            .is_none_or(|own| own.kind() != Kind::Surface)
        {
            return Err(malformed(format!("`{kind}` is outside a `surf`")));
        }
        let rest = self.splitter.with_decimal_points(rest, line)?;
        let fields = Vec::from_iter(words(&rest));
        self.loops.push(Loop::parse(
            kind == "hole",
            &fields,
            &self.paths,
            line,
            &mut self.budget,
        )?);
        Ok(())
    }

    fn begin(&mut self, kind: Kind, rest: &str, line: usize) -> Result<()> {
        self.end(false)?;
        let missing = || malformed(format!("`{}` needs a `cstype` before it", kind.keyword()));
        let basis = self.basis.as_ref().ok_or_else(missing)?;
        let mut element = Element::new(kind, basis, &self.degrees, line)?;
        let rest = self.splitter.with_decimal_points(rest, line)?;
        let vertices = if kind == Kind::Path {
            &self.parameters
        } else {
            &self.vertices
        };
        element.read_fields(words(&rest), vertices, &mut self.budget)?;
        self.element = Some(element.with_name(&self.name));
        Ok(())
    }

    fn parameters(&mut self, rest: &str, line: usize) -> Result<()> {
        let outside = || malformed("`parm` is outside a `curv` or `surf`");
        let element = self.element.as_mut().ok_or_else(outside)?;
        let rest = rest.trim_start_matches(is_separator);
        let (direction, values) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        let parameters = element.parameters(direction)?;
        self.splitter.numbers(values, line, &mut self.values)?;
        parameters.extend(&self.values);
        Ok(())
    }

    fn end(&mut self, is_stated: bool) -> Result<()> {
        let Some(mut element) = self.element.take() else {
            return Ok(());
        };
        let line = element.line();
        let mut warnings = Vec::from_iter((!is_stated).then(|| "`end` is missing".to_owned()));
        element.settle_weights(&mut warnings);
        self.add(&element, &mut warnings)
            .map_err(|error| match error.place() {
                Some(Place::Line(_)) => error,
                _ => error.at(Place::Line(line)),
            })?;
        let warnings = warnings
            .iter()
            .map(|warning| format!("line {line}: {warning}"));
        self.model.warnings.extend(warnings);
        Ok(())
    }

    fn add(&mut self, element: &Element, warnings: &mut Vec<String>) -> Result<()> {
        let (
            Model {
                curves, patches, ..
            },
            budget,
        ) = (&mut self.model, &mut self.budget);
        match element.kind() {
            Kind::Curve => curves.extend(
                element
                    .curves(budget, warnings)
                    .map_err(|error| error.at(Place::Curve(curves.len())))?,
            ),
            Kind::Path => self.paths.push(element.path(budget)?),
            Kind::Surface if self.loops.is_empty() => {
                let own = element
                    .surface(budget, warnings)
                    .and_then(|own| own.nurbs.patches_over(own.ranges));
                let first = patches.len();
                patches.extend(own.map_err(|error| error.at(Place::Patch(first)))?);
                self.model.name_patches(first, element.name());
            }
            Kind::Surface => {
                let Surface { nurbs, ranges } = element.surface(budget, warnings)?;
                let (surface, loops) = (
                    Spline::from_surface(&nurbs),
                    std::mem::take(&mut self.loops),
                );
                budget.spend_elements(loops.len(), surface.controls.len())?;
                let ranges = ranges.map(|range| range.into_inner().into());
                for face in
                    trims::faces(&nurbs, || Face::whole(surface.restricted(ranges)), &loops)?
                {
                    self.faces.0.push(face.with_name(element.name()));
                    self.faces.1.push(element.line());
                }
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Model> {
        self.end(false)?;
        self.splitter.finish()?;
        if let Some((count, line)) = self
            .odd_vertex
            .filter(|_| self.splitter.may_hide_decimals())
        {
            let error = self
                .splitter
                .miscounted(format!("this `v` has {count} numbers"));
            return Err(error.at(Place::Line(line)));
        }
        let skipped = self.skipped.iter();
        let skipped =
            listed(skipped.map(|(keyword, line)| format!("{} (line {line})", quoted(keyword))));
        let notice = (!skipped.is_empty())
            .then(|| format!("unsupported statements were skipped: {skipped}"));
        let (faces, lines) = self.faces;
        if self.model.curves.is_empty() && self.model.patches.is_empty() && faces.is_empty() {
            let notice = notice.map_or(String::new(), |notice| format!("; {notice}"));
            return Err(malformed(format!("there is no `curv` or `surf`{notice}")));
        }
        if !faces.is_empty() {
            let (body, failures) = Body::salvaged(Solid::new([], faces)?);
            for error in failures {
                if let Some(Place::Face(index)) = error.place() {
                    let warning = format!(
                        "line {}: the trimmed surface was left out: {}",
                        lines[*index],
                        error.kind()
                    );
                    self.model.warnings.push(warning);
                }
            }
            self.model.bodies.push(body);
        }
        self.model.warnings = shortened(self.model.warnings);
        self.model.warnings.extend(notice);
        Ok(self.model)
    }
}
