//! Polylines and meshes as binary glTF. Khronos Group, *glTF 2.0 Specification*, 2021.

use std::collections::BTreeMap;
use std::io::Write;

use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::{self, Valid};
use gltf_json::{Accessor, Buffer, Index, Material, Mesh, Node, Root, Scene};

use super::encode::{bounds_of, far_origin, narrowed, serialized};
use super::tessellation::Tessellation;
use crate::math::Bounds;
use crate::scene::decode_srgb;
use crate::{Error, Result};

/// The translation of every node, which keeps far-off geometry exact.
///
/// It is written as the digits of an f32, so this is the f64 that those digits stand for.
pub(super) fn origin(bounds: Bounds<3>) -> [f64; 3] {
    let reread = |x: f64| serde_json::to_string(&(x as f32)).ok()?.parse().ok();
    far_origin(bounds).map(|x| reread(x).unwrap_or(0.0))
}

#[derive(Default)]
struct Builder {
    root: Root,
    data: Vec<u8>,
    origin: [f64; 3],
    materials: BTreeMap<[u32; 4], Index<Material>>,
}

pub(super) fn write(
    tessellation: &Tessellation,
    origin: [f64; 3],
    out: &mut dyn Write,
) -> Result<()> {
    let mut builder = Builder {
        origin,
        ..Builder::default()
    };
    let mut nodes = Vec::new();
    for (index, line) in tessellation.lines.iter().enumerate() {
        let last = line.t.len() as u32 - 1;
        // More programs read lists of lines than strips.
        let ends = (0..last.max(1)).flat_map(|start| [start, last.min(start + 1)]);
        let attributes = [builder.positions(line.positions())].into();
        let name = line
            .name
            .clone()
            .unwrap_or_else(|| format!("curve_{index}"));
        let lines = builder.primitive(Mode::Lines, attributes, ends, None);
        nodes.push(builder.node(name, vec![lines]));
    }
    for (index, mesh) in tessellation.meshes.iter().enumerate() {
        let positions = builder.positions(mesh.positions.iter().copied());
        let normals = builder.vectors(mesh.normals.iter().map(|&n| narrowed(n, [0.0; 3])));
        let attributes = BTreeMap::from([positions, (Valid(Semantic::Normals), normals)]);
        // A primitive has one material, and they all share the vertices.
        let mut by_color = BTreeMap::<_, Vec<u32>>::new();
        for (triangle, corners) in mesh.triangles.iter().enumerate() {
            let own = mesh
                .faces
                .get(triangle)
                .and_then(|&face| *mesh.face_colors.get(face as usize)?);
            by_color
                .entry(own.or(mesh.color).map(|color| color.map(f32::to_bits)))
                .or_default()
                .extend(corners);
        }
        let primitives = Vec::from_iter(by_color.into_iter().map(|(color, corners)| {
            let material = color.map(|bits| builder.material(bits.map(f32::from_bits)));
            builder.primitive(
                Mode::Triangles,
                attributes.clone(),
                corners.into_iter(),
                material,
            )
        }));
        let name = (mesh.name.clone()).unwrap_or_else(|| format!("surface_{index}"));
        nodes.push(builder.node(name, primitives));
    }
    builder.finish(nodes, out)
}

