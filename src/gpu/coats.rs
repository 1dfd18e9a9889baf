//! Sorts fills and strokes that lie among each other into few draws.

use super::{Fills, Strokes};
use crate::tessellate::levels::{Footprint, groups};
use crate::{Handle, Options, Result};

/// How a path is painted. Only paths of one coat share a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coat {
    /// A fill by the non-zero rule.
    NonZero,
    /// A fill by the even-odd rule.
    EvenOdd,
    /// A stroke that needs the stencil, to blend once where it crosses itself.
    TranslucentStroke,
    /// A stroke that needs no stencil. These may overlap in a draw, which keeps their order.
    OpaqueStroke,
}

impl Coat {
    const COUNT: u32 = Self::OpaqueStroke as u32 + 1;

    /// Whether its paths are among the [`Fills`], and not the [`Strokes`].
    pub fn is_fill(self) -> bool {
        matches!(self, Self::NonZero | Self::EvenOdd)
    }
}

/// Paths that [`group_together`] has found can be drawn at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The index of the run that they are from.
    pub run: usize,
    /// How they are painted.
    pub coat: Coat,
    /// What to pass to `draw_group`, of the fills or of the strokes as the coat says.
    pub index: usize,
}

/// Does what [`Fills::group_apart`] does, for fills and strokes in one painting order of your own.
/// It sets the groups of both, and gives them in the order in which to draw them.
///
/// Each *run* lists paths from the bottom up, and lies above the runs before it. No group reaches across
/// runs, so you can draw something else between two. Paths out of view are in no group.
///
/// ```
/// use casteljau::gpu::{Coat, Fills, Group, Strokes, group_together};
/// use casteljau::{Options, Result};
///
/// /// Each outline is above its own fill, and below the next.
/// fn outlined(fills: &mut Fills, strokes: &mut Strokes, options: &Options) -> Result<Vec<Group>> {
///     let shapes = fills.handles().zip(strokes.handles());
///     let coats = |(fill, stroke)| [(fill, Coat::NonZero), (stroke, Coat::OpaqueStroke)];
///     let run: Vec<_> = shapes.flat_map(coats).collect();
///     group_together(fills, strokes, [run], options)
/// }
/// ```
///
/// # Errors
/// Those of [`Fills::group_apart`] and [`Fills::set_groups`].
pub fn group_together<R: IntoIterator<Item = (Handle, Coat)>>(
    fills: &mut Fills,
    strokes: &mut Strokes,
    runs: impl IntoIterator<Item = R>,
    options: &Options,
) -> Result<Vec<Group>> {
    let sights = [fills.sight(options)?, strokes.sight(options)?];
    let side = |coat: Coat| usize::from(!coat.is_fill());
    let (mut found, mut members) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (run, paths) in runs.into_iter().enumerate() {
        let (mut seen, mut shapes) = (Vec::new(), Vec::new());
        for (handle, coat) in paths {
            if let Some(bounds) = sights[side(coat)].area(handle)? {
                seen.push((handle, coat));
                shapes.push(Footprint {
                    bounds,
                    kind: coat as u32,
                    may_overlap: coat == Coat::OpaqueStroke,
                    is_like_last: false,
                });
            }
        }
        for group in groups(&shapes, Coat::COUNT).members() {
            let coat = seen[group[0] as usize].1;
            let members = &mut members[side(coat)];
            let index = members.len();
            found.push(Group { run, coat, index });
            members.push(Vec::from_iter(group.iter().map(|&i| seen[i as usize].0)));
        }
    }
    let [of_fills, of_strokes] = members;
    fills.set_groups(of_fills)?;
    strokes.set_groups(of_strokes)?;
    Ok(found)
}
