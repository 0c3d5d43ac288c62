//! The baseline: the plainest honest server that could stand in carhost's place.
//! It has no DBC, catalog or subscriptions.

use std::fmt::Write as _;
use std::io::{self, BufRead, Write};

use futures_util::SinkExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::broadcast;
use tokio_tungstenite::tungstenite::Message;

use crate::load::FIRST_ID;

const QUEUE_FRAMES: usize = 4096;

#[tokio::main]
pub(crate) async fn serve() -> anyhow::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let texts = broadcast::Sender::new(QUEUE_FRAMES);
    let sender = texts.clone();
    std::thread::spawn(move || {
        for line in io::stdin().lock().lines().map_while(Result::ok) {
            let _ = envelopes(&line).map(|text| sender.send(Message::text(text)));
        }
    });
    writeln!(io::stdout(), "listening on http://{}", listener.local_addr()?)?;
    loop {
        tokio::spawn(serve_client(listener.accept().await?.0, texts.subscribe()));
    }
}

fn envelopes(line: &str) -> Option<String> {
    let (id, data) = line.rsplit_once(' ')?.1.split_once('#')?;
    let message = usize::from_str_radix(id, 16).ok()? - FIRST_ID;
    let bytes = u64::from_str_radix(data, 16).ok()?.to_be_bytes();
    let at = format!("{:.3}", jiff::Timestamp::now());
    let mut text = String::with_capacity(1024);
    for (signal, pair) in bytes.chunks(2).enumerate() {
        let (lead, value) = (if signal == 0 { '[' } else { ',' }, u16::from_le_bytes([pair[0], pair[1]]));
        text.push(lead);
        text.push_str(
            r#"{"v":1,"kind":"event","event":"car.signal","data":{"subscriptionId":"0123456789abcdef","#,
        );
        write!(text, r#""data":{{"name":"M{message:02}.S{signal}","value":{value},"at":"{at}"}}}}}}"#)
            .ok()?;
    }
    Some(text + "]")
}

async fn serve_client(stream: TcpStream, mut texts: broadcast::Receiver<Message>) -> anyhow::Result<()> {
    stream.set_nodelay(true)?;
    let mut socket = tokio_tungstenite::accept_async(stream).await?;
    loop {
        socket.feed(texts.recv().await?).await?;
        if texts.is_empty() {
            socket.flush().await?;
        }
    }
}
