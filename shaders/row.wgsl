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

fn row_front() -> vec4f {
    return row_0.low[0];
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

struct Level {
    t: f32,
    // How many points the next row has.
    count: u32,
    front: vec4f,
    // Whether what lies past that row matters.
    keeps_fronts: bool,
}

fn lowered_point(level: Level, index: u32, own: vec4f, next: vec4f) -> vec4f {
    let kept = select(own, level.front, index == level.count);
    return used(select(blend(own, next, level.t), kept, level.keeps_fronts && index >= level.count));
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
    return Block(lowered_four(level, index, block.low, block.high[0]), lowered_four(level, index + 4u, block.high, next));
}

// Goes down to the row of `count` points. If fronts are kept, the old one moves to the slot that this
// frees, so a whole descent leaves the part before `t`, reversed.
fn lower_row(count: u32, t: f32, keeps_fronts: bool) {
    let level = Level(t, count, row_front(), keeps_fronts);
    row_0 = lowered(level, 0u, row_0, row_8.low[0]);
    if HIGHEST_DEGREE > 8u {
        row_8 = lowered(level, 8u, row_8, row_16.low[0]);
    }
    if HIGHEST_DEGREE > 16u {
        row_16 = lowered(level, 16u, row_16, row_24.low[0]);
        row_24 = lowered(level, 24u, row_24, vec4(0.0));
    }
}

fn control_from(curve: Curve, index: u32, centre: vec3f) -> vec4f {
    let control = homogeneous_control(curve, index);
    return vec4(control.xyz - centre * control.w, control.w);
}

// Fills the row with `degree` points, with `centre` moved to zero: the triangle's second row, or the
// differences between the control points.
fn load_row(curve: Curve, t: f32, centre: vec3f, takes_differences: bool) {
    var later = control_from(curve, curve.degree, centre);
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
            let earlier = control_from(curve, index, centre);
            row_0 = pushed(used(select(blend(earlier, later, t), later - earlier, takes_differences)), row_0);
            later = earlier;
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
        lower_row(count - 1u, t, false);
    }
    return mat2x4(weighted(row_0.low[0]), weighted(row_0.low[1]));
}
