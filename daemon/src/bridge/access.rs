//! Who may call what. Every call passes [`check`], and nothing else decides.

use std::fmt;

use serde::Serialize;

use super::envelope::Args;
use super::error::CallError;
use crate::setup::{Grant, HOST_APP, Setup};

/// The other end of a connection.
#[derive(Clone, Debug)]
pub(crate) struct Caller {
    pub(crate) page: Page,
    pub(crate) peer: Peer,
    /// `bridge.js` says that it runs in a frame inside another page.
    pub(crate) in_sub_frame: bool,
}

/// What the connection's `Origin` says it is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Page {
    /// No `Origin`: a program.
    None,
    /// One of `allow_origins`.
    Guest,
    /// An installed app, or the host's own pages as the app `host`.
    App(String),
}

/// What the kernel says it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "transport", rename_all = "kebab-case")]
pub(crate) enum Peer {
    Unix {
        uid: u32,
    },
    Loopback {
        uid: Option<u32>,
    },
    /// Another machine, which showed the token.
    Remote,
}

/// Who may call a handler. A handler cannot be built without one.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// Reading and subscribing: whoever was let in.
    Anyone,
    /// Any page on this machine.
    LocalPage,
    /// Programs and the host's own pages on this machine, but no mini-app.
    Tools,
    /// An app with this grant, run by a WebView or admin user.
    Grant(String),
    /// As `Grant`, and only in a top-level frame.
    TopFrameGrant(String),
    /// An app with a `command` grant that matches `args.actionId`.
    Command,
    /// The host's own pages, run by a WebView or admin user.
    TrustedHostPage,
    /// An admin user on the Unix socket.
    Admin,
}

impl Caller {
    pub(crate) fn app(&self) -> Option<&str> {
        match &self.page {
            Page::App(id) => Some(id),
            Page::None | Page::Guest => None,
        }
    }

    /// The `appId` that handlers and logs show: empty where the caller is no app.
    pub(crate) fn app_id(&self) -> &str {
        self.app().unwrap_or_default()
    }

    pub(crate) fn is_admin(&self, setup: &Setup) -> bool {
        matches!(self.peer, Peer::Unix { uid } if setup.users.is_admin(uid))
    }

    pub(crate) fn holds(&self, grant: &Grant, setup: &Setup) -> bool {
        self.is_admin(setup) || self.grants(setup).iter().any(|held| held.covers(grant))
    }

    /// Any local process can write an `Origin`, so it is believed only of some users.
    pub(crate) fn trusted_app(&self, setup: &Setup) -> Option<&str> {
        self.app()
            .filter(|_| matches!(self.peer, Peer::Loopback { uid: Some(uid) } if setup.users.is_trusted(uid)))
    }

    fn grants<'a>(&self, setup: &'a Setup) -> &'a [Grant] {
        self.trusted_app(setup).map_or(&[], |app| setup.grants(app))
    }
}

/// For the log.
impl fmt::Display for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.page, self.peer) {
            (_, Peer::Unix { uid }) => write!(f, "user {uid} on the Unix socket"),
            (_, Peer::Remote) => f.write_str("another machine"),
            (Page::App(id), _) => write!(f, "the app {id}"),
            (Page::Guest, _) => f.write_str("a page of allow_origins"),
            (Page::None, _) => f.write_str("a local program"),
        }
    }
}

pub(super) fn check(rule: &Rule, caller: &Caller, args: &Args, setup: &Setup) -> Result<(), CallError> {
    let has = |name: &String| caller.holds(&Grant::Named(name.clone()), setup);
    let action = args.get("actionId").and_then(|action| action.as_str());
    let allowed = match rule {
        Rule::Anyone => true,
        Rule::LocalPage => caller.page != Page::None && caller.peer != Peer::Remote,
        Rule::Tools => {
            caller.peer != Peer::Remote && (caller.page == Page::None || caller.app() == Some(HOST_APP))
        }
        Rule::Grant(name) => has(name),
        Rule::TopFrameGrant(name) => has(name) && !caller.in_sub_frame,
        Rule::Command => match action {
            Some(action) => caller.holds(&Grant::Command(action.into()), setup),
            // Lets a holder of any command grant learn that the argument is missing.
            None => caller.grants(setup).iter().any(|grant| matches!(grant, Grant::Command(_))),
        },
        Rule::TrustedHostPage => caller.trusted_app(setup) == Some(HOST_APP),
        Rule::Admin => false,
    };
    if allowed || caller.is_admin(setup) {
        return Ok(());
    }
    Err(CallError::permission_denied(why_not(rule, caller, action.unwrap_or("…"), setup)))
}

fn why_not(rule: &Rule, caller: &Caller, action: &str, setup: &Setup) -> String {
    match (rule, caller.app()) {
        (Rule::Admin, _) => "only an admin user on the Unix socket may do this".into(),
        (Rule::Tools, _) => "only the host's own pages and tools on its machine may do this".into(),
        (_, None) => "a client that is no installed app may only read and subscribe".into(),
        _ if caller.peer == Peer::Remote => "a client on another machine may only read and subscribe".into(),
        _ if caller.trusted_app(setup).is_none() => {
            "the user who runs this page is not among webview_users or admin_users".into()
        }
        (Rule::TopFrameGrant(_), _) if caller.in_sub_frame => "only a top-level frame may do this".into(),
        (Rule::Grant(name) | Rule::TopFrameGrant(name), Some(app)) => {
            format!("{app} lacks the grant {name:?}")
        }
        (Rule::Command, Some(app)) => format!("{app} lacks the grant {:?}", format!("command:{action}")),
        _ => "only the host's own pages may do this".into(),
    }
}
