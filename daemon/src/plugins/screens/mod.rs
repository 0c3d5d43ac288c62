//! The screens plugins.

pub(crate) fn install(_: &std::sync::Arc<crate::bridge::Bridge>) {}
