//! Keeps the geometry on the GPU in step with the application's entities.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use casteljau::gpu::{Coat, Fills, Strokes, Surfaces, Tessellator};
use casteljau::style::FillRule;
use casteljau::{Batch, Handle, Order, PatchBatch, Result};

use super::table::Table;
use crate::{Path, PathFill, PathStroke, Surface, SurfaceColor};

/// An entity whose upload failed has an entry with no handles, so that the error is logged once.
#[derive(Resource)]
pub struct Geometry {
    pub fills: Fills,
    pub strokes: Strokes,
    pub surfaces: Surfaces,
    pub fill_table: Table,
    pub stroke_table: Table,
    pub surface_table: Table,
    pub paths: EntityHashMap<Uploaded>,
    pub patches: EntityHashMap<Option<Handle>>,
    paths_seen: u64,
}

#[derive(Default)]
pub struct Uploaded {
    /// Of paths at one depth, a later one is on top.
    pub arrival: u64,
    pub origin: Vec3,
    pub fill: Option<(Handle, Coat)>,
    pub stroke: Option<(Handle, Coat)>,
}

type PathParts<'a> = (
    Ref<'a, Path>,
    Ref<'a, GlobalTransform>,
    Option<Ref<'a, PathFill>>,
    Option<Ref<'a, PathStroke>>,
);

type SurfaceParts<'a> = (
    Ref<'a, Surface>,
    Ref<'a, GlobalTransform>,
    Ref<'a, SurfaceColor>,
);

/// Runs again for a new device, whose empty geometry then takes every entity.
pub fn start(mut commands: Commands, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    commands.remove_resource::<Geometry>();
    match Geometry::new(&device, &queue) {
        Ok(geometry) => commands.insert_resource(geometry),
        Err(error) => error!("no path or surface will be drawn: {error}"),
    }
}

