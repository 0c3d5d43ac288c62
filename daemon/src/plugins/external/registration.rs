//! The arguments of `host.register`, and which names a plugin may take.

use serde::Deserialize;
use serde_json::json;

use crate::bridge::{Call, CallError, Registry};
use crate::setup::BUILT_IN_GRANTS;

const MAX_NAME_BYTES: usize = 64;
const MAX_ACTIONS: usize = 1024;
const MAX_ACTION_BYTES: usize = 128;
/// The first part of the bridge's own error codes.
const BRIDGE_NAME: &str = "eximia";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Written {
    name: String,
    actions: Vec<String>,
    serial: Option<bool>,
    global_as: Option<String>,
}

pub(super) struct Registration {
    pub(super) name: String,
    pub(super) actions: Vec<String>,
    pub(super) serial: bool,
    alias: Option<String>,
}

impl Registration {
    pub(super) fn parse(call: &Call) -> Result<Self, CallError> {
        let Written { name, actions, serial, global_as } = call.parse()?;
        check_name("name", &name)?;
        let alias = global_as.filter(|alias| *alias != name);
        alias.iter().try_for_each(|alias| check_name("globalAs", alias))?;
        if !(1..=MAX_ACTIONS).contains(&actions.len()) {
            return Err(CallError::invalid_args("actions", format!("must list 1 to {MAX_ACTIONS} actions")));
        }
        if let Some(index) = actions.iter().position(|action| !(1..=MAX_ACTION_BYTES).contains(&action.len()))
        {
            let why = format!("must be 1 to {MAX_ACTION_BYTES} bytes long");
            return Err(CallError::invalid_args(&format!("actions[{index}]"), why));
        }
        Ok(Self { name, actions, serial: serial.unwrap_or(false), alias })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        [&self.name].into_iter().chain(&self.alias).map(String::as_str)
    }

    /// `renews` says that the same connection has registered this plugin before, and may reuse its names.
    pub(super) fn check_names_are_free(&self, registry: &Registry, renews: bool) -> Result<(), CallError> {
        for name in self.names() {
            let holder = registry.get(name);
            // A plugin called `auth` would be open to every app that may sign in.
            let is_reserved = name == BRIDGE_NAME || BUILT_IN_GRANTS.contains(&name);
            let refusal = if is_reserved || holder.as_ref().is_some_and(|holder| holder.built_in) {
                CallError::new("host/name-reserved", format!("{name:?} is a built-in name"))
            } else if holder.is_some_and(|holder| !(renews && holder.name == self.name)) {
                CallError::new("host/name-taken", format!("a running plugin is called {name:?}")).retryable()
            } else {
                continue;
            };
            return Err(refusal.with_details(json!({ "name": name })));
        }
        Ok(())
    }
}

/// A name is also a grant, and the part of a handler's name before the first dot.
fn check_name(field: &str, name: &str) -> Result<(), CallError> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-$".contains(&byte));
    if is_plain && (1..=MAX_NAME_BYTES).contains(&name.len()) {
        return Ok(());
    }
    let why = format!("must be 1 to {MAX_NAME_BYTES} ASCII letters, digits, `_`, `-` or `$`");
    Err(CallError::invalid_args(field, why))
}
