use std::path::Path;

use carhost_catalog::{MAX_PROFILE_BYTES, nearest};

use crate::rig::{HEAD, load, load_whole};

/// Each profile must fail on its last line, with a message that holds the given words.
#[track_caller]
fn assert_errors(start: &str, cases: &[(&str, &str)]) {
    for (rest, words) in cases {
        let profile = format!("{HEAD}{start}{rest}");
        let error = load_whole(&profile).err().unwrap_or_else(|| panic!("accepted: {rest}")).to_string();
        let place = format!("etc/vehicle.toml:{}: ", profile.lines().count());
        assert!(error.starts_with(&place) && error.contains(words), "{rest}\ngave: {error}");
    }
}

fn warnings(rest: &str) -> Vec<String> {
    let own =
        load(rest).unwrap().warnings.into_iter().filter(|warning| warning.file.ends_with("vehicle.toml"));
    own.map(|warning| warning.to_string()).collect()
}

#[test]
fn tables_and_buses() {
    assert_errors(
        "",
        &[
            ("[signal]", "unknown key `signal`; did you mean `signals`?"),
            ("optinal = true", "did you mean `optional`?"),
            ("degraded_after_ms = 0", "must be above 0"),
            ("degraded_after_ms = -1", "a whole number from 0"),
            ("degraded_after_ms = 5001", "above disconnected_after_ms (5000)"),
            ("[bus.b]\ndbc = 'car.dbc'", "expected a list"),
            ("[bus.b]\ndbc = ['nope.dbc']", "cannot read the DBC etc/nope.dbc"),
            ("[bus]\nb = { dbc = [] }", "at least one file"),
            ("[bus]\n'a=b' = { dbc = ['car.dbc'] }", "one word"),
            ("[vehicle.variants]\npaints = []", "did you mean `paint`?"),
            ("My car", "must start with #"),
            ("optional = “true”", "typographic quotes"),
            ("[bus.b]\ndbc = [\"dbc\\car.dbc\"]", "write paths with /"),
            ("[events]\nbackButton = 'PLAIN.A'", "did you mean `backbutton`?"),
        ],
    );
    assert!(load_whole("[vehicle]\nbrand = 'a'").err().unwrap().message.contains("no bus"));
    assert_eq!(load_whole("").err().unwrap().to_string(), "etc/vehicle.toml:1: missing key `vehicle`");
}

#[test]
fn signals() {
    assert_errors(
        "[signals]\n",
        &[
            ("sped_kmh = 'PLAIN.A'", "did you mean `speed_kmh`?"),
            ("zzz = 'PLAIN.A'", "needs a `category`"),
            ("hood = 'PLAIN.TMEP'", "hood: unknown signal `PLAIN.TMEP`; did you mean `PLAIN.TEMP`?"),
            ("hood = 'plain.A'", "did you mean `PLAIN.A`?"),
            ("hood = 'can1.PLAIN.A'", "unknown bus `can1`; did you mean `can0`?"),
            ("hood = 'TEMP'", "did you mean `PLAIN.TEMP`?"),
            ("hood = 1", "an expression in quotes"),
            ("hood = { form = 'PLAIN.A' }", "did you mean `from`?"),
            ("hood = { decimals = 1 }", "missing key `from`"),
            ("hood = { from = 'PLAIN.A', decimals = 16 }", "from 0 to 15"),
            ("[signals.hood]\nfrom = 'PLAIN.A'\nvalid = 'PLAIN.A ='", "write `==`"),
            ("hood = { from = 'LEVER.MODE', map = { eco = 1 } }", "did you mean `Eco`?"),
            ("hood = { from = 'PLAIN.A', map = { On = 1 } }", "has no labels"),
            ("hood = { from = 'LEVER.GEAR + 1', map = { P = 1 } }", "one signal"),
            ("hood = { from = 'LEVER.GEAR', map = { P = 1, 0 = 2 } }", "both stand for 0"),
            ("hood = { from = 'LEVER.GEAR', map = { P = nan } }", "finite"),
            ("hood = { from = 'LEVER.GEAR', map = {} }", "empty"),
            ("hood = 'PLAIN.A'\nhood = 'PLAIN.B'", "duplicate key"),
        ],
    );
    assert_errors(
        "[bus.body]\n",
        &[
            ("dbc = ['car.dbc']\n[signals]\nhood = 'PLAIN.A'", "write `can0.PLAIN.A` or `body.PLAIN.A`"),
            ("dbc = ['car.dbc', 'clash.dbc']\n[signals]\nhood = 'body.QUICK.X'", "both called `QUICK`"),
        ],
    );
}

#[test]
fn frames() {
    assert_errors(
        "[frames.GUARDED]\n",
        &[
            ("[frames.GUARDD]", "did you mean `GUARDED`?"),
            ("[frames.'can0.GUARDED']", "table already"),
            ("counter = 'COUNTR'", "did you mean `COUNTER`?"),
            ("checksum = { signal = 'CHECK', kind = 'toyta' }", "did you mean `toyota`?"),
            ("checksum = { signal = 'CHECK', kind = 'volkswagen_mqb' }", "data id"),
            ("checksum = { signal = 'CHECK', kind = 'autosar_p1', data_id = 65536 }", "0xFFFF"),
            ("counter = 'CHECK'\nchecksum = { signal = 'CHECK', kind = 'xor' }", "both"),
            ("source_address = 1", "J1939"),
        ],
    );
}

