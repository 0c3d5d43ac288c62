//! What takes minutes of real time, on a paused clock. The rest is tested on the socket.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use serde_json::Value;
use serde_json::value::RawValue;
use tokio::sync::mpsc::Receiver;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep};

use super::link::{Link, MAX_OPEN_CALLS, MAX_OPEN_REQUEST_BYTES, MAX_SILENCE, PROGRESS_RATE, Turns};
use crate::bridge::envelope::{Answer, AnswerKind, Args};

/// How a call ended (`ok`, or the code of a retryable error), and after how many seconds.
type Ended = (String, u64);

struct Bench {
    link: Arc<Link>,
    requests: Receiver<String>,
    turns: Option<Arc<Turns>>,
    notes: Arc<AtomicUsize>,
}

impl Bench {
    fn new(serial: bool) -> Self {
        let (link, requests) = Link::new();
        Self { link, requests, turns: serial.then(Arc::default), notes: Arc::default() }
    }

    fn call(&self) -> JoinHandle<Ended> {
        self.call_to("camera")
    }

    fn call_to(&self, plugin: &str) -> JoinHandle<Ended> {
        let request = self.link.request(plugin, "shoot", &Args::new(), "app");
        let (link, turns, notes) = (self.link.clone(), self.turns.clone(), self.notes.clone());
        let start = Instant::now();
        tokio::spawn(async move {
            let count = Box::new(move |_: &RawValue| _ = notes.fetch_add(1, Relaxed));
            let ending = link.call(request, turns.as_deref(), count).await;
            assert!(ending.as_ref().err().is_none_or(|error| error.retryable));
            (ending.map_or_else(|error| error.code.into(), |_| "ok".into()), start.elapsed().as_secs())
        })
    }

    async fn next_id(&mut self) -> String {
        let request: Value = serde_json::from_str(&self.requests.recv().await.unwrap()).unwrap();
        request["id"].as_str().unwrap().into()
    }

    fn answer(&self, id: &str, kind: AnswerKind) {
        self.link.take_answer(&Answer { id: id.into(), kind, body: RawValue::NULL });
    }
}

async fn assert_ends(call: JoinHandle<Ended>, how: &str, after_seconds: u64) {
    assert_eq!(call.await.unwrap(), (how.into(), after_seconds));
}

#[tokio::test(start_paused = true)]
async fn a_minute_of_silence_ends_that_call_alone() {
    let mut bench = Bench::new(false);
    let (ignored, slow) = (bench.call(), bench.call());
    let (ignored_id, slow_id) = (bench.next_id().await, bench.next_id().await);
    for _ in 0..3 {
        sleep(MAX_SILENCE - Duration::from_secs(1)).await;
        bench.answer(&slow_id, AnswerKind::Progress);
    }
    bench.answer(&ignored_id, AnswerKind::Progress);
    bench.answer(&slow_id, AnswerKind::Ok);
    assert_ends(ignored, "eximia/timeout", 60).await;
    assert_ends(slow, "ok", 177).await;
    assert_eq!(bench.notes.load(Relaxed), 3);
}

#[tokio::test(start_paused = true)]
async fn silence_counts_from_the_last_progress() {
    let mut bench = Bench::new(false);
    let call = bench.call();
    let id = bench.next_id().await;
    sleep(Duration::from_secs(10)).await;
    bench.answer(&id, AnswerKind::Progress);
    assert_ends(call, "eximia/timeout", 70).await;
}

#[tokio::test(start_paused = true)]
async fn waiting_for_a_serial_plugin_is_no_silence() {
    let mut bench = Bench::new(true);
    let [ignored, second, third] = [(); 3].map(|()| bench.call());
    bench.next_id().await;
    for _ in 0..2 {
        let id = bench.next_id().await;
        sleep(Duration::from_secs(50)).await;
        bench.answer(&id, AnswerKind::Ok);
    }
    assert_ends(ignored, "eximia/timeout", 60).await;
    assert_ends(second, "ok", 110).await;
    assert_ends(third, "ok", 160).await;
}

#[tokio::test(start_paused = true)]
async fn a_hung_serial_plugin_fails_its_whole_queue_and_may_recover() {
    let mut bench = Bench::new(true);
    for (call, seconds) in [60, 120, 120, 120].map(|seconds| (bench.call(), seconds)) {
        assert_ends(call, "eximia/timeout", seconds).await;
    }
    bench.next_id().await;
    let call = bench.call();
    let id = bench.next_id().await;
    bench.answer(&id, AnswerKind::Ok);
    assert_ends(call, "ok", 0).await;
}

#[tokio::test(start_paused = true)]
async fn calls_past_the_limit_are_refused_until_others_end() {
    let bench = Bench::new(false);
    let open: Vec<_> = (0..MAX_OPEN_CALLS).map(|_| bench.call()).collect();
    assert_ends(bench.call(), "host/plugin-busy", 0).await;
    for call in open {
        assert_ends(call, "eximia/timeout", 60).await;
    }
    assert_ends(bench.call(), "eximia/timeout", 60).await;
}

#[tokio::test(start_paused = true)]
async fn request_bytes_past_the_limit_are_refused() {
    let mut bench = Bench::new(false);
    let empty = bench.call_to("");
    let envelope_bytes = bench.requests.recv().await.unwrap().len();
    let filling = bench.call_to(&"x".repeat(MAX_OPEN_REQUEST_BYTES - 2 * envelope_bytes));
    assert_ends(bench.call(), "host/plugin-busy", 0).await;
    assert_ends(empty, "eximia/timeout", 60).await;
    assert_ends(filling, "eximia/timeout", 60).await;
}

#[tokio::test(start_paused = true)]
async fn progress_past_its_rate_is_dropped_but_the_answer_is_not() {
    let mut bench = Bench::new(false);
    let call = bench.call();
    let id = bench.next_id().await;
    let burst = PROGRESS_RATE.burst_bytes / PROGRESS_RATE.min_bytes;
    (0..=burst).for_each(|_| bench.answer(&id, AnswerKind::Progress));
    bench.answer(&id, AnswerKind::Ok);
    assert_ends(call, "ok", 0).await;
    assert_eq!(bench.notes.load(Relaxed), burst);
}
