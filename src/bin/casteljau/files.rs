//! Input, output and messages, as every command does them.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use casteljau::formats::{self, Model};
use casteljau::{Error, Place, Result};

/// Stands for standard input or output.
pub const STANDARD: &str = "-";

/// Prints to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn report(level: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{level}: {message}");
}

pub fn warn(message: impl Display) {
    report("warning", message);
}

/// Reads a model and prints its warnings.
pub fn read(path: &Path) -> Result<Model> {
    let model = if path == Path::new(STANDARD) {
        formats::read_from(io::stdin().lock(), None).map_err(|error| in_input(path, error))?
    } else {
        formats::read(path)?
    };
    for warning in &model.warnings {
        warn(format_args!("{}: {warning}", name(path, "<stdin>")));
    }
    Ok(model)
}

/// Fails if a model has any warning, as `--strict` asks.
pub fn refuse_warnings(path: &Path, model: &Model) -> Result<()> {
    let reason = format!("--strict was given, and {}", model.warnings.join("; "));
    if model.warnings.is_empty() {
        Ok(())
    } else {
        Err(in_input(path, failure(reason)))
    }
}

/// Marks an error as one of the input file's.
pub fn in_input(path: &Path, error: Error) -> Error {
    error.at(Place::File(name(path, "<stdin>")))
}

fn name(path: &Path, standard: &str) -> String {
    if path == Path::new(STANDARD) {
        standard.to_owned()
    } else {
        path.display().to_string()
    }
}

/// Writes an output. A file is replaced whole, or left as it was.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let written = if [STANDARD, "/dev/stdout"].map(Path::new).contains(&path) {
        buffered(io::stdout().lock(), content)
    } else {
        write_file(path, content)
    };
    written.map_err(|error| error.at(Place::File(name(path, "<stdout>"))))
}

fn buffered(out: impl Write, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    content(&mut out)?;
    Ok(out.flush()?)
}

fn write_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    // Opening first respects a read-only file, which renaming would not.
    let permissions = match File::options().write(true).open(path) {
        Ok(file) if file.metadata()?.is_file() => Some(file.metadata()?.permissions()),
        Ok(device_or_pipe) => return buffered(device_or_pipe, content),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let target = behind_links(path);
    let folder = target.parent().unwrap_or(Path::new("."));
    // `File::create_new` gives the permissions of any new file, not a temporary one's.
    let draft = tempfile::Builder::new()
        .prefix(".casteljau-")
        .make_in(folder, |name| File::create_new(name))?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    buffered(draft.as_file(), content)?;
    // Some file systems report a full disk only now.
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(io::Error::from)?;
    Ok(())
}

/// Where a symbolic link leads, whether or not a file is there yet.
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let steps = std::iter::successors(Some(path.to_owned()), follow);
    steps.take(MOST_LINKS).last().unwrap_or_default()
}

/// Prints a value as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    write(Path::new(STANDARD), |out| {
        serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
        Ok(writeln!(out)?)
    })
}

/// A failure that is the program's own, not the library's.
pub fn failure(message: impl Into<String>) -> Error {
    io::Error::other(message.into()).into()
}
