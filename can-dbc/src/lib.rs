//! CAN frames, and DBC files as plans that decode and encode them. No I/O, clock or runtime.

mod frame;
pub mod text;

pub use frame::{CanId, Frame, FrameKind, Payload};
