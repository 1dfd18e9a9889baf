//! A scene's groups, and the order of the shapes in each, in a form that takes insertions.

use std::iter::successors;
use std::sync::Arc;

use crate::scene::{self, Filter, Mixing, Scene, Shape};

/// The gap in rank that a shape leaves when it goes at either end of a run.
const STRIDE: u64 = 1 << 32;
/// A block of `2ⁿ` ranks is roomy while it holds at most this to the `n` shapes.
const CROWDING: f64 = 1.5;

#[derive(Debug)]
pub(crate) enum Node {
    /// Shapes with no group between them. There may be none.
    Run(usize),
    Group {
        content: Vec<Node>,
        opacity: f32,
        /// The index of its clip.
        clip: Option<usize>,
        mixing: Mixing,
        last_run: usize,
    },
    /// The index of its filter, and the run that is kept for the shape that stands in for it.
    Filtered { filter: usize, last_run: usize },
}

impl Node {
    fn last_run(&self) -> usize {
        match self {
            Self::Run(last_run)
            | Self::Group { last_run, .. }
            | Self::Filtered { last_run, .. } => *last_run,
        }
    }
}

/// A place in a run: its two ends, taken as one, or a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Link {
    Ends(usize),
    Shape(usize),
}

#[derive(Clone, Copy, Debug)]
struct Neighbours {
    below: Link,
    above: Link,
}

/// Sorts as shapes are painted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    run: usize,
    rank: u64,
}

/// What is round a run.
#[derive(Clone, Debug, Default)]
struct Surroundings {
    /// Outermost first.
    clips: Vec<usize>,
    /// Whether a group is translucent or blended.
    is_mixed: bool,
    /// The outermost.
    filter: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Clip {
    pub scene: Scene,
    pub layout: Layout,
    pub is_mask: bool,
}

#[derive(Debug)]
struct Filtered {
    filter: Arc<Filter>,
    content: Vec<Node>,
    /// The run of its stand-in, unless it is inside another.
    run: Option<usize>,
}

/// Shapes are known by their indices, which at first are those of the scene.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// The first and the last are runs.
    pub nodes: Vec<Node>,
    pub clips: Vec<Clip>,
    filters: Vec<Filtered>,
    /// Each run is a ring, which passes through its ends.
    ends: Vec<Neighbours>,
    shapes: Vec<Neighbours>,
    keys: Vec<Key>,
    surroundings: Vec<Surroundings>,
    size: Option<[f64; 2]>,
}

impl Layout {
    pub fn new(scene: &Scene) -> Self {
        let mut layout = Self {
            size: scene.size(),
            ..Self::default()
        };
        layout.nodes = layout.add(&scene.nodes, &Surroundings::default());
        layout
    }

    fn add(&mut self, nodes: &[scene::Node], outer: &Surroundings) -> Vec<Node> {
        let mut run = self.start_run(outer);
        let mut added = vec![Node::Run(run)];
        for node in nodes {
            let group = match node {
                scene::Node::Shape => {
                    self.put_below(self.shapes.len(), Link::Ends(run));
                    continue;
                }
                scene::Node::Group(group) => self.add_group(group, outer),
                scene::Node::Filtered { content, filter } => {
                    self.add_filtered(content, filter, outer)
                }
            };
            run = self.start_run(outer);
            added.extend([group, Node::Run(run)]);
        }
        added
    }

    fn add_group(&mut self, group: &scene::Group, outer: &Surroundings) -> Node {
        let (opacity, mixing) = (group.opacity, group.mixing);
        let clip = group.clip.as_deref().map(|region| {
            self.clips.push(Clip {
                scene: region.clone(),
                layout: Self::new(region),
                is_mask: mixing.is_mask(),
            });
            self.clips.len() - 1
        });
        let inner = Surroundings {
            clips: outer.clips.iter().copied().chain(clip).collect(),
            is_mixed: outer.is_mixed || opacity != 1.0 || mixing.is_blend(),
            ..*outer
        };
        Node::Group {
            content: self.add(&group.content, &inner),
            opacity,
            clip,
            mixing,
            last_run: self.ends.len() - 1,
        }
    }

