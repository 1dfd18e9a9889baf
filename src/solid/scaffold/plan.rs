//! Plans all the faces of a solid, and joins them along their edges.

use rayon::prelude::*;

use super::course::Course;
use super::measure::Planned;
use super::orient::orient;
use super::parts::{FaceMesh, Scaffold};
use super::planner::{Goal, Planner, Wishes};
use crate::math::Bounds;
use crate::solid::Solid;
use crate::{Error, Place, Result};

/// After so many rounds towards one goal, faces make do with their edges as they are.
const MOST_ROUNDS: usize = 32;

/// Keeps squares of coordinates and their products well inside the range of `f64`.
const SIZES: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

impl Scaffold {
    /// With the faces that could not be meshed, which are left out.
    pub fn new(solid: &Solid) -> (Self, Vec<Error>) {
        let outlines = Vec::from_iter(solid.faces.iter().map(|face| solid.outline(face)));
        let size = outlines
            .iter()
            .fold(Bounds::EMPTY, |all, own| all.union(*own))
            .diagonal();
        let mut courses: Vec<_> = solid
            .edges
            .par_iter()
            .map(|edge| Course::new(edge, size))
            .collect();
        let planner =
            |(face, outline): (_, &Bounds<3>)| match outline.extent().max(outline.diagonal()) {
                extent if extent > *SIZES.end() => Err(Error::invalid(
                    "face",
                    format!("it reaches past {:e}", SIZES.end()),
                )),
                _ => Ok(Box::new(Planner::new(
                    solid,
                    face,
                    &courses,
                    size.max(*SIZES.start()),
                ))),
            };
        let mut planners: Vec<_> = solid.faces.par_iter().zip(&outlines).map(planner).collect();

        let users = solid.users();
        let at_poles = planners
            .iter()
            .flatten()
            .flat_map(|own| own.domain.cuts_at_poles(&courses));
        grant(Vec::from_iter(at_poles), &mut courses);
        planners
            .iter_mut()
            .flatten()
            .for_each(|own| own.domain.settle_poles(&courses));
        for goal in [Goal::Trace, Goal::CutOpen, Goal::Triangulate] {
            let mut is_stale = vec![true; planners.len()];
            for round in 0..=MOST_ROUNDS {
                let advance = |(planner, is_stale): (&mut Result<Box<Planner<'_>>>, &mut bool)| {
                    let own = planner.as_mut().ok().filter(|_| std::mem::take(is_stale))?;
                    match own.advance(&courses, goal, round < MOST_ROUNDS) {
                        Ok(wishes) => {
                            *is_stale = !wishes.is_empty();
                            Some(wishes)
                        }
                        Err(error) => {
                            *planner = Err(error);
                            None
                        }
                    }
                };
                let wishes: Wishes = planners
                    .par_iter_mut()
                    .zip(&mut is_stale)
                    .filter_map(advance)
                    .flatten_iter()
                    .collect();
                if wishes.is_empty() {
                    break;
                }
                wishes
                    .iter()
                    .flat_map(|(edge, _)| &users[*edge])
                    .for_each(|&face| is_stale[face] = true);
                grant(wishes, &mut courses);
            }
        }
        let pieces: Vec<_> = courses.par_iter_mut().map(Course::measure).collect();
        let faces: Vec<_> = planners
            .into_par_iter()
            .map(|planner| planner?.finish(&pieces))
            .collect();
        Self::joined(faces, &courses)
    }

    fn joined(faces: Vec<Result<Planned>>, courses: &[Course<'_>]) -> (Self, Vec<Error>) {
        let mut all = Self {
            faces: Vec::with_capacity(faces.len()),
            rails: Vec::with_capacity(faces.iter().flatten().map(|face| face.rails.len()).sum()),
            splines: Vec::with_capacity(faces.len() + courses.len()),
            gap: 0.0,
            bounds: Bounds::EMPTY,
            face_bounds: vec![Bounds::EMPTY; faces.len()],
            longest: 0.0,
            widest: courses.iter().map(Course::width).fold(0.0, f64::max),
        };
        let mut failures = Vec::new();
        let mut curves = vec![None; courses.len()];
        let mut pieces = Vec::from_iter(
            courses
                .iter()
                .map(|course| vec![None; course.cuts.len() - 1]),
        );
        for (index, face) in faces.into_iter().enumerate() {
            let planned = face.map_err(|error| failures.push(error.at(Place::Face(index))));
            let Ok(Planned {
                mut mesh,
                surface,
                rails,
                gap,
                width,
            }) = planned
            else {
                all.faces.push(FaceMesh::default());
                continue;
            };
            mesh.surface = all.splines.len();
            all.splines.push(surface);
            (all.gap, all.widest) = (all.gap.max(gap), all.widest.max(width));
            let indices = Vec::from_iter(rails.into_iter().map(|(mut rail, piece)| {
                let (mut index, mut spline) = (all.rails.len(), mesh.surface);
                if let Some([edge, piece]) = piece {
                    index = *pieces[edge][piece].get_or_insert(index);
                    spline = *curves[edge].get_or_insert_with(|| {
                        all.splines.push(courses[edge].edge.curve.clone());
                        all.splines.len() - 1
                    });
                }
                rail.course = rail.course.map(|(_, ends)| (spline, ends));
                all.longest = all.longest.max(rail.length).max(rail.own);
                match all.rails.get_mut(index) {
                    Some(shared) => shared.join(&rail),
                    None => all.rails.push(rail),
                }
                index as u32
            }));
            mesh.sides
                .iter_mut()
                .for_each(|side| side.rail = indices[side.rail as usize]);
            let bounds = mesh.facets.iter().map(|facet| mesh.bounds(facet));
            all.face_bounds[index] = bounds.fold(Bounds::EMPTY, Bounds::union);
            all.bounds = all.bounds.union(all.face_bounds[index]);
            all.faces.push(mesh);
        }
        orient(&mut all);
        (all, failures)
    }
}

fn grant(wishes: Wishes, courses: &mut [Course<'_>]) {
    for (edge, t) in wishes {
        courses[edge].add([t]);
    }
}
