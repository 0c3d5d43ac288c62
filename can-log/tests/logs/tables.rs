//! The formats with a header row.

use crate::{assert_says, frames, read};

#[test]
fn savvycan_reads_the_same_after_a_spreadsheet() {
    let logs = [
        "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3\n5000000,000003E8,false,Rx,1,2,0A,00,00,\n",
        "5000000,000003E8,false,Rx,1,2,0A,00,00,\n",
        "Time Stamp,ID,Extended,Bus,DLC,D1,D2,D3\n5000000,3e8,0,1,2,a,0,\n,,,,,,,\n",
        "D2,LEN,D1,Bus,Extended,ID,time_stamp\n0.0,2.0,0A,1.0,False,3E8,\"5,000,000\"\n",
        "sep=;\nTime Stamp;ID;Extended;Bus;LEN;D1;D2\n5000000;3,00E+08;FALSCH;1;2;0A;0\n",
        "\"Bus\"\t\"ID\"\t\"Time Stamp\"\t\"Extended\"\t\"LEN\"\t\"D1\"\t\"D2\"\n\"1\"\t\"0x3E8\"\t\"5000000\"\t\"FALSE\"\t\"2\"\t\"A\"\t\"0\"\n",
    ];
    for log in logs {
        assert_eq!(frames(log), ["(5.000000) 1 3E8#0A00"], "{log}");
    }
}

#[test]
fn savvycan_has_negative_times_and_long_frames() {
    let log =
        "Time Stamp,ID,Extended,Dir,Bus,LEN,D1\n-1500000,00000123,true,Rx,0,12,1,2,3,4,5,6,7,8,9,A,B,C,\n";
    assert_eq!(frames(log), ["(-1.500000) 0 00000123##00102030405060708090A0B0C"]);
}

#[test]
fn what_a_spreadsheet_destroyed_is_named() {
    let outcome =
        read("Time Stamp,ID,Extended,Bus,LEN,D1\n1.7E+15,123,FALSE,0,1,7\n1.7E+15,1.80E+21,TRUE,0,1,7\n");
    assert_eq!(outcome.frames, ["(1700000000.000000) 0 123#07"]);
    assert_says(&outcome, "log:3: not a whole SavvyCAN CSV frame");
    assert_says(&outcome, "a spreadsheet has rounded its times");
}

#[test]
fn python_can_has_every_kind_of_frame() {
    let log = "timestamp,arbitration_id,extended,remote,error,dlc,data\n1e-05,0x123,1,0,0,2,Cgs=\n\
        0.30000000000000004,0x123,0,1,0,4,\n1.0,0x0,1,0,1,0,\n2.0,0x7,0,0,0,12,AQIDBAUGBwgJCgsM\n";
    let expected = [
        "(0.000010) 1 00000123#0A0B",
        "(0.300000) 1 123#R4",
        "(1.000000) 1 20000080#0000000000000000",
        "(2.000000) 1 007##00102030405060708090A0B0C",
    ];
    assert_eq!(frames(log), expected);
}

#[test]
fn a_tab_table_takes_the_width_from_flag_or_value() {
    let log = "ParserFlags\tCh\tTime\tFlags\tCAN ID\tLen\tData\tParser Name\n\
        1\t0\t700010\t\t0x00000321\t2\t0x0a 0b \tDefault\n1\t1\t700020\t\t0x18ff2103\t0\t\tDefault\n\
        1\t0\t700030\tExt RTR\t0x00000321\t1\t\tDefault\n";
    assert_eq!(
        frames(log),
        ["(700.010000) 0 321#0A0B", "(700.020000) 1 18FF2103#", "(700.030000) 0 00000321#R1"]
    );
}
