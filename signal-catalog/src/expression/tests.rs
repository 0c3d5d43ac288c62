use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Evaluates with `V.a`, `V.b` and `V.c` standing for `values`.
fn run(text: &str, values: [f64; 3]) -> Result<Option<f64>, String> {
    let mut resolve = |word: &str| {
        ["V.a", "V.b", "V.c"]
            .iter()
            .position(|name| *name == word)
            .map(Operand::Input)
            .ok_or(format!("no {word}"))
    };
    let value_of = |(Operand::Input(index) | Operand::Argument(index))| values[index];
    Ok(parse(text, &mut resolve)?.evaluate(&value_of))
}

fn value(text: &str) -> Option<f64> {
    run(text, [0.0; 3]).unwrap()
}

#[test]
fn operators_and_numbers_read_as_in_c() {
    for (text, expected) in [
        ("1 + 2 * 3", 7.0),
        ("10 - 4 - 3", 3.0),
        ("12 / 2 / 3", 2.0),
        ("7 / 2", 3.5),
        ("-7 % 3", -1.0),
        ("2 - -3", 5.0),
        ("!0 + 1", 2.0),
        ("1 || 0 && 0", 1.0),
        ("5 && 7", 1.0),
        ("1 < 2 == 1", 1.0),
        ("0x1E-1", 29.0),
        ("2.5e-1+.25", 0.5),
        ("round(2.5) - round(-2.5)", 6.0),
        ("max(1, 9, 3) + min(4, +2)", 11.0),
        ("\n if(0, 1,\t2) ", 2.0),
    ] {
        assert_eq!(value(text), Some(expected), "{text}");
    }
}

#[test]
fn comparisons_forgive_the_noise_of_factors_but_no_real_difference() {
    for text in
        ["3 * 0.1 == 0.3", "401 * 0.1 - 40 <= 0.1", "!(3 * 0.1 - 0.3)", "0.000001 != 0", "1e15 + 1 > 1e15"]
    {
        assert_eq!(value(text), Some(1.0), "{text}");
    }
    assert_eq!(value("3 * 0.1 > 0.3"), Some(0.0));
}

#[test]
fn a_division_by_zero_counts_only_where_it_is_taken() {
    for text in
        ["1 / 0", "1 % 0", "1 / 0 > 5", "min(1 / 0, 5)", "1 / (1 / 0)", "1e308 * 10", "if(0 / 0, 1, 1)"]
    {
        assert_eq!(value(text), None, "{text}");
    }
    for text in ["if(0, 1 / 0, 1)", "1 || 1 / 0", "!(0 && 1 / 0)"] {
        assert_eq!(value(text), Some(1.0), "{text}");
    }
}

