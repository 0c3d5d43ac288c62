//! The v2 car catalog, vehicle profiles and the freshness of values.
//!
//! A profile and its DBCs load into a [`Vehicle`], which never changes. A [`Car`] is a vehicle's live state:
//! frames go in and [`Changes`] come out. Time is passed in, and files are read through a callback.

mod car;
pub mod catalog;
mod diagnostic;
pub mod draft;
mod expression;
mod moment;
mod number;
mod plan;
mod profile;
mod spelling;
mod toml_file;
mod vehicle;

pub use car::{BusStatus, Car, Changes, Connection, Link, NullReason, Refusal};
pub use diagnostic::Diagnostic;
pub use expression::MAX_EXPRESSION_DEPTH;
pub use moment::Moment;
pub use profile::{EVENT_NAMES, MAX_PROFILE_BYTES};
pub use spelling::nearest;
pub use toml_file::TomlFile;
pub use vehicle::{Action, Bus, Identity, Name, Variants, Vehicle};
