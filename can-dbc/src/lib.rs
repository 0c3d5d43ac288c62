//! CAN frames, and DBC files as plans that decode and encode them. No I/O, clock or runtime.
//!
//! ```
//! use carhost_dbc::{CanId, Dbc, Router};
//!
//! let dbc = Dbc::parse(b"BO_ 256 Climate: 1 Ecu\n SG_ Cabin : 0|8@1+ (0.5,-40) [0|0] \"degC\" Dash")?;
//! let router = Router::new(&dbc.messages);
//! let climate = &dbc.messages[router.find(CanId::new(0x100, false).unwrap()).unwrap()];
//!
//! let mut values = Vec::new();
//! climate.decode(&[0x7B], |signal, value| values.push((&*climate.signals[signal].name, value.as_f64())));
//! assert_eq!(values, [("Cabin", 21.5)]);
//! # Ok::<(), carhost_dbc::Problem>(())
//! ```

pub mod checksum;
mod frame;
pub mod j1939;
mod layout;
mod load;
mod message;
mod router;
mod signal;
pub mod text;
mod value;
mod word_plan;

pub use frame::{CanId, Frame, FrameKind, Payload};
pub use load::limits::MAX_DBC_BYTES;
pub use load::{Dbc, Problem};
pub use message::Message;
pub use router::Router;
pub use signal::{DoesNotFit, Signal};
pub use value::{Physical, Raw};
