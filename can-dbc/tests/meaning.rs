//! What well-formed statements mean: ids, attributes, multiplexing, and definitions that clash.

mod support;

use std::time::Duration;

use carhost_dbc::{Physical, Raw};
use support::{assert_warnings, byte, decode, frame, load, load_clean};

#[test]
fn an_id_is_extended_by_its_flag_or_its_size() {
    let dbc = load(
        "BO_ 291 Short: 0 E\nBO_ 2147483939 Long: 0 E\nBO_ 1193046 NoFlag: 0 E\nBO_ 1075054137 TooWide: 0 E\n\
         BO_ -2147483647 Negative: 0 E\nCM_ BO_ 2148676694 \"named with the flag\";",
    );
    assert_warnings(&dbc, &[(3, "lacks the extended flag"), (4, "more than 29 bits")]);
    let names =
        ["123#", "00000123#", "00123456#", "00140639#", "00000001#", "001#"].map(|id| decode(&dbc, id));
    assert_eq!(names, ["Short:", "Long:", "NoFlag:", "TooWide:", "Negative:", "unknown"]);
    assert_eq!(dbc.messages[2].comment, "named with the flag");
}

#[test]
fn the_holder_of_unassigned_signals_is_no_message() {
    for id in [0xC000_0000_u32, 0x4000_0000] {
        let spare = byte("Spare", 0);
        let dbc = load(&format!(
            "BO_ 1 Real: 0 E\nBO_ {id} VECTOR__INDEPENDENT_SIG_MSG: 0 E\n{spare}CM_ SG_ {id} Spare \"x\";"
        ));
        assert_warnings(&dbc, &[(3, "Spare is assigned to no message")]);
        assert_eq!((dbc.messages.len(), dbc.messages[0].signals.len()), (1, 0));
    }
}

#[test]
fn long_names_replace_short_ones() {
    let dbc = load_clean(&format!(
        "BO_ 1 Msg_0000: 1 E\n{}BA_ \"SystemMessageLongSymbol\" BO_ 1 \"Message\";\n\
         BA_ \"SystemSignalLongSymbol\" SG_ 1 Sig_0000 \"Signal\";\nVAL_ 1 Sig_0000 1 \"on\";",
        byte("Sig_0000", 0)
    ));
    assert_eq!(decode(&dbc, "001#01"), "Message: Signal=1");
    assert_eq!(dbc.messages[0].signals[0].label(Raw::Unsigned(1)), Some("on"));
}

#[test]
fn a_cycle_time_is_the_messages_own_or_the_default() {
    let dbc = load(
        "BO_ 1 Own: 0 E\nBO_ 2 Default: 0 E\nBO_ 3 Event: 0 E\nBA_ \"GenMsgCycleTime\" BO_ 1 12.5;\n\
         BA_ \"GenMsgCycleTime\" BO_ 2 -1;\nBA_ \"GenMsgCycleTime\" BO_ 3 0;\nBA_DEF_DEF_ \"GenMsgCycleTime\" \"100\";",
    );
    assert_warnings(&dbc, &[(5, "no time in milliseconds")]);
    let times: Vec<_> = dbc.messages.iter().map(|message| message.cycle_time).collect();
    assert_eq!(times, [Some(Duration::from_micros(12_500)), Some(Duration::from_millis(100)), None]);
}

#[test]
fn fd_shows_in_the_frame_format_or_the_length() {
    let messages = "BO_ 1 Classic: 8 E\nBO_ 2 Marked: 8 E\nBO_ 3 Long: 12 E\n";
    for attributes in [
        "BA_ \"VFrameFormat\" BO_ 2 14;",
        "BA_ \"VFrameFormat\" BO_ 2 1;\nBA_DEF_ BO_ \"VFrameFormat\" ENUM \"StandardCAN\",\"StandardCAN_FD\";",
        "BA_DEF_DEF_ \"VFrameFormat\" \"StandardCAN_FD\";\nBA_ \"VFrameFormat\" BO_ 1 0;",
    ] {
        let dbc = load_clean(&format!("{messages}{attributes}"));
        assert_eq!(dbc.messages.iter().map(|message| message.is_fd).collect::<Vec<_>>(), [false, true, true]);
    }
}

