//! Decides from `Host`, `Origin` and the token whether a request is let in, and as what.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::sync::{Arc, LazyLock, Mutex};

use hyper::StatusCode;
use hyper::header::{HOST, HeaderName, ORIGIN};

use super::response::Refusal;
use super::{Ends, Request, peer_user, token};
use crate::bridge::{Caller, Page, Peer};
use crate::lock;
use crate::setup::{App, HOST_APP, Setup, split_authority};
use crate::throttle::Throttle;

const DEFAULT_HTTP_PORT: u16 = 80;
const SHOWN_ORIGIN_CHARS: usize = 200;

/// Whose files a request asks for.
pub(super) enum Site {
    Host,
    App(Arc<App>),
}

/// A request that was let in.
pub(super) struct Visit {
    pub(super) site: Site,
    /// `host:port`, checked to be ours and so safe in a header or a script.
    pub(super) authority: String,
    pub(super) page: Page,
    pub(super) setup: Arc<Setup>,
    /// To be set, since the token came in the URL.
    pub(super) token_cookie: Option<String>,
    ends: Ends,
}

impl Visit {
    pub(super) fn admit(request: &Request, ends: Ends, setup: Arc<Setup>) -> Result<Self, Refusal> {
        let foreign = |what| Refusal::new(StatusCode::FORBIDDEN, format!("foreign {what}"));
        let host = only_header(request, HOST).ok_or_else(|| foreign("Host"))?.to_ascii_lowercase();
        let name =
            split_authority(&host).filter(|(_, port)| port.is_none_or(|port| port == ends.local.port()));
        let (name, _) = name.ok_or_else(|| foreign("Host"))?;
        let site = match (app_id(name), site_of(name, ends, &setup)) {
            (_, Some(site)) => site,
            (Some(id), None) if request.uri().path() != "/bridge" && ends.peer.ip().is_loopback() => {
                return Err(Refusal::new(StatusCode::NOT_FOUND, format!("no app {id:?} is installed")));
            }
            _ => return Err(foreign("Host")),
        };
        let page = match request.headers().contains_key(ORIGIN) {
            false => Page::None,
            true => only_header(request, ORIGIN)
                .and_then(|origin| page_of(&origin.to_ascii_lowercase(), ends, &setup))
                .ok_or_else(|| foreign_origin(request))?,
        };
        let token_cookie = match ends.peer.ip().is_loopback() {
            true => None,
            false => token::check(request, setup.token.as_deref())?,
        };
        Ok(Self { site, authority: format!("{name}:{}", ends.local.port()), page, setup, token_cookie, ends })
    }

    pub(super) fn port(&self) -> u16 {
        self.ends.local.port()
    }

    /// Who is calling. Only an app's user is looked up: nothing depends on any other's.
    pub(super) async fn caller(&self, in_sub_frame: bool) -> Caller {
        let peer = match self.page {
            _ if !self.ends.peer.ip().is_loopback() => Peer::Remote,
            Page::App(_) => Peer::Loopback { uid: peer_user::find(self.ends).await },
            Page::None | Page::Guest => Peer::Loopback { uid: None },
        };
        Caller { page: self.page.clone(), peer, in_sub_frame }
    }
}

/// A browser hides the refusal's text from its page, so the log has to say it too.
fn foreign_origin(request: &Request) -> Refusal {
    const ADVICE: &str = "a dev server's origin belongs in allow_origins under [bridge]";
    static WARNING: LazyLock<Mutex<Throttle>> = LazyLock::new(Mutex::default);
    if let Some(held_back) = lock(&WARNING).allow() {
        let origin: String =
            only_header(request, ORIGIN).unwrap_or_default().chars().take(SHOWN_ORIGIN_CHARS).collect();
        tracing::warn!("refused a page of {origin:?}: {ADVICE}{held_back}");
    }
    Refusal::new(StatusCode::FORBIDDEN, format!("foreign Origin: {ADVICE}"))
}

fn only_header(request: &Request, name: HeaderName) -> Option<&str> {
    let mut values = request.headers().get_all(name).into_iter();
    values.next().filter(|_| values.next().is_none())?.to_str().ok()
}

fn page_of(origin: &str, ends: Ends, setup: &Setup) -> Option<Page> {
    let own = || {
        let (name, port) = split_authority(origin.strip_prefix("http://")?)?;
        site_of(name, ends, setup).filter(|_| port.unwrap_or(DEFAULT_HTTP_PORT) == ends.local.port())
    };
    match own() {
        Some(Site::Host) => Some(Page::App(HOST_APP.into())),
        Some(Site::App(app)) => Some(Page::App(app.manifest.id.clone())),
        None => setup
            .config
            .bridge
            .allow_origins
            .iter()
            .any(|guest| guest.as_str() == origin)
            .then_some(Page::Guest),
    }
}

fn app_id(name: &str) -> Option<&str> {
    name.strip_suffix(".localhost")
}

/// What a host name stands for, if it surely leads to this daemon.
fn site_of(name: &str, ends: Ends, setup: &Setup) -> Option<Site> {
    if let Some(id) = app_id(name) {
        return setup.apps.get(id).cloned().map(Site::App);
    }
    let local = ends.local.ip();
    let is_ours = match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(ip) if ip.is_unspecified() => ip == setup.config.bridge.listen.0.ip(),
        Ok(ip) => ip == local || (is_localhost(ip) && is_localhost(local)),
        Err(_) if local.is_loopback() => name == "localhost",
        Err(_) => is_this_machine(name),
    };
    is_ours.then_some(Site::Host)
}

/// The daemon holds its port on both of these or on neither.
fn is_localhost(ip: IpAddr) -> bool {
    ip == Ipv4Addr::LOCALHOST || ip == Ipv6Addr::LOCALHOST
}

fn is_this_machine(name: &str) -> bool {
    let system = rustix::system::uname();
    name.strip_suffix(".local").unwrap_or(name).as_bytes().eq_ignore_ascii_case(system.nodename().to_bytes())
}
