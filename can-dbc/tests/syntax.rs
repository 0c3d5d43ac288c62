//! DBC text as tools and people write it.

mod support;

use carhost_dbc::{Dbc, Raw};
use support::{assert_warnings, byte, decode, load, load_clean};

const TANK: &str = "BO_ 1 Tank: 2 Ecu\n SG_ Level : 0|8@1+ (0.5,0) [0|100] \"%\" Dash\n";

#[test]
fn spacing_is_free() {
    for text in [
        "BO_ 1 Tank:2 Ecu SG_ Level:0|8@1+(0.5,0)[0|100]\"%\"Dash",
        "\tBO_\t1\tTank : 2\tEcu\n\n\tSG_ Level : 0 | 8 @ 1 + ( 5E-001 , +0 ) [ 0 | 1e2 ] \"%\" Dash , Ecu ;",
        "BO_ 0x1 Tank: 2\n SG_ Level :\n 0|8@1+ (.5,-0)\n [0|100] \"%\" Dash,\n Ecu // a remark\n\x1A",
        "BO_\u{A0}1\u{A0}Tank:\u{A0}2 Ecu\n\u{FEFF} SG_ Level\u{A0}: 0|8@1+ (0.5,0) [0|100] \"%\"",
        "VERSION \"\" NS_ : CM_ BA_ BS_: BU_: Ecu BO_ 1 Tank: 2 Ecu SG_ Level : 0|8@1+ (0.5,0) [0|1] \"\" X",
    ] {
        assert_eq!(decode(&load_clean(text), "001#64"), "Tank: Level=50", "{text}");
    }
}

#[test]
fn sections_come_in_any_order() {
    let dbc = load_clean(&format!(
        "NS_ :\n CM_\n VAL_\n FILTER\nCM_ SG_ 1 Level \"early\";\nVAL_ 1 Level Ends;\nBU_:\n Ecu\n Dash\n{TANK}\
         CM_ BO_ 1 \"between\";\n{}VAL_TABLE_ Ends 200 \"full\" 0 \"empty\";\nVERSION \"late\"",
        byte("VERSION", 1)
    ));
    let tank = &dbc.messages[0];
    assert_eq!((&*tank.comment, &*tank.signals[0].comment), ("between", "early"));
    assert_eq!(tank.signals[0].label(Raw::Unsigned(200)), Some("full"));
    assert_eq!(decode(&dbc, "001#6407"), "Tank: Level=50 VERSION=7");
}

#[test]
fn statements_about_nodes_and_variables_pass_without_warning() {
    load_clean(&format!(
        "BS_: 500 : 12,34\n{TANK}BO_TX_BU_ 1 : Ecu,Dash;\nEV_ Key: 0 [0|1] \"\" 0 1 DUMMY_NODE_VECTOR0 Ecu;\n\
         VAL_ Key 0 \"out\";\nCM_ EV_ Key \"a key\";\nCM_ BU_ Ecu \"a node\";\nBA_DEF_ \"Bus\" STRING;\n\
         BA_DEF_REL_ BU_SG_REL_ \"Timeout\" INT 0 9;\nBA_REL_ \"Timeout\" BU_SG_REL_ Dash SG_ 1 Level 5;\n\
         SIG_GROUP_ 1 All 1 : Level;"
    ));
}

