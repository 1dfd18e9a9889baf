//! Filters: what is done to a group's pixels.

use super::{BlendMode, Color};
use crate::curve::{Bounds, IntoMatrix};
use crate::math::{Affine, Blend};
use crate::{Error, Result};

/// A blur is taken to end after so many standard deviations.
pub(crate) const BLUR_REACH: f64 = 3.0;

/// Each blur of a blur needs a wider margin round the view.
const MAX_BLURS_IN_A_ROW: u64 = 16;

/// A picture that a [`Primitive`] reads: the group, or what [`Filter::push`] gave for an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FilterInput(pub(crate) Option<usize>);

impl FilterInput {
    /// The group's own picture.
    pub const SOURCE: Self = Self(None);
}

/// How [`Primitive::composite`] combines an upper picture with a lower one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operator {
    /// The upper over the lower, blended where they overlap.
    Over(BlendMode),
    /// The upper, where the lower is.
    In,
    /// The upper, where the lower is not.
    Out,
    /// The upper over the lower, where the lower is.
    Atop,
    /// Each where the other is not.
    Xor,
    /// `k₁ a b + k₂ a + k₃ b + k₄`, for each premultiplied channel of the upper `a` and the lower `b`.
    Arithmetic([f32; 4]),
}

/// One step of a [`Filter`], as in SVG. Lengths are in the filter's coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Primitive {
    pub(crate) operation: Operation,
    pub(crate) region: Option<Bounds<2>>,
    pub(crate) is_linear: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operation {
    Flood(Color),
    Offset(FilterInput, [f64; 2]),
    Blur(FilterInput, [f64; 2]),
    Recolor(FilterInput, [[f32; 5]; 4]),
    Composite([FilterInput; 2], Operator),
}

impl Primitive {
    /// One colour everywhere.
    pub fn flood(color: Color) -> Self {
        Self::of(Operation::Flood(color))
    }

    /// Its input, moved.
    pub fn offset(input: FilterInput, by: [f64; 2]) -> Self {
        Self::of(Operation::Offset(input, by))
    }

    /// A Gaussian blur with these standard deviations along x and y.
    pub fn blur(input: FilterInput, deviations: [f64; 2]) -> Self {
        Self::of(Operation::Blur(input, deviations))
    }

    /// Each row gives the new red, green, blue or alpha from the straight old ones and a 1.
    pub fn color_matrix(input: FilterInput, rows: [[f32; 5]; 4]) -> Self {
        Self::of(Operation::Recolor(input, rows))
    }

    /// Two pictures made one.
    pub fn composite(upper: FilterInput, lower: FilterInput, operator: Operator) -> Self {
        Self::of(Operation::Composite([upper, lower], operator))
    }

    /// Cuts its result down to the box between two corners.
    #[must_use]
    pub fn with_region(self, corners: [[f64; 2]; 2]) -> Self {
        let region = Some(between(corners));
        Self { region, ..self }
    }

    /// Sets whether it works in linear light, as SVG does unless told otherwise. By default it works
    /// in sRGB, as CSS does.
    #[must_use]
    pub fn with_linear_light(self, is_linear: bool) -> Self {
        Self { is_linear, ..self }
    }

    fn of(operation: Operation) -> Self {
        Self {
            operation,
            region: None,
            is_linear: false,
        }
    }

    pub(crate) fn inputs(&self) -> &[FilterInput] {
        match &self.operation {
            Operation::Flood(_) => &[],
            Operation::Offset(input, _)
            | Operation::Blur(input, _)
            | Operation::Recolor(input, _) => std::slice::from_ref(input),
            Operation::Composite(inputs, _) => inputs,
        }
    }