#[test]
fn wide_integers_stay_exact() {
    let dbc = load_clean("BO_ 1 Wide: 8 E\n SG_ Serial : 0|64@1+ (1,-1) [0|0] \"\" X");
    let mut values = Vec::new();
    dbc.messages[0].decode(&frame("001#FEFFFFFFFFFFFFFF").data, |_, value| values.push(value));
    assert_eq!(values, [Physical::Unsigned(u64::MAX - 2)]);
}

#[test]
fn only_32_and_64_bits_make_a_float() {
    let dbc = load(
        "BO_ 1 Mixed: 5 E\n SG_ Single : 0|32@1- (2,1) [0|0] \"\" X\n SG_ Byte : 32|8@1+ (1,0) [0|0] \"\" X\n\
         SIG_VALTYPE_ 1 Single 2;\nSIG_VALTYPE_ 1 Byte : 1;",
    );
    assert_warnings(&dbc, &[(5, "can't be a float")]);
    assert_eq!(decode(&dbc, "001#0000C03F07"), "Mixed: Single=4 Byte=7");
}

#[test]
fn a_signed_signals_label_may_be_written_unsigned() {
    let dbc = load(
        "BO_ 1 A: 1 E\n SG_ S : 0|8@1- (1,0) [0|0] \"\" X\nVAL_ 1 S 255 \"SNA\" -2 \"error\" 0 \"old\" 0 \"new\";",
    );
    assert_warnings(&dbc, &[(2, "two labels for 0")]);
    let labels = [-1, -2, 0, 1].map(|raw| dbc.messages[0].signals[0].label(Raw::Signed(raw)));
    assert_eq!(labels, [Some("SNA"), Some("error"), Some("new"), None]);
}

#[test]
fn references_to_nothing_are_warned_of() {
    let dbc = load(&format!(
        "BO_ 1 A: 1 E\n{}VAL_ 1 Gone 0 \"x\";\nCM_ BO_ 9 \"x\";\nBA_ \"Start\" SG_ 1 Gone 0;\nVAL_ 1 S NoTable;\n\
         SG_MUL_VAL_ 1 S Gone 1-1;\nSIG_GROUP_ 1 G 1 : S Gone;",
        byte("S", 0)
    ));
    let gone = "A has no signal Gone";
    let expected =
        [(3, gone), (4, "the id 9"), (5, gone), (6, "NoTable"), (7, "no multiplexer Gone"), (8, gone)];
    assert_warnings(&dbc, &expected);
}

#[test]
fn overlapping_and_protruding_signals_are_kept() {
    let dbc = load(&format!(
        "BO_ 1 A: 1 E\n{} SG_ Top : 7|1@0+ (1,0) [0|0] \"\" X\n{}",
        byte("All", 0),
        byte("Out", 1)
    ));
    assert_warnings(&dbc, &[(3, "Top overlaps All of line 2"), (4, "Out ends past")]);
    assert_eq!(decode(&dbc, "001#81"), "A: All=129 Top=1");
    assert_eq!(decode(&dbc, "001#8105"), "A: All=129 Top=1 Out=5");
}

#[test]
fn of_duplicates_the_later_counts() {
    let signals = byte("S", 0) + &byte("S_1", 1) + &byte("S", 2);
    let dbc = load(&format!("BO_ 1 Old: 1 E\nBO_ 1 New: 3 E\n{signals}BO_ 2 New: 0 E"));
    assert_warnings(&dbc, &[(2, "of Old on line 1"), (3, "this one is called S_2"), (6, "named New too")]);
    assert_eq!(decode(&dbc, "001#010203"), "New: S_2=1 S_1=2 S=3");
}

