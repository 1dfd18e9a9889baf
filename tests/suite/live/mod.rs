//! Geometry in a running application, judged from its pixels. Surfaces have theirs in their folder.

mod batches;
mod dispatches;
mod edits;
mod screen;
mod subjects;
mod upkeep;
mod views;
mod whole;

/// Runs generic tests on each kind of subject.
macro_rules! on_each {
    ($($test:ident),* $(,)?) => {
        $crate::live::on_each!(@ curves, casteljau::gpu::Curves, $($test),*);
        $crate::live::on_each!(@ fills, casteljau::gpu::Fills, $($test),*);
        $crate::live::on_each!(@ strokes, casteljau::gpu::Strokes, $($test),*);
        $crate::live::on_each!(@ renderer, casteljau::render::Renderer, $($test),*);
    };
    (@ $name:ident, $subject:ty, $($test:ident),*) => {
        mod $name {$(
            #[test]
            fn $test() -> casteljau::Result<()> {
                super::$test::<$subject>()
            }
        )*}
    };
}
pub(crate) use on_each;
