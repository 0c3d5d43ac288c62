//! Makes a repeated call act once.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use carhost_catalog::Moment;
use dashmap::DashMap;
use serde_json::Value;
use tokio::sync::SetOnce;

use super::call::Outcome;
use super::envelope::{Args, to_json};
use super::error::CallError;

const LIFETIME: Duration = Duration::from_secs(600);
/// For one handler of one app, so that a stream of cursor moves cannot push out a command's key.
const MAX_KEYS: usize = 2048;
const MAX_REPLY_BYTES: usize = 4 << 20;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// A call's key and arguments, as hashes whose seed no client knows. Their length then costs nothing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Key {
    pub(super) name: (u64, u64),
    args: u64,
}

impl Key {
    pub(super) fn of(args: &Args) -> Result<Option<Self>, CallError> {
        match args.get("idempotencyKey") {
            None | Some(Value::Null) => Ok(None),
            Some(Value::String(name)) if name.is_empty() => Ok(None),
            Some(Value::String(name)) => Ok(Some(Self {
                name: (HASHER.hash_one(name), HASHER.hash_one((1, name))),
                args: HASHER.hash_one(args),
            })),
            Some(_) => Err(CallError::invalid_args("idempotencyKey", "must be a string")),
        }
    }

    /// For a call that came with the same name as this earlier one.
    pub(super) fn check_repeat(&self, repeat: &Self) -> Result<(), CallError> {
        let conflict =
            || CallError::new("eximia/idempotency-conflict", "this key was used with other arguments");
        if self.args == repeat.args { Ok(()) } else { Err(conflict()) }
    }
}

/// Whose keys, for which handler.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    pub(super) owner: String,
    pub(super) handler: String,
}

/// Where the first call's outcome appears.
pub(super) type Promise = Arc<SetOnce<Outcome>>;

pub(super) enum Claim {
    First(Promise),
    Repeat(Promise),
}

struct Use {
    key: Key,
    since: Moment,
    promise: Promise,
    reply_bytes: usize,
}

#[derive(Default)]
struct Keys {
    uses: HashMap<(u64, u64), Use>,
    oldest_first: VecDeque<(u64, u64)>,
    reply_bytes: usize,
}

impl Keys {
    fn forget_oldest_while(&mut self, too_much: impl Fn(&Self, &Use) -> bool) {
        while let Some(name) = self.oldest_first.front().filter(|name| too_much(self, &self.uses[*name])) {
            self.reply_bytes -= self.uses.remove(name).map_or(0, |used| used.reply_bytes);
            self.oldest_first.pop_front();
        }
    }
}

#[derive(Default)]
pub(super) struct KeyStore(DashMap<Scope, Keys>);

impl KeyStore {
    pub(super) fn claim(&self, scope: &Scope, key: Key, now: Moment) -> Result<Claim, CallError> {
        let mut keys = self.0.entry(scope.clone()).or_default();
        keys.forget_oldest_while(|_, oldest| now.since(oldest.since) > LIFETIME);
        if let Some(first) = keys.uses.get(&key.name) {
            first.key.check_repeat(&key)?;
            return Ok(Claim::Repeat(first.promise.clone()));
        }
        keys.forget_oldest_while(|keys, _| keys.uses.len() >= MAX_KEYS);
        let promise = Promise::default();
        keys.uses.insert(key.name, Use { key, since: now, promise: promise.clone(), reply_bytes: 0 });
        keys.oldest_first.push_back(key.name);
        Ok(Claim::First(promise))
    }

    /// Gives the first call's outcome to those that raced it, and keeps it unless a retry may do better.
    pub(super) fn settle(&self, scope: &Scope, key: Key, promise: &Promise, outcome: &Outcome) {
        let _ = promise.set(outcome.clone());
        let Some(mut keys) = self.0.get_mut(scope) else { return };
        let Some(used) = keys.uses.get_mut(&key.name).filter(|used| Arc::ptr_eq(&used.promise, promise))
        else {
            return;
        };
        used.reply_bytes = match outcome {
            Ok(reply) => reply.value.len(),
            Err(error) if !error.retryable => to_json(error).len(),
            Err(_) => {
                keys.uses.remove(&key.name);
                let place = keys.oldest_first.iter().rposition(|name| *name == key.name);
                place.and_then(|place| keys.oldest_first.remove(place));
                return;
            }
        };
        keys.reply_bytes += used.reply_bytes;
        keys.forget_oldest_while(|keys, oldest| keys.reply_bytes > MAX_REPLY_BYTES && oldest.key != key);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::bridge::Reply;

    /// Whether the call ran, rather than being answered from the store.
    fn runs(store: &KeyStore, name: &str, seconds: u64, reply: &str) -> bool {
        let scope = Scope { owner: "app".into(), handler: "car.command".into() };
        let key = Key::of(json!({ "idempotencyKey": name }).as_object().unwrap()).unwrap().unwrap();
        let claim = store.claim(&scope, key, Moment::ZERO + Duration::from_secs(seconds)).unwrap();
        let Claim::First(promise) = claim else { return false };
        store.settle(&scope, key, &promise, &Ok(Reply::new(reply)));
        true
    }

    #[test]
    fn a_key_lasts_ten_minutes() {
        let store = KeyStore::default();
        assert!(runs(&store, "k", 0, ""));
        assert!(!runs(&store, "k", 600, ""));
        assert!(runs(&store, "k", 601, ""));
    }

    #[test]
    fn the_oldest_key_goes_only_past_the_cap() {
        let store = KeyStore::default();
        assert!((0..MAX_KEYS).all(|name| runs(&store, &name.to_string(), 0, "")));
        assert!(!runs(&store, "0", 0, ""));
        assert!(runs(&store, "one more", 0, ""));
        assert!(!runs(&store, "1", 0, ""));
        assert!(runs(&store, "0", 0, ""));
    }

    #[test]
    fn large_replies_push_out_older_ones_but_never_themselves() {
        let store = KeyStore::default();
        assert!(runs(&store, "small", 0, ""));
        assert!(runs(&store, "fits", 0, &"x".repeat(MAX_REPLY_BYTES - 4)));
        assert!(!runs(&store, "small", 0, ""));
        assert!(runs(&store, "huge", 0, &"x".repeat(MAX_REPLY_BYTES)));
        assert!(!runs(&store, "huge", 0, ""));
        assert!(runs(&store, "small", 0, ""));
    }
}
