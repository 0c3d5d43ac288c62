//! The text of `car.signal` and `car.connection` events, many to a message.

use crate::hub::{self, Change};
use crate::{clock, json};

/// A message is cut here, so that a backlog is written in pieces of bounded size.
const FULL_BYTES: usize = 48 << 10;

/// All of a subscription's event that comes before the value.
pub(super) fn signal_prefix(subscription: &str, name: &str) -> Box<[u8]> {
    let mut text = prefix("car.signal", subscription);
    text.extend_from_slice(br#","data":{"name":"#);
    json::push_string(&mut text, name);
    text.extend_from_slice(br#","value":"#);
    text.into()
}

pub(super) fn state_prefix(subscription: &str) -> Box<[u8]> {
    [&prefix("car.connection", subscription), &br#","state":""#[..]].concat().into()
}

fn prefix(event: &str, subscription: &str) -> Vec<u8> {
    format!(r#"{{"v":1,"kind":"event","event":"{event}","data":{{"subscriptionId":"{subscription}""#)
        .into_bytes()
}

#[derive(Default)]
pub(super) struct Batch {
    /// Each event follows a comma; the first comma becomes the array's bracket.
    text: Vec<u8>,
    events: usize,
    /// What follows the value, for the millisecond that was last asked for.
    ending: (u64, String),
}

impl Batch {
    #[inline]
    pub(super) fn push_signal(&mut self, prefix: &[u8], change: Change) {
        if self.ending.0 != change.at || self.ending.1.is_empty() {
            self.ending = (change.at, format!(r#","at":"{}"}}}}}}"#, clock::iso_8601(change.at)));
        }
        self.begin(prefix);
        json::push_number(&mut self.text, change.value.unwrap_or(f64::NAN));
        self.text.extend_from_slice(self.ending.1.as_bytes());
    }

    pub(super) fn push_state(&mut self, prefix: &[u8], change: Change) {
        self.begin(prefix);
        self.text.extend_from_slice(hub::state_from_value(change.value).as_str().as_bytes());
        self.text.extend_from_slice(br#""}}"#);
    }

    #[inline]
    fn begin(&mut self, prefix: &[u8]) {
        self.text.push(b',');
        self.text.extend_from_slice(prefix);
        self.events += 1;
    }

    pub(super) fn is_full(&self) -> bool {
        self.text.len() >= FULL_BYTES
    }

    /// One envelope, or an array of them.
    pub(super) fn take(&mut self) -> Option<Vec<u8>> {
        let message = match std::mem::take(&mut self.events) {
            0 => return None,
            1 => self.text[1..].to_vec(),
            _ => [b"[", &self.text[1..], b"]"].concat(),
        };
        self.text.clear();
        self.text.shrink_to(2 * FULL_BYTES);
        Some(message)
    }
}
