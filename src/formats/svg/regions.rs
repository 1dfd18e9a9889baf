//! Gives an element's content its filter, clip path, mask, opacity and blending, in that order.

use usvg::roxmltree::Node;

use super::css::shapes::clip_shape;
use super::css::values::whole;
use super::functions::LUMINANCE_TO_ALPHA;
use super::nodes::line_of;
use super::outline::chains;
use super::reader::{Extent, Frame, Reader, Setting, Templates};
use super::style::{Clip, Style};
use crate::Result;
use crate::math::Affine;
use crate::scene::{
    BlendMode, Color, Filter, FilterInput, MaskMode, Mixing, Operator, Primitive, Scene, Shape,
};

/// The user space of the element that an effect is for, and its extent there.
pub(super) type Subject<'h> = (Setting<'h>, Option<Extent>);

/// The corner and the size of a mask or a filter that gives none.
pub(super) const USUAL_REGION: [f64; 2] = [-0.1, 1.2];

impl<'a> Reader<'a> {
    pub(super) fn with_effects(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        subject: Subject<'_>,
        mut content: Scene,
    ) -> Result<Scene> {
        let is_clip = subject.0.is_clip;
        let layer = |content, opacity, region, mixing| {
            let mut scene = Scene::new();
            let pushed = scene.push_layer(content, opacity, region, mixing);
            pushed
                .map(|_| scene)
                .map_err(|error| error.at(line_of(node)))
        };
        if !is_clip {
            content = self.filtered(node, style, subject, content)?;
        }
        // The first layer that there is takes the opacity too.
        let mut opacity = Some(style.opacity).filter(|&own| own < 1.0 && !is_clip);
        if let Some(region) = self.clip(style, subject)? {
            content = layer(
                content,
                opacity.take().unwrap_or(1.0),
                Some(region),
                Mixing::Over,
            )?;
        }
        if is_clip {
            return Ok(content);
        }
        for (mask, mode) in self.masks(style, subject)? {
            content = layer(
                content,
                opacity.take().unwrap_or(1.0),
                Some(mask),
                Mixing::Mask(mode),
            )?;
        }
        match opacity.is_some() || style.is_isolated || style.blend_mode != BlendMode::Normal {
            true => layer(
                content,
                opacity.unwrap_or(1.0),
                None,
                style.blend_mode.into(),
            ),
            false => Ok(content),
        }
    }

    /// `None` if the style clips nothing.
    fn clip(
        &mut self,
        style: &Style,
        subject @ (setting, extent): Subject<'_>,
    ) -> Result<Option<Scene>> {
        let mut region = Scene::new();
        let node = match &style.clip {
            None => None,
            Some(Clip::Element(link)) => self.resource(link, "clipPath"),
            Some(Clip::Shape(text)) => {
                let size = |which| {
                    setting
                        .reference(which, extent)
                        .map_or([0.0; 2], |own| own.size())
                };
                let shape = whole(text, |input| clip_shape(input, style.units, size));
                if let Some((Some(bounds), steps, rule)) = shape
                    .map(|(which, steps, rule)| (setting.reference(which, extent), steps, rule))
                {
                    let map = setting.map * Affine::translation(bounds.min);
                    region.push(
                        Shape::new(chains(&steps)?)
                            .with_transform(map.columns())
                            .with_fill(Color::WHITE, rule),
                    )?;
                }
                return Ok(Some(region));
            }
        };
        let Some(node) = node else { return Ok(None) };
        let (own, is_boxed) = (
            self.style_in_place(node)?,
            Templates(vec![node]).is_boxed("clipPathUnits"),
        );
        let Some(frame) = Frame::new(
            is_boxed == Some(true),
            extent.map(|own| own.fill),
            setting.viewport,
        ) else {
            return Ok(Some(region));
        };
        self.within(node, |reader| {
            let inner = setting.under(own.map(setting.view_box()) * frame.map);
            reader.children(
                node,
                &own,
                Setting {
                    is_clip: true,
                    ..inner
                },
                &mut region,
            )?;
            let Some(outer) = reader.clip(&own, subject)? else {
                return Ok(Some(region));
            };
            let mut both = Scene::new();
            both.push_clipped(region, outer)
                .map_err(|error| error.at(line_of(node)))?;
            Ok(Some(both))
        })
    }

    /// That of the style, and then each that the one before is masked by.
    fn masks(
        &mut self,
        style: &Style,
        subject @ (setting, extent): Subject<'_>,
    ) -> Result<Vec<(Scene, MaskMode)>> {
        let Some(node) = style
            .mask
            .as_ref()
            .and_then(|link| self.resource(link, "mask"))
        else {
            return Ok(Vec::new());
        };
        let (own, attributes) = (self.style_in_place(node)?, Templates(vec![node]));
        let frame = |name, usual| {
            Frame::new(
                attributes.is_boxed(name).unwrap_or(usual),
                extent.map(|own| own.fill),
                setting.viewport,
            )
        };
        let region = frame("maskUnits", true)
            .and_then(|frame| attributes.rectangle(own.units, USUAL_REGION, frame));
        let Some((region, frame)) = region.zip(frame("maskContentUnits", false)) else {
            return Ok(vec![(Scene::new(), MaskMode::Alpha)]);
        };
        let masks = self.following(node, |reader| {
            let (mut content, mut mask) = (Scene::new(), Scene::new());
            reader.children(node, &own, setting.under(frame.map), &mut content)?;
            let is_linear = own.blends_linearly && own.mask_mode == MaskMode::Luminance;
            if is_linear {
                content = linear_luminance(content)?;
            }
            mask.push_within(content, region, setting.map)
                .map_err(|error| error.at(line_of(node)))?;
            let mode = if is_linear {
                MaskMode::Alpha
            } else {
                own.mask_mode
            };
            Ok([(mask, mode)]
                .into_iter()
                .chain(reader.masks(&own, subject)?)
                .collect())
        })?;
        Ok(masks.unwrap_or_default())
    }
}

/// A picture whose alpha is that of `content`, times its luminance in linear light.
fn linear_luminance(content: Scene) -> Result<Scene> {
    let (mut filter, mut scene) = (Filter::new(), Scene::new());
    let luminance = filter.push(
        Primitive::color_matrix(FilterInput::SOURCE, LUMINANCE_TO_ALPHA).with_linear_light(true),
    );
    filter.push(Primitive::composite(
        luminance,
        FilterInput::SOURCE,
        Operator::In,
    ));
    scene.push_filtered(content, filter).map(|_| scene)
}
