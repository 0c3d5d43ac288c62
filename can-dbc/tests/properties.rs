//! Decoding against a plain bit-by-bit reference, and encoding round trips, on seeded random signals.

mod support;

use carhost_dbc::{Dbc, DoesNotFit, Message, Physical, Raw};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug)]
struct Spec {
    start: usize,
    bits: usize,
    little_endian: bool,
    signed: bool,
    float: bool,
    factor: f64,
    offset: f64,
}

impl Spec {
    /// Most significant first, walked one bit at a time as the format describes it.
    fn positions(&self) -> Vec<usize> {
        if self.little_endian {
            return (self.start..self.start + self.bits).rev().collect();
        }
        let next = |bit: &usize| Some(if bit.is_multiple_of(8) { bit + 15 } else { bit - 1 });
        std::iter::successors(Some(self.start), next).take(self.bits).collect()
    }

    fn decode(&self, data: &[u8]) -> Option<Physical> {
        let mut raw = 0_i128;
        for bit in self.positions() {
            raw = raw * 2 + i128::from(data.get(bit / 8)? >> (bit % 8) & 1);
        }
        if self.float {
            let raw =
                if self.bits == 32 { f32::from_bits(raw as u32).into() } else { f64::from_bits(raw as u64) };
            return Some(Physical::Float(raw * self.factor + self.offset));
        }
        if self.signed && raw >= 1 << (self.bits - 1) {
            raw -= 1 << self.bits;
        }
        if self.factor.fract() != 0.0 || self.offset.fract() != 0.0 {
            return Some(Physical::Float(raw as f64 * self.factor + self.offset));
        }
        let exact = raw * self.factor as i128 + self.offset as i128;
        let integer = exact.try_into().map(Physical::Signed).or(exact.try_into().map(Physical::Unsigned));
        Some(integer.unwrap_or(Physical::Float(exact as f64)))
    }
}

/// Half of them lie in eight bytes, where the fast plan applies.
fn spec() -> impl Strategy<Value = Spec> {
    let place = prop_oneof![4 => (0..40_usize, 1..=24_usize), 1 => (0..8_usize, 57..=64_usize), 3 => (0..448_usize, 1..=64_usize)];
    let factor = prop::sample::select(&[1.0, 1.0, -1.0, 3.0, 1e6, 0.5, 0.1, -0.01][..]);
    let offset = prop::sample::select(&[0.0, 0.0, -40.0, 1000.0, -273.15][..]);
    (place, any::<[bool; 2]>(), prop::bool::weighted(0.1), factor, offset).prop_map(
        |((start, bits), [little_endian, signed], float, factor, offset)| {
            let bits = if float { bits.next_multiple_of(32) } else { bits };
            Spec { start, bits, little_endian, signed, float, factor, offset }
        },
    )
}

fn message(specs: &[Spec]) -> Message {
    let mut text = String::from("BO_ 1 Random: 64 Ecu\n");
    for (index, Spec { start, bits, little_endian, signed, float, factor, offset }) in
        specs.iter().enumerate()
    {
        let (order, sign) = (u8::from(*little_endian), if *signed { '-' } else { '+' });
        text +=
            &format!(" SG_ S{index} : {start}|{bits}@{order}{sign} ({factor},{offset}) [0|0] \"\" Dash\n");
        if *float {
            text += &format!("SIG_VALTYPE_ 1 S{index} : {};\n", bits / 32);
        }
    }
    support::load(&text).messages.remove(0)
}

