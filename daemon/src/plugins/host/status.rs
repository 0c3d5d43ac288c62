//! The daemon's inner state at one moment, for `carhost status` and `/metrics`.

use carhost_catalog::{BusStatus, NullReason};
use serde::Serialize;

use crate::VERSION;
use crate::bridge::{Bridge, Peer, Plugin, Session};
use crate::pump::PumpGone;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    version: &'static str,
    pub(crate) connection: &'static str,
    pub(crate) buses: Vec<BusCounts>,
    pub(crate) skipped_lines: u64,
    pub(crate) unmatched_frames: u64,
    /// How many names the vehicle has.
    pub(crate) names: usize,
    pub(crate) nulls: Vec<Null>,
    pub(crate) clients: Vec<Client>,
    /// Of all clients, also those that have left.
    pub(crate) times_behind: u64,
    /// Those that registered on the Unix socket.
    pub(crate) plugins: Vec<Registered>,
    handlers: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BusCounts {
    pub(crate) name: String,
    pub(crate) state: &'static str,
    pub(crate) link: &'static str,
    pub(crate) frames: u64,
    pub(crate) unknown_ids: u64,
    pub(crate) dropped: u64,
    pub(crate) error_frames: u64,
    pub(crate) checksum_failures: u64,
    pub(crate) counter_repeats: u64,
}

#[derive(Serialize)]
pub(crate) struct Null {
    pub(crate) name: String,
    pub(crate) reason: &'static str,
    explanation: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Client {
    app_id: String,
    #[serde(flatten)]
    peer: Peer,
    pub(crate) subscriptions: usize,
    times_behind: u64,
}

#[derive(Serialize)]
pub(crate) struct Registered {
    name: String,
    actions: Vec<String>,
}

impl Status {
    pub(crate) async fn gather(bridge: &Bridge) -> Result<Self, PumpGone> {
        // The frame thread only copies numbers; the texts are made here.
        let asked = bridge.pump.ask(|pump, source| {
            let (vehicle, car) = (pump.vehicle().clone(), &pump.car);
            let buses: Vec<_> = (0..vehicle.buses.len()).map(|bus| car.bus_status(bus)).collect();
            let reasons: Vec<_> = (0..vehicle.names.len()).map(|name| car.value(name).err()).collect();
            (vehicle, car.connection(), buses, reasons, source.losses())
        });
        let (vehicle, connection, buses, reasons, losses) = asked.await?;
        let nulls = vehicle
            .names
            .iter()
            .zip(reasons)
            .filter_map(|(name, reason)| Some(Null::new(&name.name, reason?)));
        let plugins = bridge.registry.plugins();
        let handlers = plugins
            .iter()
            .flat_map(|plugin| plugin.handlers.keys().map(|key| format!("{}.{key}", plugin.name)));
        Ok(Self {
            version: VERSION,
            connection: connection.as_str(),
            buses: vehicle
                .buses
                .iter()
                .zip(buses)
                .map(|(bus, status)| BusCounts::new(&bus.name, status))
                .collect(),
            skipped_lines: losses.skipped_lines,
            unmatched_frames: losses.unmatched_frames,
            names: vehicle.names.len(),
            nulls: nulls.collect(),
            clients: bridge.sessions().iter().map(|session| Client::new(session)).collect(),
            times_behind: bridge.times_behind(),
            plugins: plugins
                .iter()
                .filter(|plugin| !plugin.built_in)
                .map(|plugin| Registered::new(plugin))
                .collect(),
            handlers: handlers.collect(),
        })
    }
}

impl BusCounts {
    fn new(name: &str, status: BusStatus) -> Self {
        Self {
            name: name.into(),
            state: status.state.as_str(),
            link: status.link.as_str(),
            frames: status.frames,
            unknown_ids: status.unknown_ids,
            dropped: status.dropped,
            error_frames: status.error_frames,
            checksum_failures: status.checksum_failures,
            counter_repeats: status.counter_repeats,
        }
    }
}

impl Null {
    fn new(name: &str, reason: NullReason) -> Self {
        Self { name: name.into(), reason: reason.code(), explanation: reason.to_string() }
    }
}

impl Client {
    fn new(session: &Session) -> Self {
        Self {
            app_id: session.caller.app_id().into(),
            peer: session.caller.peer,
            subscriptions: session.subscriptions().count(),
            times_behind: session.feed().times_behind,
        }
    }
}

impl Registered {
    fn new(plugin: &Plugin) -> Self {
        Self { name: plugin.name.clone(), actions: plugin.handlers.keys().cloned().collect() }
    }
}
