// The space in which error is measured. Lengths are in tolerances.

struct View {
    // From packed coordinates. Under a camera, x and y count from the middle of the viewport,
    // while z and w are those of clip space.
    matrix: mat4x4f,
    // Half the viewport, with its margin.
    half_size: vec2f,
    // The length of a pixel.
    pixel: f32,
    // The z coordinate of 2D curves.
    plane_z: f32,
}

// The most of the tolerance that rounding may use up.
const ROUNDING_SHARE = 0.875f;
