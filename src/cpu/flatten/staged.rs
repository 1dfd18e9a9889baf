//! Holds points between cutting and writing.

use super::lanes::MAX_LANES;

/// Points in the order in which lanes found them.
#[derive(Debug, Default)]
pub(super) struct Staged {
    pub position: [Vec<f32>; 3],
    pub t: Vec<f32>,
    /// Each point's number along its curve, above the curve's place in the block.
    pub keys: Vec<u32>,
    pub len: usize,
}

/// Room for a whole vector in each column, of which only the first lanes count.
pub(super) struct Row<'a> {
    pub position: [&'a mut [f32]; 3],
    pub t: &'a mut [f32],
    pub keys: &'a mut [u32],
}

impl Staged {
    /// Leaves 24 bits for a point's number, and no curve has more parameters than that.
    pub const PLACE_BITS: u32 = 8;

    /// Enough for a block of short curves.
    const FIRST_ROOM: usize = 3 << Self::PLACE_BITS;

    #[inline(always)]
    pub fn reserve(&mut self, count: usize) -> Row<'_> {
        let room = self.len..self.len + MAX_LANES;
        if room.end > self.keys.len() {
            self.grow();
        }
        self.len += count;
        let [x, y, z] = &mut self.position;
        Row {
            position: [
                &mut x[room.clone()],
                &mut y[room.clone()],
                &mut z[room.clone()],
            ],
            t: &mut self.t[room.clone()],
            keys: &mut self.keys[room],
        }
    }

    pub fn memory(&self) -> usize {
        5 * size_of_val(&self.keys[..])
    }

    #[cold]
    fn grow(&mut self) {
        let len = (2 * (self.len + MAX_LANES)).max(Self::FIRST_ROOM);
        for column in self.position.iter_mut().chain([&mut self.t]) {
            column.resize(len, 0.0);
        }
        self.keys.resize(len, 0);
    }
}