impl Builder {
    fn accessor(&mut self, words: impl Iterator<Item = u32>, target: Target) -> Accessor {
        let start = self.data.len();
        self.data.extend(words.flat_map(u32::to_le_bytes));
        let length = self.data.len() - start;
        let (component, type_) = match target {
            Target::ArrayBuffer => (ComponentType::F32, Type::Vec3),
            Target::ElementArrayBuffer => (ComponentType::U32, Type::Scalar),
        };
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_length: length.into(),
            byte_offset: Some(start.into()),
            byte_stride: None,
            name: None,
            target: Some(Valid(target)),
            extensions: None,
            extras: Default::default(),
        });
        Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: (length / component.size() / type_.multiplicity()).into(),
            component_type: Valid(GenericComponentType(component)),
            extensions: None,
            extras: Default::default(),
            type_: Valid(type_),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
        }
    }

    fn vectors(&mut self, vectors: impl Iterator<Item = [f32; 3]> + Clone) -> Index<Accessor> {
        let bounds = bounds_of(vectors.clone().map(|vector| vector.map(f64::from)));
        let [min, max] = [bounds.min, bounds.max].map(|corner| Some(corner.to_vec().into()));
        let accessor = self.accessor(vectors.flatten().map(f32::to_bits), Target::ArrayBuffer);
        self.root.push(Accessor {
            min,
            max,
            ..accessor
        })
    }

    fn positions(
        &mut self,
        positions: impl Iterator<Item = [f64; 3]> + Clone,
    ) -> (Checked<Semantic>, Index<Accessor>) {
        let origin = self.origin;
        let accessor = self.vectors(positions.map(|position| narrowed(position, origin)));
        (Valid(Semantic::Positions), accessor)
    }

    fn material(&mut self, color: [f32; 4]) -> Index<Material> {
        let [red, green, blue, alpha] = color;
        let [red, green, blue] = [red, green, blue].map(decode_srgb);
        let material = || Material {
            alpha_mode: Valid(if alpha < 1.0 {
                AlphaMode::Blend
            } else {
                AlphaMode::Opaque
            }),
            // A flat shape has no back of its own.
            double_sided: true,
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor([red, green, blue, alpha]),
                metallic_factor: StrengthFactor(0.0),
                ..Default::default()
            },
            ..Default::default()
        };
        let known = self.materials.entry(color.map(f32::to_bits));
        *known.or_insert_with(|| self.root.push(material()))
    }

    fn primitive(
        &mut self,
        mode: Mode,
        attributes: BTreeMap<Checked<Semantic>, Index<Accessor>>,
        indices: impl Iterator<Item = u32>,
        material: Option<Index<Material>>,
    ) -> Primitive {
        let indices = self.accessor(indices, Target::ElementArrayBuffer);
        Primitive {
            attributes,
            extensions: None,
            extras: Default::default(),
            indices: Some(self.root.push(indices)),
            material,
            mode: Valid(mode),
            targets: None,
        }
    }

    fn node(&mut self, name: String, primitives: Vec<Primitive>) -> Index<Node> {
        let mesh = self.root.push(Mesh {
            extensions: None,
            extras: Default::default(),
            name: Some(name.clone()),
            primitives,
            weights: None,
        });
        self.root.push(Node {
            mesh: Some(mesh),
            name: Some(name),
            translation: (self.origin != [0.0; 3]).then(|| self.origin.map(|x| x as f32)),
            ..Node::default()
        })
    }

    fn finish(mut self, nodes: Vec<Index<Node>>, out: &mut dyn Write) -> Result<()> {
        const HEADER_BYTES: usize = 12;
        const CHUNK_HEADER_BYTES: usize = 8;
        self.root.asset.generator = Some("casteljau".to_owned());
        // The specification allows neither an empty buffer nor an empty list of nodes.
        if !nodes.is_empty() {
            self.root.push(Buffer {
                byte_length: self.data.len().into(),
                name: None,
                uri: None,
                extensions: None,
                extras: Default::default(),
            });
            let scene = Scene {
                extensions: None,
                extras: Default::default(),
                name: None,
                nodes,
            };
            self.root.scene = Some(self.root.push(scene));
        }
        let mut json = Vec::new();
        serialized(&mut json, &self.root)?;
        json.resize(json.len().next_multiple_of(4), b' ');
        let chunks = [(b"JSON", json), (b"BIN\0", self.data)];
        let chunks = chunks.iter().filter(|(_, bytes)| !bytes.is_empty());
        let length: usize = chunks
            .clone()
            .map(|(_, bytes)| CHUNK_HEADER_BYTES + bytes.len())
            .sum();
        let length = u32::try_from(HEADER_BYTES + length)
            .map_err(|_| Error::limit("the size of a `.glb` file in bytes", u32::MAX.into()))?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, bytes) in chunks {
            out.write_all([(bytes.len() as u32).to_le_bytes(), **kind].as_flattened())?;
            out.write_all(bytes)?;
        }
        Ok(())
    }
}
