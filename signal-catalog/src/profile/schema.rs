//! The profile's tables and keys, as written.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use toml::Spanned;

use crate::Variants;

/// Text that knows where it stands in the file.
pub(super) type Text = Spanned<String>;

/// A table with keys of the user's choice, in the file's order.
pub(super) struct Table<T>(pub(super) Vec<(Text, T)>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Profile {
    pub(super) vehicle: VehicleTable,
    #[serde(default)]
    pub(super) bus: Table<BusTable>,
    #[serde(default)]
    pub(super) signals: Table<SignalEntry>,
    #[serde(default)]
    pub(super) frames: Table<FrameTable>,
    #[serde(default)]
    pub(super) actions: Table<ActionTable>,
    #[serde(default)]
    pub(super) events: Table<Source>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a brand")]
pub(super) struct VehicleTable {
    pub(super) brand: String,
    pub(super) model_code: Option<String>,
    pub(super) model_display: Option<String>,
    pub(super) model_asset: Option<String>,
    pub(super) assets: Option<String>,
    #[serde(default)]
    pub(super) clips: Vec<String>,
    #[serde(default)]
    pub(super) variants: Variants,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as [bus.can0]")]
pub(super) struct BusTable {
    pub(super) dbc: Vec<Text>,
    pub(super) degraded_after_ms: Option<Spanned<u32>>,
    pub(super) disconnected_after_ms: Option<Spanned<u32>>,
    #[serde(default)]
    pub(super) optional: bool,
}

pub(super) enum SignalEntry {
    Expression(String),
    Table(Box<SignalTable>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SignalTable {
    pub(super) from: Text,
    pub(super) valid: Option<Text>,
    pub(super) map: Option<Table<f64>>,
    pub(super) invalid_raw: Option<Vec<Spanned<i64>>>,
    pub(super) decimals: Option<Spanned<u8>>,
    pub(super) timeout_ms: Option<u32>,
    pub(super) category: Option<Text>,
    pub(super) units: Option<Text>,
    pub(super) description: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as [frames.MESSAGE]")]
pub(super) struct FrameTable {
    pub(super) checksum: Option<ChecksumTable>,
    pub(super) counter: Option<Text>,
    pub(super) source_address: Option<Spanned<u8>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with signal and kind")]
pub(super) struct ChecksumTable {
    pub(super) signal: Text,
    pub(super) kind: Text,
    #[serde(default)]
    pub(super) data_id: DataIds,
}

/// One number, or one for each value of the counter.
#[derive(Default)]
pub(super) struct DataIds(pub(super) Vec<u16>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as [actions.\"climate.temp.set\"]")]
pub(super) struct ActionTable {
    pub(super) frame: Text,
    #[serde(default)]
    pub(super) args: Table<ArgumentTable>,
    #[serde(default)]
    pub(super) set: Table<Source>,
    pub(super) others: Option<Others>,
    pub(super) writes: Option<Text>,
    pub(super) stationary: Option<bool>,
    pub(super) per_10s: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with min and max")]
pub(super) struct ArgumentTable {
    pub(super) min: Option<f64>,
    pub(super) max: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Others {
    Zero,
}

/// An expression's text. A plain number needs no quotes.
pub(super) struct Source(pub(super) String);

impl SignalEntry {
    /// The short form as a table. Its expression is on the line of `name`.
    pub(super) fn into_table(self, name: &Text) -> SignalTable {
        match self {
            Self::Table(table) => *table,
            Self::Expression(text) => {
                let (valid, map, invalid_raw, decimals, timeout_ms, category, units, description) =
                    Default::default();
                let from = Spanned::new(name.span(), text);
                SignalTable {
                    from,
                    valid,
                    map,
                    invalid_raw,
                    decimals,
                    timeout_ms,
                    category,
                    units,
                    description,
                }
            }
        }
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Table<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut entries: Vec<_> = BTreeMap::<Text, T>::deserialize(deserializer)?.into_iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        Ok(Self(entries))
    }
}

// These three take two forms each. `#[serde(untagged)]` would lose the line and the cause of an error.

impl<'de> Deserialize<'de> for SignalEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = SignalEntry;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an expression in quotes, or a table with `from`")
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<SignalEntry, E> {
                Ok(SignalEntry::Expression(text.into()))
            }
            fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<SignalEntry, A::Error> {
                Deserialize::deserialize(MapAccessDeserializer::new(table)).map(SignalEntry::Table)
            }
        }
        deserializer.deserialize_any(Forms)
    }
}

impl<'de> Deserialize<'de> for DataIds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = Vec<u16>;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a number, or a list with one for each value of the counter")
            }
            fn visit_i64<E: Error>(self, id: i64) -> Result<Vec<u16>, E> {
                u16::try_from(id)
                    .map(|id| vec![id])
                    .map_err(|_| E::custom("data_id must be from 0 to 0xFFFF"))
            }
            fn visit_seq<A: SeqAccess<'de>>(self, ids: A) -> Result<Vec<u16>, A::Error> {
                Deserialize::deserialize(SeqAccessDeserializer::new(ids))
            }
        }
        deserializer.deserialize_any(Forms).map(Self)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;
        impl Visitor<'_> for Forms {
            type Value = String;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an expression in quotes")
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<String, E> {
                Ok(text.into())
            }
            fn visit_i64<E: Error>(self, number: i64) -> Result<String, E> {
                Ok(number.to_string())
            }
            fn visit_f64<E: Error>(self, number: f64) -> Result<String, E> {
                Ok(number.to_string())
            }
        }
        deserializer.deserialize_any(Forms).map(Self)
    }
}
