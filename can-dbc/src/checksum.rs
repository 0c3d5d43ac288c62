//! Checksums that a message carries in one of its signals.

use crc::{CRC_8_AUTOSAR, CRC_8_GSM_A, CRC_8_SAE_J1850, Crc};

use crate::layout::{ByteOrder, Layout};
use crate::{CanId, Message};

static SAE_J1850: Crc<u8> = Crc::<u8>::new(&CRC_8_SAE_J1850);
static AUTOSAR: Crc<u8> = Crc::<u8>::new(&CRC_8_AUTOSAR);
/// J1850's polynomial with a start value and final XOR of 0, which the catalogue of CRCs knows as GSM-A.
static SAE_J1850_ZERO: Crc<u8> = Crc::<u8>::new(&CRC_8_GSM_A);

/// A list of data ids has one for each value of a four-bit counter.
const DATA_ID_LIST_LEN: usize = 16;

/// How a checksum is computed. "The bytes" are those of the frame without the checksum's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The XOR of the bytes.
    Xor,
    /// The sum of the bytes.
    Sum,
    /// CRC-8 SAE J1850 of the bytes.
    SaeJ1850,
    /// CRC-8 AUTOSAR (8H2F) of the bytes and then the data id, if any: E2E profile 2.
    Autosar,
    /// AUTOSAR E2E profile 1, over both bytes of the data id and then the bytes.
    AutosarProfile1,
    /// The sum of the bytes, the identifier's bytes and the frame's length.
    Toyota,
    /// Four bits that bring the sum of all nibbles, the identifier's too, to 8 (11 with a 29-bit identifier).
    Honda,
    /// The sum of the bytes and the identifier's bytes.
    Subaru,
    /// [`Kind::Autosar`], always with data ids.
    VolkswagenMqb,
}

impl Kind {
    /// The usual spelling of each kind.
    pub const NAMES: &[&str] = &[
        "xor",
        "sum",
        "crc8_sae_j1850",
        "crc8_autosar",
        "autosar_p1",
        "toyota",
        "honda",
        "subaru",
        "volkswagen_mqb",
    ];

    /// The kind of that name. Case, separators and a leading `crc8` make no difference.
    pub fn from_name(name: &str) -> Option<Self> {
        let name: String = name.to_ascii_lowercase().matches(char::is_alphanumeric).collect();
        Some(match name.strip_prefix("crc8").unwrap_or(&name) {
            "xor" | "xor8" => Self::Xor,
            "sum" | "sum8" => Self::Sum,
            "saej1850" | "j1850" => Self::SaeJ1850,
            "autosar" | "h2f" | "autosarp2" | "e2ep2" | "e2ep02" => Self::Autosar,
            "autosarp1" | "e2ep1" | "e2ep01" => Self::AutosarProfile1,
            "toyota" => Self::Toyota,
            "honda" => Self::Honda,
            "subaru" => Self::Subaru,
            "volkswagenmqb" | "vwmqb" | "mqb" | "volkswagen" | "vw" => Self::VolkswagenMqb,
            _ => return None,
        })
    }

    /// Whether it can't be computed without a data id. [`Kind::Autosar`] takes one but needs none.
    pub fn needs_data_id(self) -> bool {
        matches!(self, Self::AutosarProfile1 | Self::VolkswagenMqb)
    }

    fn check_data_ids(self, ids: &[u16]) -> Result<(), String> {
        let fault = match (self, ids.len()) {
            (_, 0) if self.needs_data_id() => "needs the message's data id",
            (_, 0) | (Self::AutosarProfile1, 1) => return Ok(()),
            (Self::AutosarProfile1, _) => "takes one data id",
            (Self::Autosar | Self::VolkswagenMqb, 1 | DATA_ID_LIST_LEN) => {
                if ids.iter().all(|&id| id <= 0xFF) {
                    return Ok(());
                }
                "takes data ids from 0 to 255; autosar_p1 takes a 16-bit one"
            }
            (Self::Autosar | Self::VolkswagenMqb, _) => {
                "takes one data id, or 16: one for each counter value"
            }
            _ => "takes no data id",
        };
        Err(format!("this kind of checksum {fault}"))
    }
}

