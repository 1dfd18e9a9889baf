//! Solids and assemblies in STEP: ISO 10303-21, with the geometry and topology of part 42.
//!
//! `step-io` parses the syntax. What is malformed refuses the file. What is valid but cannot be
//! meshed costs only its face.

mod assembly;
mod curves;
mod entity;
mod frames;
mod shells;
mod splines;
mod styles;
mod surfaces;
mod sweeps;

use std::collections::hash_map::{Entry, HashMap};

use step_io::parser::{Graph, parse};

use super::limits::{Budget, MAX_STEP_VALUES};
use super::{Model, malformed, shortened};
use crate::{Error, Place, Result};
use assembly::Assembly;
use entity::entities;
use styles::Styles;

pub(super) fn read(text: &str) -> Result<Model> {
    // Each takes some tens of bytes once it is parsed.
    if text.bytes().filter(|byte| b",(".contains(byte)).count() > MAX_STEP_VALUES {
        return Err(Error::limit(
            "the number of values in the file",
            MAX_STEP_VALUES as u64,
        ));
    }
    let graph = parse(text.as_bytes()).map_err(|error| explained(&error))?;
    let (mut model, mut budget, mut solids) = (Model::default(), Budget::default(), HashMap::new());
    let styles = Styles::new(&graph);
    for placed in Assembly::new(&graph)?.flattened(&mut model.warnings)? {
        let key = (placed.solid.id(), placed.units.length.to_bits());
        let shared = match solids.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(shells::read(
                &placed,
                &styles,
                &mut budget,
                &mut model.warnings,
            )?),
        };
        let mut body = shared.clone().with_name(&placed.name);
        if let Some(color) = body
            .color()
            .or(placed.styled.iter().find_map(|&id| styles.color(id)))
        {
            body = body.with_color(color);
        }
        let body = body
            .with_transform(placed.transform)
            .map_err(|error| placed.solid.locate(error))?;
        let own = if placed.solid.is("SHELL_BASED_SURFACE_MODEL") {
            &mut model.sheets
        } else {
            &mut model.bodies
        };
        own.extend(body.rough_bounds().is_some().then_some(body));
    }
    if model.bodies.is_empty() {
        model.bodies = std::mem::take(&mut model.sheets);
    }
    model.warnings.extend(dangling(&graph));
    model.warnings = shortened(model.warnings);
    if model.bodies.is_empty() {
        let reasons = model
            .warnings
            .iter()
            .take(3)
            .map(|warning| format!("; {warning}"));
        return Err(malformed(format!(
            "there is no solid or surface to mesh{}",
            String::from_iter(reasons)
        )));
    }
    Ok(model)
}

/// The first broken reference of those that the solids do not depend on.
fn dangling(graph: &Graph) -> Option<String> {
    entities(graph).find_map(|entity| {
        let missing = entity.first_missing()?;
        Some(format!(
            "line {}: {entity} refers to #{missing}, which is not in the file",
            entity.line()
        ))
    })
}

fn explained(error: &step_io::Error) -> Error {
    let message = error.to_string();
    let message = String::from_iter(
        message
            .chars()
            .take(200)
            .map(|c| if c.is_control() { ' ' } else { c }),
    );
    let place = message.split_once(" at line ").and_then(|(_, rest)| {
        let (place, reason) = rest.split_once(": ")?;
        Some((place.split(',').next()?.parse().ok()?, reason))
    });
    match place {
        Some((line, reason)) => malformed(reason).at(Place::Line(line)),
        None => malformed(message.strip_prefix("parse error: ").unwrap_or(&message)),
    }
}
