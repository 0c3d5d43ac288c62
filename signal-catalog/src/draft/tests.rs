use std::path::Path;

use carhost_dbc::Dbc;

use super::{profile, rules};
use crate::{Vehicle, catalog};

/// The draft's lines for one message. A signal is `NAME BITS± (factor,offset) "unit"`, then `|` and labels.
/// The draft must load, also with its doubtful lines switched on.
fn draft(message: &str, signals: &[&str]) -> Vec<String> {
    let mut dbc = format!("BO_ 1 {message}: 64 Ecu\n");
    for (index, signal) in signals.iter().enumerate() {
        let (signal, labels) = signal.split_once('|').unwrap_or((signal, ""));
        let [name, bits, scale, unit] = signal.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("{signal}")
        };
        let (bits, sign) = bits.split_at(bits.len() - 1);
        dbc += &format!(
            " SG_ {name} : {}|{bits}@1{sign} {scale} [0|0] {unit} X\nVAL_ 1 {name} {labels};\n",
            index * 32
        );
    }
    lines_for(&dbc)
}

fn lines_for(dbc: &str) -> Vec<String> {
    let text = profile(&["car.dbc".into()], &Dbc::parse(dbc.as_bytes()).unwrap().messages).text;
    let (head, lines) = text.split_once("[signals]\n").unwrap();
    let all_active: String = lines.lines().flat_map(|line| [line.trim_start_matches("# "), "\n"]).collect();
    for text in [text.clone(), format!("{head}[signals]\n{all_active}")] {
        let mut read =
            |path: &Path| Ok(if path.ends_with("car.dbc") { dbc.into() } else { text.clone().into() });
        if let Err(error) = Vehicle::from_profile(Path::new("draft.toml"), &mut read) {
            panic!("{error}\n{text}");
        }
    }
    lines.lines().map(str::to_owned).collect()
}

#[test]
fn every_rule_is_for_a_catalog_name() {
    for rule in rules::all() {
        assert!(catalog::find(&rule.name).is_some(), "{}", rule.name);
    }
}

