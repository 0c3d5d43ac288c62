//! The token that a client on another machine must show.

use hyper::StatusCode;
use hyper::header::{AUTHORIZATION, COOKIE, HeaderName};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use sha1::{Digest, Sha1};

use super::Request;
use super::response::Refusal;

const COOKIE_PREFIX: &str = "carhost_token=";

/// Lets the request in or not. Gives the cookie to set if the token came in the URL.
pub(super) fn check(request: &Request, token: Option<&str>) -> Result<Option<String>, Refusal> {
    let token =
        token.ok_or_else(|| Refusal::new(StatusCode::FORBIDDEN, "this host serves no other machine"))?;
    // Digests are compared, so the time taken says nothing about the token.
    let is_right = |shown: &[u8]| Sha1::digest(shown) == Sha1::digest(token);
    let is_right_encoded = |shown| is_right(&percent_decode_str(shown).collect::<Vec<_>>());

    let mut in_query = request.uri().query().unwrap_or_default().split('&');
    if in_query.any(|pair| pair.strip_prefix("token=").is_some_and(is_right_encoded)) {
        let value = utf8_percent_encode(token, NON_ALPHANUMERIC);
        return Ok(Some(format!("{COOKIE_PREFIX}{value}; Path=/; HttpOnly; SameSite=Strict")));
    }
    let mut bearers = texts(request, AUTHORIZATION).filter_map(|value| value.split_once(' '));
    let mut cookies = texts(request, COOKIE).flat_map(|value| value.split(';'));
    if bearers
        .any(|(scheme, shown)| scheme.eq_ignore_ascii_case("bearer") && is_right(shown.trim().as_bytes()))
        || cookies.any(|cookie| cookie.trim().strip_prefix(COOKIE_PREFIX).is_some_and(is_right_encoded))
    {
        return Ok(None);
    }
    Err(Refusal::new(
        StatusCode::UNAUTHORIZED,
        "show the token: Authorization: Bearer TOKEN, or ?token=TOKEN",
    ))
}

fn texts(request: &Request, name: HeaderName) -> impl Iterator<Item = &str> {
    request.headers().get_all(name).into_iter().filter_map(|value| value.to_str().ok())
}
