//! Which solids a file shows, and where.
//!
//! Source: CAX-IF, *Usage Guide for the STEP PDM Schema*, release 4.3, 2002, section 4.4.

use std::collections::{BTreeMap, HashMap, HashSet};

use nalgebra::Matrix4;
use step_io::parser::Graph;

use super::entity::{Entity, entities};
use super::frames::Units;
use crate::formats::limits::{MAX_ASSEMBLY_DEPTH, MAX_BODIES, MAX_NAME_CHARS};
use crate::{Error, Result};

const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
const RELATIONSHIP: &str = "REPRESENTATION_RELATIONSHIP";
const PLACING: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// A solid or a surface model in its place.
#[derive(Clone)]
pub(super) struct Placed<'a> {
    pub solid: Entity<'a>,
    pub units: Units,
    pub name: String,
    pub transform: [[f64; 4]; 4],
    /// The entities above it that may have a style for it, nearest first.
    pub styled: Vec<u64>,
}

/// The representations of one product, or some that are joined without a transform.
#[derive(Default)]
struct Node<'a> {
    name: String,
    is_product: bool,
    /// Each with its representation.
    solids: Vec<(Entity<'a>, Entity<'a>)>,
    /// Each with the entity that places it.
    children: Vec<(u64, Matrix4<f64>, Entity<'a>)>,
    /// The first of its items that is only triangles.
    tessellated: Option<Entity<'a>>,
}

pub(super) struct Assembly<'a> {
    /// By their first representation, or the definition of their product.
    nodes: BTreeMap<u64, Node<'a>>,
    has_other_files: bool,
}

