//! SIGHUP: loads all files again while clients stay connected. A bad file keeps the old setup running.

use std::sync::Arc;

use tokio::signal::unix::Signal;

use super::{Loader, systemd};
use crate::bridge::Bridge;
use crate::hub::Hub;
use crate::logging;

pub(super) async fn on_each(mut hang_up: Signal, load: Loader, bridge: Arc<Bridge>, listening: String) {
    while hang_up.recv().await.is_some() {
        systemd::reloading();
        match reload(load.clone(), &bridge).await {
            Ok(()) => {
                tracing::info!("reloaded");
                systemd::ready(&listening);
            }
            Err(error) => {
                let failure = format!("reload failed, and the old files stay in use: {error:#}");
                tracing::error!("{failure}");
                systemd::ready(&format!("{listening}; {failure}"));
            }
        }
    }
}

async fn reload(load: Loader, bridge: &Bridge) -> anyhow::Result<()> {
    let setup = Arc::new(tokio::task::spawn_blocking(move || load()).await??);
    logging::warn_of(setup.warnings());
    let (hub, writer) = Hub::new(setup.vehicle.clone())?;
    let switched = bridge.pump.ask({
        let (setup, hub) = (setup.clone(), hub.clone());
        move |pump, source| source.adopt(&setup).map(|()| pump.switch_to((hub, writer), source.now()))
    });
    switched.await??;
    bridge.hub.send_replace(hub);
    let old = bridge.setup.send_replace(setup.clone());
    let (old, new) = (&old.config.bridge, &setup.config.bridge);
    if (old.listen, &old.socket) != (new.listen, &new.socket) {
        tracing::warn!("a new listen or socket under [bridge] takes a restart");
    }
    Ok(())
}
