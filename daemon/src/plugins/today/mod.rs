//! Plugin `today`: analytics events, tokens and the session cookie.

mod helper;
mod tickets;
mod token;
mod tokens;
mod track;
mod track_writer;

use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;
use tickets::Tickets;
use tokens::Tokens;
use tokio::sync::watch;
use track::Tracker;

use crate::bridge::{Bridge, Call, Handler, Outcome, Plugin, Repeats, Reply, Rule};
use crate::setup::{Grant, Setup};

const GRANT: &str = "auth";

pub(crate) struct Today {
    setup: watch::Receiver<Arc<Setup>>,
    tokens: Tokens,
    tickets: Tickets,
    tracker: Tracker,
}

pub(crate) fn install(bridge: &Arc<Bridge>) -> Arc<Today> {
    let setup = bridge.setup.subscribe();
    let tokens = Tokens::new(setup.clone());
    let today = Arc::new(Today { setup, tokens, tickets: Tickets::default(), tracker: Tracker::default() });
    let signed_in = || Rule::TopFrameGrant(GRANT.into());
    let handlers = [
        ("track", today.handler(Rule::LocalPage, Today::track)),
        // A replayed token may have expired, and a replayed ticket is spent.
        ("headers", today.handler(signed_in(), Today::headers).repeats(Repeats::Rerun)),
        ("establishSession", today.handler(signed_in(), Today::establish_session).repeats(Repeats::Rerun)),
        ("refreshToken", today.handler(signed_in(), Today::refresh_token)),
    ];
    bridge.registry.insert("today", Arc::new(Plugin::built_in("today", handlers)));
    today
}

impl Today {
    /// The `Set-Cookie` value for a ticket that `establishSession` gave to this app. It works once.
    pub(crate) fn session_cookie(&self, app: &str, ticket: &str) -> Option<String> {
        let still_granted = self.setup.borrow().grants(app).contains(&Grant::Named(GRANT.into()));
        self.tickets.redeem(app, ticket).filter(|_| still_granted)
    }

    fn handler<F>(self: &Arc<Self>, rule: Rule, run: fn(Arc<Self>, Call) -> F) -> Handler
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        let today = self.clone();
        Handler::new(rule, move |call| run(today.clone(), call))
    }

    async fn track(self: Arc<Self>, call: Call) -> Outcome {
        self.tracker.track(call).await.map(|()| Reply::new(&()))
    }

    async fn headers(self: Arc<Self>, _: Call) -> Outcome {
        Ok(Reply::new(&self.tokens.current().await?.headers))
    }

    async fn refresh_token(self: Arc<Self>, _: Call) -> Outcome {
        Ok(Reply::new(&json!({ "authorization": self.tokens.refresh().await?.authorization })))
    }

    /// A WebSocket can set no cookie, so the page trades a ticket for it over HTTP, and never sees its value.
    async fn establish_session(self: Arc<Self>, call: Call) -> Outcome {
        #[derive(Deserialize)]
        struct Args {
            refresh: Option<bool>,
        }
        let token = match call.parse::<Args>()?.refresh {
            Some(true) => self.tokens.refresh().await,
            _ => self.tokens.current().await,
        };
        let cookie = token.ok().and_then(|token| token.set_cookie.clone());
        let ticket =
            call.caller().app().zip(cookie).and_then(|(app, cookie)| self.tickets.issue(app, cookie));
        Ok(Reply::new(&match ticket {
            Some(ticket) => json!({ "ok": true, "ticket": ticket }),
            None => json!({ "ok": false }),
        }))
    }
}