    fn add_filtered(
        &mut self,
        nodes: &[scene::Node],
        filter: &Arc<Filter>,
        outer: &Surroundings,
    ) -> Node {
        let index = self.filters.len();
        self.filters.push(Filtered {
            filter: Arc::clone(filter),
            content: Vec::new(),
            run: None,
        });
        let inner = Surroundings {
            filter: outer.filter.or(Some(index)),
            ..outer.clone()
        };
        self.filters[index].content = self.add(nodes, &inner);
        let last_run = self.start_run(outer);
        self.filters[index].run = outer.filter.is_none().then_some(last_run);
        Node::Filtered {
            filter: index,
            last_run,
        }
    }

    /// Each outermost filtered group, with what its stand-in goes just below.
    pub fn filtered_groups(&self) -> Vec<(usize, Link)> {
        let runs = self.filters.iter().enumerate();
        runs.filter_map(|(index, own)| Some((index, Link::Ends(own.run?))))
            .collect()
    }

    /// The outermost one round a shape.
    pub fn filter_of(&self, shape: usize) -> Option<usize> {
        self.surroundings[self.keys[shape].run].filter
    }

    /// That of a filtered group, with those of its shapes that `shape` finds.
    pub fn stand_in<'a>(&self, filter: usize, shape: impl Fn(usize) -> Option<&'a Shape>) -> Shape {
        let (
            Filtered {
                filter, content, ..
            },
            mut shapes,
        ) = (&self.filters[filter], Vec::new());
        let nodes = self.scene_nodes(content, &shape, &mut shapes);
        filter.stand_in(Scene::from_parts(shapes, nodes, None))
    }

    fn start_run(&mut self, surroundings: &Surroundings) -> usize {
        self.surroundings.push(surroundings.clone());
        let own = Link::Ends(self.ends.len());
        self.ends.push(Neighbours {
            below: own,
            above: own,
        });
        self.ends.len() - 1
    }

    /// What a shape goes just below to be over everything.
    pub fn top(&self) -> Link {
        Link::Ends(self.ends.len() - 1)
    }

    /// The same, to be under everything.
    pub fn bottom(&self) -> Link {
        self.above(Link::Ends(0))
    }

    pub fn above(&self, link: Link) -> Link {
        match link {
            Link::Ends(run) => self.ends[run].above,
            Link::Shape(shape) => self.shapes[shape].above,
        }
    }

    pub fn put_below(&mut self, shape: usize, above: Link) {
        let (own, below) = (Link::Shape(shape), self.neighbours(above).below);
        let neighbours = Neighbours { below, above };
        self.shapes
            .resize(self.shapes.len().max(shape + 1), neighbours);
        self.shapes[shape] = neighbours;
        self.neighbours(below).above = own;
        self.neighbours(above).below = own;
        self.keys.resize(self.shapes.len(), Key::default());
        self.give_key(shape);
    }

    /// Gives a shape that was just linked in a key between those of its neighbours.
    fn give_key(&mut self, shape: usize) {
        let Neighbours { below, above } = self.shapes[shape];
        let run = match above {
            Link::Ends(run) => run,
            Link::Shape(above) => self.keys[above].run,
        };
        let [low, high] = [below, above].map(|link| self.ranked(link).map(|(_, rank)| rank));
        let (floor, ceiling) = (low.unwrap_or(0), high.unwrap_or(u64::MAX));
        let half = (ceiling - floor) / 2;
        let rank = match (low, high) {
            (Some(_), None) => floor + half.min(STRIDE),
            (None, Some(_)) => ceiling - half.min(STRIDE),
            _ => floor + half,
        };
        self.keys[shape] = Key { run, rank };
        if half == 0 {
            self.spread_ranks(shape);
        }
    }

    /// Spaces out the smallest roomy block of ranks round a shape, which takes logarithmic time on
    /// average (Bender, Cole, Demaine, Farach-Colton and Zito, *Two simplified algorithms for
    /// maintaining order in a list*, 2002).
    fn spread_ranks(&mut self, shape: usize) {
        let (rank, mut lowest, mut highest, mut count) = (self.keys[shape].rank, shape, shape, 1);
        for bits in 1..=u64::BITS {
            let last = u64::MAX >> (u64::BITS - bits);
            let in_block = |link| self.ranked(link).filter(|(_, own)| own ^ rank <= last);
            while let Some((below, _)) = in_block(self.shapes[lowest].below) {
                (lowest, count) = (below, count + 1);
            }
            while let Some((above, _)) = in_block(self.shapes[highest].above) {
                (highest, count) = (above, count + 1);
            }
            if count as f64 <= CROWDING.powi(bits as i32) || bits == u64::BITS {
                let (step, mut next) = (last / count, Link::Shape(lowest));
                for place in 0..count {
                    let Link::Shape(shape) = next else { break };
                    self.keys[shape].rank = (rank & !last) + place * step + step / 2;
                    next = self.shapes[shape].above;
                }
                return;
            }
        }
    }

    fn ranked(&self, link: Link) -> Option<(usize, u64)> {
        match link {
            Link::Shape(shape) => Some((shape, self.keys[shape].rank)),
            Link::Ends(_) => None,
        }
    }

    pub fn key(&self, shape: usize) -> Key {
        self.keys[shape]
    }

    /// Whether no group round a shape does more than isolate it.
    pub fn is_plain(&self, shape: usize) -> bool {
        let Surroundings {
            clips,
            is_mixed,
            filter,
        } = &self.surroundings[self.keys[shape].run];
        clips.is_empty() && !is_mixed && filter.is_none()
    }

    /// Puts some shapes in order from the bottom up, at a cost that follows only their number.
    pub fn sort(&self, shapes: &mut [usize]) {
        shapes.sort_by_cached_key(|&shape| self.keys[shape]);
    }

    /// Shares sorted shapes out among the nodes that hold them, passing over the other nodes.
    pub fn share<'a>(
        &self,
        nodes: &'a [Node],
        mut shapes: &'a [usize],
    ) -> impl Iterator<Item = (&'a Node, &'a [usize])> {
        std::iter::from_fn(move || {
            let run = self.keys[*shapes.first()?].run;
            let node = nodes.get(nodes.partition_point(|node| node.last_run() < run))?;
            let count = shapes.partition_point(|&shape| self.keys[shape].run <= node.last_run());
            shapes.split_off(..count).map(|own| (node, own))
        })
    }

    /// The indices of the clips round a shape, outermost first.
    pub fn clips_of(&self, shape: usize) -> &[usize] {
        &self.surroundings[self.keys[shape].run].clips
    }

    pub fn take_out(&mut self, shape: usize) {
        let Neighbours { below, above } = self.shapes[shape];
        self.neighbours(below).above = above;
        self.neighbours(above).below = below;
    }

    /// The shapes of a run, from the bottom up.
    fn run(&self, run: usize) -> impl Iterator<Item = usize> {
        let links = successors(Some(Link::Ends(run)), |&link| Some(self.above(link)));
        links.skip(1).map_while(|link| match link {
            Link::Shape(shape) => Some(shape),
            Link::Ends(_) => None,
        })
    }

    /// Every shape, from the bottom up.
    pub fn shapes(&self) -> impl Iterator<Item = usize> {
        (0..self.ends.len()).flat_map(|run| self.run(run))
    }

    /// The scene of those shapes that `shape` finds.
    pub fn scene<'a>(&self, shape: impl Fn(usize) -> Option<&'a Shape>) -> Scene {
        let mut shapes = Vec::new();
        let nodes = self.scene_nodes(&self.nodes, &shape, &mut shapes);
        Scene::from_parts(shapes, nodes, self.size)
    }

    fn scene_nodes<'a>(
        &self,
        nodes: &[Node],
        shape: &impl Fn(usize) -> Option<&'a Shape>,
        shapes: &mut Vec<Shape>,
    ) -> Vec<scene::Node> {
        let mut made = Vec::new();
        for node in nodes {
            match node {
                Node::Run(run) => {
                    for found in self.run(*run).filter_map(shape) {
                        shapes.push(found.clone());
                        made.push(scene::Node::Shape);
                    }
                }
                Node::Group {
                    content,
                    opacity,
                    clip,
                    mixing,
                    ..
                } => made.push(scene::Node::Group(scene::Group {
                    content: self.scene_nodes(content, shape, shapes),
                    opacity: *opacity,
                    clip: clip.map(|clip| Arc::new(self.clips[clip].scene.clone())),
                    mixing: *mixing,
                })),
                Node::Filtered { filter, .. } => made.push(scene::Node::Filtered {
                    content: self.scene_nodes(&self.filters[*filter].content, shape, shapes),
                    filter: Arc::clone(&self.filters[*filter].filter),
                }),
            }
        }
        made
    }

    fn neighbours(&mut self, link: Link) -> &mut Neighbours {
        match link {
            Link::Ends(run) => &mut self.ends[run],
            Link::Shape(shape) => &mut self.shapes[shape],
        }
    }
}
