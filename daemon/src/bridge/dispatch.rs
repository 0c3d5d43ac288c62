//! Takes a request through lookup, access and idempotency to its handler, and sends its one reply.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::Bridge;
use super::access::{self, Peer, Rule};
use super::call::{Call, Outcome, Reply};
use super::command_log::LoggedCommand;
use super::envelope::{self, Request};
use super::error::CallError;
use super::idempotency::{Claim, Key, Scope};
use super::registry::{Handler, Repeats};
use super::session::Session;
use crate::clock;

const MAX_CALLS_IN_FLIGHT: usize = 1024;

type Running = BoxFuture<'static, Outcome>;

pub(super) fn dispatch(bridge: &Arc<Bridge>, session: &Arc<Session>, mut request: Request) {
    let id: Arc<str> = std::mem::take(&mut request.id).into();
    let mut running = match start(bridge, session, &id, request) {
        Ok(running) => running,
        Err(error) => return send(session, &id, Err(error)),
    };
    // Polled here first, so that calls begin in order and a subscription's reply precedes its events.
    if let Some(outcome) = (&mut running).now_or_never() {
        return send(session, &id, outcome);
    }
    session.calls_in_flight.fetch_add(1, Relaxed);
    let session = session.clone();
    tokio::spawn(async move {
        send(&session, &id, running.await);
        session.calls_in_flight.fetch_sub(1, Relaxed);
    });
}

fn start(
    bridge: &Arc<Bridge>,
    session: &Arc<Session>,
    id: &Arc<str>,
    request: Request,
) -> Result<Running, CallError> {
    let Request { plugin, action, args, .. } = request;
    let unknown = || CallError::new("eximia/unknown-plugin", format!("there is no plugin {plugin:?}"));
    let plugin = bridge.registry.get(&plugin).ok_or_else(unknown)?;
    let handler = plugin.handler(&action)?;
    let name = format!("{}.{action}", plugin.name);
    let command = matches!(handler.rule, Rule::Command).then(|| LoggedCommand::new(&args));
    let admit = || {
        let setup = bridge.setup();
        access::check(&handler.rule, &session.caller, &args, &setup)?;
        if session.calls_in_flight.load(Relaxed) >= MAX_CALLS_IN_FLIGHT {
            let what = "calls in flight on one connection";
            return Err(CallError::too_many("eximia/too-many-calls", what, MAX_CALLS_IN_FLIGHT));
        }
        let key = Key::of(&args)?;
        run_once(
            handler,
            &name,
            Call { bridge: bridge.clone(), session: session.clone(), setup, args, id: id.clone(), key },
        )
    };
    admit().inspect_err(|error| match command {
        Some(command) => command.refused(&session.caller, error),
        // Other refusals are the caller's own business, and could flood the log.
        None => tracing::debug!("{name} refused for {}: {}", session.caller, error.message),
    })
}

/// Runs the handler, unless the call's key shows that it has run or is running.
fn run_once(handler: &Handler, name: &str, call: Call) -> Result<Running, CallError> {
    let Some(key) = call.key.filter(|_| handler.repeats != Repeats::Subscription) else {
        return Ok((handler.run)(call));
    };
    let (bridge, scope) = (call.bridge.clone(), Scope { owner: key_owner(&call), handler: name.into() });
    Ok(match (bridge.keys.claim(&scope, key, clock::now())?, handler.repeats) {
        (Claim::Repeat(first), Repeats::Replay) => async move { first.wait().await.clone() }.boxed(),
        (Claim::Repeat(_), _) => (handler.run)(call),
        (Claim::First(promise), repeats) => {
            let settle = move |outcome: &Outcome| match outcome {
                Ok(_) if repeats == Repeats::Rerun => {
                    bridge.keys.settle(&scope, key, &promise, &Ok(Reply::done()))
                }
                _ => bridge.keys.settle(&scope, key, &promise, outcome),
            };
            (handler.run)(call).inspect(settle).boxed()
        }
    })
}

/// Whoever only claims to be an app does not share the keys of the real one.
fn key_owner(call: &Call) -> String {
    let caller = call.caller();
    match (caller.trusted_app(&call.setup), caller.peer) {
        (Some(app), _) => app.into(),
        (None, Peer::Unix { uid }) => format!("user {uid}"),
        (None, _) => format!("unproven {}", caller.app_id()),
    }
}

fn send(session: &Session, id: &str, outcome: Outcome) {
    match outcome {
        Ok(reply) => {
            session.outbox.send(envelope::ok(id, &reply.value));
            reply.then.into_iter().for_each(|event| session.outbox.send(event));
        }
        Err(error) => session.outbox.send(envelope::err(id, &error)),
    }
}
