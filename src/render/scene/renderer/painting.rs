//! Records an itinerary's passes and draws.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use wgpu::{BindGroup, Buffer, CommandEncoder, RenderPass, RenderPipeline};

use super::atlas::Atlas;
use super::instance::Instance;
use super::itinerary::Itinerary;
use super::pipelines::Pipelines;
use super::recipe::{Geometry, Recipe, Shader, Stencil};
use super::resident::Resident;
use super::schedule::{Pane, Pass};
use super::tables::Tables;
use crate::Result;
use crate::gpu::plumbing::{Context, Output};
use crate::gpu::{FillsPart, StrokesPart};
use crate::render::Target;

const COVER_VERTICES: u32 = 6;

/// The passes of a frame, with the buffers that they draw. Nothing done later can change them.
#[derive(Debug)]
struct Prepared {
    itinerary: Arc<Itinerary>,
    instances: Buffer,
    tables: BindGroup,
    fills: Vec<FillsPart>,
    strokes: Vec<StrokesPart>,
    pictures: Vec<Option<BindGroup>>,
}

/// How one pass is drawn this time.
#[derive(Clone, Copy)]
struct Turn<'a> {
    target: Target,
    /// Which of the quality's.
    shift: usize,
    /// Where its layers are.
    below: Option<&'a Atlas>,
    backdrop: Option<&'a BindGroup>,
    /// What takes the place of every draw's own.
    recipe: Option<Recipe>,
}

#[derive(Debug)]
pub(super) struct Painter {
    pipelines: Arc<Pipelines>,
    /// Those that this painter has used, so that drawing takes no lock and cannot fail.
    used: HashMap<(Recipe, Target), RenderPipeline>,
    pub tables: Tables,
    /// One for each depth of nesting.
    atlases: Vec<Atlas>,
    /// Where shifted pictures are added up.
    sum: Option<Atlas>,
    /// What [`Self::render`] draws.
    prepared: Option<Prepared>,
}

impl Painter {
    pub fn new(context: &Context) -> Result<Self> {
        Ok(Self {
            pipelines: context.shared(Pipelines::new)?,
            used: HashMap::new(),
            tables: Tables::new(context)?,
            atlases: Vec::new(),
            sum: None,
            prepared: None,
        })
    }

    /// Has [`render`](Self::render) draw nothing.
    pub fn forget(&mut self) {
        self.prepared = None;
    }

    /// Gives back the textures.
    pub fn rest(&mut self) {
        (self.prepared, self.sum) = (None, None);
        self.atlases.clear();
    }

    pub fn render(&self, out: &mut RenderPass<'_>) {
        let Some(prepared) = &self.prepared else {
            return;
        };
        let turn = Turn {
            target: prepared.itinerary.targets.own,
            shift: 0,
            below: self.sum.as_ref().or(self.atlases.first()),
            backdrop: None,
            recipe: None,
        };
        (prepared.itinerary.passes.last()).inspect(|last| self.draw(out, last, prepared, turn));
    }

    /// The draws of the last frame, in all its passes.
    pub fn draw_count(&self) -> usize {
        let count = |prepared: &Prepared| {
            let Itinerary {
                passes, targets, ..
            } = &*prepared.itinerary;
            let draws = passes.iter().flat_map(|pass| &pass.draws);
            let parts = draws.map(|draw| match draw.recipe.geometry {
                Geometry::Fill => prepared.fills.len(),
                Geometry::Stroke => prepared.strokes.len(),
                Geometry::Cover => 1,
            });
            parts.sum::<usize>() * targets.quality.shifts().len() + usize::from(self.sum.is_some())
        };
        self.prepared.as_ref().map_or(0, count)
    }

    /// Does all of a frame but its tessellation and the caller's pass.
    pub fn paint_layers(
        &mut self,
        encoder: &mut CommandEncoder,
        resident: &Resident,
        itinerary: &Arc<Itinerary>,
        (instances, pictures): (&[Instance], Vec<Option<BindGroup>>),
    ) -> Result<()> {
        let (context, targets) = (resident.context(), itinerary.targets);
        // A warm-up builds every plain pipeline, since a later shape may need any.
        if context.is_rehearsing() {
            let (pipelines, all) = (
                Arc::clone(&self.pipelines),
                Recipe::all(targets).chain(itinerary.recipes()),
            );
            let missing: Vec<_> = all.filter(|key| !pipelines.has(key)).collect();
            if !missing.is_empty() {
                context.puts_off(move |context| {
                    (missing.into_iter()).try_for_each(|(recipe, target)| {
                        pipelines.get(context, recipe, target).map(drop)
                    })
                });
            }
            return Ok(());
        }
        self.provide(context, itinerary)?;
        let (instances, tables) =
            (self.tables).send(context, &self.pipelines, encoder, instances)?;
        let prepared = Prepared {
            itinerary: Arc::clone(itinerary),
            instances,
            tables,
            fills: resident.fills.parts().to_vec(),
            strokes: resident.strokes.parts().to_vec(),
            pictures,
        };
        for shift in 0..targets.quality.shifts().len() {
            for pass in &itinerary.passes {
                self.paint_offscreen(encoder, pass, &prepared, shift);
            }
        }
        self.prepared = Some(prepared);
        Ok(())
    }