#[test]
fn a_multiplexer_selects_its_page() {
    let signals = byte("One m1", 0) + &byte("Two m2", 0) + &byte("Always", 1) + &byte("Page M", 2);
    let dbc = load_clean(&format!("BO_ 1 A: 3 E\n{signals}"));
    assert_eq!(decode(&dbc, "001#070801"), "A: One=7 Always=8 Page=1");
    assert_eq!(decode(&dbc, "001#070802"), "A: Two=7 Always=8 Page=2");
    assert_eq!(decode(&dbc, "001#070803"), "A: Always=8 Page=3");
    assert_eq!(decode(&dbc, "001#0708"), "A: Always=8");
}

#[test]
fn extended_multiplexing_follows_the_whole_chain() {
    let signals = byte("Page M", 0) + &byte("Sub m1M", 1) + &byte("Volts m2", 2);
    let dbc = load_clean(&format!(
        "BO_ 1 A: 3 E\n{signals}SG_MUL_VAL_ 1 Sub Page 1-1;\nSG_MUL_VAL_ 1 Volts Sub 2-4, 9 - 9;"
    ));
    assert_eq!(decode(&dbc, "001#010407"), "A: Page=1 Sub=4 Volts=7");
    assert_eq!(decode(&dbc, "001#010907"), "A: Page=1 Sub=9 Volts=7");
    assert_eq!(decode(&dbc, "001#010507"), "A: Page=1 Sub=5");
    assert_eq!(decode(&dbc, "001#020407"), "A: Page=2");
}

#[test]
fn faulty_multiplexing_is_mended_with_a_warning() {
    let bare = load(&format!("BO_ 1 A: 2 E\n{}{}", byte("Page m", 0), byte("One m1", 1)));
    assert_warnings(&bare, &[(2, "read as the multiplexer")]);
    assert_eq!(decode(&bare, "001#0207"), "A: Page=2");

    let none = load(&format!("BO_ 1 A: 1 E\n{}", byte("One m1", 0)));
    assert_warnings(&none, &[(2, "has no multiplexer")]);
    assert_eq!(decode(&none, "001#07"), "A: One=7");

    let two = load(&format!("BO_ 1 A: 3 E\n{}{}{}", byte("P M", 0), byte("Q M", 1), byte("One m1", 2)));
    assert_warnings(&two, &[(4, "taken as Q")]);
    assert_eq!(decode(&two, "001#010207"), "A: P=1 Q=2");
}

#[test]
fn the_pages_of_a_skipped_multiplexer_are_skipped_too() {
    for multiplexer in [" SG_ Page M : 0|0@1+ (1,0) [0|0] \"\" X", " SG_ Page M : 0|8@1+ (1;0) [0|0] \"\" X"]
    {
        let dbc = load(&format!("BO_ 1 A: 3 E\n{multiplexer}\n{}{}", byte("One m1", 1), byte("Always", 2)));
        assert_warnings(&dbc, &[(2, "skipped"), (3, "skipped")]);
        assert_eq!(decode(&dbc, "001#020708"), "A: Always=8");
    }
}

#[test]
fn a_circle_of_multiplexers_is_dropped() {
    let signals = byte("P m1M", 0) + &byte("Q m1M", 1) + &byte("Page M", 2) + &byte("One m1", 3);
    let dbc = load(&format!(
        "BO_ 1 A: 4 E\n{signals}SG_MUL_VAL_ 1 P Q 1-1;\nSG_MUL_VAL_ 1 Q P 1-1;\nSG_MUL_VAL_ 1 One Page 1-1;"
    ));
    assert_warnings(&dbc, &[(2, "circle"), (3, "circle")]);
    assert_eq!(decode(&dbc, "001#01010107"), "A: Page=1 One=7");
}
