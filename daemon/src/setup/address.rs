//! Addresses and origins as users write them.

use std::net::{Ipv4Addr, SocketAddr};
use std::str::FromStr;

use serde::Deserialize;

pub(crate) const DEFAULT_PORT: u16 = 8099;

/// Where the daemon listens for HTTP and WebSocket.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct ListenAddress(pub(crate) SocketAddr);

impl Default for ListenAddress {
    fn default() -> Self {
        Self((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into())
    }
}

impl FromStr for ListenAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let on_loopback = |port: &str| Some((Ipv4Addr::LOCALHOST, port.parse().ok()?).into());
        let address = text.parse().ok().or_else(|| on_loopback(text.trim_start_matches("localhost:")));
        address.map(Self).ok_or_else(|| format!("{text:?} is no IP address and port, such as 127.0.0.1:8099"))
    }
}

impl TryFrom<String> for ListenAddress {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// `scheme://host[:port]` as a browser sends it, and nothing that could break out of a header.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct WebOrigin(String);

impl WebOrigin {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_https(&self) -> bool {
        self.0.starts_with("https:")
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.strip_suffix('/').unwrap_or(text).to_ascii_lowercase();
        let (scheme, authority) = text.split_once("://")?;
        let default_port = [("http", 80), ("https", 443)].iter().find(|known| known.0 == scheme)?.1;
        let (host, port) = split_authority(authority)?;
        Some(Self(match port.filter(|port| *port != default_port) {
            Some(port) => format!("{scheme}://{host}:{port}"),
            None => format!("{scheme}://{host}"),
        }))
    }
}

impl TryFrom<String> for WebOrigin {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text).ok_or_else(|| format!("{text:?} is no bare origin, such as https://example.com"))
    }
}

/// The host and port of `host[:port]`, if the host is a plain name or an IP address.
pub(crate) fn split_authority(authority: &str) -> Option<(&str, Option<u16>)> {
    let (host, port) = match authority.rsplit_once(':').filter(|_| !authority.ends_with(']')) {
        Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => {
            (host, Some(port.parse().ok()?))
        }
        Some(_) => return None,
        None => (authority, None),
    };
    let is_plain = match host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(address) => address.parse::<std::net::Ipv6Addr>().is_ok(),
        None => {
            !host.is_empty()
                && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        }
    };
    is_plain.then_some((host, port))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn origins_take_the_form_that_browsers_send() {
        for (written, sent) in [
            ("http://localhost:5173/", "http://localhost:5173"),
            ("HTTPS://Maps.Example:443", "https://maps.example"),
            ("http://[::1]:3000", "http://[::1]:3000"),
        ] {
            assert_eq!(WebOrigin::parse(written).unwrap().as_str(), sent);
        }
    }

    #[test]
    fn nothing_but_an_origin_passes() {
        for text in [
            "*",
            "https://*",
            "https://",
            "ftp://a.example",
            "https://a.example/path",
            "https://a.example; script-src *",
            "https://a.example\r\nx: y",
            "https://user@a.example",
            "https://a.example:99999",
            "https://a.example:+1",
        ] {
            assert_eq!(WebOrigin::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_bare_port_or_localhost_means_loopback() {
        for text in ["8099", "localhost:8099", "127.0.0.1:8099"] {
            assert_eq!(text.parse(), Ok(ListenAddress::default()));
        }
        assert!("127.0.0.1".parse::<ListenAddress>().is_err());
    }
}