    /// A box round its paint before that is cut down, given those of its inputs. `None` is no paint.
    pub(crate) fn spread(
        &self,
        inputs: [Option<Bounds<2>>; 2],
        all: Bounds<2>,
    ) -> Option<Bounds<2>> {
        let [upper, lower] = inputs;
        let moved = |low: [f64; 2], high: [f64; 2]| {
            upper.map(|Bounds { min, max }| Bounds {
                min: min.plus(low),
                max: max.plus(high),
            })
        };
        match self.operation {
            Operation::Flood(color) => (color.alpha() > 0.0).then_some(all),
            Operation::Offset(_, by) => moved(by, by),
            Operation::Blur(_, by) => moved(by.times(-BLUR_REACH), by.times(BLUR_REACH)),
            Operation::Recolor(_, rows) if rows[3][4] > 0.0 => Some(all),
            Operation::Composite(_, Operator::Arithmetic([.., k4])) if k4 > 0.0 => Some(all),
            Operation::Recolor(..) | Operation::Composite(_, Operator::Out) => upper,
            Operation::Composite(_, Operator::In) => upper?.overlap(lower?),
            Operation::Composite(_, Operator::Atop) => lower,
            Operation::Composite(..) => upper.into_iter().chain(lower).reduce(Bounds::union),
        }
    }

    fn check(&self, index: usize) -> Result<()> {
        let fault = |reason| {
            Err(Error::invalid(
                "filter",
                format!("primitive {index} {reason}"),
            ))
        };
        let is_finite = match &self.operation {
            Operation::Offset(_, by) | Operation::Blur(_, by) => by.iter().all(|x| x.is_finite()),
            Operation::Recolor(_, rows) => rows.as_flattened().iter().all(|x| x.is_finite()),
            Operation::Composite(_, Operator::Arithmetic(k)) => k.iter().all(|x| x.is_finite()),
            _ => true,
        };
        match self.operation {
            _ if !is_finite || !self.region.is_none_or(is_finite_box) => {
                fault("has a number that is not finite")
            }
            Operation::Blur(_, [x, y]) if x.min(y) < 0.0 => fault("has a negative deviation"),
            _ if self.inputs().iter().any(|input| input.0 >= Some(index)) => {
                fault("reads one that does not come before it")
            }
            _ => Ok(()),
        }
    }
}

/// Unlike `Bounds::around`, it keeps what is no number for the check to find.
fn between([a, b]: [[f64; 2]; 2]) -> Bounds<2> {
    Bounds {
        min: a.combine(b, |a, b| if a < b { a } else { b }),
        max: a.combine(b, |a, b| if a < b { b } else { a }),
    }
}

pub(super) fn is_finite_box(bounds: Bounds<2>) -> bool {
    bounds.size().iter().all(|side| side.is_finite())
}

/// Primitives that read a group's picture and each other's results. The last one's result is shown.
///
/// ```
/// use casteljau::scene::{Color, Filter, FilterInput, Operator, Primitive};
///
/// let shadow = Filter::drop_shadow([2.0, 4.0], 3.0, Color::BLACK.with_alpha(0.5));
///
/// let mut soft_inside = Filter::new();
/// let blurred = soft_inside.push(Primitive::blur(FilterInput::SOURCE, [5.0; 2]));
/// soft_inside.push(Primitive::composite(blurred, FilterInput::SOURCE, Operator::In));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    pub(crate) primitives: Vec<Primitive>,
    pub(crate) region: Option<Bounds<2>>,
    pub(crate) transform: [[f64; 3]; 3],
}

impl Default for Filter {
    fn default() -> Self {
        Self::new()
    }
}

impl Filter {
    /// The most primitives that a result may depend on, counting one again for each way to it.
    pub const MAX_PRIMITIVES: usize = 256;

    /// One that changes nothing.
    pub fn new() -> Self {
        Self {
            primitives: Vec::new(),
            region: None,
            transform: Affine::IDENTITY.columns(),
        }
    }

    /// A Gaussian blur with this standard deviation.
    pub fn blur(deviation: f64) -> Self {
        let mut filter = Self::new();
        filter.push(Primitive::blur(FilterInput::SOURCE, [deviation; 2]));
        filter
    }

    /// The group, above a blurred and moved copy of it in one colour. With no offset, that is a glow.
    pub fn drop_shadow(offset: [f64; 2], deviation: f64, color: Color) -> Self {
        let mut filter = Self::new();
        let last = filter.shadow(FilterInput::SOURCE, [offset, [deviation; 2]], color);
        filter.push(last);
        filter
    }

