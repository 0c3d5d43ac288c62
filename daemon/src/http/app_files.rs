//! Serves the files of a mini-app at its origin.

use std::io::{self, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream;
use http_body_util::{BodyExt, StreamBody};
use hyper::StatusCode;
use hyper::body::Frame;
use hyper::header::{ACCEPT_RANGES, CONTENT_LENGTH, CONTENT_RANGE, CONTENT_TYPE, IF_RANGE, LOCATION, RANGE};
use percent_encoding::percent_decode_str;
use tokio::io::{AsyncReadExt, AsyncSeekExt};

use super::response::{self, Refusal, Response, ResponseExt};
use super::{Request, inject};
use crate::files::{self, PathError};
use crate::setup::{App, AppFile};

/// A page is held in memory to put the script in. All other files are streamed.
const MAX_PAGE_BYTES: usize = 32 << 20;
const CHUNK_BYTES: usize = 32 << 10;

pub(super) async fn serve(app: &Arc<App>, request: &Request) -> Result<Response, Refusal> {
    let written = request.uri().path().trim_start_matches('/');
    let mut path = percent_decode_str(written).decode_utf8().map_err(|_| Refusal::not_found())?.into_owned();
    if path.is_empty() || path.ends_with('/') {
        path += "index.html";
    }
    let (app, kind) = (app.clone(), files::content_type(&path));
    let found = blocking(move || {
        app.file(&path).map_err(|error| (error, app.file(&format!("{path}/index.html")).is_ok()))
    });
    match found.await? {
        Ok(file) if kind == "text/html" => {
            blocking(move || file.read(MAX_PAGE_BYTES).map(|html| inject::page(&html)))
                .await?
                .map_err(unreadable)
        }
        Ok(file) => {
            let range = request.headers().get(RANGE).filter(|_| !request.headers().contains_key(IF_RANGE));
            send(file, kind, range.and_then(|range| range.to_str().ok())).await
        }
        // A folder's page finds its neighbours only under a URL that ends in a slash.
        Err((_, true)) => {
            let query = request.uri().query().map_or_else(String::new, |query| format!("?{query}"));
            Ok(response::empty(StatusCode::TEMPORARY_REDIRECT).with(LOCATION, format!("/{written}/{query}")))
        }
        Err((PathError::NotFound | PathError::Disallowed, false)) => Err(Refusal::not_found()),
    }
}

/// The file, or the part that a `Range` header asks for: media elements seek that way.
pub(super) async fn send(file: AppFile, kind: &str, range: Option<&str>) -> Result<Response, Refusal> {
    match file {
        AppFile::Embedded(bytes) => Ok(response::content(kind, bytes)),
        AppFile::OnDisk(path) => stream_file(&path, kind, range).await.map_err(unreadable),
    }
}

async fn stream_file(path: &Path, kind: &str, range: Option<&str>) -> io::Result<Response> {
    let mut file = tokio::fs::File::open(path).await?;
    let size = file.metadata().await?.len();
    let (mut response, part) = match range.and_then(|range| parse_range(range, size)) {
        None => (response::empty(StatusCode::OK), 0..size),
        Some(part) if part.is_empty() => {
            return Ok(response::empty(StatusCode::RANGE_NOT_SATISFIABLE)
                .with(CONTENT_RANGE, format!("bytes */{size}")));
        }
        Some(part) => {
            let shown = format!("bytes {}-{}/{size}", part.start, part.end - 1);
            (response::empty(StatusCode::PARTIAL_CONTENT).with(CONTENT_RANGE, shown), part)
        }
    };
    let length = part.end - part.start;
    file.seek(SeekFrom::Start(part.start)).await?;
    let chunks = stream::try_unfold(file.take(length), async |mut rest| {
        let mut chunk = Vec::with_capacity(rest.limit().min(CHUNK_BYTES as u64) as usize);
        let read = rest.read_buf(&mut chunk).await?;
        Ok((read > 0).then(|| (Frame::data(Bytes::from(chunk)), rest)))
    });
    *response.body_mut() = StreamBody::new(chunks).boxed_unsync();
    Ok(response
        .with(CONTENT_TYPE, kind)
        .with(CONTENT_LENGTH, length.to_string())
        .with(ACCEPT_RANGES, "bytes"))
}

/// One range of bytes, empty if it lies outside the file. Any other header may be ignored.
pub(crate) fn parse_range(header: &str, size: u64) -> Option<Range<u64>> {
    match header.strip_prefix("bytes=")?.split_once('-')? {
        ("", length) => Some(size.saturating_sub(length.parse().ok()?)..size),
        (first, "") => Some(first.parse().ok()?..size),
        (first, last) => Some(first.parse().ok()?..size.min(last.parse::<u64>().ok()?.saturating_add(1))),
    }
}

/// A slow disk must hold up no signal.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Refusal> {
    tokio::task::spawn_blocking(work).await.map_err(|error| unreadable(error.into()))
}

fn unreadable(error: io::Error) -> Refusal {
    Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, format!("cannot read the file: {error}"))
}
