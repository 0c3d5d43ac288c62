//! Each limit of loading, at its edge and past it.

mod support;

use carhost_dbc::{Dbc, MAX_DBC_BYTES};
use support::{assert_warnings, byte, decode, load, load_clean};

#[test]
fn file_size() {
    let mut bytes = b"BO_ 1 A: 0 E\n//".to_vec();
    bytes.resize(MAX_DBC_BYTES, b'x');
    assert_eq!(Dbc::parse(&bytes).unwrap().messages.len(), 1);
    bytes.push(b'x');
    assert!(Dbc::parse(&bytes).unwrap_err().message.contains("limit of 32 MiB"));
}

#[test]
fn warnings() {
    let with_faults = |count| load(&format!("BO_ 1 A: 0 E\n{}", "junk\n".repeat(count))).warnings;
    assert_eq!(with_faults(10_000).last().unwrap().line, Some(10_001));
    let past = with_faults(10_003);
    assert_eq!((past.len(), &*past[10_000].message), (10_001, "3 more warnings are not shown"));
}

#[test]
fn name_length() {
    let named = |len| format!("BO_ 1 A: 1 E\n{}", byte(&"n".repeat(len), 0));
    assert_eq!(load_clean(&named(512)).messages[0].signals[0].name.len(), 512);
    assert_warnings(&load(&named(513)), &[(2, "a name of at most 512 bytes")]);

    let renamed =
        |len| format!("BO_ 1 A: 1 E\nBA_ \"SystemMessageLongSymbol\" BO_ 1 \"{}\";", "n".repeat(len));
    assert_eq!(load_clean(&renamed(512)).messages[0].name.len(), 512);
    assert_warnings(&load(&renamed(513)), &[(2, "at most 512 bytes")]);
}

#[test]
fn message_length_and_start_bit() {
    let dbc = load_clean("BO_ 1 A: 8192 E\n SG_ Last : 65535|1@1+ (1,0) [0|0] \"\" X");
    assert!(dbc.messages[0].raw(0, &[0; 8192]).is_some());
    let dbc = load("BO_ 1 A: 8193 E\n SG_ Past : 65536|1@1+ (1,0) [0|0] \"\" X");
    assert_warnings(&dbc, &[(1, "read as the limit, 8192"), (2, "a start bit below 65536")]);
}

#[test]
fn signal_width() {
    let with_bits =
        |bits| format!("BO_ 1 A: 9 E\n SG_ S : 0|{bits}@1+ (1,0) [0|0] \"\" X\nCM_ SG_ 1 S \"x\";");
    assert_eq!(load_clean(&with_bits(64)).messages[0].signals[0].bits, 64);
    assert_warnings(&load(&with_bits(65)), &[(2, "has 65 bits")]);
}

#[test]
fn multiplexing_depth() {
    let chain = |depth: usize| {
        let link = |n| byte(&format!("S{n} m0M"), n) + &format!("SG_MUL_VAL_ 1 S{n} S{} 0-0;\n", n - 1);
        format!("BO_ 1 A: 64 E\n{}{}", byte("S0 M", 0), (1..=depth).map(link).collect::<String>())
    };
    let zeros = format!("001#{}", "00".repeat(64));
    assert!(decode(&load_clean(&chain(16)), &zeros).ends_with("S16=0"));
    let past = load(&chain(17));
    assert_warnings(&past, &[(35, "over 16 deep")]);
    assert!(decode(&past, &zeros).ends_with("S16=0"));
}

#[test]
fn labels_copied_from_tables() {
    let table =
        format!("BO_ 1 A: 1 E\n{}VAL_TABLE_ T 0 \"{}\";\n", byte("S", 0), "x".repeat((1 << 20) - 100));
    load_clean(&(table.clone() + &"VAL_ 1 S T;\n".repeat(32)));
    assert_warnings(&load(&(table + &"VAL_ 1 S T;\n".repeat(33))), &[(36, "labels taken from tables")]);
}
