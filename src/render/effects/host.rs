//! Makes plates on the CPU. filtra blurs, recolours and composites.

use std::array::from_fn;
use std::sync::Arc;

use filtra::types::{self, ColorInterpolation, CompositeOperator, Node, Primitive};
use rayon::prelude::*;

use super::process::{Input, Plate, Work};
use super::{Process, Swatch};
use crate::Result;
use crate::scene::{Bitmap, BlendMode, Operator, Scene};

type Texel = [u8; 4];

impl Process {
    /// Gives its last plate. `draw` makes a picture of this size from a scene in pixels.
    pub fn on_host(
        &self,
        draw: impl Fn(&Scene, [u32; 2]) -> Result<Bitmap>,
    ) -> Result<Option<Arc<Bitmap>>> {
        let mut made: Vec<Option<Arc<Bitmap>>> = Vec::new();
        for (index, plate @ &Plate { size, .. }) in self.plates.iter().enumerate() {
            let read = |input: Option<Input>, texels: &mut [Texel]| {
                if let Some((Some(bitmap), swatch)) =
                    input.map(|(own, swatch)| (&made[own], swatch))
                {
                    swatch.fill(bitmap, size[0], texels);
                }
            };
            let bitmap = match &plate.work {
                Work::Image(bitmap) => Arc::clone(bitmap),
                Work::Draw(drawing) => draw(&drawing.scene([0.0; 2])?, size)?.into(),
                work => {
                    let [first, second] = work.inputs();
                    let mut texels = vec![[0; 4]; size[0] as usize * size[1] as usize];
                    read(first, &mut texels);
                    if let Some(primitive) = primitive_of(work) {
                        apply(primitive, plate.is_linear, (size, &mut texels), |lower| {
                            read(second, lower)
                        });
                    }
                    Bitmap { size, texels }.into()
                }
            };
            made.push(Some(bitmap));
            self.spent_by(index).for_each(|spent| made[spent] = None);
        }
        Ok(made.pop().flatten())
    }
}

/// Puts in place of `upper` what it gives when it is blended over `lower`.
pub(in crate::render) fn blend(
    mode: BlendMode,
    size: [u32; 2],
    upper: &mut [Texel],
    lower: &[Texel],
) {
    let primitive = compositing(Operator::Over(mode));
    apply(primitive, false, (size, upper), |own| {
        own.copy_from_slice(lower)
    });
}

fn primitive_of(work: &Work) -> Option<Primitive<()>> {
    Some(match *work {
        Work::Blur(_, [std_dev_x, std_dev_y]) => Primitive::GaussianBlur(types::GaussianBlur {
            std_dev_x,
            std_dev_y,
            edge_mode: types::EdgeMode::None,
        }),
        Work::Recolor(_, rows) => {
            Primitive::ColorMatrix(types::ColorMatrix::Matrix(from_fn(|at| {
                rows[at / 5][at % 5]
            })))
        }
        Work::Composite(_, operator) => compositing(operator),
        Work::Image(_) | Work::Draw(_) | Work::Copy(_) => return None,
    })
}

fn compositing(operator: Operator) -> Primitive<()> {
    macro_rules! blending {
        ($mode:expr, $($name:ident)*) => {
            match $mode {
                $(BlendMode::$name => types::BlendMode::$name,)*
                BlendMode::Normal | BlendMode::Plus => types::BlendMode::Normal,
            }
        };
    }
    let operator = match operator {
        Operator::Over(BlendMode::Normal) => CompositeOperator::Over,
        Operator::Over(BlendMode::Plus) => CompositeOperator::Lighter,
        Operator::In => CompositeOperator::In,
        Operator::Out => CompositeOperator::Out,
        Operator::Atop => CompositeOperator::Atop,
        Operator::Xor => CompositeOperator::Xor,
        Operator::Arithmetic([k1, k2, k3, k4]) => CompositeOperator::Arithmetic { k1, k2, k3, k4 },
        Operator::Over(mode) => {
            let mode = blending!(mode, Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight
                SoftLight Difference Exclusion Hue Saturation Color Luminosity);
            let no_composite = false;
            return Primitive::Blend(types::Blend { mode, no_composite });
        }
    };
    Primitive::Composite(types::Composite { operator })
}