#[test]
fn a_mistake_is_named() {
    for (text, expected) in [
        ("", "but the expression ends"),
        ("1 +", "but the expression ends"),
        ("(1", "expected `)`"),
        ("1 2", "expected an operator, found `2`"),
        ("V.a = 1", "write `==`"),
        ("V.a – 1", "write plain `-`"),
        ("V.a & 1", "write `&&`"),
        ("V.a * 0,5", "decimals with a point"),
        ("0 < V.a < 5", "don't chain"),
        ("mxa(1, 2)", "did you mean `max`?"),
        ("if(1, 2)", "three arguments"),
        ("nan", "no nan"),
        ("1e999", "no 1e999"),
    ] {
        let error = run(text, [0.0; 3]).unwrap_err();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    for (open, close) in [("(", ")"), ("abs(", ")"), ("-", ""), ("0 || 1 && 1 == 0 < 0 + 1 * (", ")")] {
        let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(value(&nested(MAX_EXPRESSION_DEPTH)), Some(1.0));
        for depth in [MAX_EXPRESSION_DEPTH + 1, 20_000] {
            assert!(run(&nested(depth), [0.0; 3]).unwrap_err().contains("nested more than 64 deep"));
        }
    }
    assert_eq!(value(&["1"; 20_000].join(" + ")), Some(20_000.0));
}

/// An expression with only the brackets that it needs, and its value by plain integer arithmetic.
#[derive(Clone, Debug)]
struct Case {
    text: String,
    precedence: u8,
    /// `None` after a remainder by zero.
    value: Option<i64>,
}

const VALUES: [i64; 3] = [-7, 0, 12];
const TIGHTEST: u8 = 7;

impl Case {
    fn at(&self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn binary(symbol: &str, precedence: u8, left: &Case, right: &Case) -> Case {
    let value = left.value.and_then(|a| {
        let b = right.value;
        Some(match symbol {
            "||" => i64::from(a != 0 || b? != 0),
            "&&" => i64::from(a != 0 && b? != 0),
            "==" => i64::from(a == b?),
            "!=" => i64::from(a != b?),
            "<" => i64::from(a < b?),
            "<=" => i64::from(a <= b?),
            ">" => i64::from(a > b?),
            ">=" => i64::from(a >= b?),
            "+" => a + b?,
            "-" => a - b?,
            "*" => a * b?,
            _ => a.checked_rem(b?)?,
        })
    });
    let may_not_chain = u8::from(symbol.starts_with(['<', '>']));
    Case {
        text: format!("{} {symbol} {}", left.at(precedence + may_not_chain), right.at(precedence + 1)),
        precedence,
        value,
    }
}

fn call(name: &str, a: &Case, b: &Case, c: &Case) -> Case {
    let (text, value) = match name {
        "-" => (format!("-{}", a.at(TIGHTEST)), a.value.map(|a| -a)),
        "!" => (format!("!{}", a.at(TIGHTEST)), a.value.map(|a| i64::from(a == 0))),
        "abs" => (format!("abs({})", a.text), a.value.map(i64::abs)),
        "round" => (format!("round({} / 2)", a.at(6)), a.value.map(|a| (a + a.signum()) / 2)),
        "min" => (format!("min({},{})", a.text, b.text), a.value.zip(b.value).map(|(a, b)| a.min(b))),
        "max" => (format!("max({},{})", a.text, b.text), a.value.zip(b.value).map(|(a, b)| a.max(b))),
        _ => (
            format!("if({}, {}, {})", a.text, b.text, c.text),
            a.value.and_then(|a| if a != 0 { b.value } else { c.value }),
        ),
    };
    Case { text, precedence: TIGHTEST, value }
}

fn cases() -> impl Strategy<Value = Case> {
    #[rustfmt::skip]
    const OPERATORS: &[(&str, u8)] = &[
        ("||", 1), ("&&", 2), ("==", 3), ("!=", 3), ("<", 4), ("<=", 4), (">", 4), (">=", 4),
        ("+", 5), ("-", 5), ("*", 6), ("%", 6),
    ];
    const CALLS: &[&str] = &["-", "!", "abs", "round", "min", "max", "if"];
    let leaf = |text: String, value| Case { text, precedence: TIGHTEST, value: Some(value) };
    let leaves = prop_oneof![
        (0..9i64).prop_map(move |number| leaf(number.to_string(), number)),
        (0..3usize).prop_map(move |index| leaf(format!("V.{}", ["a", "b", "c"][index]), VALUES[index])),
    ];
    leaves.prop_recursive(4, 40, 3, |inner| {
        prop_oneof![
            2 => (prop::sample::select(OPERATORS), inner.clone(), inner.clone())
                .prop_map(|((symbol, precedence), left, right)| binary(symbol, precedence, &left, &right)),
            1 => (prop::sample::select(CALLS), inner.clone(), inner.clone(), inner)
                .prop_map(|(name, a, b, c)| call(name, &a, &b, &c)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_expression_agrees_with_integer_arithmetic(case in cases()) {
        let expected = case.value.map(|value| value as f64);
        prop_assert_eq!(run(&case.text, VALUES.map(|value| value as f64)), Ok(expected), "{}", case.text);
    }

    #[test]
    fn any_text_gives_an_error_a_null_or_a_finite_number(text in "(V\\.[abc]|min|if|0x|[-+*/%<>=!&|(),. 0-9eé]){0,12}") {
        if let Ok(Some(number)) = run(&text, [f64::MAX, f64::NAN, 0.0]) {
            prop_assert!(number.is_finite());
        }
    }
}
