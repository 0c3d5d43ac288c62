//! Where frames come from.

pub(crate) mod demo;
pub(crate) mod socketcan;
