//! What the daemon tells systemd. Without a service manager all of it does nothing.

use sd_notify::NotifyState;

use crate::pump::PumpHandle;

pub(super) fn ready(status: &str) {
    // A line break would start another assignment.
    notify(&[NotifyState::Ready, NotifyState::Status(&status.replace('\n', " "))]);
}

pub(super) fn reloading() {
    match NotifyState::monotonic_usec_now() {
        Ok(now) => notify(&[NotifyState::Reloading, now]),
        Err(_) => notify(&[NotifyState::Reloading]),
    }
}

pub(super) fn stopping() {
    notify(&[NotifyState::Stopping]);
}

/// Each feeding takes a round trip through the frame thread, so it stops when either thread does.
pub(super) async fn feed_watchdog(pump: PumpHandle) {
    let Some(timeout) = sd_notify::watchdog_enabled() else { return };
    while pump.ask(|_, _| ()).await.is_ok() {
        notify(&[NotifyState::Watchdog]);
        tokio::time::sleep(timeout / 2).await;
    }
}

fn notify(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::warn!("cannot notify systemd: {error}");
    }
}
