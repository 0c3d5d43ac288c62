//! The one table of handlers, built-in and registered alike.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashmap::DashMap;
use futures_util::future::{self, BoxFuture};

use super::access::Rule;
use super::call::{Call, Outcome};
use super::error::CallError;

/// What an idempotency key does for a handler.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repeats {
    /// The first reply is given again.
    Replay,
    /// The handler runs again: it changes nothing, and its reply is too large or too secret to keep.
    Rerun,
    /// The key belongs to the connection; see [`Call::subscribe`].
    Subscription,
}

pub(crate) struct Handler {
    pub(super) rule: Rule,
    pub(super) repeats: Repeats,
    pub(super) run: Box<dyn Fn(Call) -> BoxFuture<'static, Outcome> + Send + Sync>,
}

impl Handler {
    /// A handler that may have to wait. It starts in the order of the requests, and runs to its end
    /// even if its caller leaves.
    pub(crate) fn new<F>(rule: Rule, run: impl Fn(Call) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        Self { rule, repeats: Repeats::Replay, run: Box::new(move |call| Box::pin(run(call))) }
    }

    /// A handler that has its answer at once.
    pub(crate) fn immediate(rule: Rule, run: impl Fn(&Call) -> Outcome + Send + Sync + 'static) -> Self {
        Self::new(rule, move |call| future::ready(run(&call)))
    }

    pub(crate) fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }
}

pub(crate) struct Plugin {
    pub(crate) name: String,
    /// False for a process that called `host.register`.
    pub(crate) built_in: bool,
    pub(crate) handlers: BTreeMap<String, Handler>,
}

impl Plugin {
    pub(crate) fn built_in(name: &str, handlers: impl IntoIterator<Item = (&'static str, Handler)>) -> Self {
        let handlers = handlers.into_iter().map(|(action, handler)| (action.into(), handler)).collect();
        Self { name: name.into(), built_in: true, handlers }
    }

    /// The actions that a mini-app may call, given the grant.
    pub(crate) fn actions_for_apps(&self) -> impl Iterator<Item = &str> {
        let is_for_apps = |rule: &Rule| !matches!(rule, Rule::Tools | Rule::TrustedHostPage | Rule::Admin);
        self.handlers
            .iter()
            .filter(move |(_, handler)| is_for_apps(&handler.rule))
            .map(|(action, _)| &**action)
    }

    pub(super) fn handler(&self, action: &str) -> Result<&Handler, CallError> {
        let unknown =
            || CallError::new("eximia/unknown-action", format!("{} has no action {action:?}", self.name));
        self.handlers.get(action).ok_or_else(unknown)
    }
}

/// Plugins by name. One with an alias stands under both.
#[derive(Default)]
pub(crate) struct Registry(DashMap<String, Arc<Plugin>>);

impl Registry {
    pub(crate) fn insert(&self, name: &str, plugin: Arc<Plugin>) {
        self.0.insert(name.into(), plugin);
    }

    pub(crate) fn remove(&self, name: &str) {
        self.0.remove(name);
    }

    pub(crate) fn get(&self, name: &str) -> Option<Arc<Plugin>> {
        self.0.get(name).map(|plugin| plugin.clone())
    }

    /// Each plugin once, in the order of their names.
    pub(crate) fn plugins(&self) -> Vec<Arc<Plugin>> {
        let own_names = self.0.iter().filter(|entry| *entry.key() == entry.name);
        let mut plugins: Vec<_> = own_names.map(|entry| entry.clone()).collect();
        plugins.sort_by(|a, b| a.name.cmp(&b.name));
        plugins
    }
}
