//! CAN frames, and DBC files as plans that decode and encode them. No I/O, clock or runtime.

mod frame;

pub use frame::{CanId, Frame, FrameKind, Payload};