#[test]
fn actions() {
    assert_errors(
        "[frames.GUARDED]\ncounter = 'COUNTER'\n[actions.go]\n",
        &[
            ("frame = 'GUARDED'\nset = { VALUE = 1 }", "leaves out `FLAG`, `CHECK`"),
            ("frame = 'GUARDED'\nothers = 'zero'\nset = { COUNTER = 1 }", "filled in by [frames]"),
            ("frame = 'GUARDED'\nothers = 'zeros'", "did you mean `zero`?"),
            ("frame = 'QUICK'\nset = { XX = 1 }", "did you mean `X`?"),
            ("frame = 'QUICK'\nset = { X = 256 }", "256 does not fit `X`"),
            ("frame = 'QUICK'\nargs = { level = {} }\nset = { X = 'levle' }", "did you mean `level`?"),
            ("frame = 'QUICK'\nargs = { n = { min = 2, max = 1 } }", "not above its max"),
            ("frame = 'QUICK'\nset = { X = 1 }\nper_10s = 0", "from 1 to 10000"),
            ("frame = 'QUICK'\nset = { X = 1 }\nper_10s = 10001", "from 1 to 10000"),
            ("frame = 'QUICK'\nset = { X = 1 }\nwrites = 'ac_fann'", "did you mean `ac_fan`?"),
            ("frame = 'PAGED'\nset = { PAGE = 0, RARE = 1 }", "not on the multiplexer page"),
            ("frame = 'PAGED'\nset = { PAGE = 'PLAIN.A', RARE = 1 }", "must be a constant"),
            ("frame = 'WIDE'\nset = { LAST = 1, LOW_HALF = 1 }", "share bits"),
            ("frame = 'WIDE'\nset = { LOW_HALF = 1 }", "leaves out `LAST`"),
        ],
    );
    assert_errors("", &[("[actions.climate.temp.set]", "[actions.\"climate.temp.set\"]")]);
}

#[test]
fn a_label_that_comes_close_warns_until_the_profile_deals_with_it() {
    let warned = warnings("[signals]\nhood = 'LEVER.MODE'");
    assert!(
        matches!(&warned[..], [text] if text.contains(":6: ") && text.contains("`MODE_SNA`") && text.contains("[7]"))
    );
    for keys in ["invalid_raw = [7]", "map = { Eco = 1 }", "valid = 'LEVER.MODE != 24'"] {
        assert_eq!(warnings(&format!("[signals]\nhood = {{ from = 'LEVER.MODE', {keys} }}")), [""; 0]);
    }
}

#[test]
fn what_can_have_no_effect_warns() {
    let action = "[actions.go]\nframe = 'QUICK'\nset = { X = 1 }\n";
    for (rest, words) in [
        ("[signals]\nhood = { from = 'PLAIN.A', invalid_raw = [256] }", "raw value 256"),
        ("[events]\npause = '1'", "never fires"),
        (action, "always refused"),
        (&format!("{action}stationary = false\nwrites = 'hood'"), "does not provide"),
        (
            &format!("{action}stationary = false\nargs = {{ level = {{}} }}"),
            "never uses its argument `level`",
        ),
    ] {
        assert!(matches!(&warnings(rest)[..], [text] if text.contains(words)), "{rest}");
    }
}

#[test]
fn each_limit_holds_at_its_edge_and_refuses_past_it() {
    let padded = |size: usize| format!("#{}", "x".repeat(size - HEAD.len() - 1));
    let dbcs = |count: usize| format!("[bus.b]\ndbc = [{}]", "'truck.dbc',".repeat(count - 1));
    let args = |count: usize| {
        let list: String = (0..count).map(|index| format!("args.a{index} = {{}}\n")).collect();
        format!("[actions.go]\nframe = 'QUICK'\nset = {{ X = 1 }}\nper_10s = 10000\n{list}")
    };
    let limits: [(&dyn Fn(usize) -> String, usize); 3] =
        [(&padded, MAX_PROFILE_BYTES), (&dbcs, 256), (&args, 512)];
    for (profile, limit) in limits {
        assert!(load(&profile(limit)).is_ok());
        assert!(load(&profile(limit + 1)).err().unwrap().message.contains(&limit.to_string()));
    }
    assert!(load(&format!("optional = {}", "[".repeat(100_000))).is_err());
}

#[test]
fn a_profile_reads_the_same_however_it_was_saved() {
    let text = HEAD.replace("'acme'", "'Citroën'\nassets = 'modèles 3D'");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for bytes in [
        utf16,
        latin1,
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\r").into(),
    ] {
        let identity = load_whole(bytes).unwrap().identity;
        assert_eq!(
            (&*identity.brand, identity.assets.as_deref()),
            ("Citroën", Some(Path::new("etc/modèles 3D")))
        );
    }
}

#[test]
fn the_nearest_spelling_is_a_slip_before_a_part_and_nothing_far_off() {
    let among = ["speed_kmh", "spend", "door_lf", "wheel_speed_lf"];
    let found = ["SPEED_KMH", "speed", "wheel", "doorlf", "battery"].map(|word| nearest(word, among));
    assert_eq!(found, [Some("speed_kmh"), Some("spend"), Some("wheel_speed_lf"), Some("door_lf"), None]);
}

#[test]
fn a_flawed_signal_warns_only_where_its_message_is_used() {
    assert_eq!(load("[signals]\nhood = 'PLAIN.A'").unwrap().warnings, []);
    let warnings = load("[signals]\nhood = 'WIDE.LAST'").unwrap().warnings;
    assert!(
        matches!(&warnings[..], [only] if only.file.ends_with("car.dbc") && only.message.contains("overlaps"))
    );
}
