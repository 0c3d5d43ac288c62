//! Keeps the token until it expires, and lets callers that overlap share one run of the helper.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use tokio::sync::{Mutex, watch};

use super::helper;
use super::token::{Clocks, Token};
use crate::bridge::CallError;
use crate::clock;
use crate::setup::Setup;
use crate::throttle::Throttle;

type Fetched = Result<Arc<Token>, CallError>;

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Get,
    Refresh,
}

pub(super) struct Tokens {
    setup: watch::Receiver<Arc<Setup>>,
    /// Held while the helper runs, so that two never race over whatever it stores.
    kept: Mutex<Kept>,
    finished_runs: AtomicU64,
    warning: std::sync::Mutex<Throttle>,
}

#[derive(Default)]
struct Kept {
    /// A reload may name another helper or follow a sign-out, so nothing here outlasts one.
    under: Weak<Setup>,
    token: Option<Arc<Token>>,
    last_run: Option<Run>,
}

struct Run {
    number: u64,
    verb: Verb,
    fetched: Fetched,
}

impl Tokens {
    pub(super) fn new(setup: watch::Receiver<Arc<Setup>>) -> Self {
        Self { setup, kept: Mutex::default(), finished_runs: AtomicU64::new(0), warning: Default::default() }
    }

    /// The token that is kept, else a new one. It waits for a refresh that is under way.
    pub(super) async fn current(&self) -> Fetched {
        self.obtain(Verb::Get).await
    }

    /// A new token. If that fails, the old one is kept.
    pub(super) async fn refresh(&self) -> Fetched {
        self.obtain(Verb::Refresh).await
    }

    async fn obtain(&self, verb: Verb) -> Fetched {
        let finished_before = self.finished_runs.load(Relaxed);
        let mut kept = self.kept.lock().await;
        let setup = self.setup.borrow().clone();
        if !kept.under.ptr_eq(&Arc::downgrade(&setup)) {
            *kept = Kept { under: Arc::downgrade(&setup), ..Kept::default() };
        }
        if let Some(token) = kept.token.as_ref().filter(|token| verb == Verb::Get && token.is_fresh(now())) {
            return Ok(token.clone());
        }
        // A `get` may give the very token that a back end has just refused, so it stands for no refresh.
        let serves = |run: &&Run| run.number > finished_before && (verb == Verb::Get || run.verb == verb);
        if let Some(shared) = kept.last_run.as_ref().filter(serves) {
            return shared.fetched.clone();
        }

        let fetched = self.fetch(&setup, verb).await;
        kept.token = fetched.as_ref().ok().cloned().or(kept.token.take());
        let number = self.finished_runs.fetch_add(1, Relaxed) + 1;
        kept.last_run = Some(Run { number, verb, fetched: fetched.clone() });
        fetched
    }

    async fn fetch(&self, setup: &Setup, verb: Verb) -> Fetched {
        let verb = if verb == Verb::Get { "get" } else { "refresh" };
        let output = helper::run(&setup.config.auth, verb).await;
        let token = output.and_then(|output| Token::parse(&output, now()).map_err(helper::bad_output));
        if let Err(error) = &token
            && let Some(held_back) = crate::lock(&self.warning).allow()
        {
            tracing::warn!(verb, "{}{held_back}", error.message);
        }
        token.map(Arc::new)
    }
}

fn now() -> Clocks {
    Clocks { steady: clock::now(), since_1970: clock::since_1970() }
}
