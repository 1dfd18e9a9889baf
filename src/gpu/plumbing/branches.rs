//! Test support: finds the branches of a compute shader that uniforms alone decide.
//!
//! Lavapipe may specialise such a shader for its uniforms' values in every dispatch, and never frees
//! the result. If it takes in a number of the view, each new view also costs a run of LLVM.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use naga::{AddressSpace, Block, Expression, Function, Handle, Module, Statement};

/// What a value depends on. A struct or an array is as its most varying member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    #[default]
    Constants,
    Uniforms,
    More,
}

#[derive(Clone, Default)]
struct Value {
    source: Source,
    /// For a pointer, all that has been stored in its variable.
    target: Option<Rc<Cell<Source>>>,
}

impl Value {
    fn of(source: Source) -> Self {
        let target = None;
        Self { source, target }
    }

    fn variable(source: Source) -> Self {
        Self {
            source: Source::Constants,
            target: Some(Rc::new(Cell::new(source))),
        }
    }
}

/// The functions that have such a branch or loop, when called from this entry point.
pub(super) fn decided_by_uniforms(module: &Module, entry_point: &Function) -> BTreeSet<String> {
    let global = |(_, global): (_, &naga::GlobalVariable)| {
        Value::variable(match global.space {
            AddressSpace::Private => Source::Constants,
            AddressSpace::Uniform => Source::Uniforms,
            _ => Source::More,
        })
    };
    let globals = Vec::from_iter(module.global_variables.iter().map(global));
    let arguments = vec![Value::of(Source::More); entry_point.arguments.len()];
    BTreeSet::from_iter(Call::run(module, &globals, entry_point, &arguments).found)
}

/// One call of a function, which is followed into those that it makes, as a driver inlines them.
struct Call<'a> {
    module: &'a Module,
    globals: &'a [Value],
    function: &'a Function,
    values: Vec<Value>,
    result: Source,
    found: Vec<String>,
}

impl<'a> Call<'a> {
    fn run(
        module: &'a Module,
        globals: &'a [Value],
        function: &'a Function,
        arguments: &[Value],
    ) -> Self {
        let locals = function.local_variables.iter();
        let locals = Vec::from_iter(locals.map(|_| Value::variable(Source::Constants)));
        let at_start = |(_, expression): (_, &Expression)| match *expression {
            Expression::FunctionArgument(index) => arguments[index as usize].clone(),
            Expression::GlobalVariable(global) => globals[global.index()].clone(),
            Expression::LocalVariable(local) => locals[local.index()].clone(),
            Expression::AtomicResult { .. } => Value::of(Source::More),
            _ => Value::default(),
        };
        let mut call = Self {
            module,
            globals,
            function,
            values: function.expressions.iter().map(at_start).collect(),
            result: Source::Constants,
            found: Vec::new(),
        };
        call.follow(&function.body, Source::Constants);
        call
    }

    fn source(&self, expression: Handle<Expression>) -> Source {
        self.values[expression.index()].source
    }

    fn evaluate(&self, expression: &Expression) -> Value {
        let value = |handle: Handle<Expression>| self.values[handle.index()].clone();
        let operands = match *expression {
            Expression::AccessIndex { base, .. } => return value(base),
            Expression::Access { base, index } => {
                let source = self.source(base).max(self.source(index));
                let target = value(base).target;
                return Value { source, target };
            }
            Expression::Load { pointer } => {
                let stored = value(pointer).target.map(|target| target.get());
                return Value::of(self.source(pointer).max(stored.unwrap_or_default()));
            }
            Expression::Compose { ref components, .. } => components.clone(),
            Expression::Splat { value: only, .. }
            | Expression::Swizzle { vector: only, .. }
            | Expression::Unary { expr: only, .. }
            | Expression::Relational { argument: only, .. }
            | Expression::As { expr: only, .. } => vec![only],
            #[cfg(not(wgpu30))]
            Expression::Bitcast { expr: only, .. } => vec![only],
            Expression::Binary { left, right, .. } => vec![left, right],
            Expression::Select {
                condition,
                accept,
                reject,
            } => vec![condition, accept, reject],
            Expression::Math {
                arg,
                arg1,
                arg2,
                arg3,
                ..
            } => Vec::from_iter([Some(arg), arg1, arg2, arg3].into_iter().flatten()),
            _ => return Value::of(Source::More),
        };
        let sources = operands.into_iter().map(|operand| self.source(operand));
        Value::of(sources.max().unwrap_or_default())
    }

