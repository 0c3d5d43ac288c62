//! carhost: CAN frames in, the v2 car catalog out. `docs/architecture.md` is the map.

mod bridge;
mod cli;
mod clock;
mod embedded;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod http;
mod hub;
mod json;
mod logging;
mod plugins;
mod pump;
mod service;
mod setup;
mod source;
mod throttle;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use cli::main;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A panic ends the process, so no lock is ever found poisoned.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