/// Its first input is `texels`, which take its result. `second` writes the other, if it has one.
fn apply(
    primitive: Primitive<()>,
    is_linear: bool,
    ([width, height], texels): ([u32; 2], &mut [Texel]),
    second: impl Fn(&mut [Texel]),
) {
    let mut filter = types::Filter::new(types::Rect::new(0.0, 0.0, width as f32, height as f32));
    let mut inputs = vec![types::Input::SourceGraphic];
    if matches!(primitive, Primitive::Blend(_) | Primitive::Composite(_)) {
        inputs.push(filter.push(Node::new(Primitive::Image(()), [])));
    }
    filter.push(Node {
        color_interpolation: if is_linear {
            ColorInterpolation::LinearRgb
        } else {
            ColorInterpolation::Srgb
        },
        ..Node::new(primitive, inputs)
    });
    filtra::apply(
        &filter,
        filtra::cpu::PixmapMut::from_data(texels.as_flattened_mut(), width, height),
        &mut filtra::cpu::BufferPool::new(0),
        filtra::Transform::new(1.0, 1.0, 0.0, 0.0),
        |(), _, _, bytes| second(bytes.as_chunks_mut().0),
    );
}

impl Swatch {
    /// The premultiplied colour at a point, from 0 to 255. `shaders/effects/swatch.wgsl` does the same.
    #[inline]
    pub fn color(&self, bitmap: &Bitmap, [x, y]: [f32; 2]) -> [f32; 4] {
        let at = [0, 1]
            .map(|axis| self.to_texels[axis] * x + self.to_texels[2 + axis] * y + self.shift[axis]);
        if self.is_smooth == 0 {
            return self
                .texel(bitmap, at.map(|own| own.floor() as i32))
                .map(f32::from);
        }
        let corner = at.map(|own| (own - 0.5).floor());
        let [across, down] = [0, 1].map(|axis| at[axis] - 0.5 - corner[axis]);
        let [a, b, c, d] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|step| {
            self.texel(
                bitmap,
                [0, 1].map(|axis| (corner[axis] + step[axis]) as i32),
            )
            .map(f32::from)
        });
        let mix = |from: f32, to: f32, share: f32| from + (to - from) * share;
        from_fn(|own| {
            mix(
                mix(a[own], b[own], across),
                mix(c[own], d[own], across),
                down,
            )
        })
    }

    #[inline]
    fn texel(&self, bitmap: &Bitmap, at: [i32; 2]) -> Texel {
        let place = |axis: usize| {
            let (at, size) = (at[axis], self.size[axis]);
            let inside = match self.edge {
                _ if (0..size).contains(&at) => at,
                Self::PAD => at.clamp(0, size - 1),
                Self::REPEAT => at.rem_euclid(size),
                Self::REFLECT => at
                    .rem_euclid(2 * size)
                    .min(2 * size - 1 - at.rem_euclid(2 * size)),
                _ => return None,
            };
            Some((self.origin[axis] + inside) as usize)
        };
        (place(0).zip(place(1))).map_or([0; 4], |(x, y)| {
            bitmap.texels[y * bitmap.size[0] as usize + x]
        })
    }

    fn fill(&self, bitmap: &Bitmap, width: u32, texels: &mut [Texel]) {
        let rows = texels.par_chunks_mut(width as usize).with_min_len(64);
        rows.enumerate().for_each(|(y, row)| {
            for (x, texel) in row.iter_mut().enumerate() {
                *texel = match self.is_smooth {
                    0 => self.texel(
                        bitmap,
                        [
                            x as i32 + self.shift[0] as i32,
                            y as i32 + self.shift[1] as i32,
                        ],
                    ),
                    _ => self
                        .color(bitmap, [x as f32 + 0.5, y as f32 + 0.5])
                        .map(|own| (own + 0.5) as u8),
                };
            }
        });
    }
}