/// The checksum of one message.
#[derive(Clone, Debug, PartialEq)]
pub struct Checksum {
    kind: Kind,
    signal: usize,
    counter: Layout,
    data_ids: Box<[u16]>,
}

impl Checksum {
    /// `signal` and `counter` are indexes in the message. The counter picks from a list of data ids;
    /// without one, the low nibble of byte 1 does, as in E2E profile 2.
    ///
    /// Fails, in words for the user, if the signal or the data ids don't suit the kind.
    pub fn new(
        kind: Kind,
        message: &Message,
        signal: usize,
        counter: Option<usize>,
        data_ids: &[u16],
    ) -> Result<Self, String> {
        let find =
            |index: usize| message.signals.get(index).ok_or(format!("{} has no such signal", message.name));
        let holder = find(signal)?;
        let (bits, place) =
            if kind == Kind::Honda { (4, "one half of a byte") } else { (8, "one whole byte") };
        let is_aligned = holder.bit_positions().last().is_some_and(|lowest| lowest % bits == 0);
        if holder.bits as usize != bits || !is_aligned {
            return Err(format!("this kind of checksum fills {place}, and {} does not", holder.name));
        }
        if holder.layout.bytes().end > message.len {
            return Err(format!("{} lies past the end of {}", holder.name, message.name));
        }
        kind.check_data_ids(data_ids)?;
        let counter = match counter {
            Some(counter) => find(counter)?.layout,
            None => Layout::new(8, 4, ByteOrder::Little),
        };
        Ok(Self { kind, signal, counter, data_ids: data_ids.into() })
    }

    /// Whether the frame's checksum is right. It is not, in a frame too short to hold it.
    pub fn verify(&self, message: &Message, id: CanId, data: &[u8]) -> bool {
        let layout = message.signals[self.signal].layout;
        self.compute(layout, id, data).is_some_and(|expected| layout.read(data) == Some(expected.into()))
    }

    /// Writes the checksum. Call it last, after the counter.
    pub fn apply(&self, message: &Message, id: CanId, data: &mut [u8]) {
        let layout = message.signals[self.signal].layout;
        if let Some(checksum) = self.compute(layout, id, data) {
            layout.write(checksum.into(), data);
        }
    }

    fn compute(&self, layout: Layout, id: CanId, data: &[u8]) -> Option<u8> {
        let own = layout.bytes();
        let (before, after) = (data.get(..own.start)?, data.get(own.end..)?);
        let bytes = before.iter().chain(after).copied();
        let id_bytes = id.value().to_le_bytes();
        Some(match self.kind {
            Kind::Xor => bytes.fold(0, |all, byte| all ^ byte),
            Kind::Sum => sum(bytes),
            Kind::Subaru => sum(bytes.chain(id_bytes)),
            Kind::Toyota => sum(bytes.chain(id_bytes).chain([data.len() as u8])),
            Kind::Honda => {
                let nibbles = sum(data.iter().chain(&id_bytes).map(|byte| (byte >> 4) + (byte & 0xF)));
                let others = nibbles.wrapping_sub(layout.read(data)? as u8);
                let total: u8 = if id.is_extended() { 11 } else { 8 };
                total.wrapping_sub(others) & 0xF
            }
            Kind::SaeJ1850 => crc(&SAE_J1850, &[before, after]),
            Kind::AutosarProfile1 => crc(&SAE_J1850_ZERO, &[&self.data_ids[0].to_le_bytes(), before, after]),
            Kind::Autosar | Kind::VolkswagenMqb => {
                let data_id = match *self.data_ids {
                    [] => None,
                    [only] => Some(only as u8),
                    _ => Some(self.data_ids[self.counter.read(data)? as usize % DATA_ID_LIST_LEN] as u8),
                };
                crc(&AUTOSAR, &[before, after, data_id.as_slice()])
            }
        })
    }
}

fn sum(bytes: impl Iterator<Item = u8>) -> u8 {
    bytes.fold(0, u8::wrapping_add)
}

fn crc(algorithm: &Crc<u8>, parts: &[&[u8]]) -> u8 {
    let mut digest = algorithm.digest();
    for part in parts {
        digest.update(part);
    }
    digest.finalize()
}
