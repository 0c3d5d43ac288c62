//! The built-in plugins: a module each, all in the one registry.

mod allowance;
mod car;
mod external;
mod host;
mod inspector;
mod screens;
mod today;

use std::sync::Arc;

pub(crate) use host::{BusCounts, Status};
pub(crate) use today::Today;

use crate::bridge::Bridge;

/// Registers them all. The Today bridge comes back because its cookie is set over HTTP.
pub(crate) fn install(bridge: &Arc<Bridge>) -> Arc<Today> {
    car::install(bridge);
    host::install(bridge);
    screens::install(bridge);
    inspector::install(bridge);
    today::install(bridge)
}
