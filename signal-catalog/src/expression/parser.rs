//! Turns an expression's text into its tree.

use std::ops::RangeInclusive;

use super::{Expression, Function, Operand, Operator, tokens};
use crate::spelling::hint;

/// How deep brackets, calls and signs may nest. It bounds the stack of parsing and of evaluating.
pub const MAX_EXPRESSION_DEPTH: usize = 64;

/// From the loosest to the tightest, as in C.
const PRECEDENCE: [&[(&str, Operator)]; 6] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    &[("==", Operator::Equal), ("!=", Operator::NotEqual)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];
const ORDERING_LEVEL: usize = 3;

const FUNCTIONS: [(&str, Function, RangeInclusive<usize>, &str); 5] = [
    ("abs", Function::Abs, 1..=1, "one argument"),
    ("round", Function::Round, 1..=1, "one argument; `decimals` rounds to other places"),
    ("min", Function::Min, 2..=usize::MAX, "two or more arguments"),
    ("max", Function::Max, 2..=usize::MAX, "two or more arguments"),
    ("if", Function::If, 3..=3, "three arguments: if(condition, a, b)"),
];

type Parsed = Result<Expression, String>;

/// `resolve` says what each name stands for.
pub(crate) fn parse(text: &str, resolve: &mut dyn FnMut(&str) -> Result<Operand, String>) -> Parsed {
    let tokens = tokens::split(text)?;
    let mut parser = Parser { rest: &tokens, depth: 0, resolve };
    let expression = parser.chain(0)?;
    match parser.rest.first() {
        None => Ok(expression),
        Some(&",") => Err("unexpected `,`; write decimals with a point".into()),
        Some(_) => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    rest: &'a [&'a str],
    depth: usize,
    resolve: &'a mut dyn FnMut(&str) -> Result<Operand, String>,
}

impl Parser<'_> {
    fn chain(&mut self, level: usize) -> Parsed {
        let Some(operators) = PRECEDENCE.get(level) else { return self.term() };
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            rest.push((*operator, self.chain(level + 1)?));
        }
        match rest.len() {
            0 => Ok(first),
            // As in C, `0 < x < 5` would always be true.
            2.. if level == ORDERING_LEVEL => Err("comparisons don't chain; write `a < b && b < c`".into()),
            _ => Ok(Expression::Chain(first.into(), rest.into())),
        }
    }

    fn term(&mut self) -> Parsed {
        for (sign, function) in [("-", Function::Negate), ("!", Function::Not)] {
            if self.take(sign) {
                return Ok(Expression::Call(function, [self.nested(Self::term)?].into()));
            }
        }
        if self.take("+") {
            return self.nested(Self::term);
        }
        if self.take("(") {
            let inner = self.nested(|parser| parser.chain(0))?;
            return self.close().map(|()| inner);
        }
        let Some((word, rest)) = self.rest.split_first().filter(|(token, _)| tokens::is_word(token)) else {
            return Err(self.expected("a number, a signal or `(`"));
        };
        self.rest = rest;
        match tokens::number(word) {
            Some(number) => Ok(Expression::Number(number)),
            None if self.take("(") => self.call(word),
            None => (self.resolve)(word).map(Expression::Operand),
        }
    }

    fn call(&mut self, name: &str) -> Parsed {
        let Some((_, function, arity, usage)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            return Err(format!(
                "unknown function `{name}`{}",
                hint(name, FUNCTIONS.map(|function| function.0))
            ));
        };
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.take(",") {
            arguments.push(self.nested(|parser| parser.chain(0))?);
        }
        self.close()?;
        if !arity.contains(&arguments.len()) {
            return Err(format!("`{name}` takes {usage}"));
        }
        Ok(Expression::Call(*function, arguments.into()))
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_EXPRESSION_DEPTH {
            return Err(format!("the expression is nested more than {MAX_EXPRESSION_DEPTH} deep"));
        }
        self.depth += 1;
        let expression = inner(self);
        self.depth -= 1;
        expression
    }

    fn close(&mut self) -> Result<(), String> {
        if self.take(")") { Ok(()) } else { Err(self.expected("`)`")) }
    }

    fn take(&mut self, symbol: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|token| *token == symbol);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.first() {
            Some(found) => format!("expected {what}, found `{found}`"),
            None => format!("expected {what}, but the expression ends"),
        }
    }
}
