//! The colours of solids, shells and faces, from ISO 10303-46.

use std::collections::HashMap;

use step_io::parser::Graph;

use super::entity::{Entity, entities};
use crate::scene::Color;

/// A list of styles is searched no further than this.
const MOST_STYLES: usize = 8;

/// By the entity that each is for. A style that cannot be read gives none.
pub(super) struct Styles(HashMap<u64, Color>);

impl Styles {
    pub fn new(graph: &Graph) -> Self {
        let mut colors = HashMap::new();
        for kind in ["STYLED_ITEM", "OVER_RIDING_STYLED_ITEM"] {
            colors.extend(
                entities(graph)
                    .filter(|item| item.kind() == kind)
                    .filter_map(|item| {
                        let target = item.at(2).ok()?.entity().ok()?.id();
                        let usages = listed(item, 1).flat_map(|assignment| listed(assignment, 0));
                        let mut sides = usages
                            .filter(|usage| usage.is("SURFACE_STYLE_USAGE"))
                            .filter_map(|usage| linked(usage, 1));
                        Some((target, sides.find_map(side_color)?))
                    }),
            );
        }
        Self(colors)
    }

    pub fn color(&self, entity: u64) -> Option<Color> {
        self.0.get(&entity).copied()
    }
}

fn linked(entity: Entity<'_>, index: usize) -> Option<Entity<'_>> {
    entity.at(index).ok()?.entity().ok()
}

fn listed(entity: Entity<'_>, index: usize) -> impl Iterator<Item = Entity<'_>> {
    let list = entity.at(index).ok().and_then(|value| value.list().ok());
    list.into_iter()
        .flatten()
        .take(MOST_STYLES)
        .filter_map(|value| value.entity().ok())
}

fn side_color(side: Entity<'_>) -> Option<Color> {
    let fills = listed(side, 1)
        .filter(|style| style.is("SURFACE_STYLE_FILL_AREA"))
        .filter_map(|style| linked(style, 0));
    let fills = fills
        .flat_map(|fill| listed(fill, 1))
        .filter_map(|fill| linked(fill, 1));
    let rendering =
        listed(side, 1).find(|style| style.kind().starts_with("SURFACE_STYLE_RENDERING"));
    let color = fills
        .chain(rendering.and_then(|style| linked(style, 1)))
        .find_map(color)?;
    let mut properties = rendering.into_iter().flat_map(|style| listed(style, 2));
    let transparency = properties
        .find(|own| own.is("SURFACE_STYLE_TRANSPARENT"))
        .and_then(|own| own.at(0).ok()?.number().ok());
    Some(color.with_alpha(1.0 - transparency.unwrap_or(0.0) as f32))
}

fn color(entity: Entity<'_>) -> Option<Color> {
    if entity.is("COLOUR_RGB") {
        let part = |index: usize| Some(entity.at(index).ok()?.number().ok()? as f32);
        return Some(Color::new([part(1)?, part(2)?, part(3)?, 1.0]));
    }
    // Each name's bits are its red, green and blue.
    let names = [
        "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
    ];
    let name = entity.at(0).ok()?.text();
    let bits = names
        .iter()
        .position(|own| own.eq_ignore_ascii_case(name))?;
    let [red, green, blue] = [1, 2, 4].map(|bit| if bits & bit == 0 { 0 } else { 255 });
    Some(Color::rgb8(red, green, blue))
}
