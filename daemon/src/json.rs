//! JSON scalars appended to a buffer, for the paths that write too much to go through serde.

/// Every whole number below this is exact in an `f64`.
const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// Appends the shortest text that reads back as `value`: `43`, not `43.0`. What is not finite is `null`.
#[inline]
pub(crate) fn push_number(out: &mut Vec<u8>, value: f64) {
    let whole = value as i64;
    if whole as f64 == value && value.abs() < EXACT_INTEGERS {
        out.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes());
    } else if value.is_finite() {
        out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
    } else {
        out.extend_from_slice(b"null");
    }
}

/// Appends `text` quoted and escaped.
pub(crate) fn push_string(out: &mut Vec<u8>, text: &str) {
    // Writing a string to a Vec cannot fail.
    let _ = serde_json::to_writer(out, text);
}

/// A car value for serde, in the same form as [`push_number`] gives it.
pub(crate) fn number(value: Option<f64>) -> serde_json::Value {
    match value {
        Some(value) if value.fract() == 0.0 && value.abs() < EXACT_INTEGERS => (value as i64).into(),
        other => other.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_print_numbers_alike() {
        let cases = [(43.0, "43"), (-0.0, "0"), (42.5, "42.5"), (1e300, "1e+300"), (f64::NAN, "null")];
        for (value, expected) in cases {
            let mut out = Vec::new();
            push_number(&mut out, value);
            assert_eq!(String::from_utf8(out).unwrap(), expected);
            assert_eq!(number(Some(value)).to_string(), expected);
        }
    }
}
