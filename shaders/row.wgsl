// One row of de Casteljau's triangle, for degrees up to 32. Needs curve.wgsl.
//
// Every index is a constant, so that the row stays in registers. An array that is indexed at run
// time lives in slow memory, and takes Mesa's OpenGL driver most of a minute to compile.

// No curve of the batch has a higher degree. Blocks past it compile to nothing.
override HIGHEST_DEGREE = 32u;

struct Block {
    low: mat4x4f,
    high: mat4x4f,
}

var<private> row_0: Block;
var<private> row_8: Block;
var<private> row_16: Block;
var<private> row_24: Block;

// The row holds zero for a coordinate that no curve has, and so does no work on it.
fn used(point: vec4f) -> vec4f {
    return select(vec4(0.0), point, vec4(true, true, ANY_SPATIAL, ANY_RATIONAL));
}

// A point of the row, with the weight that it may have left out.
fn weighted(point: vec4f) -> vec4f {
    return vec4(point.xyz, select(1.0, point.w, ANY_RATIONAL));
}

fn pushed(first: vec4f, block: Block) -> Block {
    return Block(
        mat4x4(first, block.low[0], block.low[1], block.low[2]),
        mat4x4(block.low[3], block.high[0], block.high[1], block.high[2]),
    );
}

// Takes the front point. After every eighth, `next_block` must bring up the next ones.
fn pop_row() -> vec4f {
    let block = row_0;
    row_0 = Block(
        mat4x4(block.low[1], block.low[2], block.low[3], block.high[0]),
        mat4x4(block.high[1], block.high[2], block.high[3], vec4(0.0)),
    );
    return block.low[0];
}

fn next_block() {
    if HIGHEST_DEGREE > 8u {
        row_0 = row_8;
    }
    if HIGHEST_DEGREE > 16u {
        row_8 = row_16;
        row_16 = row_24;
    }
}

// One step down a triangle, whose next row takes the first `count` slots.
//
// A second triangle may use the slots that this frees. It takes the fronts of the first as its own top
// row, and so grows by a diagonal at each step. Both then end together, in one row's registers.
struct Level {
    count: u32,
    // The weight of the earlier point in the first triangle, and in the second.
    shares: vec2f,
    has_second: bool,
    front: vec4f,
}

// The slot that was last written.
var<private> newest: vec4f;

fn lowered_point(level: Level, index: u32, own: vec4f, next: vec4f) -> vec4f {
    let is_second = level.has_second && index >= level.count;
    let is_first_free = index == level.count;
    let later = select(next, select(newest, level.front, is_first_free), is_second);
    let share = select(level.shares.x, select(level.shares.y, 0.0, is_first_free), is_second);
    newest = used(blend(later, own, share));
    return newest;
}

fn lowered_four(level: Level, index: u32, points: mat4x4f, next: vec4f) -> mat4x4f {
    return mat4x4(
        lowered_point(level, index, points[0], points[1]),
        lowered_point(level, index + 1u, points[1], points[2]),
        lowered_point(level, index + 2u, points[2], points[3]),
        lowered_point(level, index + 3u, points[3], next),
    );
}

fn lowered(level: Level, index: u32, block: Block, next: vec4f) -> Block {
    let low = lowered_four(level, index, block.low, block.high[0]);
    return Block(low, lowered_four(level, index + 4u, block.high, next));
}

fn lower_row(count: u32, shares: vec2f, has_second: bool) {
    let level = Level(count, shares, has_second, row_0.low[0]);
    newest = level.front;
    row_0 = lowered(level, 0u, row_0, row_8.low[0]);
    if HIGHEST_DEGREE > 8u {
        row_8 = lowered(level, 8u, row_8, row_16.low[0]);
    }
    if HIGHEST_DEGREE > 16u {
        row_16 = lowered(level, 16u, row_16, row_24.low[0]);
        row_24 = lowered(level, 24u, row_24, vec4(0.0));
    }
}

// The sum of the points in the first `count` slots, and that of their sizes.
fn row_sums(count: u32) -> mat2x4f {
    var sums = block_sums(row_0, 0u, count);
    if HIGHEST_DEGREE > 8u {
        sums += block_sums(row_8, 8u, count);
    }
    if HIGHEST_DEGREE > 16u {
        sums += block_sums(row_16, 16u, count) + block_sums(row_24, 24u, count);
    }
    return sums;
}

fn block_sums(block: Block, index: u32, count: u32) -> mat2x4f {
    return four_sums(block.low, index, count) + four_sums(block.high, index + 4u, count);
}

fn four_sums(points: mat4x4f, index: u32, count: u32) -> mat2x4f {
    let a = select(vec4(0.0), points[0], index < count);
    let b = select(vec4(0.0), points[1], index + 1u < count);
    let c = select(vec4(0.0), points[2], index + 2u < count);
    let d = select(vec4(0.0), points[3], index + 3u < count);
    return mat2x4(a + b + c + d, abs(a) + abs(b) + abs(c) + abs(d));
}

fn control_from(curve: Curve, index: u32, centre: vec3f) -> vec4f {
    let control = homogeneous_control(curve, index);
    return vec4(control.xyz - centre * control.w, control.w);
}

// Fills the row with `degree` points, from the curve's end to its start, with `centre` moved to zero:
// the triangle's second row, or the differences between the control points.
fn load_row(curve: Curve, t: f32, centre: vec3f, takes_differences: bool) {
    var earlier = control_from(curve, 0u, centre);
    var index = max(curve.degree, 1u);
    // Otherwise the last row would be carried round the caller's loops.
    row_0 = Block();
    row_8 = Block();
    row_16 = Block();
    row_24 = Block();
    loop {
        if HIGHEST_DEGREE > 16u {
            row_24 = row_16;
            row_16 = row_8;
        }
        if HIGHEST_DEGREE > 8u {
            row_8 = row_0;
        }
        loop {
            index--;
            let later = control_from(curve, curve.degree - index, centre);
            let point = select(blend(earlier, later, t), later - earlier, takes_differences);
            row_0 = pushed(used(point), row_0);
            earlier = later;
            if index % 8u == 0u {
                break;
            }
        }
        if index == 0u {
            break;
        }
    }
}

// The triangle's row of two points, for a degree of at least 2.
fn descend_to_chord(curve: Curve, t: f32, centre: vec3f) -> mat2x4f {
    load_row(curve, t, centre, false);
    for (var count = curve.degree; count > 2u; count--) {
        lower_row(count - 1u, vec2(t), false);
    }
    return mat2x4(weighted(row_0.low[1]), weighted(row_0.low[0]));
}