impl<'a> Assembly<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self> {
        let of_kind = |kind: &'static str| entities(graph).filter(move |entity| entity.is(kind));
        let (mut nodes, mut owners, mut pending) =
            (BTreeMap::<u64, Node<'a>>::new(), HashMap::new(), Vec::new());
        for link in of_kind("SHAPE_DEFINITION_REPRESENTATION") {
            if let Some(product) = described(link.at(0)?.entity()?)?.filter(|own| {
                own.kind().starts_with("PRODUCT_DEFINITION") && !own.is("PRODUCT_DEFINITION_SHAPE")
            }) {
                let representation = link.at(1)?.entity()?;
                let node = nodes.entry(product.id()).or_default();
                (node.name, node.is_product) = (name_of(product).unwrap_or_default(), true);
                pending.push((representation, product.id()));
                owners.entry(representation.id()).or_insert(product.id());
            }
        }
        // For each relationship that places a part, the product that it is a part of.
        let mut wholes = HashMap::new();
        for link in of_kind("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            let usage =
                described(link.at(1)?.entity()?)?.filter(|own| own.kind().contains("USAGE"));
            let whole = usage.map(|usage| usage.at(3)?.entity()).transpose()?;
            wholes.insert(link.at(0)?.entity()?.id(), whole.map(Entity::id));
        }
        let (mut joins, mut placings) = (HashMap::<u64, Vec<Entity<'a>>>::new(), Vec::new());
        for link in entities(graph)
            .filter(|own| own.is("SHAPE_REPRESENTATION_RELATIONSHIP") || own.is(PLACING))
        {
            let ends = [
                link.of(RELATIONSHIP, 0, 2)?.entity()?,
                link.of(RELATIONSHIP, 0, 3)?.entity()?,
            ];
            if link.is(PLACING) || wholes.contains_key(&link.id()) {
                placings.push((link, ends));
            } else {
                (0..2).for_each(|k| joins.entry(ends[k].id()).or_default().push(ends[1 - k]));
            }
        }

        // Products take what is joined to them first. Any other shape is a node of its own.
        let mut others = entities(graph).filter(|own| {
            own.kinds()
                .any(|kind| kind.ends_with("SHAPE_REPRESENTATION") && !kind.starts_with("CONTEXT"))
        });
        let (mut read, mut mapped) = (HashSet::new(), Vec::new());
        pending.reverse();
        while let Some((representation, owner)) = pending
            .pop()
            .or_else(|| others.next().map(|own| (own, own.id())))
        {
            if *owners.entry(representation.id()).or_insert(owner) == owner
                && read.insert(representation.id())
            {
                pending.extend(
                    joins
                        .get(&representation.id())
                        .into_iter()
                        .flatten()
                        .map(|&other| (other, owner)),
                );
                nodes
                    .entry(owner)
                    .or_default()
                    .add(representation, |item| {
                        mapped.push((owner, representation, item))
                    })?;
            }
        }
        for (owner, representation, item) in mapped {
            let map = item.at(1)?.entity()?.expect(&["REPRESENTATION_MAP"])?;
            let source = map.at(1)?.entity()?;
            if let (Some(&child), Some(node)) = (owners.get(&source.id()), nodes.get_mut(&owner)) {
                let from = inverse(Units::of(source)?.matrix(map.at(0)?)?, item)?;
                node.children.push((
                    child,
                    Units::of(representation)?.matrix(item.at(2)?)? * from,
                    item,
                ));
            }
        }
        for (link, ends) in placings {
            let [Some(&first), Some(&second)] = ends.map(|end| owners.get(&end.id())) else {
                continue;
            };
            let matrix = transform(link, ends)?;
            // The part should come first, but the usage says which is which.
            let (whole, part, matrix) =
                match wholes.get(&link.id()) == Some(&Some(first)) && first != second {
                    true => (first, second, inverse(matrix, link)?),
                    false => (second, first, matrix),
                };
            nodes
                .entry(whole)
                .or_default()
                .children
                .push((part, matrix, link));
        }
        for node in nodes.values_mut() {
            let mut seen = HashSet::new();
            node.solids.retain(|(solid, _)| seen.insert(solid.id()));
        }
        let has_other_files =
            of_kind("DOCUMENT_FILE").next().is_some() || !graph.external_references.is_empty();
        Ok(Self {
            nodes,
            has_other_files,
        })
    }

    /// Every placed solid and surface model.
    pub fn flattened(&self, warnings: &mut Vec<String>) -> Result<Vec<Placed<'a>>> {
        let mut counts = HashMap::new();
        for &node in self.nodes.keys() {
            self.count(node, 0, &mut counts)?;
        }
        // Views and annotations map a product's shape too, so other nodes count only through a product.
        let shown = self.nodes.iter().filter(|(id, _)| counts[id] != Some(0));
        let has_product = shown.clone().any(|(_, node)| node.is_product);
        let tops = shown
            .filter(|(_, node)| node.is_product || !has_product)
            .map(|(id, _)| *id);
        let (mut parts, mut pending) = (HashSet::new(), Vec::from_iter(tops.clone()));
        while let Some(id) = pending.pop() {
            let children = self.nodes[&id].children.iter().map(|child| child.0);
            pending.extend(children.filter(|&child| parts.insert(child)));
        }
        let roots = Vec::from_iter(tops.filter(|id| !parts.contains(id)));
        if roots
            .iter()
            .filter_map(|id| counts[id])
            .fold(0, usize::saturating_add)
            > MAX_BODIES
        {
            return Err(Error::limit(
                "the number of placed solids and assemblies",
                MAX_BODIES as u64,
            ));
        }
        let mut all = Vec::new();
        let mut pending = Vec::from_iter(
            roots
                .iter()
                .rev()
                .map(|&id| (id, Matrix4::identity(), None, "")),
        );
        while let Some((id, matrix, placer, above)) = pending.pop() {
            let node = &self.nodes[&id];
            let name = if node.name.is_empty() {
                above
            } else {
                &node.name
            };
            for &(solid, representation) in &node.solids {
                let own =
                    label(solid.at(0)?.text()).filter(|_| node.solids.len() > 1 || name.is_empty());
                all.push(Placed {
                    solid,
                    units: Units::of(representation)?,
                    name: own.unwrap_or_else(|| name.to_owned()),
                    transform: matrix.into(),
                    styled: [representation.id()].into_iter().chain(placer).collect(),
                });
            }
            let children = node
                .children
                .iter()
                .rev()
                .filter(|child| counts[&child.0] != Some(0));
            pending.extend(
                children
                    .map(|(child, own, placer)| (*child, matrix * own, Some(placer.id()), name)),
            );
        }

        if all.iter().any(|placed| !placed.units.is_stated) {
            warnings.push(
                "the file states no unit of length, so it was read as millimetres".to_owned(),
            );
        }
        let empty = self
            .nodes
            .iter()
            .filter(|(id, node)| counts[id] == Some(0) && (node.is_product || all.is_empty()));
        if let Some(item) = empty.clone().find_map(|(_, node)| node.tessellated) {
            warnings.push(format!(
                "line {}: {item} was left out: tessellated geometry is not read",
                item.line()
            ));
        } else if self.has_other_files
            && empty
                .clone()
                .any(|(id, _)| all.is_empty() || parts.contains(id))
        {
            warnings.push("some parts are in other files, which are not read".to_owned());
        }
        Ok(all)
    }

    /// How many solids a node shows, with the assemblies that lead to them. It is `None` while unknown.
    fn count(
        &self,
        id: u64,
        depth: usize,
        counts: &mut HashMap<u64, Option<usize>>,
    ) -> Result<usize> {
        if let Some(Some(count)) = counts.get(&id) {
            return Ok(*count);
        }
        counts.insert(id, None);
        let mut count = self.nodes[&id].solids.len();
        for &(child, _, placer) in &self.nodes[&id].children {
            if counts.get(&child) == Some(&None) {
                return Err(placer.fault("makes an assembly a part of itself, through a cycle"));
            }
            if depth == MAX_ASSEMBLY_DEPTH {
                return Err(placer.locate(Error::limit(
                    "the depth of the assembly",
                    MAX_ASSEMBLY_DEPTH as u64,
                )));
            }
            let own = self.count(child, depth + 1, counts)?;
            count = count
                .saturating_add(own)
                .saturating_add(usize::from(own > 0 && self.nodes[&child].solids.is_empty()));
        }
        counts.insert(id, Some(count));
        Ok(count)
    }
}