#[test]
fn units_are_converted() {
    for (signal, line) in [
        (r#"VehSpd 16+ (0.01,0) "MPH""#, r#"speed_kmh = "M.VehSpd * 1.609344""#),
        (r#"FLWheelSpeed 16+ (0.01,0) "m/s""#, r#"wheel_speed_lf = "M.FLWheelSpeed * 3.6""#),
        (r#"AmbientAirTemp 8+ (1,-40) "°F""#, r#"ac_temp_out = "(M.AmbientAirTemp - 32) / 1.8""#),
        (r#"EngCoolantTemp 9+ (1,0) "K""#, r#"water_temp = "M.EngCoolantTemp - 273.15""#),
        (r#"TIRE_PRESSURE_RL 8+ (0.25,0) "psi""#, r#"tpms_pressure_lr = "M.TIRE_PRESSURE_RL * 6.894757""#),
        (r#"TyrePressRR 8+ (0.02,0) "bar""#, r#"tpms_pressure_rr = "M.TyrePressRR * 100""#),
        (r#"Odometer 24+ (1,0) "miles""#, r#"stat_total_km = "M.Odometer * 1.609344""#),
    ] {
        assert_eq!(draft("M", &[signal]), [format!("{line}  # guess")]);
    }
}

#[test]
fn names_and_labels_tell_which_state_is_which() {
    for (signal, line) in [
        (r#"DOOR_OPEN_FR 1+ (1,0) """#, r#"door_rf = "M.DOOR_OPEN_FR""#),
        (r#"HoodClosed 1+ (1,0) """#, r#"hood = "M.HoodClosed == 0""#),
        (r#"DriverBeltUnbuckled 1+ (1,0) """#, r#"belt_main = "M.DriverBeltUnbuckled == 0""#),
        (
            r#"TrunkClosed 1+ (1,0) ""|0 "no" 1 "yes""#,
            r#"trunk = { from = "M.TrunkClosed", map = { no = 1, yes = 0 } }"#,
        ),
        (
            r#"Trunk 2+ (1,0) ""|0 "ajar" 1 "not open" 2 "open fault""#,
            r#"trunk = { from = "M.Trunk", map = { ajar = 1, "not open" = 0 } }"#,
        ),
        (
            r#"Gear 3+ (1,0) ""|0 "Park" 1 "GEAR_R" 2 "N" 3 "D" 4 "D" 5 "B""#,
            r#"gearbox_auto_mode = { from = "M.Gear", map = { Park = 1, GEAR_R = 2, N = 3, D = 4 } }"#,
        ),
    ] {
        assert_eq!(draft("M", &[signal]), [format!("{line}  # guess")]);
    }
}

#[test]
fn one_signal_may_give_both_indicators() {
    let lines = draft("M", &[r#"Blinker 2+ (1,0) ""|0 "off" 1 "left" 2 "right" 3 "both""#]);
    assert!(lines[0].starts_with("turn_left") && lines[0].contains("off = 0, left = 1, right = 0, both = 1"));
    assert!(
        lines[1].starts_with("turn_right") && lines[1].contains("off = 0, left = 0, right = 1, both = 1")
    );
}

#[test]
fn fault_flags_and_error_values_make_a_value_null() {
    let lines = draft(
        "M",
        &[r#"EngineRpm 14+ (1,0) "rpm"|0 "stopped" 16383 "Error""#, r#"EngineRpmFault 1+ (1,0) """#],
    );
    let line =
        r#"engine_rpm = { from = "M.EngineRpm", valid = "M.EngineRpmFault == 0", invalid_raw = [16383] }"#;
    assert_eq!(lines, [format!("{line}  # guess")]);
}

#[test]
fn a_doubtful_guess_is_commented_out_with_its_reason() {
    for (message, signal, reason) in [
        ("M", r#"VehicleSpeed 8+ (1,0) """#, "no unit"),
        ("M", "VehicleSpeed 8+ (1,0) \"km/h\nor mph\"", "\"km/h or mph\", is unclear"),
        ("M", r#"VehicleSpeed 16+ (1,0) "km/h""#, "factor may be wrong"),
        ("M", r#"FrontVehicleSpeed 8+ (1,0) "km/h""#, "also says \"front\""),
        ("WIND", r#"SPEED 8+ (1,0) "km/h""#, "its message"),
        ("RADAR_TRACK", r#"VehicleSpeed 8+ (1,0) "km/h""#, "its message"),
        ("M", r#"SteeringAngle 13+ (0.1,0) "deg""#, "never negative"),
        ("M", r#"SteeringAngle 14+ (0.1,-819.2) "deg""#, "positive is to the left"),
        ("M", r#"Door_FL 1+ (1,0) """#, "which value means what"),
        ("M", r#"DoorOpen_FL 2+ (1,0) """#, "what its values mean"),
        ("M", r#"DriverDoorOpen 1+ (1,0) """#, "could mean something else"),
        ("M", r#"BatterySoc 7+ (1,0) "%""#, "could mean something else"),
        ("M", r#"Gear 2+ (1,0) ""|0 "P" 1 "D""#, "lack one of"),
    ] {
        let lines = draft(message, &[signal]);
        assert!(
            lines.len() == 1 && lines[0].starts_with("# ") && lines[0].contains(reason),
            "{signal}: {lines:?}"
        );
    }
}

#[test]
fn a_signal_about_a_value_or_in_another_unit_is_no_guess() {
    for signal in [
        r#"VehicleSpeedLimit 8+ (1,0) "km/h""#,
        r#"SteerAngleCmd 16- (0.1,0) "deg""#,
        r#"VehicleSpeed 8+ (1,0) "rpm""#,
        r#"VehicleSpeed 1+ (1,0) "km/h""#,
        r#"Range 8+ (1,0) "m""#,
        r#"Vehicle-Speed 8+ (1,0) "km/h""#,
    ] {
        assert_eq!(draft("M", &[signal]), [""; 0], "{signal}");
    }
}

#[test]
fn the_closest_name_wins_and_a_tie_is_doubtful() {
    let [plain, first, second] =
        ["VehicleSpeed", "VehicleSpeed1", "VehicleSpeed2"].map(|name| format!("{name} 8+ (1,0) \"kph\""));
    assert_eq!(
        draft("M", &[&first, &plain]),
        ["speed_kmh = \"M.VehicleSpeed\"  # guess; runners-up: M.VehicleSpeed1"]
    );
    assert!(draft("M", &[&first, &second])[0].contains("doubtful guess: another signal fits as well"));
}

#[test]
fn a_comment_alone_makes_a_doubtful_guess() {
    let lines =
        lines_for("BO_ 1 M: 8 E\n SG_ X1 : 0|8@1+ (1,0) [0|0] \"km/h\" X\nCM_ SG_ 1 X1 \"Vehicle speed\";");
    assert_eq!(lines, ["# speed_kmh = \"M.X1\"  # doubtful guess: only its comment matches"]);
}

#[test]
fn a_message_that_no_frame_or_name_reaches_is_left_out() {
    let speed = " SG_ VehicleSpeed : 0|8@1+ (1,0) [0|0] \"km/h\" X\n";
    assert_eq!(lines_for(&format!("BO_ 1 Old: 8 E\n{speed}BO_ 1 New: 8 E\n")), [""; 0]);
    assert_eq!(lines_for(&format!("BO_ 1 Twin: 8 E\n{speed}BO_ 2 Twin: 8 E\n{speed}")), [""; 0]);
}