    fn decide(&mut self, condition: Handle<Expression>) -> Source {
        if self.source(condition) == Source::Uniforms {
            self.found.extend(self.function.name.clone());
        }
        self.source(condition)
    }

    /// `control` is what decides whether the block runs.
    fn follow(&mut self, block: &Block, control: Source) {
        for statement in block {
            match statement {
                Statement::Emit(range) => {
                    for handle in range.clone() {
                        self.values[handle.index()] =
                            self.evaluate(&self.function.expressions[handle]);
                    }
                }
                Statement::Block(inner) => self.follow(inner, control),
                Statement::If {
                    condition,
                    accept,
                    reject,
                } => {
                    let control = control.max(self.decide(*condition));
                    self.follow(accept, control);
                    self.follow(reject, control);
                }
                Statement::Switch { selector, cases } => {
                    let control = control.max(self.decide(*selector));
                    (cases.iter()).for_each(|case| self.follow(&case.body, control));
                }
                Statement::Loop {
                    body,
                    continuing,
                    break_if,
                } => {
                    // The first round only learns what the next one starts with. A counter is no
                    // more varying for being in a loop that may not run.
                    let known = self.found.len();
                    for _ in 0..2 {
                        self.found.truncate(known);
                        self.follow(body, control);
                        self.follow(continuing, Source::Constants);
                        if let Some(condition) = break_if {
                            self.decide(*condition);
                        }
                    }
                }
                Statement::Store { pointer, value } => {
                    let stored = control.max(self.source(*pointer)).max(self.source(*value));
                    if let Some(target) = &self.values[pointer.index()].target {
                        target.set(target.get().max(stored));
                    }
                }
                Statement::Return { value: Some(value) } => {
                    self.result = self.result.max(control).max(self.source(*value));
                }
                Statement::Call {
                    function,
                    arguments,
                    result,
                } => {
                    let passed = arguments.iter().map(|one| self.values[one.index()].clone());
                    let (callee, passed) =
                        (&self.module.functions[*function], Vec::from_iter(passed));
                    let call = Call::run(self.module, self.globals, callee, &passed);
                    self.found.extend(call.found);
                    if let Some(result) = result {
                        self.values[result.index()] = Value::of(call.result);
                    }
                }
                _ => {}
            }
        }
    }
}

#[test]
fn a_branch_is_found_however_the_uniform_reaches_it() {
    let source = "
        @group(0) @binding(0) var<uniform> flags: vec4u;
        @group(0) @binding(1) var<storage, read_write> out: array<u32>;
        var<private> kept: u32;
        fn is_on() -> bool { return flags.x != 0u; }
        fn by_result() { if is_on() { out[0] = 1u; } }
        fn by_argument(flag: u32) { if flag > 1u { out[0] = 2u; } }
        fn by_variable() { if kept > 1u { out[0] = 3u; } }
        fn by_loop() { for (var i = 0u; i < flags.y; i++) { out[i] = 4u; } }
        fn by_first_operand(id: u32) { if is_on() && id > 0u { out[0] = 5u; } }
        fn with_an_index(id: u32) { if id < flags.x && is_on() { out[0] = 6u; } }
        fn with_a_length() { if min(flags.x, arrayLength(&out)) != 0u { out[0] = 7u; } }
        fn with_constants() { for (var i = 0u; i < 3u; i++) { out[i] = flags.x; } }
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
            kept = flags.z;
            by_result(); by_argument(id.x); by_argument(flags.w); by_variable(); by_loop();
            by_first_operand(id.x); with_an_index(id.x); with_a_length(); with_constants();
        }";
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let found = decided_by_uniforms(&module, &module.entry_points[0].function);
    let expected = [
        "by_argument",
        "by_first_operand",
        "by_loop",
        "by_result",
        "by_variable",
    ];
    assert_eq!(Vec::from_iter(found), expected);
}
