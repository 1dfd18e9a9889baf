//! The way in: finds a file's format, and hands its text to the right reader.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::compression::unzipped;
use super::fields::{any_number, without_comment, words};
use super::limits::{MAX_FILE_BYTES, check_file_size};
#[cfg(feature = "step")]
use super::step::read as read_step;
use super::text::{self, Text};
use super::{Model, bez, bpt, foreign, json, malformed, obj, rows};
use crate::{Error, Place, Result};

/// A format that curves or patches are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Curves, B-splines, points to interpolate and patches, in this crate's JSON.
    Json,
    /// James Emery's text format for Bézier curves.
    Bez,
    /// Bézier patches, as the Utah teapot is handed round: point by point, or by indices as Martin
    /// Newell listed it.
    Bpt,
    /// Wavefront OBJ free-form curves and surfaces.
    Obj,
    /// SVG or SVGZ. Reading it needs the `svg` feature.
    Svg,
    /// STEP solids and assemblies: AP203, AP214 and AP242. Reading it needs the `step` feature.
    Step,
}

impl InputFormat {
    /// The format that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Some(
            match path
                .as_ref()
                .extension()?
                .to_str()?
                .to_ascii_lowercase()
                .as_str()
            {
                "json" => Self::Json,
                "bez" => Self::Bez,
                "bpt" => Self::Bpt,
                "obj" => Self::Obj,
                "svg" | "svgz" => Self::Svg,
                "step" | "stp" | "p21" => Self::Step,
                _ => return None,
            },
        )
    }

    fn from_content(text: &str) -> Option<Self> {
        let start = text.trim_start();
        if start.starts_with("ISO-10303-21")
            || start.starts_with("/*") && text.contains("ISO-10303-21;")
        {
            return Some(Self::Step);
        }
        if start.starts_with('<') && text.contains("svg") {
            return Some(Self::Svg);
        }
        let opened = start.strip_prefix(['{', '[']).map(str::trim_start);
        if opened.is_some_and(|rest| !rest.starts_with(char::is_alphabetic)) {
            return Some(Self::Json);
        }
        text.lines().map(without_comment).find_map(|line| {
            let first = words(line).next()?;
            let numbers = words(line).filter_map(any_number).count();
            match (first, numbers) {
                ("v" | "V", 3..) | ("vp", 1..) | ("cstype", _) => Some(Self::Obj),
                _ if rows::is_title(line) => None,
                (_, 1) => Some(Self::Bpt),
                _ => Some(Self::Bez),
            }
        })
    }
}

/// Reads a file. Its extension gives the format; failing that, its content does.
///
/// # Errors
/// The file cannot be read, is malformed or is past a limit. The error names the file, and the
/// line, curve or patch where there is one.
pub fn read(path: impl AsRef<Path>) -> Result<Model> {
    let path = path.as_ref();
    let open = || {
        let file = File::open(path)?;
        check_file_size(file.metadata()?.len())?;
        let read = read_from(file, InputFormat::from_path(path));
        read.map_err(|error| match error {
            Error::Io(_) => error,
            _ => foreign::by_extension(path).unwrap_or(error),
        })
    };
    open().map_err(|error| error.at(Place::File(path.display().to_string())))
}

/// Reads a stream or a slice of bytes to its end. With no format given, the content decides.
///
/// ```
/// let model = casteljau::formats::read_from("2 0 0\n0 0\n1 2\n2 0\n".as_bytes(), None)?;
/// assert_eq!(model.curves[0].degree(), 2);
/// # Ok::<(), casteljau::Error>(())
/// ```
///
/// # Errors
/// As [`read`].
pub fn read_from(reader: impl Read, format: Option<InputFormat>) -> Result<Model> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    check_file_size(bytes.len() as u64)?;
    let bytes = unzipped(bytes)?;
    // Only what no reader takes is suspected, so a title that looks like a signature does no harm.
    read_bytes(&bytes, format).map_err(|error| foreign::by_content(&bytes).unwrap_or(error))
}

fn read_bytes(bytes: &[u8], format: Option<InputFormat>) -> Result<Model> {
    let text = text::decode(bytes)?;
    parse(&text, format).or_else(|error| {
        let may_be_misread = text.guess.is_some() && text.content.contains('\\');
        let others = may_be_misread.then(|| text::double_byte_readings(bytes));
        let mut others = others.into_iter().flatten();
        others
            .find_map(|text| parse(&text, format).ok())
            .ok_or(error)
    })
}

fn parse(Text { content, guess }: &Text<'_>, format: Option<InputFormat>) -> Result<Model> {
    if content.trim_start().is_empty() {
        return Err(malformed("the file is empty"));
    }
    let format = format.or_else(|| InputFormat::from_content(content));
    let unknown = || malformed("the content is not JSON, SVG, STEP, OBJ, `.bez` or `.bpt`");
    let mut model = match format.ok_or_else(unknown)? {
        InputFormat::Json => json::read(content),
        InputFormat::Bez => bez::read(content),
        InputFormat::Bpt => bpt::read(content),
        InputFormat::Obj => obj::read(content),
        InputFormat::Svg => read_svg(content),
        InputFormat::Step => read_step(content),
    }?;
    // In a comment or title the guess cannot change the result, and is not worth a warning.
    let names = model.curves.iter().filter_map(|curve| curve.name());
    let mut names = names.chain(model.bodies.iter().filter_map(|body| body.name()));
    let draws_text = || format == Some(InputFormat::Svg) && content.contains("<text");
    if let Some(encoding) = guess
        && (names.any(|name| !name.is_ascii()) || draws_text())
    {
        let name = encoding.name();
        model.warnings.push(format!(
            "the file is not UTF-8 and names no encoding; it was read as {name}"
        ));
    }
    Ok(model)
}

#[cfg(feature = "svg")]
fn read_svg(text: &str) -> Result<Model> {
    // XML allows nothing before its declaration, not even a blank line.
    let text = Some(text.trim_start())
        .filter(|rest| rest.starts_with("<?xml"))
        .unwrap_or(text);
    let (scene, warnings) = super::svg::read(text)?;
    Ok(Model {
        scene: Some(scene),
        warnings,
        ..Model::default()
    })
}

#[cfg(not(feature = "svg"))]
fn read_svg(_: &str) -> Result<Model> {
    let what = "SVG without the `svg` feature".to_owned();
    Err(Error::Unsupported { what })
}

#[cfg(not(feature = "step"))]
fn read_step(_: &str) -> Result<Model> {
    let what = "STEP without the `step` feature".to_owned();
    Err(Error::Unsupported { what })
}
