//! The live subscriptions of one connection, of every kind, and their idempotency keys.

use super::error::CallError;
use super::idempotency::Key;

const MAX_SUBSCRIPTIONS: usize = 1024;

struct Subscription {
    id: String,
    kind: &'static str,
    key: Option<Key>,
}

#[derive(Default)]
pub(crate) struct Subscriptions(Vec<Subscription>);

impl Subscriptions {
    pub(super) fn open(
        &mut self,
        kind: &'static str,
        key: Option<&Key>,
    ) -> Result<(String, bool), CallError> {
        for live in self.0.iter().filter(|live| live.kind == kind) {
            if let Some((first, repeat)) =
                live.key.as_ref().zip(key).filter(|(first, key)| first.name == key.name)
            {
                return first.check_repeat(repeat).map(|()| (live.id.clone(), false));
            }
        }
        if self.0.len() >= MAX_SUBSCRIPTIONS {
            let what = "subscriptions on one connection";
            return Err(CallError::too_many("eximia/too-many-subscriptions", what, MAX_SUBSCRIPTIONS));
        }
        let id = new_id();
        self.0.push(Subscription { id: id.clone(), kind, key: key.copied() });
        Ok((id, true))
    }

    /// True if it was live.
    pub(crate) fn close(&mut self, kind: &str, id: &str) -> bool {
        let place = self.0.iter().position(|live| live.kind == kind && live.id == id);
        place.map(|place| self.0.remove(place)).is_some()
    }

    pub(crate) fn ids(&self, kind: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |live| live.kind == kind).map(|live| live.id.as_str())
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }
}

/// Short, because every event carries it, and random, because pages keep their ids across restarts.
pub(crate) fn new_id() -> String {
    use std::hash::{BuildHasher, RandomState};
    format!("{:016x}", RandomState::new().hash_one(()))
}
