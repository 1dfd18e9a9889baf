//! Rectangles of an image.

use crate::curve::Bounds;

/// An axis-aligned box in the plane.
pub(super) type Area = Bounds<2>;

/// A block of whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Tile {
    pub fn whole(size: [u32; 2]) -> Self {
        let origin = [0; 2];
        Self { origin, size }
    }

    /// The pixels that `area` touches, left of and above the origin aside.
    pub(super) fn covering(area: Area) -> Self {
        let origin = area.min.map(|x| x.floor() as u32);
        let size = [0, 1].map(|axis| area.max[axis].ceil() as u32 - origin[axis]);
        Self { origin, size }
    }

    pub(super) fn area(self) -> Area {
        Area {
            min: self.origin.map(f64::from),
            max: [0, 1].map(|axis| f64::from(self.origin[axis] + self.size[axis])),
        }
    }

    #[cfg(feature = "export")]
    pub fn pixel_count(self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// Cuts this into tiles of at most `size`, in reading order.
    #[cfg(feature = "export")]
    pub fn split(self, size: [u32; 2]) -> impl Iterator<Item = Self> {
        let cuts = move |axis: usize| {
            let starts = (0..self.size[axis]).step_by(size[axis] as usize);
            starts.map(move |at| (self.origin[axis] + at, size[axis].min(self.size[axis] - at)))
        };
        cuts(1).flat_map(move |(y, height)| {
            cuts(0).map(move |(x, width)| Self {
                origin: [x, y],
                size: [width, height],
            })
        })
    }
}
