//! The five native families: `display`, `surface`, `cursor`, `gesture` and `pkg`.
//!
//! Their handlers change the [`stage`], which says what every display should show. The page on each
//! display draws that and says so through [`webview`]. Only then does a handler report success.

mod cursor;
mod display;
mod gesture;
mod layer;
mod pkg;
mod route;
mod screen;
mod shared;
mod stage;
mod surface;
mod usage;
mod webview;

use std::sync::Arc;

use shared::Screens;

use crate::bridge::{Bridge, Plugin};

pub(crate) fn install(bridge: &Arc<Bridge>) {
    let screens = Screens::new(bridge.setup());
    let families = [
        Plugin::built_in(
            "display",
            display::handlers(&screens).into_iter().chain(webview::handlers(&screens)),
        ),
        Plugin::built_in("surface", surface::handlers(&screens)),
        Plugin::built_in("cursor", cursor::handlers(&screens)),
        Plugin::built_in("gesture", gesture::handlers(&screens)),
        Plugin::built_in("pkg", pkg::handlers(&screens)),
    ];
    for family in families {
        bridge.registry.insert(&family.name.clone(), Arc::new(family));
    }
    tokio::spawn(follow_host(bridge.clone(), screens));
}

/// Carries reloads and the car's motion onto the stage.
async fn follow_host(bridge: Arc<Bridge>, screens: Screens) {
    let (mut setup, mut driving) = (bridge.setup.subscribe(), bridge.driving.subscribe());
    loop {
        let (new, is_driving) = (setup.borrow_and_update().clone(), *driving.borrow_and_update());
        let old = screens.change(|stage| {
            stage.driving = is_driving;
            stage.adopt(new.clone())
        });
        display::announce_changes(&bridge, &old, &new);
        tokio::select! {
            _ = setup.changed() => {}
            _ = driving.changed() => {}
        }
    }
}
