//! Short ways to load a DBC and to write frames.
#![allow(dead_code, reason = "each test file uses a part")]

use carhost_dbc::{CanId, Dbc, Frame, FrameKind, Router};

pub(crate) fn load(text: &str) -> Dbc {
    Dbc::parse(text.as_bytes()).expect("a DBC")
}

/// Loads a DBC that must give no warning.
#[track_caller]
pub(crate) fn load_clean(text: &str) -> Dbc {
    let dbc = load(text);
    assert_warnings(&dbc, &[]);
    dbc
}

/// Asserts exactly these warnings: each a line, and a part of its message.
#[track_caller]
pub(crate) fn assert_warnings(dbc: &Dbc, expected: &[(usize, &str)]) {
    let mut pairs = dbc.warnings.iter().zip(expected);
    let agree = pairs.all(|(found, (line, part))| found.line == Some(*line) && found.message.contains(part));
    assert!(agree && dbc.warnings.len() == expected.len(), "{:#?}", dbc.warnings);
}

/// A frame in candump's notation, such as `123#0A0B`.
pub(crate) fn frame(text: &str) -> Frame {
    let (id, data) = text.split_once('#').expect("ID#DATA");
    let hex = |digits| u32::from_str_radix(digits, 16).expect("hex digits");
    Frame {
        id: CanId::new(hex(id), id.len() > 3).expect("an id"),
        kind: FrameKind::Classic,
        data: (0..data.len()).step_by(2).map(|at| hex(&data[at..at + 2]) as u8).collect(),
    }
}

/// What a frame gives, as `Message: A=1 B=2.5`, or `unknown`.
pub(crate) fn decode(dbc: &Dbc, text: &str) -> String {
    let frame = frame(text);
    let Some(index) = Router::new(&dbc.messages).find(frame.id) else { return "unknown".into() };
    let message = &dbc.messages[index];
    let mut decoded = format!("{}:", message.name);
    message.decode(&frame.data, |signal, value| {
        decoded += &format!(" {}={}", message.signals[signal].name, value.as_f64());
    });
    decoded
}

/// The line of an unsigned little-endian byte. `name` may end in a multiplexer mark.
pub(crate) fn byte(name: &str, index: usize) -> String {
    format!(" SG_ {name} : {}|8@1+ (1,0) [0|0] \"\" Dash\n", index * 8)
}
