//! `cursor.*`: a pointer drawn on the centre screen. An app has one, until the page that attached it closes.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::display::{cursor_display, find};
use super::shared::Screens;
use crate::bridge::{Call, Handler, Outcome, Reply, Rule};

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Style {
    #[default]
    Dot,
    Glow,
    Ring,
}

#[derive(Serialize)]
pub(super) struct Cursor {
    #[serde(skip)]
    pub(super) session: u64,
    style: Style,
    x: f64,
    y: f64,
}

pub(super) fn handlers(screens: &Screens) -> [(&'static str, Handler); 4] {
    let rule = || Rule::Grant("cursor".into());
    [
        ("attach", screens.handler(rule(), attach)),
        ("move", screens.handler(rule(), move_to)),
        ("style", screens.handler(rule(), restyle)),
        ("detach", screens.handler(rule(), detach)),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Attach {
    /// Where the app's gestures will go. It does not decide where the cursor is drawn.
    target_display_id: Option<u32>,
    style: Option<Style>,
}

async fn attach(screens: Screens, call: Call) -> Outcome {
    let Attach { target_display_id, style } = call.parse()?;
    let knows_target = target_display_id.is_none_or(|id| find(&call.setup, id).is_some());
    let Some(display) = cursor_display(&call.setup).filter(|_| knows_target) else {
        return reply(false);
    };
    if screens.await_webview(display.id).await.is_err() {
        return reply(false);
    }
    let (x, y) = (f64::from(display.width / 2), f64::from(display.height / 2));
    let cursor = Cursor { session: call.session.id, style: style.unwrap_or_default(), x, y };
    let app = call.caller().app_id();
    screens.change(|stage| stage.cursors.insert(app.into(), cursor));
    screens.watch_session(&call.session);
    let is_drawn = screens.await_drawn(display.id).await.is_ok();
    if !is_drawn {
        screens.change(|stage| stage.cursors.remove(app));
    }
    reply(is_drawn)
}

async fn move_to(screens: Screens, call: Call) -> Outcome {
    #[derive(Deserialize)]
    struct Args {
        x: f64,
        y: f64,
    }
    let Args { x, y } = call.parse()?;
    redraw(&screens, &call, |cursor| (cursor.x, cursor.y) = (x, y)).await
}

async fn restyle(screens: Screens, call: Call) -> Outcome {
    #[derive(Deserialize)]
    struct Args {
        style: Style,
    }
    let Args { style } = call.parse()?;
    redraw(&screens, &call, |cursor| cursor.style = style).await
}

async fn redraw(screens: &Screens, call: &Call, edit: impl FnOnce(&mut Cursor)) -> Outcome {
    let edited = screens.change(|stage| {
        let display = cursor_display(&call.setup).filter(|display| stage.attached(display.id).is_ok())?;
        stage.cursors.get_mut(call.caller().app_id()).map(edit).map(|()| display.id)
    });
    let Some(display) = edited else { return reply(false) };
    reply(screens.await_drawn(display).await.is_ok())
}

async fn detach(screens: Screens, call: Call) -> Outcome {
    let was_attached = screens.change(|stage| stage.cursors.remove(call.caller().app_id())).is_some();
    let display = cursor_display(&call.setup).map(|display| display.id);
    reply(was_attached && screens.await_cleared(display.as_slice()).await)
}

fn reply(ok: bool) -> Outcome {
    Ok(Reply::new(&json!({ "ok": ok })))
}
