//! Pixels as paint.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Color, Spread};
use crate::curve::IntoMatrix;
use crate::math::Affine;
use crate::{Error, Result};

/// Premultiplied sRGB bytes, in reading order.
#[derive(Clone, PartialEq)]
pub(crate) struct Bitmap {
    pub size: [u32; 2],
    pub texels: Vec<[u8; 4]>,
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} × {} pixels", self.size[0], self.size[1])
    }
}

impl Bitmap {
    pub fn from_straight(size: [u32; 2], bytes: Vec<u8>) -> Self {
        let mut texels = bytemuck::try_cast_vec::<_, [u8; 4]>(bytes)
            .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
        for [color @ .., alpha] in texels.iter_mut().filter(|texel| texel[3] < 255) {
            *color = color.map(|own| ((u16::from(own) * u16::from(*alpha) + 127) / 255) as u8);
        }
        Self { size, texels }
    }

    /// Each texel is the mean of a block of this size, or of what there is of one.
    fn reduced(&self, block: [usize; 2]) -> Self {
        let width = self.size[0] as usize;
        let size = [0, 1].map(|axis| self.size[axis].div_ceil(block[axis] as u32));
        let mut texels = Vec::with_capacity(size[0] as usize * size[1] as usize);
        for band in self.texels.chunks(width * block[1]) {
            let mut sums = vec![([0u64; 4], 0); size[0] as usize];
            for row in band.chunks(width) {
                for ((sum, count), run) in sums.iter_mut().zip(row.chunks(block[0])) {
                    for texel in run {
                        *sum =
                            std::array::from_fn(|channel| sum[channel] + u64::from(texel[channel]));
                    }
                    *count += run.len() as u64;
                }
            }
            let mean =
                |(sum, count): ([u64; 4], u64)| sum.map(|own| ((own + count / 2) / count) as u8);
            texels.extend(sums.into_iter().map(mean));
        }
        Self { size, texels }
    }
}

#[derive(Debug)]
struct Pixels {
    whole: Arc<Bitmap>,
    /// By how many times each side is halved. Each is made when a view first needs it.
    reduced: Mutex<HashMap<[u32; 2], Arc<Bitmap>>>,
}

impl PartialEq for Pixels {
    fn eq(&self, other: &Self) -> bool {
        self.whole == other.whole
    }
}

/// A picture as paint. Its top left corner is at the origin, each pixel is a unit square, and clones
/// share the pixels.
///
/// ```
/// use casteljau::scene::{Image, Spread};
///
/// let checks = Image::new([2, 1], vec![0, 0, 0, 255, 255, 255, 255, 255])?
///     .with_spread(Spread::Repeat)
///     .with_smoothing(false);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    pixels: Arc<Pixels>,
    pub(crate) spread: Spread,
    pub(crate) is_smooth: bool,
    pub(crate) transform: [[f64; 3]; 3],
}

impl Image {
    /// The most pixels along a side, which every adapter takes.
    pub const MAX_SIDE: u32 = 8192;

    /// From sRGB bytes with straight alpha: red, green, blue and alpha for each pixel, in reading order.
    ///
    /// # Errors
    /// A side is zero or past [`MAX_SIDE`](Self::MAX_SIDE), or the bytes are not four for each pixel.
    pub fn new(size @ [width, height]: [u32; 2], bytes: Vec<u8>) -> Result<Self> {
        if width.max(height) > Self::MAX_SIDE {
            let what = format!("a side of the {width} × {height} image");
            return Err(Error::limit(what, Self::MAX_SIDE.into()));
        }
        if bytes.is_empty() || bytes.len() != 4 * (width * height) as usize {
            let reason = format!(
                "{} bytes are no picture of {width} × {height} pixels",
                bytes.len()
            );
            return Err(Error::invalid("image", reason));
        }
        Ok(Self {
            pixels: Arc::new(Pixels {
                whole: Bitmap::from_straight(size, bytes).into(),
                reduced: Mutex::default(),
            }),
            spread: Spread::Pad,
            is_smooth: true,
            transform: Affine::IDENTITY.columns(),
        })
    }

    /// Sets what lies beyond the edges. The default is [`Spread::Pad`].
    #[must_use]
    pub fn with_spread(self, spread: Spread) -> Self {
        Self { spread, ..self }
    }

    /// Sets whether enlarged pixels blend into each other, which they do by default.
    #[must_use]
    pub fn with_smoothing(self, is_smooth: bool) -> Self {
        Self { is_smooth, ..self }
    }

    /// Sets an affine map from the image's coordinates to the shape's.
    #[must_use]
    pub fn with_transform(self, transform: impl IntoMatrix<3>) -> Self {
        let transform = transform.into_matrix();
        Self { transform, ..self }
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.pixels.whole.size
    }

    /// With each side halved so many times, or down to one pixel.
    pub(crate) fn reduced(&self, halvings: [u32; 2]) -> Arc<Bitmap> {
        let Pixels { whole, reduced } = &*self.pixels;
        let halvings =
            [0, 1].map(|axis| halvings[axis].min(whole.size[axis].next_power_of_two().ilog2()));
        if halvings == [0; 2] {
            return Arc::clone(whole);
        }
        let mut known = reduced.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || whole.reduced(halvings.map(|count| 1 << count)).into();
        Arc::clone(known.entry(halvings).or_insert_with(make))
    }

    pub(super) fn mean_color(&self) -> Color {
        let [red, green, blue, alpha] = self.reduced([u32::MAX; 2]).texels[0].map(f32::from);
        Color::new([red / alpha, green / alpha, blue / alpha, alpha / 255.0])
    }
}
