//! Proves that the rewritten operations err, each way, and by no more than WGSL allows.

use wgpu::ShaderSource;

use super::Bias;
use crate::Result;
use crate::gpu::plumbing::{Context, inspect};

const CASES: usize = 256;

/// A shader that applies each expression to each `a`, `b`, `c` and `d`, and to `v` that has all four.
fn source(expressions: &[&str]) -> String {
    let store = |(index, expression)| format!("results[{index} * {CASES} + id.x] = {expression};");
    format!(
        "@group(0) @binding(0) var<storage> inputs: array<vec4f>;
        @group(0) @binding(1) var<storage, read_write> results: array<f32>;
        @compute @workgroup_size(64)
        fn main(@builtin(global_invocation_id) id: vec3u) {{
            let v = inputs[id.x];
            let a = v.x; let b = v.y; let c = v.z; let d = v.w;
            {}
        }}",
        String::from_iter(expressions.iter().enumerate().map(store))
    )
}

/// The first case is all ones.
fn inputs() -> Vec<[f32; 4]> {
    let mut random = fastrand::Rng::with_seed(1);
    let others = (1..CASES).map(|_| [(); 4].map(|_| 0.5 + 3.0 * random.f32()));
    std::iter::once([1.0; 4]).chain(others).collect()
}

/// The results of each expression in turn.
fn run(context: &Context, module: &wgpu::ShaderModule, expressions: usize) -> Result<Vec<f32>> {
    let pipeline = (context.device).create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let inputs = context.storage_with("inputs", &inputs())?;
    let results = context.storage_with("results", &vec![0f32; expressions * CASES])?;
    let layout = pipeline.get_bind_group_layout(0);
    let bound = context.bind_to(&layout, "test", &[&inputs, &results])?;
    let pending = context.submit(|encoder| {
        let mut pass = context.pass(encoder, "test");
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bound, &[]);
        pass.dispatch_workgroups(CASES as u32 / 64, 1, 1);
        drop(pass);
        let decode = |bytes: &[&[u8]]| Ok(bytemuck::pod_collect_to_vec(bytes[0]));
        context.read(encoder, &[(&results, results.size())], decode)
    });
    pending?.wait()
}

