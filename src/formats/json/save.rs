//! Writes curves and patches in the JSON that the reader takes.

use std::io::Write;
use std::sync::Arc;

use serde::Serialize;

use crate::Result;
use crate::curve::{Bezier, Chain};
use crate::formats::Curve;
use crate::formats::curve::with_chain;
use crate::formats::write::serialized;
use crate::patch::Patch;

#[derive(Default, Serialize)]
struct CurveEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    points: Vec<Vec<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    weights: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    homogeneous: Vec<Vec<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    segments: Vec<Self>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    breaks: Vec<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    closed: bool,
}

#[derive(Serialize)]
struct PatchEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    points: Vec<Vec<[f64; 3]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<Vec<f64>>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    triangular: bool,
}

/// Each entry gets a line, which suits both people and `diff`.
pub(in crate::formats) fn write(
    curves: &[Curve],
    (patches, names): (&[Patch<3>], &[Option<Arc<str>>]),
    out: &mut dyn Write,
) -> Result<()> {
    let curves = curves.iter().map(|curve| CurveEntry {
        name: curve.name(),
        ..with_chain!(curve.chain(), chain => chain_entry(chain))
    });
    let patches = patches.iter().enumerate().map(|(index, patch)| PatchEntry {
        group: names.get(index).and_then(Option::as_deref),
        points: patch.rows(),
        weights: patch.is_rational().then(|| patch.weights()),
        triangular: patch.is_triangular(),
    });
    write!(out, "{{\"curves\": [")?;
    lines(curves, out)?;
    write!(out, "],\n \"patches\": [")?;
    lines(patches, out)?;
    Ok(writeln!(out, "]}}")?)
}

fn lines(entries: impl Iterator<Item = impl Serialize>, out: &mut dyn Write) -> Result<()> {
    for (index, entry) in entries.enumerate() {
        write!(out, "{}\n  ", if index > 0 { "," } else { "" })?;
        serialized(out, &entry)?;
    }
    Ok(())
}

fn chain_entry<const D: usize>(chain: &Chain<D>) -> CurveEntry<'static> {
    let mut entry = match chain.segments() {
        [only] => segment_entry(only),
        segments => CurveEntry {
            segments: segments.iter().map(segment_entry).collect(),
            ..CurveEntry::default()
        },
    };
    if chain
        .breaks()
        .enumerate()
        .any(|(joint, t)| t != joint as f64)
    {
        entry.breaks = chain.breaks().collect();
    }
    CurveEntry {
        closed: chain.is_closed(),
        ..entry
    }
}

/// Ordinary points, unless only homogeneous ones read back as the very same curve.
fn segment_entry<const D: usize>(segment: &Bezier<D>) -> CurveEntry<'static> {
    let mut entry = CurveEntry::default();
    let needs_homogeneous = segment.is_rational()
        && match Bezier::rational(segment.points(), segment.weights()) {
            Ok(ordinary) if ordinary == *segment => false,
            Ok(_) => {
                Bezier::from_homogeneous(segment.homogeneous()).is_ok_and(|copy| copy == *segment)
            }
            Err(_) => true,
        };
    if needs_homogeneous {
        let rows = segment
            .homogeneous()
            .map(|(point, weight)| [&point[..], &[weight]].concat());
        entry.homogeneous = rows.collect();
    } else {
        entry.points = segment.points().map(Vec::from).collect();
        entry.weights = segment
            .weights()
            .filter(|_| segment.is_rational())
            .collect();
    }
    entry
}
