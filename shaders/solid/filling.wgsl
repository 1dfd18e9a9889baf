// The vertices inside a facet: a smaller copy of it in rows, and a *spine* from each corner to that.
//
// Lengths are in units of the most that a triangle may be across.

// The longest side of a triangle of any shape.
const EVEN = 0.866f;

const WHOLE_SHRINK = 32768u;

struct Filling {
    // With none, the copy is a point.
    rows: u32,
    // The steps along each side of the copy, for each row.
    along: vec3u,
    // They are zero if the facet has no vertices inside.
    spines: vec3u,
    // How much of the way from the corners to the incentre the copy's are.
    shrink: u32,
}

// A facet as a flat triangle.
struct Shape {
    sides: vec3f,
    // Where the third corner is, along the first side and above it.
    foot: f32,
    height: f32,
}

// With equal steps, every facet is taken to be equilateral.
fn shape_of(item: Item, scale: f32) -> Shape {
    let facet = elements[item.element];
    let is_even = params.uniform_steps != 0u;
    let side = 0.999 * EVEN * f32(params.uniform_steps);
    let apex = select(facet.second.xy * scale, side * vec2(0.5, EVEN), is_even);
    return Shape(select(facet.first.xyz * scale, vec3(side), is_even), apex.x, apex.y);
}

// From each corner to where the inscribed circle touches its sides.
fn tangents(shape: Shape) -> vec3f {
    return max(0.5 * (shape.sides + shape.sides.zxy - shape.sides.yzx), vec3(0.0));
}

fn packed_filling(filling: Filling) -> vec4u {
    return vec4(filling.rows, filling.along) | (vec4(filling.shrink, filling.spines) << vec4(16u));
}

fn filling_at(index: u32) -> Filling {
    let low = cuts[index] & vec4(0xffffu);
    let high = cuts[index] >> vec4(16u);
    return Filling(low.x, low.yzw, high.yzw, high.x);
}

fn shrink_of(filling: Filling) -> f32 {
    return f32(filling.shrink) * (1.0 / f32(WHOLE_SHRINK));
}

// The copy's apex comes first. Then for each row come the vertices above it on the third side, its
// own, and those above it on the second side. This is how many there are down to the end of a row.
fn vertices_through(filling: Filling, row: u32) -> u32 {
    return 1u + filling.along.x * row * (row + 1u) / 2u + row * (filling.along.y + filling.along.z - 1u);
}

fn triangles_through(filling: Filling, row: u32) -> u32 {
    return filling.along.x * row * row + row * (filling.along.y + filling.along.z - 2u);
}

// The spines' come after the copy's.
fn inner_vertices(filling: Filling) -> u32 {
    let count = vertices_through(filling, filling.rows) + dot(filling.spines, vec3(1u)) - 3u;
    return select(count, 0u, filling.spines.x == 0u);
}

// Between each side of the facet and that of the copy.
fn ring_triangles(filling: Filling, steps: vec3u) -> vec3u {
    return steps + filling.spines + filling.spines.yzx + filling.rows * filling.along - 2u;
}

// The first row through which there are more than so many vertices, or triangles.
fn row_holding(filling: Filling, index: u32, of_triangles: bool) -> u32 {
    var low = 0u;
    var high = filling.rows;
    while low < high {
        let middle = (low + high) / 2u;
        let is_past = select(vertices_through(filling, middle), triangles_through(filling, middle), of_triangles) > index;
        low = select(middle + 1u, low, is_past);
        high = select(high, middle, is_past);
    }
    return low;
}
