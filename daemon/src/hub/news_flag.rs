//! Tells the writer whether the readers need waking, so that a burst costs one system call.
//! `tests/hub_loom.rs` compiles this file against loom's atomics.

use std::sync::atomic::Ordering::AcqRel;

use super::sync::AtomicBool;

#[derive(Default)]
pub(crate) struct NewsFlag(AtomicBool);

impl NewsFlag {
    /// The writer calls this after publishing. True if it must wake the readers.
    pub(crate) fn raise(&self) -> bool {
        !self.0.swap(true, AcqRel)
    }

    /// The readers' side calls this once woken, before it reads. A swap, because a plain store
    /// would not make visible what was published while the flag stood.
    pub(crate) fn lower(&self) {
        self.0.swap(false, AcqRel);
    }
}