pub fn extract(
    mut geometry: ResMut<Geometry>,
    paths: Extract<Query<(Entity, PathParts<'static>)>>,
    surfaces: Extract<Query<(Entity, SurfaceParts<'static>)>>,
    mut lost_fills: Extract<RemovedComponents<PathFill>>,
    mut lost_strokes: Extract<RemovedComponents<PathStroke>>,
) -> Result<(), BevyError> {
    let gone: Vec<_> = geometry
        .paths
        .extract_if(|&entity, _| !paths.contains(entity))
        .collect();
    for (_, mut path) in gone {
        geometry.remove_path(&mut path)?;
    }
    let gone: Vec<_> = geometry
        .patches
        .extract_if(|&entity, _| !surfaces.contains(entity))
        .collect();
    for handle in gone.into_iter().filter_map(|(_, handle)| handle) {
        geometry.surfaces.remove(handle)?;
    }

    let has_changed = |entity, (path, transform, fill, stroke): &PathParts| {
        !geometry.paths.contains_key(&entity)
            || path.is_changed()
            || transform.is_changed()
            || fill.as_ref().is_some_and(Ref::is_changed)
            || stroke.as_ref().is_some_and(Ref::is_changed)
    };
    let mut changed: Vec<_> = (paths.iter())
        .filter_map(|(entity, parts)| has_changed(entity, &parts).then_some(entity))
        .chain(lost_fills.read())
        .chain(lost_strokes.read())
        .collect();
    // New entities take rising indices, until despawned ones are used again.
    changed.sort_unstable_by_key(|entity| entity.index_u32());
    for (entity, parts) in changed.iter().filter_map(|&entity| paths.get(entity).ok()) {
        let known = geometry.paths.remove(&entity);
        let mut path = known.unwrap_or_else(|| geometry.admit());
        if let Err(error) = geometry.update_path(&mut path, &parts) {
            error!("the path of {entity} is not drawn: {error}");
            geometry.remove_path(&mut path)?;
        }
        geometry.paths.insert(entity, path);
    }

    for (entity, parts) in &surfaces {
        let known = geometry.patches.get(&entity).copied();
        if known.is_none() || parts.0.is_changed() || parts.1.is_changed() || parts.2.is_changed() {
            let mut handle = known.flatten();
            if let Err(error) = geometry.update_surface(&mut handle, &parts) {
                error!("the surface of {entity} is not drawn: {error}");
                handle
                    .take()
                    .map_or(Ok(()), |handle| geometry.surfaces.remove(handle))?;
            }
            geometry.patches.insert(entity, handle);
        }
    }
    Ok(())
}

pub fn write_tables(
    mut geometry: ResMut<Geometry>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    geometry.fill_table.write(&device, &queue);
    geometry.stroke_table.write(&device, &queue);
    geometry.surface_table.write(&device, &queue);
}

impl Geometry {
    fn new(device: &RenderDevice, queue: &RenderQueue) -> Result<Self> {
        let tessellator = Tessellator::new(device.wgpu_device(), queue)?;
        // Bevy's world is in f32, so another origin would gain nothing.
        let (mut curves, mut patches) = (Batch::new(), PatchBatch::new());
        curves.set_origin([0.0; 3])?;
        patches.set_origin([0.0; 3])?;
        Ok(Self {
            fills: tessellator.upload_fills(&curves)?,
            strokes: tessellator.upload_strokes(&curves, &[])?,
            surfaces: tessellator.upload_surfaces(&patches)?,
            fill_table: default(),
            stroke_table: default(),
            surface_table: default(),
            paths: default(),
            patches: default(),
            paths_seen: 0,
        })
    }

    fn admit(&mut self) -> Uploaded {
        self.paths_seen += 1;
        Uploaded {
            arrival: self.paths_seen,
            ..default()
        }
    }

    fn remove_path(&mut self, path: &mut Uploaded) -> Result<()> {
        if let Some((handle, _)) = path.fill.take() {
            self.fills.remove(handle)?;
        }
        (path.stroke.take()).map_or(Ok(()), |(handle, _)| self.strokes.remove(handle))
    }

    fn update_path(
        &mut self,
        uploaded: &mut Uploaded,
        (path, transform, fill, stroke): &PathParts,
    ) -> Result<()> {
        uploaded.origin = transform.translation();
        let matrix = transform.to_matrix().to_cols_array_2d();
        let row = |handle: Handle| handle.index()..handle.index() + 1;

        if let Some(fill) = fill.as_ref().filter(|_| !path.is_empty()) {
            let handle = match uploaded.fill {
                Some((handle, _)) if path.is_changed() => {
                    self.fills.replace(handle, path).map(|()| handle)?
                }
                Some((handle, _)) => handle,
                None => self.fills.insert(path, Order::Top)?,
            };
            let coat = match fill.rule {
                FillRule::EvenOdd => Coat::EvenOdd,
                _ => Coat::NonZero,
            };
            uploaded.fill = Some((handle, coat));
            self.fills.place(handle, matrix)?;
            self.fill_table.set(row(handle), transform, fill.color);
        } else if let Some((handle, _)) = uploaded.fill.take() {
            self.fills.remove(handle)?;
        }

        if let Some(stroke) = stroke.as_ref().filter(|_| !path.is_empty()) {
            let handle = match uploaded.stroke {
                Some((handle, _)) if path.is_changed() => {
                    self.strokes.replace(handle, path).map(|()| handle)?
                }
                Some((handle, _)) => handle,
                None => self.strokes.insert(path, &stroke.style, Order::Top)?,
            };
            let coat = match stroke.color.is_fully_opaque() {
                true => Coat::OpaqueStroke,
                false => Coat::TranslucentStroke,
            };
            uploaded.stroke = Some((handle, coat));
            if stroke.is_changed() {
                self.strokes.restyle(handle, &stroke.style)?;
            }
            self.strokes.place(handle, matrix)?;
            self.stroke_table.set(row(handle), transform, stroke.color);
        } else if let Some((handle, _)) = uploaded.stroke.take() {
            self.strokes.remove(handle)?;
        }
        Ok(())
    }

    fn update_surface(
        &mut self,
        uploaded: &mut Option<Handle>,
        (surface, transform, color): &SurfaceParts,
    ) -> Result<()> {
        if surface.is_empty() {
            return uploaded
                .take()
                .map_or(Ok(()), |handle| self.surfaces.remove(handle));
        }
        let handle = match *uploaded {
            Some(handle) if surface.is_changed() => {
                self.surfaces.replace(handle, surface).map(|()| handle)?
            }
            Some(handle) => handle,
            None => *uploaded.insert(self.surfaces.insert(surface, Order::Top)?),
        };
        self.surfaces
            .place(handle, transform.to_matrix().to_cols_array_2d())?;
        // Its vertices come out placed.
        self.surface_table.set(
            self.surfaces.indices(handle)?,
            &GlobalTransform::IDENTITY,
            color.0,
        );
        Ok(())
    }
}
