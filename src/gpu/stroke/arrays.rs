//! Lays out a part's scratch buffer for one route.

use super::layout::{RECORD_WORDS, Status, Task};
use super::part::Route;
use super::segmented_scan::{Arena, Levels, Summed};

/// With fewer, the two dispatches for plain marks cost more than they save. It counts curves, since
/// the room for marks depends on earlier frames.
const FEWEST_SIFTED_CURVES: u32 = 1024;

/// Where the arrays of a scratch buffer are.
pub(super) struct Arrays {
    pub task: Task,
    pub bytes: u64,
    /// For the direct route's vertices. They sum the lengths too, if there is no other.
    pub direct: Option<Levels>,
    /// For the lengths and the marks of chords, and the vertices of marks.
    pub cut: Option<[Levels; 3]>,
}

impl Arrays {
    pub fn new(mut task: Task, polyline: u32, route: Route) -> Self {
        let mut arena = Arena::default();
        task.first_vertices = arena.take(task.curve_count + 1);
        task.records = arena.take(RECORD_WORDS * polyline);
        let direct = (route != Route::Cut).then(|| {
            let summed = if route == Route::Direct {
                Summed::Ribs
            } else {
                Summed::RibVertices
            };
            let levels = arena.levels(polyline, summed);
            (task.direct_counts, task.lengths) = (levels[0].0.counts, levels[0].0.lengths);
            (task.has_direct, task.vertex_list) = (1, arena.take(polyline));
            levels
        });
        let cut = (route != Route::Direct).then(|| {
            let lengths = arena.levels(polyline, Summed::Lengths);
            let marks = arena.levels(polyline, Summed::Marks);
            let vertices = arena.levels(task.mark_capacity, Summed::MarkVertices);
            (task.lengths, task.mark_counts) = (lengths[0].0.lengths, marks[0].0.counts);
            (task.has_cut, task.costs, task.cut_counts) =
                (1, arena.take(polyline), vertices[0].0.counts);
            if task.curve_count >= FEWEST_SIFTED_CURVES {
                (task.sifts_marks, task.mark_list) = (1, arena.take(task.mark_capacity));
            }
            [lengths, marks, vertices]
        });
        let bytes = size_of::<Status>() as u64 + 4 * u64::from(arena.words);
        Self {
            task,
            bytes,
            direct,
            cut,
        }
    }
}
