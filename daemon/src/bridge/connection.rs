//! Serves one client on either transport. Reading and writing never wait for each other.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::Bridge;
use super::dispatch::dispatch;
use super::envelope::{self, Incoming};
use super::session::Session;

/// A write that takes this long means that the client had stopped reading.
const STALL: Duration = Duration::from_secs(1);

/// Why a connection ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Closed,
    MessageTooLong,
}

pub(super) trait Receiver {
    fn receive(&mut self) -> impl Future<Output = Result<Bytes, End>> + Send;
}

pub(super) trait Sender {
    /// Takes one message, which is JSON text.
    fn send(&mut self, message: Vec<u8>) -> impl Future<Output = Result<(), End>> + Send;
    fn flush(&mut self) -> impl Future<Output = Result<(), End>> + Send;
}

/// Runs `session` until its client leaves or breaks a limit.
pub(super) async fn serve(
    bridge: &Arc<Bridge>,
    session: &Arc<Session>,
    receiver: &mut impl Receiver,
    sender: &mut impl Sender,
) -> End {
    let caller = &session.caller;
    let ended = tokio::select! {
        biased;
        ended = write(bridge, session, sender) => ended,
        ended = read(bridge, session, receiver) => ended,
        () = session.outbox.overflowed.notified() => {
            tracing::warn!(app = caller.app_id(), "closing the connection of {caller}: it does not read its replies");
            Ok(())
        }
    };
    if ended == Err(End::MessageTooLong) {
        tracing::warn!(
            app = caller.app_id(),
            "closing the connection of {caller}: it sent over 16 MiB in one message"
        );
    }
    ended.err().unwrap_or(End::Closed)
}

async fn read(bridge: &Arc<Bridge>, session: &Arc<Session>, receiver: &mut impl Receiver) -> Result<(), End> {
    let mut complained = false;
    loop {
        let message = receiver.receive().await?;
        // A plugin may be writing an answer and reading nothing until that is done.
        if session.on_answer.get().is_none() {
            session.outbox.room().await;
        }
        if let Err(why) = handle(bridge, session, &message) {
            let (caller, app) = (&session.caller, session.caller.app_id());
            if cfg!(debug_assertions) {
                tracing::error!(app, "dropped an ill-formed envelope from {caller}: {why}");
            } else if !std::mem::replace(&mut complained, true) {
                tracing::error!(
                    app,
                    "dropped an ill-formed envelope from {caller}; further ones on this connection are not logged"
                );
            }
        }
        // One message a turn, so that a client that floods delays no other.
        tokio::task::yield_now().await;
    }
}

fn handle(bridge: &Arc<Bridge>, session: &Arc<Session>, message: &[u8]) -> Result<(), String> {
    match envelope::parse(message)? {
        Incoming::Request(request) => dispatch(bridge, session, request),
        Incoming::Refused { id, error } => session.outbox.send(envelope::err(&id, &error)),
        Incoming::Answer(answer) => {
            session.on_answer.get().ok_or("an answer from a client that is no plugin")?(answer)
        }
    }
    Ok(())
}

async fn write(bridge: &Bridge, session: &Session, sender: &mut impl Sender) -> Result<(), End> {
    let (mut hub, mut setup) = (bridge.hub.subscribe(), bridge.setup.subscribe());
    loop {
        // Taken together and replies first: events follow their subscription's reply, and precede its end.
        let now = Instant::now();
        let replies = session.outbox.take();
        let events = session.feed().next_message(&hub.borrow_and_update(), now);
        if !replies.is_empty() || events.is_some() {
            let reply_bytes = replies.iter().map(String::len).sum();
            for message in replies.into_iter().map(String::into_bytes).chain(events) {
                sender.send(message).await?;
            }
            sender.flush().await?;
            session.outbox.note_written(reply_bytes);
            if now.elapsed() > STALL {
                session.feed().note_stall();
                continue;
            }
        }
        let (listens, has_backlog, due) = {
            let feed = session.feed();
            (!feed.is_empty(), feed.has_backlog(), feed.next_due())
        };
        tokio::select! {
            biased;
            () = tokio::task::yield_now(), if listens && has_backlog => {}
            _ = hub.changed(), if listens => {}
            // An idle feed would keep the hub and vehicle from before a reload in memory.
            _ = setup.changed(), if !listens => {}
            () = session.outbox.filled.notified() => {}
            () = async { tokio::time::sleep_until(due.unwrap_or(now).into()).await }, if due.is_some() => {}
        }
    }
}
