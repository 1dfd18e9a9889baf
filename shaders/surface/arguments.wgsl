// The arguments of the draw and of the indirect dispatches. A frame starts with them cleared.

struct Arguments {
    // For `draw_indexed_indirect`.
    draw: array<u32, 5>,
    boundary: array<u32, 3>,
    inside: array<u32, 3>,
    // For the patches of degree three or less, and for the others.
    grids: array<array<atomic<u32>, 3>, 2>,
}

@group(0) @binding(8) var<storage, read_write> arguments: Arguments;