    /// Makes the textures and pipelines that an itinerary needs.
    fn provide(&mut self, context: &Context, itinerary: &Itinerary) -> Result<()> {
        let size = itinerary.outlook.view.size;
        let (targets, depths, pipelines) = (itinerary.targets, itinerary.depths(), &self.pipelines);
        for (depth, &has_clips) in depths.iter().enumerate() {
            let serves = |atlas: &Atlas| atlas.serves(targets.layers, size, has_clips);
            if !self.atlases.get(depth).is_some_and(serves) {
                self.atlases.truncate(depth);
                (self.atlases).push(Atlas::new(
                    context,
                    pipelines,
                    targets.layers,
                    size,
                    has_clips,
                )?);
            }
        }
        let sum = targets.sum().filter(|_| !depths.is_empty());
        self.sum = match (self.sum.take(), sum) {
            (Some(old), Some(target)) if old.serves(target, size, false) => Some(old),
            _ => (sum.map(|target| Atlas::new(context, pipelines, target, size, false)))
                .transpose()?,
        };
        for pass in itinerary.passes.iter().filter(|pass| pass.blends) {
            self.atlases[pass.depth - 1].provide_backdrop(context)?;
        }
        for (recipe, target) in itinerary
            .recipes()
            .chain(sum.map(|target| (adding(), target)))
        {
            if let Entry::Vacant(entry) = self.used.entry((recipe, target)) {
                entry.insert(pipelines.get(context, recipe, target)?);
            }
        }
        Ok(())
    }

    /// What the caller's pass would draw is added to the sum, if there is one.
    fn paint_offscreen(
        &self,
        encoder: &mut CommandEncoder,
        pass: &Pass,
        prepared: &Prepared,
        shift: usize,
    ) {
        let (pane, ends, recipe, atlas) = match pass.depth.checked_sub(1) {
            Some(index) => (
                pass.pane,
                [pass.starts, pass.ends],
                None,
                self.atlases.get(index),
            ),
            None => (
                Pane::Content,
                [shift == 0, true],
                Some(adding()),
                self.sum.as_ref(),
            ),
        };
        let Some(atlas) = atlas else { return };
        if let Some((copy, _)) = atlas.backdrop.as_ref().filter(|_| pass.blends) {
            atlas.attachments.capture(encoder, atlas.pane(pane), copy);
        }
        let turn = Turn {
            target: atlas.target,
            shift,
            below: self.atlases.get(pass.depth),
            backdrop: atlas.backdrop.as_ref().map(|(_, bound)| bound),
            recipe,
        };
        let share = 1.0 / prepared.itinerary.targets.quality.shifts().len() as f64;
        (atlas.attachments).describe(atlas.pane(pane), ends, |descriptor| {
            let mut out = encoder.begin_render_pass(descriptor);
            out.set_blend_constant(wgpu::Color {
                r: share,
                g: share,
                b: share,
                a: share,
            });
            self.draw(&mut out, pass, prepared, turn);
        });
    }

    fn draw(&self, out: &mut RenderPass<'_>, pass: &Pass, prepared: &Prepared, turn: Turn<'_>) {
        out.set_stencil_reference(0);
        out.set_bind_group(0, &prepared.tables, &[]);
        let (mut instance, mut scissor) = (None, None);
        for draw in &pass.draws {
            let recipe = turn.recipe.unwrap_or(draw.recipe);
            out.set_pipeline(&self.used[&(recipe, turn.target)]);
            let layers = turn.below.filter(|_| recipe.shader.reads_layers());
            layers.inspect(|atlas| out.set_bind_group(1, &atlas.panes, &[]));
            let picture = match recipe.shader {
                Shader::Picture => draw.picture.and_then(|own| prepared.pictures[own].as_ref()),
                Shader::BlendedLayer => turn.backdrop,
                _ => None,
            };
            picture.inspect(|bound| out.set_bind_group(2, *bound, &[]));
            let own = layers.map_or(1 + turn.shift, |_| 0);
            if instance.replace(own) != Some(own) {
                let offset = (own * size_of::<Instance>()) as u64;
                out.set_vertex_buffer(0, prepared.instances.slice(offset..));
            }
            if let Some(tile) = draw
                .scissor
                .filter(|tile| scissor.replace(*tile) != Some(*tile))
            {
                out.set_scissor_rect(tile.origin[0], tile.origin[1], tile.size[0], tile.size[1]);
            }
            let (group, rows) = (draw.range.start as usize, &draw.range);
            match recipe.geometry {
                Geometry::Fill => {
                    (prepared.fills.iter()).for_each(|part| part.draw_one(out, 1, group))
                }
                Geometry::Stroke => {
                    (prepared.strokes.iter()).for_each(|part| part.draw_one(out, 1, group))
                }
                Geometry::Cover => {
                    out.draw(COVER_VERTICES * rows.start..COVER_VERTICES * rows.end, 0..1)
                }
            }
        }
    }
}

fn adding() -> Recipe {
    Recipe::cover(Stencil::Ignore, Shader::Addend)
}
