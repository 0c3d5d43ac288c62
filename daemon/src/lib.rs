//! carhost: CAN frames in, the v2 car catalog out. `docs/architecture.md` is the map.

mod cli;
mod files;
mod json;
mod logging;
mod source;
mod throttle;

pub use cli::main;
