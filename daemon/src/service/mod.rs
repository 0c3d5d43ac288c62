//! The daemon's life: start-up, the tasks that run, reloads and the end.

mod frame_thread;
mod listeners;
mod reload;
mod systemd;

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use frame_thread::FrameThread;
use listeners::Listeners;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::signal::unix::{SignalKind, signal};

use crate::bridge::{Bridge, MAX_UNIX_CLIENTS, MAX_WEBSOCKETS};
use crate::hub::{Hub, Notices};
use crate::setup::Setup;
use crate::source::SourcePlan;
use crate::{http, logging, plugins};

/// Every client at once, each HTTP one with a file open, and room for the daemon's own.
const OPEN_FILES: usize = MAX_WEBSOCKETS + MAX_UNIX_CLIENTS + 2 * http::MAX_CONNECTIONS + 256;
/// For file reads and the like. Each costs memory, and more would not make a small board's disk faster.
const MAX_BLOCKING_THREADS: usize = 8;
/// A client that floods wakes itself with each reply. At tokio's 61, the others wait that many turns.
const TASKS_PER_IO_CHECK: u32 = 8;
const SHUTDOWN_TIME: Duration = Duration::from_millis(200);

/// Reads all files, at the start and for each reload.
type Loader = Arc<dyn Fn() -> anyhow::Result<Setup> + Send + Sync>;

/// Runs until SIGTERM or Ctrl-C.
pub(crate) fn run(
    load: impl Fn() -> anyhow::Result<Setup> + Send + Sync + 'static,
    source: SourcePlan,
) -> anyhow::Result<()> {
    // Edits the environment, so it comes before any thread.
    let passed = listenfd::ListenFd::from_env();
    raise_open_file_limit();
    // One thread serves all clients: a second would add a wake-up to each event.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .event_interval(TASKS_PER_IO_CHECK)
        .max_blocking_threads(MAX_BLOCKING_THREADS)
        .build()?;
    let ended = runtime.block_on(serve(Arc::new(load), source, passed));
    runtime.shutdown_timeout(SHUTDOWN_TIME);
    ended
}

async fn serve(load: Loader, source: SourcePlan, passed: listenfd::ListenFd) -> anyhow::Result<()> {
    let setup = Arc::new(load()?);
    logging::warn_of(setup.warnings());
    let listeners = Listeners::open(&setup.config.bridge, passed)?;
    let (hub, writer) = Hub::new(setup.vehicle.clone())?;
    let notices = Arc::new(Notices::new()?);
    let frames = FrameThread::start(source, setup.clone(), (hub.clone(), writer), notices.clone()).await?;
    let bridge = Arc::new(Bridge::new(setup, hub, frames.pump.clone(), listeners.address.port()));
    let http = http::Server::new(bridge.clone(), plugins::install(&bridge));

    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let hang_up = signal(SignalKind::hangup())?;
    logging::stop_waiting_for_stderr()?;
    let listening = format!("listening on http://{}", listeners.address);
    // Whoever started the daemon need not be reading.
    let _ = writeln!(io::stdout(), "{listening}");
    systemd::ready(&listening);

    // Tasks of their own, so that an event's wake-up polls nothing else.
    let relay = tokio::spawn({
        let bridge = bridge.clone();
        async move { bridge.relay(&notices).await }
    });
    tokio::spawn(systemd::feed_watchdog(frames.pump.clone()));
    tokio::spawn(reload::on_each(hang_up, load, bridge.clone(), listening));
    let ended = tokio::select! {
        _ = terminate.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
        error = frames.failure() => Err(error),
        ended = relay => ended?.context("waiting for the frame thread"),
        never = listeners.accept(&bridge, http) => match never {},
    };
    systemd::stopping();
    ended
}

fn raise_open_file_limit() {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(OPEN_FILES as u64);
    if current.is_some_and(|current| current < wanted) {
        // With fewer, accepting pauses until a client leaves.
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
}
