//! The plugin `car`. `docs/handlers.md` has each handler's arguments, errors and limits.

mod asset;
mod command;
mod description;
mod signals;

use std::sync::Arc;

use crate::bridge::{Bridge, Handler, Plugin, Repeats, Rule};

pub(super) fn install(bridge: &Bridge) {
    let subscription =
        |run: fn(&_) -> _| Handler::immediate(Rule::Anyone, run).repeats(Repeats::Subscription);
    let handlers = [
        ("list", Handler::immediate(Rule::Anyone, description::list).repeats(Repeats::Rerun)),
        ("identity", Handler::immediate(Rule::Anyone, description::identity)),
        ("read", Handler::immediate(Rule::Anyone, signals::read)),
        ("subscribe", subscription(signals::subscribe)),
        ("connection.subscribe", subscription(signals::subscribe_to_connection)),
        ("unsubscribe", Handler::immediate(Rule::Anyone, signals::unsubscribe).repeats(Repeats::Rerun)),
        (
            "connection.unsubscribe",
            Handler::immediate(Rule::Anyone, signals::unsubscribe).repeats(Repeats::Rerun),
        ),
        ("asset", Handler::new(Rule::Anyone, asset::asset).repeats(Repeats::Rerun)),
        ("command", Handler::new(Rule::Command, command::command)),
    ];
    bridge.registry.insert("car", Arc::new(Plugin::built_in("car", handlers)));
}