/// A device with as many of the needed features as the adapter has.
fn capable_context() -> Context {
    let adapter = crate::gpu::adapters().remove(0);
    let descriptor = wgpu::DeviceDescriptor {
        required_features: adapter.features() & Bias::FEATURES,
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Context::new(&device, &queue)
}

fn compile(context: &Context, source: ShaderSource<'_>) -> wgpu::ShaderModule {
    let label = None;
    (context.device).create_shader_module(wgpu::ShaderModuleDescriptor { label, source })
}

#[test]
fn operations_err_as_far_as_wgsl_allows_or_the_device_is_refused() -> Result<()> {
    type Exact = fn([f64; 4]) -> f64;
    // The worst error in ULP must be in the range.
    let operations: [(&str, Exact, [f64; 2]); 16] = [
        ("a + b", |[a, b, ..]| a + b, [0.7, 1.0]),
        ("-8.0 * a - b", |[a, b, ..]| -8.0 * a - b, [0.9, 1.0]),
        ("a * b", |[a, b, ..]| a * b, [0.9, 1.0]),
        ("a / b", |[a, b, ..]| a / b, [2.4, 2.5]),
        ("-a / a", |_| -1.0, [2.0, 2.0]),
        ("inverseSqrt(a)", |[a, ..]| 1.0 / a.sqrt(), [1.9, 2.0]),
        ("sqrt(a)", |[a, ..]| a.sqrt(), [4.0, 6.5]),
        ("length(v.xy)", |[a, b, ..]| a.hypot(b), [4.0, 8.5]),
        (
            "distance(v.xy, -v.zw)",
            |[a, b, c, d]| (a + c).hypot(b + d),
            [4.0, 10.5],
        ),
        ("dot(v.xy, v.zw)", |[a, b, c, d]| a * c + b * d, [1.0, 3.0]),
        (
            "cross(v.xyz, vec3(d, -d, d)).z",
            |[a, b, _, d]| -(a + b) * d,
            [1.0, 3.0],
        ),
        (
            "mix(a, b, 0.25)",
            |[a, b, ..]| 0.75 * a + 0.25 * b,
            [0.7, 2.0],
        ),
        (
            "(mat2x2(a, b, c, d) * v.xy).y",
            |[a, b, _, d]| b * a + d * b,
            [1.0, 3.0],
        ),
        (
            "(v.xy * mat2x2(a, b, c, d)).y",
            |[a, b, c, d]| a * c + b * d,
            [1.0, 3.0],
        ),
        (
            "(mat2x2(a, b, c, d) * mat2x2(d, c, b, a))[1].x",
            |[a, b, c, _]| a * b + c * a,
            [1.0, 3.0],
        ),
        ("fma(a, b, c)", |[a, b, c, _]| a * b + c, [0.9, 2.0]),
    ];
    let others = [
        "a * b - b * a",
        "normalize(vec2(a, 0.0)).x",
        "a * 1e-30 * 1e-10",
    ];
    let expressions = [&operations.map(|(text, ..)| text)[..], &others].concat();
    let context = capable_context();
    for (bias, sign) in [(Bias::High, 1.0), (Bias::Low, -1.0)] {
        let source = bias.apply(&context.device, &source(&expressions));
        if !context.device.features().contains(Bias::FEATURES) {
            assert!(source.is_err_and(|error| error.to_string().contains("64-bit")));
            continue;
        }
        let results = run(&context, &compile(&context, source?), expressions.len())?;
        let mut results = results.chunks(CASES);
        for ((text, exact, [least, most]), results) in operations.iter().zip(&mut results) {
            let error = |(input, result): ([f32; 4], &f32)| {
                let exact = exact(input.map(f64::from));
                let ulp = (exact.abs().log2().ceil() - 24.0).exp2();
                sign * exact.signum() * (f64::from(*result) - exact) / ulp
            };
            let errors: Vec<_> = inputs().into_iter().zip(results).map(error).collect();
            let worst = errors.iter().copied().fold(0.0, f64::max);
            assert!(errors.iter().all(|error| *error >= 0.0), "{bias:?} {text}");
            assert!(
                (*least..=*most).contains(&worst),
                "{bias:?} {text}: {worst}"
            );
        }
        let [difference, unit, subnormal] = [(); 3].map(|_| results.next().unwrap());
        assert_eq!(difference.iter().any(|x| *x != 0.0), bias == Bias::High);
        assert!(unit.iter().any(|x| *x != 1.0));
        assert!(unit.iter().all(|x| (x - 1.0).abs() < 1e-6));
        assert!(bias == Bias::High || subnormal.iter().all(|x| x.to_bits() == 0));
    }
    Ok(())
}

#[test]
fn the_variable_reaches_the_shaders_of_the_shared_device() -> Result<()> {
    let context = inspect::tessellator().context();
    let quotient = run(context, &context.shader("test", &source(&["a / b"]))?, 1)?[0];
    let expected = match Bias::from_environment()? {
        Some(Bias::High) => 1.0 + f32::EPSILON..=1.0 + f32::EPSILON,
        Some(Bias::Low) => 1.0 - f32::EPSILON..=1.0 - f32::EPSILON,
        None => 1.0 - f32::EPSILON..=1.0 + f32::EPSILON,
    };
    assert!(expected.contains(&quotient), "{quotient}");
    Ok(())
}

#[test]
fn a_function_whose_error_is_not_modelled_is_refused() {
    let refusal = super::rewrite::rewritten(&source(&["sin(a)"]), Bias::Low).unwrap_err();
    assert!(refusal.contains("Sin"), "{refusal}");
}