impl<'a> Node<'a> {
    fn add(
        &mut self,
        representation: Entity<'a>,
        mut on_mapped: impl FnMut(Entity<'a>),
    ) -> Result<()> {
        for item in representation.of("REPRESENTATION", 0, 1)?.entities()? {
            if item.kinds().any(|kind| SOLIDS.contains(&kind))
                || item.is("SHELL_BASED_SURFACE_MODEL")
            {
                self.solids.push((item, representation));
            } else if item.is("MAPPED_ITEM") {
                on_mapped(item);
            } else if item.is("TESSELLATED_SOLID") || item.is("TESSELLATED_SHELL") {
                self.tessellated.get_or_insert(item);
            }
        }
        Ok(())
    }
}

/// What a shape is the shape of.
fn described(shape: Entity<'_>) -> Result<Option<Entity<'_>>> {
    let owner = shape
        .is("PRODUCT_DEFINITION_SHAPE")
        .then(|| shape.of("PROPERTY_DEFINITION", 0, 2))
        .transpose()?;
    owner
        .and_then(|own| own.given())
        .map(|own| own.entity())
        .transpose()
}

fn name_of(definition: Entity<'_>) -> Option<String> {
    let product = definition
        .at(2)
        .ok()?
        .entity()
        .ok()?
        .at(2)
        .ok()?
        .entity()
        .ok()?;
    [1, 0]
        .into_iter()
        .find_map(|index| label(product.at(index).ok()?.text()))
}

/// Some programs write `NONE` for no name.
fn label(text: &str) -> Option<String> {
    (!text.is_empty() && !text.eq_ignore_ascii_case("none"))
        .then(|| text.chars().take(MAX_NAME_CHARS).collect())
}

/// From the coordinates of a relationship's first representation to those of its second.
fn transform(link: Entity<'_>, ends: [Entity<'_>; 2]) -> Result<Matrix4<f64>> {
    if !link.is(PLACING) {
        return Ok(Matrix4::identity());
    }
    let (value, units) = (
        link.of(PLACING, 4, 0)?,
        [Units::of(ends[0])?, Units::of(ends[1])?],
    );
    let operator = value.entity()?;
    if !operator.is("ITEM_DEFINED_TRANSFORMATION") {
        return units[1].matrix(value);
    }
    Ok(units[1].matrix(operator.at(3)?)? * inverse(units[0].matrix(operator.at(2)?)?, link)?)
}

fn inverse(matrix: Matrix4<f64>, owner: Entity<'_>) -> Result<Matrix4<f64>> {
    let linear = matrix.fixed_view::<3, 3>(0, 0).try_inverse();
    let linear = linear.ok_or_else(|| owner.fault("has a transform that flattens space"))?;
    Ok(linear
        .to_homogeneous()
        .prepend_translation(&-matrix.fixed_view::<3, 1>(0, 3)))
}
