//! As many curves as fit one set of bindings.

use std::ops::Range;

use super::links::is_simple;
use super::placement::Placement;
use crate::batch::Descriptor;

/// About how many blends of control points one invocation may do, so that no driver times it out.
/// It also keeps its loops under the 65,535 iterations at which Mesa silently ends them.
const BLEND_BUDGET: usize = 52_000;

/// Enough to fill a span's record even where most segments take several trials.
const MAX_TRIALS: usize = 192;

/// Which code paths some curves need.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Kinds {
    pub spatial: bool,
    pub rational: bool,
    /// Some polynomial curve is a cubic or less.
    pub polynomial: bool,
    /// Some rational curve is.
    pub low_rational: bool,
    /// Some curve is 2D, and a cubic or less.
    pub simple: bool,
    pub max_degree: usize,
}

impl Kinds {
    /// These and more.
    pub(super) fn with(self, descriptors: &[Descriptor]) -> Self {
        let mut kinds = self;
        for descriptor in descriptors {
            let (low, rational) = (
                descriptor.degree() <= 3,
                descriptor.has(Descriptor::RATIONAL),
            );
            kinds.spatial |= descriptor.has(Descriptor::SPATIAL);
            kinds.rational |= rational;
            kinds.polynomial |= low && !rational;
            kinds.low_rational |= low && rational;
            kinds.simple |= is_simple(*descriptor);
            kinds.max_degree = kinds.max_degree.max(descriptor.degree());
        }
        kinds
    }

    /// Every curve is 2D, and a cubic or less.
    pub fn are_all_simple(self) -> bool {
        !self.spatial && self.max_degree <= 3
    }

    /// The override of `shaders/row.wgsl`, rounded up so that few pipelines are built.
    pub fn highest_degree(self) -> (&'static str, f64) {
        let tier = if self.max_degree <= 3 {
            3
        } else {
            self.max_degree.next_power_of_two().max(8)
        };
        ("HIGHEST_DEGREE", tier as f64)
    }

    pub fn trial_budget(self) -> u32 {
        let blends = self.max_degree * (self.max_degree + 8);
        (BLEND_BUDGET / blends.max(1)).min(MAX_TRIALS) as u32
    }
}

/// Every buffer counts from its run's first slot, path or word.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Run {
    pub curves: Range<usize>,
    pub paths: Range<usize>,
    pub words: Range<usize>,
    pub kinds: Kinds,
    /// Whether any of its paths may be in any of its slots.
    pub is_rearranged: bool,
    /// Whether its slots hold a selection of the paths.
    pub is_selection: bool,
}

impl Run {
    /// As few runs as fit bindings of this many bytes, cut between paths where that is possible.
    pub(super) fn all(all: &[Descriptor], binding: usize) -> Vec<Self> {
        let mut runs = Vec::new();
        let mut start = 0;
        while let Some(first) = all.get(start) {
            let fitting = all[start..].partition_point(|last| {
                4 * (last.words().end - first.words().start) <= binding
                    && ((last.path - first.path) as usize) < binding / size_of::<Placement>()
            });
            let end = start + fitting.min(binding / size_of::<Descriptor>());
            let is_between =
                |&at: &usize| all.get(at).is_none_or(|next| next.path != all[at - 1].path);
            let end = (start + 1..=end).rfind(is_between).unwrap_or(end);
            runs.push(Self {
                curves: start..end,
                paths: first.path as usize..all[end - 1].path as usize + 1,
                words: first.words().start..all[end - 1].words().end,
                kinds: Kinds::default().with(&all[start..end]),
                is_rearranged: false,
                is_selection: false,
            });
            start = end;
        }
        runs
    }
}
