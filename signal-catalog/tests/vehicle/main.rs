//! The crate as its users see it: a profile and frames go in, and changes come out.
#![cfg(test)]

mod actions;
mod bare_dbcs;
mod catalog;
mod connection;
mod cost;
mod frames;
mod mistakes;
mod reload;
mod rig;
mod timeouts;
mod values;
