//! Free-form curves and surfaces in Wavefront OBJ.
//!
//! Wavefront Technologies, *Advanced Visualizer* 3.0 manual, appendix B1, "Object Files".

mod element;

use std::borrow::Cow;

use element::{Basis, Element, Kind, Vertex};

use super::fields::{Splitter, any_number, is_separator, number, whole, without_comment, words};
use super::limits::Budget;
use super::text::quoted;
use super::{MOST_LISTED, Model, listed, malformed};
use crate::{Error, Place, Result};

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
    body: Body,
    /// Statements that were passed over, with the line of the first of each.
    skipped: Vec<(String, usize)>,
}

/// What the statements up to the next `end` belong to.
#[derive(Default)]
enum Body {
    #[default]
    None,
    Element(Element),
    /// A `curv2`, which only a trim could use.
    Skipped,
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
    let lines = (1..).zip(text.lines().map(without_comment));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    std::iter::from_fn(move || {
        let (line, first) = lines.next()?;
        let mut statement = Cow::Borrowed(first);
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.push(' ');
            joined.extend(lines.next().map(|(_, next)| next));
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
            "curv2" => {
                self.end(false)?;
                self.body = Body::Skipped;
                self.skip(keyword, line);
            }
            "parm" => self.parameters(rest, line)?,
            "end" => self.end(true)?,
            "g" | "o" => rest.trim_matches(is_separator).clone_into(&mut self.name),
            // Without its trim a surface would have the wrong shape, so a warning is too little.
            trim @ ("trim" | "hole") => {
                let what = format!("a trimmed surface (`{trim}`)");
                return Err(Error::Unsupported { what });
            }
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

    fn begin(&mut self, kind: Kind, rest: &str, line: usize) -> Result<()> {
        self.end(false)?;
        let missing = || malformed(format!("`{}` needs a `cstype` before it", kind.keyword()));
        let basis = self.basis.as_ref().ok_or_else(missing)?;
        let mut element = Element::new(kind, basis, &self.degrees, line)?;
        let rest = self.splitter.with_decimal_points(rest, line)?;
        element.read_fields(words(&rest), &self.vertices, &mut self.budget)?;
        self.body = Body::Element(element.with_name(&self.name));
        Ok(())
    }

    fn parameters(&mut self, rest: &str, line: usize) -> Result<()> {
        let element = match &mut self.body {
            Body::Element(element) => element,
            Body::Skipped => return Ok(()),
            Body::None => return Err(malformed("`parm` is outside a `curv` or `surf`")),
        };
        let rest = rest.trim_start_matches(is_separator);
        let (direction, values) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        let parameters = element.parameters(direction)?;
        self.splitter.numbers(values, line, &mut self.values)?;
        parameters.extend(&self.values);
        Ok(())
    }

    fn end(&mut self, is_stated: bool) -> Result<()> {
        let Body::Element(element) = std::mem::take(&mut self.body) else {
            return Ok(());
        };
        let line = element.line();
        let mut warnings = Vec::from_iter((!is_stated).then(|| "`end` is missing".to_owned()));
        element
            .add_to(&mut self.model, &mut self.budget, &mut warnings)
            .map_err(|error| error.at(Place::Line(line)))?;
        let warnings = warnings
            .iter()
            .map(|warning| format!("line {line}: {warning}"));
        self.model.warnings.extend(warnings);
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
        if self.model.curves.is_empty() && self.model.patches.is_empty() {
            let notice = notice.map_or(String::new(), |notice| format!("; {notice}"));
            return Err(malformed(format!("there is no `curv` or `surf`{notice}")));
        }
        if self.model.warnings.len() > MOST_LISTED {
            let more = self.model.warnings.drain(MOST_LISTED..).count();
            self.model
                .warnings
                .push(format!("and {more} more warnings"));
        }
        self.model.warnings.extend(notice);
        Ok(self.model)
    }
}
