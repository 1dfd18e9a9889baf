//! Spells out operations on vectors and matrices in the scalar ones of `shaders/inexact.wgsl`.
//!
//! The formulas are those from which the WGSL specification says that each inherits its accuracy.

use naga::{MathFunction, Scalar, TypeInner};

/// The type of an `f32` operand or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Scalar,
    Vector(usize),
    Matrix { columns: usize, rows: usize },
}

impl Shape {
    pub fn of(inner: &TypeInner) -> Option<Self> {
        let shape = match *inner {
            TypeInner::Scalar(_) => Self::Scalar,
            TypeInner::Vector { size, .. } => Self::Vector(size as usize),
            TypeInner::Matrix { columns, rows, .. } => Self::Matrix {
                columns: columns as usize,
                rows: rows as usize,
            },
            _ => return None,
        };
        (inner.scalar() == Some(Scalar::F32)).then_some(shape)
    }

    fn name(self) -> String {
        match self {
            Self::Scalar => "f32".into(),
            Self::Vector(size) => format!("vec{size}f"),
            Self::Matrix { columns, rows } => format!("mat{columns}x{rows}f"),
        }
    }

    /// Its columns and rows, with a vector as one column.
    fn size(self) -> [usize; 2] {
        match self {
            Self::Scalar => [1, 1],
            Self::Vector(size) => [1, size],
            Self::Matrix { columns, rows } => [columns, rows],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `±a * b ± c` in each component.
    MultiplyAdd {
        negate_product: bool,
        negate_addend: bool,
    },
    Builtin(MathFunction),
}

/// An operation on operands of given types.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Formula {
    pub operation: Operation,
    pub operands: Vec<Shape>,
    pub result: Shape,
}

impl Formula {
    /// The WGSL of a function that computes it.
    pub fn declaration(&self, name: &str) -> Result<String, String> {
        let parameter = |(index, shape): (usize, &Shape)| format!("p{index}: {}", shape.name());
        let parameters: Vec<_> = self.operands.iter().enumerate().map(parameter).collect();
        let [columns, rows] = self.result.size();
        let components = (0..columns * rows).map(|at| self.component(at / rows, at % rows));
        let components = components.collect::<Result<Vec<_>, _>>()?.join(", ");
        let (parameters, result) = (parameters.join(", "), self.result.name());
        Ok(format!(
            "fn {name}({parameters}) -> {result} {{ return {result}({components}); }}\n"
        ))
    }

    /// One component of an operand. A scalar stands for all.
    fn operand(&self, index: usize, column: usize, row: usize) -> String {
        match self.operands.get(index) {
            Some(Shape::Matrix { .. }) => format!("p{index}[{column}][{row}]"),
            Some(Shape::Vector(_)) => format!("p{index}[{row}]"),
            _ => format!("p{index}"),
        }
    }

    fn component(&self, column: usize, row: usize) -> Result<String, String> {
        use Shape::{Matrix, Vector};
        let at = |index, column, row| self.operand(index, column, row);
        let [a, b, c] = [0, 1, 2].map(|index| at(index, column, row));
        Ok(match self.operation {
            Operation::Add => format!("inexact_add({a}, {b})"),
            Operation::Subtract => format!("inexact_add({a}, -{b})"),
            Operation::Multiply => match self.operands[..] {
                [Matrix { columns, .. }, Vector(_) | Matrix { .. }] => {
                    sum_of_products(columns, |k| [at(0, k, row), at(1, column, k)])
                }
                [Vector(size), Matrix { .. }] => {
                    sum_of_products(size, |k| [at(0, 0, k), at(1, row, k)])
                }
                _ => format!("inexact_multiply({a}, {b})"),
            },
            Operation::Divide => format!("inexact_divide({a}, {b})"),
            Operation::MultiplyAdd {
                negate_product,
                negate_addend,
            } => {
                let [first, last] =
                    [negate_product, negate_addend].map(|on| if on { "-" } else { "" });
                format!("inexact_multiply_add({first}{a}, {b}, {last}{c})")
            }
            Operation::Builtin(function) => self.builtin(function, row)?,
        })
    }

    fn builtin(&self, function: MathFunction, row: usize) -> Result<String, String> {
        use MathFunction as F;
        let at = |index, row| self.operand(index, 0, row);
        let [a, b, c] = [0, 1, 2].map(|index| at(index, row));
        let size = self.operands[0].size()[1];
        let length = |component: &dyn Fn(usize) -> String| {
            let square = sum_of_products(size, |k| [component(k), component(k)]);
            format!("inexact_sqrt({square})")
        };
        Ok(match function {
            F::Sqrt => format!("inexact_sqrt({a})"),
            F::InverseSqrt => format!("inexact_inverse_sqrt({a})"),
            F::Exp2 => format!("inexact_exp2({a})"),
            F::Log2 => format!("inexact_log2({a})"),
            F::Pow => format!("inexact_exp2(inexact_multiply({b}, inexact_log2({a})))"),
            F::Fract => format!("inexact_add({a}, -floor({a}))"),
            F::Fma => format!("inexact_multiply_add({a}, {b}, {c})"),
            F::Mix => format!(
                "inexact_multiply_add({a}, inexact_add(1.0, -{c}), inexact_multiply({b}, {c}))"
            ),
            F::Dot => sum_of_products(size, |k| [at(0, k), at(1, k)]),
            F::Cross => {
                let [i, j] = [(row + 1) % 3, (row + 2) % 3];
                let terms = [[at(0, i), at(1, j)], [format!("-{}", at(0, j)), at(1, i)]];
                sum_of_products(2, |k| terms[k].clone())
            }
            F::Length => length(&|k| at(0, k)),
            F::Distance => length(&|k| format!("inexact_add({}, -{})", at(0, k), at(1, k))),
            F::Normalize => format!("inexact_divide({a}, {})", length(&|k| at(0, k))),
            _ => return Err(format!("formula.rs has no model of {function:?}'s error")),
        })
    }
}

/// Whether a built-in function's result is always an `f32` already.
pub(super) fn is_exact(function: MathFunction) -> bool {
    use MathFunction as F;
    let picks = [F::Abs, F::Min, F::Max, F::Clamp, F::Saturate, F::Transpose];
    let whole = [F::Ceil, F::Floor, F::Round, F::Trunc, F::Sign, F::Step];
    picks.contains(&function) || whole.contains(&function) || function == F::Ldexp
}

fn sum_of_products(count: usize, factors: impl Fn(usize) -> [String; 2]) -> String {
    let [a, b] = factors(0);
    (1..count)
        .map(factors)
        .fold(format!("inexact_multiply({a}, {b})"), |sum, [a, b]| {
            format!("inexact_multiply_add({a}, {b}, {sum})")
        })
}