#[test]
fn comments_may_hold_anything() {
    for (written, meant) in [
        (r#"say \"ajar\"; twice"#, r#"say "ajar"; twice"#),
        (r#"say "ajar" twice"#, r#"say "ajar" twice"#),
        (r#"a 17" wheel"#, r#"a 17" wheel"#),
        (r#"ends in "quotes""#, r#"ends in "quotes""#),
        (r"C:\logs\", r"C:\logs\"),
        ("\\\"one\\\";\nBO_ 9 Ghost: 8 Ecu\n// prose", "\"one\";\nBO_ 9 Ghost: 8 Ecu\n// prose"),
        ("0 = \"off\"\n1 = \"on\"\n", "0 = \"off\"\n1 = \"on\"\n"),
        ("", ""),
    ] {
        let dbc = load_clean(&format!("CM_ SG_ 1 Level \"{written}\";\n{TANK}"));
        assert_eq!(dbc.messages.len(), 1, "{written}");
        assert_eq!(dbc.messages[0].signals[0].comment, meant);
        assert_eq!(dbc.messages[0].line, 2 + written.matches('\n').count());
    }
}

#[test]
fn labels_and_units_may_hold_quotes() {
    let dbc = load(
        "BO_ 1 Rim: 1 Ecu\n SG_ Size : 0|8@1+ (1,0) [0|0] \"\"\" Dash\n\
         VAL_ 1 Size 0 \"17\" alloy\" 1 \"a; \\\"b\\\"\"\n 0x2 \"two\nlines\" 3.0 \"\";",
    );
    assert_warnings(&dbc, &[(3, "bare quote")]);
    let size = &dbc.messages[0].signals[0];
    assert_eq!(size.unit, "\"");
    let labels: Vec<_> = size.labels.iter().map(|(value, label)| (*value, label.as_str())).collect();
    assert_eq!(labels, [(0, "17\" alloy"), (1, "a; \"b\""), (2, "two\nlines"), (3, "")]);
}

#[test]
fn labels_before_a_fault_are_kept() {
    for (rest, fault) in [("0.5 \"half\" 2 \"full\";", "`0.5"), ("2;", "`2;`")] {
        let dbc = load(&format!("{TANK}VAL_ 1 Level 0 \"empty\", 1 \"low\" {rest}\nBO_ 2 Next: 0 Ecu"));
        assert_warnings(&dbc, &[(3, &format!("unreadable from {fault}"))]);
        assert_eq!(dbc.messages[0].signals[0].labels, [(0, "empty".into()), (1, "low".into())]);
        assert_eq!(dbc.messages.len(), 2);
    }
}

#[test]
fn a_missing_semicolon_or_quote_loses_nothing() {
    let dbc = load(&format!("CM_ BO_ 1 \"open;\n{TANK}VAL_ 1 Level 0 \"empty\"\nCM_ SG_ 1 Level \"last\""));
    assert_warnings(&dbc, &[(1, "semicolon"), (1, "no closing quote"), (4, "semicolon"), (5, "semicolon")]);
    let level = &dbc.messages[0].signals[0];
    assert_eq!((level.label(Raw::Unsigned(0)), &*level.comment), (Some("empty"), "last"));
}

#[test]
fn a_broken_signal_costs_only_itself() {
    for (broken, cause) in [
        ("SG_ Bad : 8|8@1+ (0,5,0) [0|0] \"\" X", "(factor,offset) with decimal points at `,0)"),
        ("SG_ Bad : 8|8@2+ (1,0) [0|0] \"\" X", "byte order"),
        ("SG_ Bad : 8|8@1 (1,0) [0|0] \"\" X", "the sign"),
        ("SG_ Bad : -8|8@1+ (1,0) [0|0] \"\" X", "start bit"),
        ("SG_ Bad : 8|0@1+ (1,0) [0|0] \"\" X", "has 0 bits"),
        ("SG_ Bad : 8|8@1+ (1e999,0) [0|0] \"\" X", "not finite"),
        ("SG_ Bad : 8|", "at its end"),
        ("SG Bad : 8|8@1+ (1,0) [0|0] \"\" X", "no DBC statement"),
    ] {
        let dbc = load(&format!("{TANK}{broken}\n{}", byte("Next", 1)));
        assert_warnings(&dbc, &[(3, cause)]);
        assert_eq!(decode(&dbc, "001#6407"), "Tank: Level=50 Next=7");
    }
}

#[test]
fn a_signal_outlives_a_missing_or_broken_range() {
    for range in ["", "[]", "[0,5|9,5]", "[0|]"] {
        let dbc = load(&format!("BO_ 1 Tank: 1 Ecu\n SG_ Level : 0|8@1+ (2,0) {range} \"l\" Dash"));
        assert_warnings(&dbc, &[(2, "[min|max]")]);
        assert_eq!((&*decode(&dbc, "001#04"), &*dbc.messages[0].signals[0].unit), ("Tank: Level=8", "l"));
    }
}

#[test]
fn the_signals_of_a_broken_message_go_to_no_other() {
    for broken in ["BO_ x2 Other: 8 Ecu", "BO_ 2 Other: Ecu", "B0_ 2 Other: 8 Ecu", "#BO_ 2 Other: 8 Ecu"] {
        let dbc = load(&format!("{TANK}{broken}\n{}", byte("Stray", 1)));
        assert_warnings(&dbc, &[(3, "skipped"), (4, "Stray follows no readable BO_")]);
        assert_eq!(decode(&dbc, "001#6407"), "Tank: Level=50");
    }
}

#[test]
fn a_message_in_a_remark_takes_its_signals_with_it() {
    let dbc = load(&format!("{TANK}// BO_ 2 Other: 8 Ecu\n{}", byte("Stray", 1)));
    assert_warnings(&dbc, &[(4, "Stray follows no readable BO_")]);
    assert_eq!(decode(&dbc, "001#6407"), "Tank: Level=50");
}

#[test]
fn a_title_is_skipped_with_a_warning() {
    let dbc = load(&format!("My \"car, \x1B[31m2024\n\n{TANK}"));
    assert_warnings(&dbc, &[(1, "`My \"car,  [31m2024` is no DBC statement")]);
    assert_eq!(decode(&dbc, "001#64"), "Tank: Level=50");
}

#[test]
fn odd_names_are_kept() {
    let dbc =
        load(&format!("BO_ 1 4WD State: 3 Ecu\n{}{}{}", byte("2nd", 0), byte("Tür-L", 1), byte("v(max)", 2)));
    assert_warnings(&dbc, &[(1, "has spaces")]);
    assert_eq!(decode(&dbc, "001#010203"), "4WD_State: 2nd=1 Tür-L=2 v(max)=3");
}

#[test]
fn a_file_that_is_no_dbc_is_an_error() {
    for (bytes, cause) in [
        (&b" \r\n"[..], "empty"),
        (b"(0.1) can0 123#00\n", "line 1: `(0.1) can0 123#00`"),
        (b"VERSION 2 of my notes\n", "no message"),
        (b"\x7FELF\x02\x01\x00\x00\xFF", "no message"),
        (b"\n<!DOCTYPE html>\nBO_ 1 Tank: 2 Ecu", "web page"),
        (b"\x1F\x8B\x08\x00", "gzipped"),
    ] {
        let error = Dbc::parse(bytes).unwrap_err().message;
        assert!(error.starts_with("not a DBC file") && error.contains(cause), "{error}");
    }
    assert_warnings(&load("VERSION \"\"\nNS_ :\nBS_:\nBU_:\n"), &[(1, "defines no message")]);
}
