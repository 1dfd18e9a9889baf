//! The textures that layers are painted on.

use wgpu::{BindGroup, TextureView};

use super::pipelines::Pipelines;
use super::schedule::Pane;
use crate::Result;
use crate::gpu::plumbing::Context;
use crate::render::Target;
use crate::render::attachments::{Attachments, readable};
use crate::render::effects::Passes;

/// Holds the layers of one depth of nesting.
#[derive(Debug)]
pub(super) struct Atlas {
    pub target: Target,
    size: [u32; 2],
    pub attachments: Attachments,
    content: TextureView,
    /// Made only for a depth that has clips.
    region: Option<TextureView>,
    /// For the depth above to read both panes.
    pub panes: BindGroup,
    /// A copy of a pane for blending to read. It is made only for a depth that blends.
    pub backdrop: Option<(TextureView, BindGroup)>,
}

impl Atlas {
    pub fn new(
        context: &Context,
        pipelines: &Pipelines,
        target: Target,
        size: [u32; 2],
        has_clips: bool,
    ) -> Result<Self> {
        let content = readable(context, target.format, size)?;
        let region = has_clips.then(|| readable(context, target.format, size));
        let region = region.transpose()?;
        let entries =
            [(0, &content), (1, region.as_ref().unwrap_or(&content))].map(|(binding, view)| {
                wgpu::BindGroupEntry {
                    binding,
                    resource: wgpu::BindingResource::TextureView(view),
                }
            });
        let panes = context.create(|| {
            context
                .device
                .create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some("casteljau layers"),
                    layout: &pipelines.layer_layout,
                    entries: &entries,
                })
        })?;
        Ok(Self {
            target,
            size,
            attachments: Attachments::new(context, target, size)?,
            content,
            region,
            panes,
            backdrop: None,
        })
    }

    pub fn provide_backdrop(&mut self, context: &Context) -> Result<()> {
        if self.backdrop.is_none() {
            let view = readable(context, self.target.format, self.size)?;
            self.backdrop = Some((view.clone(), Passes::bind(context, &view)?));
        }
        Ok(())
    }

    pub fn serves(&self, target: Target, size: [u32; 2], has_clips: bool) -> bool {
        (self.target, self.size) == (target, size) && (self.region.is_some() || !has_clips)
    }

    pub fn pane(&self, pane: Pane) -> &TextureView {
        (self.region.as_ref().filter(|_| pane == Pane::Region)).unwrap_or(&self.content)
    }
}
