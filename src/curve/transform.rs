//! Affine and projective maps, which act on a curve through its control points.

use super::bezier::check_finite;
use super::control::{Controls, Weighted, project};
use super::{Bezier, Chain, IntoMatrix, IntoPoint};
use crate::Result;
use crate::math::Blend;

impl<const D: usize> Bezier<D> {
    /// The image under a homogeneous matrix of `D + 1` columns: 3×3 in the plane, 4×4 in space.
    ///
    /// The last column is the translation. Unless the last row is `0, …, 0, 1` the map is
    /// projective and the image rational. A matrix of another size does not compile.
    ///
    /// # Errors
    /// The matrix or the image is not finite, or the curve is sent through infinity.
    pub fn transformed<const N: usize>(&self, matrix: impl IntoMatrix<N>) -> Result<Self> {
        const {
            assert!(
                N == D + 1,
                "a curve in D dimensions takes a matrix of size D + 1"
            )
        };
        let matrix = matrix.into_matrix();
        check_finite("the matrix", matrix.as_flattened())?;
        let column = |index: usize| {
            (
                std::array::from_fn(|row| matrix[index][row]),
                matrix[index][D],
            )
        };
        self.mapped(std::array::from_fn(column), column(D))
    }

    /// The image under `p ↦ p₀·axes₀ + p₁·axes₁ + … + origin`, in any dimension.
    ///
    /// ```
    /// # use casteljau::curve::Bezier;
    /// let flat = Bezier::new([[0, 0], [1, 2]])?;
    /// let upright = flat.affine([[1, 0, 0], [0, 0, 1]], [0, 5, 0])?;
    /// assert_eq!(upright.end(), [1.0, 5.0, 2.0]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    ///
    /// # Errors
    /// The map or the image is not finite.
    pub fn affine<const E: usize>(
        &self,
        axes: [impl IntoPoint<E>; D],
        origin: impl IntoPoint<E>,
    ) -> Result<Bezier<E>> {
        let (axes, origin) = (axes.map(IntoPoint::into_point), origin.into_point());
        check_finite("an axis", axes.as_flattened())?;
        check_finite("the origin", &origin)?;
        self.mapped(axes.map(|axis| (axis, 0.0)), (origin, 1.0))
    }

    fn mapped<const E: usize>(
        &self,
        axes: [Weighted<E>; D],
        origin: Weighted<E>,
    ) -> Result<Bezier<E>> {
        let image = |(point, weight): Weighted<D>| {
            let terms = axes.iter().zip(point).map(|(axis, x)| axis.times(x));
            terms
                .fold(origin.zeroed(), Blend::plus)
                .plus(origin.times(weight))
        };
        // The commonest case needs no division, and its ends are its control points.
        if !self.is_rational() && origin.1 == 1.0 && axes.iter().all(|axis| axis.1 == 0.0) {
            let mut controls = Controls::from_elem(origin, self.controls.len());
            for (new, &(point, _)) in controls.iter_mut().zip(&self.controls) {
                new.0 = image((point, 1.0)).0;
            }
            return Bezier::from_controls(controls);
        }
        let curve = Bezier::from_homogeneous(self.homogeneous().map(image))?;
        // Mapping the ends without their weights keeps joints between unlike weights sealed.
        let [start, end] = self.ends.map(|end| project(image((end, 1.0))));
        check_finite("an end point", [start, end].as_flattened())?;
        Ok(curve.with_ends(start, end))
    }
}

impl<const D: usize> Chain<D> {
    /// The image under a homogeneous matrix; see [`Bezier::transformed`].
    ///
    /// # Errors
    /// The matrix or the image is not finite, or the chain is sent through infinity.
    pub fn transformed<const N: usize>(&self, matrix: impl IntoMatrix<N>) -> Result<Self> {
        let matrix = matrix.into_matrix();
        self.try_map(|segment| segment.transformed(matrix))
    }

    /// The image under an affine map into any dimension; see [`Bezier::affine`].
    ///
    /// # Errors
    /// The map or the image is not finite.
    pub fn affine<const E: usize>(
        &self,
        axes: [impl IntoPoint<E>; D],
        origin: impl IntoPoint<E>,
    ) -> Result<Chain<E>> {
        let (axes, origin) = (axes.map(IntoPoint::into_point), origin.into_point());
        self.try_map(|segment| segment.affine(axes, origin))
    }
}
