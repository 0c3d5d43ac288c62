//! Building responses.

use std::io;

use bytes::Bytes;
use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt, Full};
use hyper::StatusCode;
use hyper::header::{ALLOW, CONTENT_LENGTH, CONTENT_TYPE, HeaderName, HeaderValue, WWW_AUTHENTICATE};

pub(super) type Response = hyper::Response<UnsyncBoxBody<Bytes, io::Error>>;

pub(super) trait ResponseExt {
    /// Adds a header, unless its text cannot stand in one.
    fn with(self, name: HeaderName, value: impl AsRef<str>) -> Self;
}

impl ResponseExt for Response {
    fn with(mut self, name: HeaderName, value: impl AsRef<str>) -> Self {
        if let Ok(value) = HeaderValue::from_str(value.as_ref()) {
            self.headers_mut().append(name, value);
        }
        self
    }
}

pub(super) fn empty(status: StatusCode) -> Response {
    let mut response = Response::default();
    *response.status_mut() = status;
    response
}

pub(super) fn content(kind: &str, bytes: impl Into<Bytes>) -> Response {
    let bytes = bytes.into();
    let length = bytes.len().to_string();
    let body = Full::new(bytes).map_err(|never| match never {}).boxed_unsync();
    Response::new(body).with(CONTENT_TYPE, kind).with(CONTENT_LENGTH, length)
}

/// Why a request gets nothing. It is sent as plain text, so a caller's words in it stay text.
pub(super) struct Refusal {
    status: StatusCode,
    why: String,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, why: impl Into<String>) -> Self {
        Self { status, why: why.into() }
    }

    pub(super) fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, "not found")
    }
}

impl From<Refusal> for Response {
    fn from(Refusal { status, why }: Refusal) -> Self {
        let mut response = content("text/plain; charset=utf-8", why + "\n");
        *response.status_mut() = status;
        match status {
            StatusCode::UNAUTHORIZED => response.with(WWW_AUTHENTICATE, "Bearer"),
            StatusCode::METHOD_NOT_ALLOWED => response.with(ALLOW, "GET, HEAD"),
            _ => response,
        }
    }
}
