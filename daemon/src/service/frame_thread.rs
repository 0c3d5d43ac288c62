//! Starts the thread on which a source drives the pump.

use std::sync::Arc;

use anyhow::anyhow;
use tokio::sync::oneshot;

use crate::hub::{BoardWriter, Hub, Notices};
use crate::pump::{Pump, PumpGone, PumpHandle};
use crate::setup::Setup;
use crate::source::SourcePlan;

pub(super) struct FrameThread {
    pub(super) pump: PumpHandle,
    ended: oneshot::Receiver<anyhow::Result<()>>,
}

impl FrameThread {
    /// Returns once the source is open, or with the reason why it cannot be.
    pub(super) async fn start(
        source: SourcePlan,
        setup: Arc<Setup>,
        hub: (Arc<Hub>, BoardWriter),
        notices: Arc<Notices>,
    ) -> anyhow::Result<Self> {
        let (pump, inbox) = PumpHandle::new()?;
        let (is_open, opened) = oneshot::channel();
        let (has_ended, ended) = oneshot::channel();
        let work = move || {
            let driver = source.open(&setup)?;
            drop(setup);
            let pump = Pump::new(hub, notices, inbox, driver.start())?;
            let _ = is_open.send(());
            driver.drive(pump)
        };
        std::thread::Builder::new().name("frames".into()).spawn(move || has_ended.send(work()))?;
        let thread = Self { pump, ended };
        if opened.await.is_ok() { Ok(thread) } else { Err(thread.failure().await) }
    }

    /// Waits for the thread's end, which is always a failure.
    pub(super) async fn failure(self) -> anyhow::Error {
        self.ended.await.ok().and_then(Result::err).unwrap_or_else(|| anyhow!(PumpGone))
    }
}
