// The scaffolds of solids, and the bodies that show them. The method is set out in docs/solids.md.
//
// A part has an *item* for each element of each of its faces. It holds whole faces, so an item finds
// the others of its face by the difference of their elements.

const CORNER = 0u;
const SIDE = 1u;
const FACET = 2u;

const NOTHING = ~0u;

// Lengths in space are in units of `size`.
struct Params {
    gauge: Gauge,
    // The least tolerance of any visible point.
    nearest: f32,
    size: f32,
    first_item: u32,
    item_count: u32,
    // The corners always fit, and this is the room beside them.
    vertex_capacity: u32,
    corner_count: u32,
    uniform_steps: u32,
    seat_count: u32,
}

// A corner has its position and `u` in `first`, and its normal and `v` in `second`.
// A side links to two corners and the first word of its rail. `first` has its two bulges, and
// `second.x` is 1 if the rail is its own and lies on its face.
// A facet links to its sides, each times 2, plus 1 if it runs against it. `first` has their lengths and
// its margin, and `second.xy` where its third corner is, along the first side and above it.
struct Element {
    // The last is the first word of its face, times 4, plus its kind.
    links: vec4u,
    first: vec4f,
    second: vec4f,
}

// One body.
struct Seat {
    // From packed points.
    rows: mat3x4f,
    // The same for normals, in `xyz`.
    cofactors: mat3x4f,
    // Bounds the factor by which the rows lengthen a vector.
    stretch: f32,
    // How far `f32` can move one of its vertices.
    rounding: f32,
    is_mirror: u32,
    is_hidden: u32,
    first_item: u32,
    // Where its solid is.
    first_element: u32,
    first_word: u32,
    // The number that the vertices of its first face carry.
    first_label: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> elements: array<Element>;
@group(0) @binding(2) var<storage, read> words: array<u32>;
@group(0) @binding(3) var<storage, read> seats: array<Seat>;
// A side's steps in `x`, or a facet's filling.
@group(0) @binding(4) var<storage, read_write> cuts: array<vec4u>;
// Counts for each item, and after the scan, offsets.
@group(0) @binding(5) var<storage, read_write> first_vertices: array<u32>;
@group(0) @binding(6) var<storage, read_write> first_triangles: array<u32>;

struct Item {
    seat: u32,
    // Added to a link, these give its item and its element.
    to_item: u32,
    to_element: u32,
    element: u32,
}

fn item_at(index: u32) -> Item {
    let wanted = params.first_item + index;
    var low = 0u;
    // The bound has the index in it, so that no driver specialises the loop on the uniform.
    var high = min(params.seat_count, NOTHING - index);
    while low + 1u < high {
        let middle = (low + high) / 2u;
        let is_before = seats[middle].first_item <= wanted;
        low = select(low, middle, is_before);
        high = select(middle, high, is_before);
    }
    let first_item = seats[low].first_item;
    let first_element = seats[low].first_element;
    return Item(low, first_item - params.first_item, first_element, first_element + wanted - first_item);
}

fn kind_of(item: Item) -> u32 {
    return select(elements[item.element].links.w & 3u, NOTHING, seats[item.seat].is_hidden != 0u);
}

fn number(word: u32) -> f32 {
    return bitcast<f32>(words[word]);
}

fn pair(word: u32) -> vec2f {
    return vec2(number(word), number(word + 1u));
}

fn triple(word: u32) -> vec3f {
    return vec3(pair(word), number(word + 2u));
}

// The words of a face.
const FACE_SPLINE = 0u;
const FACE_INDEX = 1u;
const FACE_IS_REVERSED = 2u;
// Its own first parameters and their ranges. Here they run from 0 to 1.
const FACE_DOMAIN = 3u;

fn face_of(item: Item) -> u32 {
    return seats[item.seat].first_word + (elements[item.element].links.w >> 2u);
}

// The words of a rail. It has no spline if it is a point.
const RAIL_SPLINE = 0u;
const RAIL_ENDS = 1u;
// Its own, its length as a side, and the height of its facets.
const RAIL_LENGTHS = 5u;
const RAIL_MARGIN = 8u;
const RAIL_HULL = 9u;

fn rail_of(item: Item) -> u32 {
    return seats[item.seat].first_word + elements[item.element].links.z;
}

// The link to the corner at which a facet's side starts, given the facet's link to that.
fn start_of(item: Item, link: u32) -> u32 {
    let corners = elements[item.to_element + link / 2u].links;
    return select(corners.x, corners.y, (link & 1u) != 0u);
}

fn steps_of(item: Item, links: vec3u) -> vec3u {
    let sides = item.to_item + links / 2u;
    return vec3(cuts[sides.x].x, cuts[sides.y].x, cuts[sides.z].x);
}

fn placed(seat: u32, point: vec3f) -> vec3f {
    return vec4(point, 1.0) * seats[seat].rows;
}

// The item that writes a vertex, or a triangle.
fn item_holding(slot: u32, is_triangle: bool) -> u32 {
    var low = 0u;
    var high = min(params.item_count, NOTHING - slot);
    while low + 1u < high {
        let middle = (low + high) / 2u;
        var first = 0u;
        if is_triangle {
            first = first_triangles[middle];
        } else {
            first = first_vertices[middle];
        }
        low = select(low, middle, first <= slot);
        high = select(middle, high, first <= slot);
    }
    return low;
}
