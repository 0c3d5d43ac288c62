//! The calls that are open on one plugin process. Each ends: by an answer, by silence or by its exit.

use std::collections::HashMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::json;
use serde_json::value::RawValue;
use tokio::sync::{Semaphore, mpsc, oneshot};
use tokio::time::{Instant, sleep_until};

use super::failure;
use crate::bridge::CallError;
use crate::bridge::envelope::{Answer, AnswerKind, Args, to_json};
use crate::lock;
use crate::plugins::allowance::{Allowance, Rate};
use crate::throttle::Throttle;

pub(super) const MAX_SILENCE: Duration = Duration::from_secs(60);
pub(super) const MAX_OPEN_CALLS: usize = 4096;
pub(super) const MAX_OPEN_REQUEST_BYTES: usize = 64 << 20;
/// For each call. More would crowd out the other replies to its caller.
pub(super) const PROGRESS_RATE: Rate =
    Rate { burst_bytes: 1 << 20, bytes_per_second: 128 << 10, min_bytes: 128 };

type Ending = Result<Box<RawValue>, CallError>;
type OnProgress = Box<dyn Fn(&RawValue) + Send>;

pub(super) struct Request {
    /// The daemon's own, since two callers may use the same.
    id: String,
    plugin: String,
    text: String,
}

struct OpenCall {
    plugin: String,
    last_word: Instant,
    progress_left: Allowance,
    on_progress: OnProgress,
    end: oneshot::Sender<Ending>,
}

/// Lets the calls of a `serial` plugin through one at a time, in the order in which they came.
#[derive(Default)]
pub(super) struct Turns(tokio::sync::Mutex<LastCalls>);

#[derive(Default)]
struct LastCalls {
    /// Whether the last one met silence.
    timed_out: bool,
    /// When two in a row last did. Those waiting by then would otherwise wait a minute each.
    hung_at: Option<Instant>,
}

pub(super) struct Link {
    requests: mpsc::Sender<String>,
    open: Mutex<HashMap<String, OpenCall>>,
    free_calls: Semaphore,
    free_bytes: Semaphore,
    next_id: AtomicU64,
    silence_warning: Mutex<Throttle>,
}

impl Link {
    /// The link, and the requests to write to the plugin. Drop those before [`close`](Self::close).
    pub(super) fn new() -> (Arc<Self>, mpsc::Receiver<String>) {
        let (requests, to_write) = mpsc::channel(1);
        let link = Self {
            requests,
            open: Mutex::default(),
            free_calls: Semaphore::new(MAX_OPEN_CALLS),
            free_bytes: Semaphore::new(MAX_OPEN_REQUEST_BYTES),
            next_id: AtomicU64::new(1),
            silence_warning: Mutex::default(),
        };
        (Arc::new(link), to_write)
    }

    pub(super) fn request(&self, plugin: &str, action: &str, args: &Args, app_id: &str) -> Request {
        let id = format!("call-{}", self.next_id.fetch_add(1, Relaxed));
        let (action, args, caller) = (to_json(action), to_json(args), json!({ "appId": app_id }));
        let text = format!(
            r#"{{"v":1,"id":"{id}","plugin":"{plugin}","action":{action},"args":{args},"caller":{caller}}}"#
        );
        Request { id, plugin: plugin.into(), text }
    }

    pub(super) async fn call(
        &self,
        request: Request,
        turns: Option<&Turns>,
        on_progress: OnProgress,
    ) -> Ending {
        let busy = |_| {
            CallError::new("host/plugin-busy", format!("{} has too many calls open", request.plugin))
                .retryable()
        };
        let _call = self.free_calls.try_acquire().map_err(busy)?;
        let _bytes = self.free_bytes.try_acquire_many(request.text.len() as u32).map_err(busy)?;
        let plugin = request.plugin.clone();
        let Some(Turns(turns)) = turns else {
            return self.exchange(request, on_progress).await.unwrap_or_else(|| Err(self.silent(&plugin)));
        };

        let waiting_since = Instant::now();
        let mut last = turns.lock().await;
        if last.hung_at.is_some_and(|hung_at| hung_at > waiting_since) {
            return Err(self.silent(&plugin));
        }
        let ending = self.exchange(request, on_progress).await;
        if std::mem::replace(&mut last.timed_out, ending.is_none()) && ending.is_none() {
            last.hung_at = Some(Instant::now());
        }
        ending.unwrap_or_else(|| Err(self.silent(&plugin)))
    }

    /// Sends a request and waits for its last word. `None` if the plugin falls silent on it.
    async fn exchange(&self, request: Request, on_progress: OnProgress) -> Option<Ending> {
        let Request { id, plugin, text } = request;
        let (end, ended) = oneshot::channel();
        let (last_word, progress_left) = (Instant::now(), Allowance::new(&PROGRESS_RATE));
        let call = OpenCall { plugin: plugin.clone(), last_word, progress_left, on_progress, end };
        lock(&self.open).insert(id.clone(), call);
        let answer = async {
            self.requests.send(text).await.ok()?;
            ended.await.ok()
        };
        let gone = || Err(CallError::new("eximia/disconnected", format!("{plugin} has exited")).retryable());
        let ending = tokio::select! {
            biased;
            answer = answer => Some(answer.unwrap_or_else(gone)),
            () = self.silence(&id) => None,
        };
        lock(&self.open).remove(&id);
        ending
    }

    async fn silence(&self, id: &str) {
        let deadline = || lock(&self.open).get(id).map(|call| call.last_word + MAX_SILENCE);
        while let Some(deadline) = deadline().filter(|deadline| *deadline > Instant::now()) {
            sleep_until(deadline).await;
        }
    }

    fn silent(&self, plugin: &str) -> CallError {
        let why = format!("{plugin} was silent for {} s", MAX_SILENCE.as_secs());
        if let Some(held_back) = lock(&self.silence_warning).allow() {
            tracing::warn!(plugin, "a call failed: {why}{held_back}");
        }
        CallError::new("eximia/timeout", why).retryable()
    }

    /// Takes an envelope from the plugin. One for a call that has ended, or never was, goes nowhere.
    pub(super) fn take_answer(&self, answer: &Answer<'_>) {
        let mut open = lock(&self.open);
        if answer.kind == AnswerKind::Progress {
            let Some(call) = open.get_mut(&answer.id) else { return };
            call.last_word = Instant::now();
            if call.progress_left.take(answer.body.get().len()) {
                (call.on_progress)(answer.body);
            }
        } else if let Some(call) = open.remove(&answer.id) {
            let _ = call.end.send(match answer.kind {
                AnswerKind::Ok => Ok(answer.body.to_owned()),
                _ => Err(failure::from_plugin(&call.plugin, answer.body)),
            });
        }
    }

    /// The process has gone: its calls end.
    pub(super) fn close(&self) {
        lock(&self.open).clear();
    }
}
