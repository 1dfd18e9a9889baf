//! Rows of numbers under an optional title: the syntax of `.bez` and `.bpt`.

use std::str::Lines;

use super::fields::{Splitter, any_number, is_separator, without_comment, words};
use super::limits::{Budget, MAX_CONTROL_POINTS};
use crate::{Error, Place, Result};

pub(super) struct Rows<'a> {
    lines: Lines<'a>,
    line: usize,
    in_title: bool,
    splitter: Splitter,
    values: Vec<f64>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            lines: text.lines(),
            line: 0,
            in_title: true,
            splitter: Splitter::default(),
            values: Vec::new(),
        }
    }

    /// Refuses too many control points among the rows to come, before any is parsed.
    pub(super) fn check_size(&self, rows_each: usize, points_each: usize) -> Result<()> {
        let starts_number = |c: char| c.is_ascii_digit() || "+-.\u{2212}".contains(c);
        let rows = self.lines.clone().filter(|line| {
            line.trim_start_matches(is_separator)
                .starts_with(starts_number)
        });
        let elements = rows.take(MAX_CONTROL_POINTS + rows_each).count() / rows_each;
        Budget::default().spend_elements(elements, points_each)
    }

    /// Moves to the next row, and says whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let mut line = self.line;
        while let Some(text) = self.lines.next() {
            line += 1;
            let text = without_comment(text);
            if text.chars().all(is_separator) || is_remark(text) || self.in_title && is_title(text)
            {
                continue;
            }
            (self.line, self.in_title) = (line, false);
            let split = self.splitter.numbers(text, line, &mut self.values);
            return split.map(|()| true).map_err(|error| self.locate(error));
        }
        self.splitter.finish()?;
        Ok(false)
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The line of the current row, or of the last one once they have run out.
    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// The current row, which must be `N` numbers that `expected` describes.
    pub(super) fn exactly<const N: usize>(&self, expected: &str) -> Result<[f64; N]> {
        self.values()
            .try_into()
            .map_err(|_| self.miscounted(expected))
    }

    pub(super) fn miscounted(&self, expected: &str) -> Error {
        let reason = format!("expected {expected}, found {}", self.values.len());
        self.locate(self.splitter.miscounted(reason))
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(Place::Line(self.line))
    }
}

/// A whole-line comment as Fortran (`C …`, `* …`) and assemblers (`; …`) write one.
fn is_remark(text: &str) -> bool {
    match text.as_bytes() {
        [b'C' | b'c'] | [b'C' | b'c' | b'*', b' ' | b'\t', ..] => true,
        [b';', ..] => words(text).next().and_then(any_number).is_none(),
        _ => false,
    }
}

/// A header with a typing error or a label must not pass for a title, or the first control point
/// would be read as the header.
pub(super) fn is_title(text: &str) -> bool {
    let is_number = |word: &&str| any_number(word).is_some();
    let leading = words(text).take_while(is_number).count();
    let numbers = words(text).filter(is_number).count();
    match words(text).count() {
        count if count == numbers => false,
        3 if numbers == 2 => leading == 0 && words(text).next().is_some_and(|word| word.len() > 1),
        _ => leading < 3,
    }
}
