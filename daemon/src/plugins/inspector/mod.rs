//! What `/inspector` shows: frames by id, their signals, samples for plots, and the replay's controls.
//!
//! While a client has it open, a [`Recorder`] taps the frame path. Clients pull from it with a cursor,
//! so a slow one costs nothing, and frames are decoded off the frame thread.

mod decode;
mod describe;
mod history;
mod id_table;
mod query;
mod recorder;
mod replay;
mod report;
mod ring;
mod snapshot;
#[cfg(test)]
mod tests;
mod value_log;
mod wire;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use carhost_catalog::Vehicle;
use query::Query;
use recorder::Recorder;
use replay::LogLength;
use report::Reporter;
use snapshot::Snapshot;

use crate::bridge::{Bridge, Call, CallError, Handler, Outcome, Plugin, Repeats, Reply, Rule};
use crate::lock;

#[derive(Default)]
struct Inspector {
    /// The sessions that have it open, each with the vehicle whose indexes it was given.
    viewers: Mutex<HashMap<u64, Weak<Vehicle>>>,
    log_length: LogLength,
}

pub(crate) fn install(bridge: &Arc<Bridge>) {
    let inspector = Arc::new(Inspector::default());
    let (opener, describer) = (inspector.clone(), inspector.clone());
    let readers = [
        ("open", Handler::new(Rule::Tools, move |call| opener.clone().open(call))),
        ("message", Handler::immediate(Rule::Tools, move |call| describer.message(call))),
        ("pull", Handler::new(Rule::Tools, move |call| inspector.clone().pull(call))),
    ];
    let readers = readers.map(|(action, handler)| (action, handler.repeats(Repeats::Rerun)));
    let handlers = readers.into_iter().chain(replay::controls());
    bridge.registry.insert("inspector", Arc::new(Plugin::built_in("inspector", handlers)));
}

impl Inspector {
    async fn open(self: Arc<Self>, call: Call) -> Outcome {
        let _one_at_a_time = call.session.large_reply.lock().await;
        call.session.outbox.room().await;
        // Counted in before the tap is asked for, so that no other viewer's leaving removes it.
        let id = call.session.id;
        let is_new = lock(&self.viewers).insert(id, Weak::new()).is_none();
        let opened = call.bridge.pump.ask(|pump, source| {
            Recorder::install(pump, source.now());
            (pump.vehicle().clone(), source.playback().map(|replay| replay.state().file.to_owned()))
        });
        let opened = opened.await;
        if is_new {
            let (inspector, pump) = (self.clone(), call.bridge.pump.clone());
            call.session.on_close(move || {
                let mut viewers = lock(&inspector.viewers);
                viewers.remove(&id);
                if viewers.is_empty() {
                    pump.tell(|pump, _| pump.tap = None);
                }
            });
        }
        let (vehicle, log) = opened?;
        lock(&self.viewers).entry(id).and_modify(|known| *known = Arc::downgrade(&vehicle));
        if let Some(log) = &log {
            self.log_length.measure(log);
        }
        Ok(Reply::new(&describe::vehicle(&vehicle, log.as_deref())))
    }

    fn message(&self, call: &Call) -> Outcome {
        let vehicle = self.vehicle_of(call)?;
        Ok(Reply::new(&describe::message(call.parse::<wire::Target>()?.message(&vehicle)?)))
    }

    async fn pull(self: Arc<Self>, call: Call) -> Outcome {
        let _one_at_a_time = call.session.large_reply.lock().await;
        call.session.outbox.room().await;
        let vehicle = self.vehicle_of(&call)?;
        let query = Arc::new(call.parse::<Query>()?.checked(&vehicle)?);
        let (asked, expected) = (query.clone(), vehicle.clone());
        let snapshot = call.bridge.pump.ask(move |pump, source| {
            Arc::ptr_eq(pump.vehicle(), &expected).then(|| Snapshot::take(pump, source, &asked)).flatten()
        });
        let snapshot = snapshot.await?.ok_or_else(not_open)?;
        let reporter = Reporter { snapshot: &snapshot, vehicle: &vehicle };
        Ok(Reply::new(&reporter.report(&query, self.log_length.get())))
    }

    fn vehicle_of(&self, call: &Call) -> Result<Arc<Vehicle>, CallError> {
        lock(&self.viewers).get(&call.session.id).and_then(Weak::upgrade).ok_or_else(not_open)
    }
}

fn not_open() -> CallError {
    CallError::new("inspector/not-open", "call inspector.open first, and again after a reload").retryable()
}
