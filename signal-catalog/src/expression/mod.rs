//! The profile's expressions: their tree, and what they come to.

mod parser;
#[cfg(test)]
mod tests;
mod tokens;

pub use parser::MAX_EXPRESSION_DEPTH;
pub(crate) use parser::parse;
pub(crate) use tokens::number;

use crate::number::{is_true, same};

/// What a name in an expression stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    /// An index in the plan's inputs.
    Input(usize),
    /// An index in the action's arguments.
    Argument(usize),
}

#[derive(Debug)]
pub(crate) enum Expression {
    Number(f64),
    Operand(Operand),
    /// Operators of one precedence, applied from the left.
    /// Being flat, a sum of 200 cells is no deeper than one of two.
    Chain(Box<Expression>, Box<[(Operator, Expression)]>),
    /// The parser has checked the number of arguments.
    Call(Function, Box<[Expression]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Negate,
    Not,
    Abs,
    Round,
    Min,
    Max,
    If,
}

impl Expression {
    /// `None` if a step that was taken is not finite. `if`, `&&` and `||` skip what they don't need.
    pub(crate) fn evaluate(&self, operand: &impl Fn(Operand) -> f64) -> Option<f64> {
        match self {
            Self::Number(number) => finite(*number),
            Self::Operand(which) => finite(operand(*which)),
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.evaluate(operand)?, |left, (operator, right)| match operator {
                    Operator::Or if is_true(left) => Some(1.0),
                    Operator::And if !is_true(left) => Some(0.0),
                    _ => finite(operator.apply(left, right.evaluate(operand)?)),
                })
            }
            Self::Call(function, arguments) => {
                let (first, rest) = arguments.split_first()?;
                let first = first.evaluate(operand)?;
                let fold = |pick: fn(f64, f64) -> f64| {
                    rest.iter().try_fold(first, |best, next| Some(pick(best, next.evaluate(operand)?)))
                };
                match function {
                    Function::Negate => Some(-first),
                    Function::Not => Some(f64::from(!is_true(first))),
                    Function::Abs => Some(first.abs()),
                    Function::Round => Some(first.round()),
                    Function::Min => fold(f64::min),
                    Function::Max => fold(f64::max),
                    Function::If => rest.get(usize::from(!is_true(first)))?.evaluate(operand),
                }
            }
        }
    }

    pub(crate) fn reads(&self, operand: Operand) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Operand(own) => *own == operand,
            Self::Chain(first, rest) => {
                first.reads(operand) || rest.iter().any(|(_, next)| next.reads(operand))
            }
            Self::Call(_, arguments) => arguments.iter().any(|argument| argument.reads(operand)),
        }
    }

    /// The input, if the expression is one signal and nothing else.
    pub(crate) fn as_input(&self) -> Option<usize> {
        match self {
            Self::Operand(Operand::Input(input)) => Some(*input),
            _ => None,
        }
    }
}

impl Operator {
    fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Or => f64::from(is_true(left) || is_true(right)),
            Self::And => f64::from(is_true(left) && is_true(right)),
            Self::Equal => f64::from(same(left, right)),
            Self::NotEqual => f64::from(!same(left, right)),
            Self::Less => f64::from(left < right && !same(left, right)),
            Self::LessOrEqual => f64::from(left < right || same(left, right)),
            Self::Greater => f64::from(left > right && !same(left, right)),
            Self::GreaterOrEqual => f64::from(left > right || same(left, right)),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
        }
    }
}

fn finite(number: f64) -> Option<f64> {
    number.is_finite().then_some(number)
}