fn payload() -> impl Strategy<Value = Vec<u8>> {
    let byte = || prop_oneof![3 => any::<u8>(), 1 => Just(0xFF)];
    prop_oneof![prop::collection::vec(byte(), 0..=9), prop::collection::vec(byte(), 8..=64)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1939),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn decoding_agrees_with_the_reference(specs in prop::collection::vec(spec(), 1..4), data in payload()) {
        let message = message(&specs);
        let expected: Vec<_> = specs.iter().enumerate().filter_map(|(at, spec)| Some((at, spec.decode(&data)?))).collect();
        let mut together = Vec::new();
        message.decode(&data, |at, value| together.push((at, value)));
        let singly: Vec<_> =
            (0..specs.len()).filter_map(|at| Some((at, message.signals[at].physical(message.raw(at, &data)?)))).collect();

        // As text, so that NaN equals NaN.
        prop_assert_eq!(format!("{together:?}"), format!("{expected:?}"));
        prop_assert_eq!(format!("{singly:?}"), format!("{expected:?}"));
        prop_assert_eq!(message.signals[0].bit_positions().collect::<Vec<_>>(), specs[0].positions());
    }

    #[test]
    fn a_raw_value_sets_its_own_bits_and_no_other(spec in spec(), raw: u64, before in any::<[u8; 64]>()) {
        let mut expected = before;
        for (place, bit) in spec.positions().into_iter().rev().enumerate() {
            expected[bit / 8] = expected[bit / 8] & !(1 << (bit % 8)) | ((raw >> place & 1) as u8) << (bit % 8);
        }
        let mut data = before;
        message(&[spec]).signals[0].encode_raw(raw, &mut data);
        prop_assert_eq!(data, expected);
    }

    #[test]
    fn a_decoded_value_encodes_to_the_same_bits(spec in spec(), data in any::<[u8; 64]>(), nudge in -0.4..0.4) {
        // A double can't tell the neighbours of a much wider value apart.
        let spec = Spec { bits: spec.bits.min(44), float: false, ..spec };
        let message = message(std::slice::from_ref(&spec));
        let value = spec.decode(&data).unwrap().as_f64() + nudge * spec.factor;
        let mut encoded = [0; 64];
        prop_assert_eq!(message.signals[0].encode(value, &mut encoded), Ok(()));
        prop_assert_eq!(message.raw(0, &encoded), message.raw(0, &data));
    }

    #[test]
    fn a_float_survives_a_round_trip(spec in spec(), double: bool, value in prop::num::f32::NORMAL) {
        let spec = Spec { bits: if double { 64 } else { 32 }, float: true, factor: 1.0, offset: 0.0, ..spec };
        let (message, mut data) = (message(&[spec]), [0; 64]);
        prop_assert_eq!(message.signals[0].encode(value.into(), &mut data), Ok(()));
        prop_assert_eq!(message.raw(0, &data), Some(Raw::Float(value.into())));
    }

    #[test]
    fn one_step_past_either_end_does_not_fit(spec in spec()) {
        let spec = Spec { bits: spec.bits.min(44), float: false, ..spec };
        let count = (1_u64 << spec.bits) as f64;
        let lowest = if spec.signed { -count / 2.0 } else { 0.0 };
        let signal = &message(std::slice::from_ref(&spec)).signals[0];
        for raw in [lowest - 1.0, lowest + count, f64::NAN, f64::INFINITY] {
            let mut data = [0x5A; 64];
            prop_assert_eq!(signal.encode(raw * spec.factor + spec.offset, &mut data), Err(DoesNotFit));
            prop_assert_eq!(data, [0x5A; 64]);
        }
        for raw in [lowest, lowest + count - 1.0] {
            prop_assert_eq!(signal.encode(raw * spec.factor + spec.offset, &mut [0; 64]), Ok(()));
        }
        prop_assert_eq!(signal.encode(spec.offset, &mut []), Err(DoesNotFit));
    }

    #[test]
    fn a_statement_cut_short_costs_no_later_message(statement in prop::sample::select(STATEMENTS), keep in 0.0..1.0) {
        let cut = &statement[..(statement.len() as f64 * keep) as usize];
        let (page, level) = (support::byte("Page M", 0), support::byte("Level", 0));
        let text = format!("BO_ 1 First: 8 Ecu\n{page}{cut}\nBO_ 2 Last: 1 Ecu\n{level}CM_ SG_ 2 Level \"kept\";\n");
        let dbc = Dbc::parse(text.as_bytes()).unwrap();
        prop_assert_eq!(support::decode(&dbc, "002#07"), "Last: Level=7", "after `{}`", cut);
        prop_assert_eq!(&dbc.messages.last().unwrap().signals[0].comment, "kept");
    }
}

const STATEMENTS: &[&str] = &[
    "VERSION \"1.0\"",
    "NS_ : CM_ BA_",
    "BU_: Ecu Dash",
    "BO_ 3 Other: 8 Ecu",
    " SG_ Volts m2 : 16|8@1+ (0.1,0) [0|25] \"V\" Dash,Ecu",
    "CM_ SG_ 1 Page \"a \\\"quoted\\\" word\";",
    "VAL_ 1 Page 0 \"off\" 1 \"on\";",
    "VAL_TABLE_ Switch 0 \"off\" 1 \"on\";",
    "BA_DEF_ BO_ \"VFrameFormat\" ENUM \"StandardCAN\",\"ExtendedCAN\";",
    "BA_DEF_DEF_ \"BusType\" \"CAN\";",
    "BA_ \"GenMsgCycleTime\" BO_ 1 100;",
    "SG_MUL_VAL_ 1 Page Page 1-2, 4-4;",
    "SIG_VALTYPE_ 1 Page : 1;",
    "SIG_GROUP_ 1 Group 1 : Page;",
    "BO_TX_BU_ 1 : Ecu,Dash;",
    "EV_ Key: 0 [0|1] \"\" 0 1 DUMMY_NODE_VECTOR0 Ecu;",
];
