//! The types that calls accept as points and matrices.

/// A point or vector in `D` dimensions.
///
/// Arrays of `f64`, `f32` or small integers qualify, and with the feature of the same name so
/// do the points and vectors of `glam`, `mint`, `kurbo` and `lyon_path`.
pub trait IntoPoint<const D: usize> {
    /// The coordinates.
    fn into_point(self) -> [f64; D];
}

/// An `N`×`N` matrix that acts on column vectors.
///
/// Arrays of columns qualify, as in WGSL, and with the feature of the same name so do the
/// matrices and affine transforms of `glam`, `mint`, `kurbo` and `lyon_path`.
pub trait IntoMatrix<const N: usize> {
    /// The columns.
    fn into_matrix(self) -> [[f64; N]; N];
}

impl<T: Into<f64>, const D: usize> IntoPoint<D> for [T; D] {
    #[inline]
    fn into_point(self) -> [f64; D] {
        self.map(Into::into)
    }
}

impl<P: IntoPoint<D> + Copy, const D: usize> IntoPoint<D> for &P {
    #[inline]
    fn into_point(self) -> [f64; D] {
        (*self).into_point()
    }
}

impl<T: Into<f64>, const N: usize> IntoMatrix<N> for [[T; N]; N] {
    fn into_matrix(self) -> [[f64; N]; N] {
        self.map(IntoPoint::into_point)
    }
}
