//! Cuts an image into blocks, and the work for each into tasks that fit a budget.

use super::portions::{Entry, Fill, Group, Portion, divisible_weight, near, portions};
use super::samples::SIDE;
use crate::render::area::Tile;

/// Blocks are tessellated apart, so that f32 stays precise in each.
const BLOCK_SIDE: u32 = 4096;

/// A layer takes 64 bytes a pixel, so a block that needs some is cut down to a side in this range.
/// Each smaller block tessellates a large shape again.
const LAYERED_SIDES: [u32; 2] = [512, 1024];

/// With more layers than this at once, blocks are smaller still.
const USUAL_LAYERS: usize = 4;

pub(super) struct Block<'a> {
    pub tile: Tile,
    pub entries: Vec<Entry<'a>>,
}

pub(super) enum Task<'e, 'a> {
    /// Paints the top layer.
    Paint(&'e [Entry<'a>]),
    /// The same, from a layer of winding numbers that it makes and drops.
    Fill(&'e Fill<'a>),
    /// Starts a layer above it.
    Open,
    /// Lays down a group, whose region is the top layer if it has one.
    Close(&'e Group<'a>),
}

/// In reading order, but for those that a heavy one is cut into.
pub(super) fn blocks<'a>(
    entries: &[Entry<'a>],
    size: [u32; 2],
    budget: f64,
) -> impl Iterator<Item = Block<'a>> + Send {
    Tile::whole(size)
        .split([BLOCK_SIDE; 2])
        .flat_map(move |tile| {
            let whole = Block::new(entries, tile);
            let side = whole
                .tasks(budget)
                .map_or(BLOCK_SIDE, |tasks| layered_side(tile, &tasks));
            let mut whole = Some(whole).filter(|_| tile.size.iter().all(|&own| own <= side));
            (tile.split([side; 2]))
                .map(move |part| whole.take().unwrap_or_else(|| Block::new(entries, part)))
        })
}

fn layered_side(tile: Tile, tasks: &[Task<'_, '_>]) -> u32 {
    let (mut layers, mut most) = (1, 1);
    for task in tasks {
        match task {
            Task::Paint(_) => {}
            Task::Fill(_) => most = most.max(layers + 1),
            Task::Open => layers += 1,
            Task::Close(group) => layers -= 1 + usize::from(group.region.is_some()),
        }
        most = layers.max(most);
    }
    let [least, largest] = LAYERED_SIDES;
    let side = (tile.size[0].max(tile.size[1]) / 2).clamp(least, largest);
    (side / most.div_ceil(USUAL_LAYERS).isqrt() as u32).next_multiple_of(SIDE)
}

impl<'a> Block<'a> {
    fn new(entries: &[Entry<'a>], tile: Tile) -> Self {
        let entries = near(entries, tile.area());
        Self { tile, entries }
    }

    /// `None` if it can be painted at once.
    pub fn tasks(&self, budget: f64) -> Option<Vec<Task<'_, 'a>>> {
        (divisible_weight(&self.entries) > budget).then(|| {
            let mut tasks = Vec::new();
            add_tasks(&self.entries, budget, &mut tasks);
            tasks
        })
    }
}

/// A portion may be painted apart and then laid down, so a blended group is a task of its own.
fn add_tasks<'e, 'a>(entries: &'e [Entry<'a>], budget: f64, tasks: &mut Vec<Task<'e, 'a>>) {
    for run in entries.chunk_by(|a, b| a.blended().or(b.blended()).is_none()) {
        if let Some(group) = run[0].blended() {
            add_group(group, budget, tasks);
            continue;
        }
        for portion in portions(run, budget) {
            match portion {
                Portion::Light(entries) => tasks.push(Task::Paint(entries)),
                Portion::Fill(fill) => tasks.push(Task::Fill(fill)),
                Portion::Heavy(_, group) => add_group(group, budget, tasks),
            }
        }
    }
}

fn add_group<'e, 'a>(group: &'e Group<'a>, budget: f64, tasks: &mut Vec<Task<'e, 'a>>) {
    if group.is_idle() {
        return add_tasks(&group.content, budget, tasks);
    }
    for entries in [&group.content].into_iter().chain(&group.region) {
        tasks.push(Task::Open);
        add_tasks(entries, budget, tasks);
    }
    tasks.push(Task::Close(group));
}
