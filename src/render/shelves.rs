//! Packs rectangles onto a texture.

use super::area::Tile;

/// Places rectangles on an atlas in rows, in the order they come.
pub(super) struct Shelves {
    atlas: [u32; 2],
    next: [u32; 2],
    /// The bottom of the current row.
    bottom: u32,
}

impl Shelves {
    pub fn new(atlas: [u32; 2]) -> Self {
        Self {
            atlas,
            next: [0; 2],
            bottom: 0,
        }
    }

    /// An empty atlas takes anything up to its own size.
    pub fn place(&mut self, size: [u32; 2]) -> Option<Tile> {
        if self.next[0] + size[0] > self.atlas[0] {
            self.next = [0, self.bottom];
        }
        let origin = self.next;
        self.next[0] += size[0];
        self.bottom = self.bottom.max(origin[1] + size[1]);
        (self.bottom <= self.atlas[1]).then_some(Tile { origin, size })
    }
}
