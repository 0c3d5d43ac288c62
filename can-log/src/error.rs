//! Why a log gave no frame at all.

use std::io;

const FORMATS: &str = "candump (log and screen forms), Vector ASC and BLF, PEAK TRC, CANHacker TRC, \
    SavvyCAN CSV, python-can CSV, OVMS CRTD, serial captures and tab tables, each plain or gzipped";

/// A log that cannot be used. Damage after the first frame is only a warning.
#[derive(Debug, thiserror::Error)]
pub enum LogError {
    /// The file cannot be opened.
    #[error("{file}: {cause}")]
    Unreadable {
        /// Its name.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// It was read, but holds no frame.
    #[error("{file}: no CAN frame found ({why}). The known formats are {FORMATS}")]
    NoFrames {
        /// Its name.
        file: String,
        /// What it holds instead.
        why: String,
    },
}
