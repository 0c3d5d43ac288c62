//! The WebSocket handshake at `/bridge`.

use std::sync::Arc;

use hyper::StatusCode;
use hyper::header::SEC_WEBSOCKET_VERSION;
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;

use super::Request;
use super::gate::Visit;
use super::response::{Refusal, Response, ResponseExt};
use crate::bridge::{Bridge, websocket};

pub(super) async fn to_websocket(
    bridge: &Arc<Bridge>,
    visit: &Visit,
    request: Request,
) -> Result<Response, Refusal> {
    let response = match create_response_with_body(&request, Default::default) {
        Ok(response) => response,
        Err(error) => {
            let refusal = Refusal::new(StatusCode::BAD_REQUEST, format!("/bridge is a WebSocket: {error}"));
            return Ok(Response::from(refusal).with(SEC_WEBSOCKET_VERSION, "13"));
        }
    };
    let in_sub_frame = request.uri().query().unwrap_or_default().split('&').any(|pair| pair == "frame=sub");
    let seat = bridge.admit(visit.caller(in_sub_frame).await);
    let seat = seat.ok_or_else(|| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "too many connections"))?;
    let bridge = bridge.clone();
    tokio::spawn(async move {
        if let Ok(Ok(parts)) = hyper::upgrade::on(request).await.map(|io| io.downcast::<TokioIo<TcpStream>>())
        {
            let early = parts.read_buf.to_vec();
            drop(parts.read_buf);
            websocket::serve(bridge, seat, parts.io.into_inner(), early).await;
        }
    });
    Ok(response)
}
