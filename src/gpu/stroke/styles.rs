//! Stroke styles, packed for the shaders.

use std::ops::Range;

use bytemuck::Zeroable;

use super::appetite::Appetite;
use super::layout::{PIXEL_QUANTUM, STYLE_IS_CUT, Style};
use crate::batch::Heap;
use crate::gpu::plumbing::Table;
use crate::gpu::store::LARGEST_NUMBER;
use crate::style::{Cap, Join, Stroke, StrokeMode};
use crate::{Error, Place, Result};

/// Distances in model units are counted in this share of the batch's size. That is 2¹⁴ times finer
/// than `f32` can place a point, and lets a chain be 2²³ times as long as the batch is wide.
const QUANTUM_SHARE: f64 = 1.0 / (1u64 << 38) as f64;

/// A longer period is cut short, which no chain is long enough to show.
const LONGEST_PERIOD: f64 = (1u64 << 61) as f64;

/// The power of two that distances are counted in, for a batch with this largest coordinate.
pub(super) fn quantum_for(size: f64) -> f64 {
    let size = if size > 0.0 { size } else { 1.0 };
    (size.log2().ceil().exp2() * QUANTUM_SHARE).max(2f64.powi(-120))
}

/// What some styles come to together.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    direct: f64,
    cutting: f64,
    profiled: f64,
    facing: f64,
    appetite: Appetite,
}

impl Tally {
    fn add(&mut self, sign: f64, style: Option<&Stroke>) {
        let Some(style) = style else { return };
        self.cutting += sign * f64::from(needs_cutting(style));
        self.direct += sign * f64::from(!needs_cutting(style));
        self.profiled += sign * f64::from(!style.profile().is_empty());
        self.facing += sign * f64::from(faces_camera(style));
        self.appetite.add(sign, style);
    }
}

#[derive(Debug)]
pub(super) struct Styles {
    /// One for each index of a path, or one for all.
    given: Vec<Option<Stroke>>,
    pub records: Table<Style>,
    /// The dash patterns and width profiles that the records point into.
    pub lists: Table<u32>,
    pub quantum: f64,
    heap: Heap,
    /// The most words that the lists may come to.
    most_words: usize,
    tally: Tally,
}

impl Styles {
    pub fn new(most_words: usize) -> Self {
        Self {
            given: Vec::new(),
            records: Table::new(Vec::new()),
            lists: Table::new(Vec::new()),
            quantum: 1.0,
            heap: Heap::default(),
            most_words,
            tally: Tally::default(),
        }
    }

    /// Replaces them all, or changes nothing.
    pub fn set_all(&mut self, given: Vec<Option<Stroke>>, quantum: f64) -> Result<()> {
        let (mut records, mut lists, mut tally) = (Vec::new(), Vec::new(), Tally::default());
        for (path, style) in given.iter().enumerate() {
            let packed = style
                .as_ref()
                .map(|style| pack(style, quantum, lists.len()));
            let packed = packed
                .transpose()
                .map_err(|error| error.at(Place::Path(path)))?;
            let (record, list) = packed.unwrap_or_else(|| (Style::zeroed(), Vec::new()));
            records.push(record);
            lists.extend(list);
            tally.add(1.0, style.as_ref());
        }
        self.check_words(lists.len())?;
        self.records.resize(records.len(), Style::zeroed());
        self.records.set(0, &records);
        self.lists.resize(self.lists.len().max(lists.len()), 0);
        self.lists.set(0, &lists);
        (self.given, self.quantum, self.tally) = (given, quantum, tally);
        self.heap = Heap::new(lists.len());
        Ok(())
    }

    pub fn set_quantum(&mut self, quantum: f64) -> Result<()> {
        self.set_all(self.given.clone(), quantum)
    }

    /// Refuses a style that [`set`](Self::set) could not take.
    pub fn check(&self, style: &Stroke) -> Result<()> {
        style.check()?;
        let (_, list) = pack(style, self.quantum, 0)?;
        self.check_words(self.heap.find(list.len()).end)
    }

    fn check_words(&self, words: usize) -> Result<()> {
        match words > self.most_words {
            true => Err(Error::limit(
                "the size in bytes of the stroke styles",
                4 * self.most_words as u64,
            )),
            false => Ok(()),
        }
    }

    /// Gives a style to one record, or takes it away.
    pub fn set(&mut self, index: usize, style: Option<&Stroke>) -> Result<()> {
        let old = self.records[index];
        let mut words = old.dashes as usize..(old.factors + old.factor_count) as usize;
        let (mut record, list) = match style {
            Some(style) => pack(style, self.quantum, words.start)?,
            None => (Style::zeroed(), Vec::new()),
        };
        if list.len() != words.len() {
            self.heap.give_back(words);
            words = self.heap.take(list.len());
            self.lists.cover(words.end, self.most_words, 0);
            record.factors = words.start as u32 + (record.factors - record.dashes);
            record.dashes = words.start as u32;
        }
        self.lists.set(words.start, &list);
        self.records.set(index, &[record]);
        self.tally.add(-1.0, self.given[index].as_ref());
        self.tally.add(1.0, style);
        self.given[index] = style.cloned();
        Ok(())
    }

    /// Keeps a record for each of this many paths, unless they share one.
    pub fn cover(&mut self, paths: usize) {
        if self.shared().is_none() && paths > self.given.len() {
            self.given.resize(paths, None);
            self.records.resize(paths, Style::zeroed());
        }
    }

    /// The style of all paths, if there is just one record.
    pub fn shared(&self) -> Option<&Stroke> {
        self.given.first().filter(|_| self.is_shared())?.as_ref()
    }

