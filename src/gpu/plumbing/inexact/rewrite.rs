//! Turns a shader's `f32` operations into calls, in naga's IR.
//!
//! An operation's expression becomes the call's result where it stands, so no handle changes.

use std::collections::HashMap;

use naga::proc::ExpressionKindTracker;
use naga::valid::{Capabilities, FunctionInfo, ValidationFlags, Validator};
use naga::{BinaryOperator, Block, Expression, Function, Handle, Module, Range, Statement};

use super::formula::{Formula, Operation, Shape, is_exact};

/// Which way results err.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bias {
    /// Away from zero, with products fused into sums.
    High,
    /// Towards zero, with every product rounded and subnormal results flushed.
    Low,
}
use crate::gpu::plumbing::wgsl;

const PREFIX: &str = "inexact_";

type Value = Handle<Expression>;

/// The formula and the arguments that replace each operation of a function.
type Calls = HashMap<Value, (Formula, Vec<Value>)>;

pub(super) fn rewritten(source: &str, bias: Bias) -> Result<Module, String> {
    // A first reading tells which formulas to declare. They must come before their callers.
    let mut text = String::from(wgsl!("inexact.wgsl"));
    text += &format!("const INEXACT_HIGH = {};\n", bias == Bias::High);
    let mut names = HashMap::new();
    for calls in read(source)?.1 {
        let mut calls: Vec<_> = calls.into_iter().collect();
        // A steady order lets the driver's cache know the shader again.
        calls.sort_by_key(|(value, _)| *value);
        for (_, (formula, _)) in calls {
            if !names.contains_key(&formula) {
                let name = format!("{PREFIX}formula_{}", names.len());
                text += &formula.declaration(&name)?;
                names.insert(formula, name);
            }
        }
    }

    let (mut module, all_calls) = read(&(text + source))?;
    let by_name = |(handle, function): (_, &Function)| (function.name.clone(), handle);
    let handles: HashMap<_, _> = module.functions.iter().map(by_name).collect();
    let callee = |formula: &Formula| handles[&Some(names[formula].clone())];
    let functions = module.functions.iter_mut().map(|(_, function)| function);
    let entries = module.entry_points.iter_mut();
    for (function, calls) in
        (functions.chain(entries.map(|entry| &mut entry.function))).zip(all_calls)
    {
        for (value, (formula, _)) in &calls {
            function.expressions[*value] = Expression::CallResult(callee(formula));
        }
        replace_evaluations(&mut function.body, &|value| match calls.get(&value) {
            Some((formula, arguments)) => Statement::Call {
                function: callee(formula),
                arguments: arguments.clone(),
                result: Some(value),
            },
            None => Statement::Emit(Range::new_from_bounds(value, value)),
        });
    }
    Ok(module)
}

/// A module, and the calls for each of its functions and then for each entry point.
fn read(source: &str) -> Result<(Module, Vec<Calls>), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|e| e.emit_to_string(source))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
    let info = info.map_err(|error| error.emit_to_string(source))?;
    let functions = (module.functions.iter()).map(|(handle, function)| (function, &info[handle]));
    let entries = (module.entry_points.iter().enumerate())
        .map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let calls = functions.chain(entries);
    let calls = calls
        .map(|(function, info)| calls_in(&module, function, info))
        .collect();
    Ok((module, calls))
}

fn calls_in(module: &Module, function: &Function, info: &FunctionInfo) -> Calls {
    if (function.name.as_ref()).is_some_and(|name| name.starts_with(PREFIX)) {
        return Calls::new();
    }
    let kinds = ExpressionKindTracker::from_arena(&function.expressions);
    let shape = |value: Value| Shape::of(info[value].ty.inner_with(&module.types));
    let factors = |value: Value| match function.expressions[value] {
        Expression::Binary {
            op: BinaryOperator::Multiply,
            left,
            right,
        } => {
            let is_matrix = |factor| matches!(shape(factor), Some(Shape::Matrix { .. }));
            (!is_matrix(left) && !is_matrix(right)).then_some([left, right])
        }
        _ => None,
    };
    let sum = |left, right, subtracts: bool| {
        let fused = |negate_product, negate_addend| Operation::MultiplyAdd {
            negate_product,
            negate_addend,
        };
        match (factors(left), factors(right)) {
            (Some([a, b]), _) => (fused(false, subtracts), vec![a, b, right]),
            (_, Some([a, b])) => (fused(subtracts, false), vec![a, b, left]),
            _ if subtracts => (Operation::Subtract, vec![left, right]),
            _ => (Operation::Add, vec![left, right]),
        }
    };
    let call = |(value, expression): (Value, &Expression)| {
        // What is known before the shader runs is worked out on the host.
        let result = shape(value).filter(|_| !kinds.is_const_or_override(value))?;
        let (operation, arguments) = match *expression {
            Expression::Binary { op, left, right } => match op {
                BinaryOperator::Add => sum(left, right, false),
                BinaryOperator::Subtract => sum(left, right, true),
                BinaryOperator::Multiply => (Operation::Multiply, vec![left, right]),
                BinaryOperator::Divide => (Operation::Divide, vec![left, right]),
                _ => return None,
            },
            Expression::Math {
                fun,
                arg,
                arg1,
                arg2,
                ..
            } if !is_exact(fun) => {
                let arguments = [Some(arg), arg1, arg2].into_iter().flatten();
                (Operation::Builtin(fun), arguments.collect())
            }
            _ => return None,
        };
        let operands = arguments.iter().map(|argument| shape(*argument));
        let formula = Formula {
            operation,
            operands: operands.collect::<Option<_>>()?,
            result,
        };
        Some((value, (formula, arguments)))
    };
    function.expressions.iter().filter_map(call).collect()
}

/// Evaluates each expression with a statement of its own.
fn replace_evaluations(block: &mut Block, evaluation: &impl Fn(Value) -> Statement) {
    for (mut statement, span) in std::mem::take(block).span_into_iter() {
        let inner = match &mut statement {
            Statement::Emit(values) => {
                (values.clone()).for_each(|value| block.push(evaluation(value), span));
                continue;
            }
            Statement::Block(inner) => vec![inner],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop {
                body, continuing, ..
            } => vec![body, continuing],
            Statement::Switch { cases, .. } => {
                cases.iter_mut().map(|case| &mut case.body).collect()
            }
            _ => Vec::new(),
        };
        for inner in inner {
            replace_evaluations(inner, evaluation);
        }
        block.push(statement, span);
    }
}