    /// Adds the shadow itself, and gives the primitive that lays `input` over it.
    pub(crate) fn shadow(
        &mut self,
        input: FilterInput,
        [offset, deviations]: [[f64; 2]; 2],
        color: Color,
    ) -> Primitive {
        let mut tint = color.components().map(|own| [0.0, 0.0, 0.0, 0.0, own]);
        tint[3].swap(3, 4);
        let blurred = self.push(Primitive::blur(input, deviations));
        let tinted = self.push(Primitive::color_matrix(blurred, tint));
        let moved = self.push(Primitive::offset(tinted, offset));
        Primitive::composite(input, moved, Operator::Over(BlendMode::Normal))
    }

    /// Adds a primitive, and gives its result for later ones to read.
    pub fn push(&mut self, primitive: Primitive) -> FilterInput {
        self.primitives.push(primitive);
        self.result()
    }

    /// Cuts the group's picture and the result down to the box between two corners. A filter that
    /// paints the whole plane, as a flood does, needs one.
    #[must_use]
    pub fn with_region(self, corners: [[f64; 2]; 2]) -> Self {
        let region = Some(between(corners));
        Self { region, ..self }
    }

    /// Sets an affine map from the filter's coordinates to the scene's.
    #[must_use]
    pub fn with_transform(self, transform: impl IntoMatrix<3>) -> Self {
        let transform = transform.into_matrix();
        Self { transform, ..self }
    }

    pub(crate) fn result(&self) -> FilterInput {
        FilterInput(self.primitives.len().checked_sub(1))
    }

    /// Works out something about each result from the same about its inputs, and gives the last.
    fn fold<T: Copy + Default>(&self, source: T, each: impl Fn(&Primitive, [T; 2]) -> T) -> T {
        let mut results: Vec<T> = Vec::with_capacity(self.primitives.len());
        for primitive in &self.primitives {
            let of = |input: &FilterInput| input.0.map_or(source, |index| results[index]);
            let inputs =
                [0, 1].map(|slot| primitive.inputs().get(slot).map(of).unwrap_or_default());
            results.push(each(primitive, inputs));
        }
        results.pop().unwrap_or(source)
    }

    /// A box round its paint, given one round the group's. Both are in its own coordinates.
    pub(crate) fn spread(&self, source: Option<Bounds<2>>) -> Option<Bounds<2>> {
        let all = self.region.unwrap_or(Bounds::centered([f64::INFINITY; 2]));
        let each =
            |own: &Primitive, inputs| own.spread(inputs, all)?.overlap(own.region.unwrap_or(all));
        self.fold(source.and_then(|own| own.overlap(all)), each)?
            .overlap(all)
    }

    /// How many times it may have its group drawn.
    pub(super) fn drawings(&self) -> f64 {
        self.fold(1.0, |_, [upper, lower]| upper + lower)
    }

    pub(crate) fn check(&self) -> Result<()> {
        Affine::checked(self.transform)?;
        (self.primitives.iter().enumerate()).try_for_each(|(index, own)| own.check(index))?;
        if !self.region.is_none_or(is_finite_box) {
            return Err(Error::not_finite("the region of the filter"));
        }
        if !self
            .spread(Some(Bounds::at([0.0; 2])))
            .is_none_or(is_finite_box)
        {
            return Err(Error::invalid(
                "filter",
                "it paints the whole plane; give it a region",
            ));
        }
        if self.fold(0.0, |_, [upper, lower]| 1.0 + upper + lower) > Self::MAX_PRIMITIVES as f64 {
            let what = "the number of primitives that a filter's result depends on";
            return Err(Error::limit(what, Self::MAX_PRIMITIVES as u64));
        }
        let blurs = |own: &Primitive, [upper, lower]: [u64; 2]| {
            upper.max(lower) + u64::from(matches!(own.operation, Operation::Blur(..)))
        };
        if self.fold(0, blurs) > MAX_BLURS_IN_A_ROW {
            let what = "the number of blurs in a row in a filter";
            return Err(Error::limit(what, MAX_BLURS_IN_A_ROW));
        }
        Ok(())
    }
}