    pub fn is_shared(&self) -> bool {
        self.records.len() == 1
    }

    /// The records that some paths use.
    pub fn rows(&self, paths: &Range<usize>) -> Range<usize> {
        if self.is_shared() {
            0..1
        } else {
            paths.clone()
        }
    }

    pub fn of_path(&self, path: usize) -> Option<&Stroke> {
        self.given[self.rows(&(path..path + 1)).start].as_ref()
    }

    /// How far a path's paint reaches, in its own units and in pixels.
    pub fn reach(&self, path: usize) -> [f32; 2] {
        self.records[self.rows(&(path..path + 1)).start].reach
    }

    /// When this changes, the buffers that hold the styles must be made anew.
    pub fn shape(&self) -> (usize, usize, f64) {
        (self.records.len(), self.lists.len(), self.quantum)
    }

    pub fn any_is_direct(&self) -> bool {
        self.tally.direct > 0.0
    }

    pub fn any_is_cut(&self) -> bool {
        self.tally.cutting > 0.0
    }

    /// Whether each lies in its path's plane, and has one width.
    pub fn are_flat(&self) -> bool {
        self.tally.facing + self.tally.profiled == 0.0
    }

    pub fn faces_camera(&self) -> bool {
        self.tally.facing > 0.0
    }

    /// A path whose stroke faces the camera.
    pub fn facing_path(&self) -> Option<usize> {
        (self.given.iter()).position(|style| style.as_ref().is_some_and(faces_camera))
    }

    pub fn appetite(&self) -> &Appetite {
        &self.tally.appetite
    }
}

fn faces_camera(style: &Stroke) -> bool {
    style.mode() != StrokeMode::Flat
}

fn needs_cutting(style: &Stroke) -> bool {
    faces_camera(style)
        || style.dashes().iter().any(|&length| length > 0.0)
        || style.trim() != [0.0, 1.0]
        || !style.profile().is_empty()
}

/// The record, and the words of its lists if they are put at `offset`.
fn pack(style: &Stroke, model_quantum: f64, offset: usize) -> Result<(Style, Vec<u32>)> {
    if style
        .largest_radius()
        .max(style.width())
        .max(style.min_pixel_width())
        > LARGEST_NUMBER
    {
        return Err(Error::invalid("stroke width", "it is too large for f32"));
    }
    let to_f32 = |value: f64| value.min(LARGEST_NUMBER) as f32;
    let (mode, quantum) = match style.mode() {
        StrokeMode::Flat => (0, model_quantum),
        StrokeMode::Ribbon => (1, model_quantum),
        StrokeMode::Pixels => (2, PIXEL_QUANTUM),
    };
    let cap = match style.cap() {
        Cap::Butt => 0,
        Cap::Square => 1,
        Cap::Round => 2,
    };
    let join = match style.join() {
        Join::Miter => 0,
        Join::MiterClip => 1,
        Join::Bevel => 2,
        Join::Round => 3,
    };
    let (period, dashes) = dashes_in_quanta(style, quantum);
    let mut list: Vec<u32> = dashes
        .as_flattened()
        .iter()
        .flat_map(|&edge| wide(edge))
        .collect();
    let factors = offset + list.len();
    list.extend(
        style
            .profile()
            .iter()
            .map(|&factor| to_f32(factor).to_bits()),
    );
    let steps = style
        .profile()
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs());
    let record = Style {
        kinds: mode | cap << 2 | join << 4 | (u32::from(needs_cutting(style)) * STYLE_IS_CUT),
        radius: to_f32(style.width() / 2.0),
        least_pixel_radius: to_f32(style.min_pixel_width() / 2.0),
        miter_limit: to_f32(style.miter_limit()),
        reach: style.reaches().map(to_f32),
        trim: style.trim().map(to_f32),
        period: wide(period.length),
        phase: wide(period.phase),
        dashes: offset as u32,
        dash_count: dashes.len() as u32,
        factors: factors as u32,
        factor_count: style.profile().len() as u32,
        steepest: to_f32(steps.fold(0.0, f64::max)),
        padding: 0,
    };
    Ok((record, list))
}

#[derive(Default)]
struct Period {
    length: u64,
    phase: u64,
}

fn dashes_in_quanta(style: &Stroke, quantum: f64) -> (Period, Vec<[u64; 2]>) {
    let Some(pattern) = style.dash_pattern() else {
        return Default::default();
    };
    let quanta = |length: f64| (length / quantum).round().clamp(0.0, LONGEST_PERIOD) as u64;
    // The shaders step back from a vertex by up to a quarter of the period.
    let length = quanta(pattern.period).max(4);
    if pattern.period / quantum < LONGEST_PERIOD {
        let dashes = pattern.dashes.iter().map(|dash| dash.map(quanta)).collect();
        let phase = quanta(pattern.phase) % length;
        return (Period { length, phase }, dashes);
    }
    // Only what follows the phase can be reached, so start the pattern there.
    let twice = [0.0, pattern.period].into_iter().flat_map(|shift| {
        (pattern.dashes.iter()).map(move |dash| dash.map(|edge| shift - pattern.phase + edge))
    });
    let ahead = twice.filter(|[start, end]| *start >= 0.0 || *end > 0.0);
    let dashes = ahead
        .take(pattern.dashes.len())
        .map(|dash| dash.map(quanta));
    (Period { length, phase: 0 }, dashes.collect())
}

fn wide(value: u64) -> [u32; 2] {
    [value as u32, (value >> 32) as u32]
}
