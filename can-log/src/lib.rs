//! Streaming readers for CAN log formats, told apart by content.
//!
//! Bytes pass through `input` (gzip, UTF-16), then `text` or `blf`, and leave [`LogReader`] as entries.

mod blf;
mod channel_map;
mod entry;
mod error;
mod input;
mod reader;
mod report;
mod text;
mod time;
mod timeline;
mod write;

pub use blf::MAX_OBJECT_BYTES;
pub use channel_map::{ChannelError, ChannelMap};
pub use entry::{Channel, Entry, MAX_CHANNELS};
pub use error::LogError;
pub use input::{MAX_BYTES_WITHOUT_FRAME, MAX_EXPANSION};
pub use reader::LogReader;
pub use text::MAX_LINE_BYTES;
pub use time::LogTime;
pub use timeline::Timeline;
pub use write::write_candump;
