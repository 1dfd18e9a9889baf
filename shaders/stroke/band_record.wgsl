// What the counting of bands leaves for their writing.

@group(0) @binding(8) var<storage> polyline: array<Vertex>;

// A vertex's record is the offset of its rib's left end, and its path within the part with these.
const RIB_PATH_MASK = 0x0fffffffu;
const RIB_DRAWN = 0x10000000u;
const RIB_FIRST = 0x20000000u;
const RIB_LAST = 0x40000000u;

// Some chains take the cut route.
override MIXED = false;
