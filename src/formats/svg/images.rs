//! Embedded PNG, JPEG, GIF, WebP and SVG. No other file is ever opened.

use std::io::Cursor;
use std::rc::Rc;

use image::{DynamicImage, ImageDecoder, ImageReader};
use svgtypes::ViewBox;
use usvg::roxmltree::Node;

use super::nodes::{href, line_of};
use super::reader::{Drawn, Embedded, Extent, Reader, Setting};
use super::style::Style;
use super::viewport::{aspect_of, fitted};
use crate::curve::{Bounds, Chain};
use crate::formats::compression::unzipped;
use crate::formats::text;
use crate::math::{Affine, Blend};
use crate::scene::{Image, Scene, Shape};
use crate::style::FillRule;
use crate::{Error, Result};

impl<'a> Reader<'a> {
    pub(super) fn image(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        setting: Setting<'_>,
        scene: &mut Scene,
    ) -> Drawn {
        if !self.images.contains_key(&node.id()) {
            let leave_out = |error: &Error| {
                self.omissions
                    .note_at(node, "image", || format!("an image is left out: {error}"))
            };
            let embedded =
                href(node).and_then(|link| self.embedded(link).inspect_err(leave_out).ok());
            self.images.insert(node.id(), embedded);
        }
        let Some(embedded) = self.images[&node.id()].clone() else {
            return Ok(None);
        };
        let natural @ [w, h] = match &embedded {
            Embedded::Pixels(_, size) => *size,
            Embedded::Document(document) => document.size().unwrap_or([1.0; 2]),
        };
        let (min, [width, height]) = (
            setting.point([style.x, style.y]),
            setting.point([style.width, style.height]),
        );
        let size = match (style.width, style.height) {
            (None, None) => natural,
            (Some(_), None) => [width, h * width / w],
            (None, Some(_)) => [w * height / h, height],
            _ => [width, height],
        };
        if size[0] <= 0.0 || size[1] <= 0.0 {
            return Ok(None);
        }
        let map = Affine::translation(min)
            * fitted(
                ViewBox {
                    x: 0.0,
                    y: 0.0,
                    w,
                    h,
                },
                aspect_of(node),
                size,
            );
        let (port, own) = (
            Bounds {
                min,
                max: min.plus(size),
            },
            Bounds {
                min: [0.0; 2],
                max: natural,
            },
        );
        let Some(seen) = map.bounds(own).overlap(port) else {
            return Ok(None);
        };
        let added = match embedded {
            _ if !style.is_visible => Ok(()),
            Embedded::Pixels(image, _) => {
                let [x, y] = [0, 1].map(|axis| natural[axis] / f64::from(image.size()[axis]));
                let paint = image
                    .with_smoothing(style.is_smooth)
                    .with_transform((map * Affine::scale(x, y)).columns());
                let outline =
                    Shape::new([Chain::around(seen)?]).with_transform(setting.map.columns());
                let mut shape = outline.with_fill(paint, FillRule::NonZero);
                shape.is_auxiliary = true;
                scene.push(shape).map(drop)
            }
            Embedded::Document(document) => {
                self.budget.spend_elements(node, document.shapes().len())?;
                scene.push_within(document.placed(setting.map * map, 1.0), seen, setting.map)
            }
        };
        added.map_err(|error| error.at(line_of(node)))?;
        Ok(Some(Extent::of(seen, 0.0)))
    }

    fn embedded(&self, link: &str) -> Result<Embedded> {
        let malformed = |reason: &str| Error::Malformed {
            reason: reason.to_owned(),
        };
        let url =
            data_url::DataUrl::process(link).map_err(|_| malformed("it is in another file"))?;
        let (bytes, _) = url
            .decode_to_vec()
            .map_err(|_| malformed("its Base64 is damaged"))?;
        let Ok(format) = image::guess_format(&bytes) else {
            let bytes = unzipped(bytes)?;
            let text = text::decode(&bytes)?.content;
            if !text.contains("<svg") {
                return Err(malformed("it is not PNG, JPEG, GIF, WebP or SVG"));
            }
            self.budget.spend(text.len())?;
            return Ok(Embedded::Document(Rc::new(
                self.shared().read(text.trim_start())?,
            )));
        };
        let damaged = |error: image::ImageError| malformed(&error.to_string());
        let mut decoder = ImageReader::with_format(Cursor::new(bytes), format)
            .into_decoder()
            .map_err(damaged)?;
        self.budget.spend_pixels(decoder.dimensions())?;
        let orientation = decoder.orientation().map_err(damaged)?;
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(orientation);
        let (mut image, most) = (image.into_rgba8(), Image::MAX_SIDE);
        let (width, height) = image.dimensions();
        if width.max(height) > most {
            image = image::imageops::thumbnail(&image, width.min(most), height.min(most));
        }
        let pixels = Image::new(image.dimensions().into(), image.into_raw())?;
        Ok(Embedded::Pixels(pixels, [width, height].map(f64::from)))
    }
}
