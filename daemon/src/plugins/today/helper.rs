//! Runs `auth.command` once, within a bound on its time and its output.

use std::fmt::Display;
use std::io;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::AsyncReadExt;
use tokio::process::{ChildStdout, Command};
use tokio::task::JoinHandle;
use tokio::time::timeout;

use crate::bridge::CallError;
use crate::setup::AuthConfig;

const MAX_OUTPUT_BYTES: usize = 256 << 10;
/// How long a process that the helper left behind may hold its output open.
const LAST_OUTPUT_TIME: Duration = Duration::from_millis(250);
/// What systemd told the daemon alone.
const SERVICE_VARIABLES: [&str; 7] = [
    "NOTIFY_SOCKET",
    "WATCHDOG_PID",
    "WATCHDOG_USEC",
    "LISTEN_PID",
    "LISTEN_FDS",
    "LISTEN_FDNAMES",
    "JOURNAL_STREAM",
];

/// The helper's standard output, if it succeeded. `verb` is `get` or `refresh`.
pub(super) async fn run(auth: &AuthConfig, verb: &str) -> Result<Vec<u8>, CallError> {
    let Some((program, args)) = auth.command.split_first() else {
        return Err(CallError::new(
            "today/no-helper",
            "this host has no token helper: auth.command is not set",
        ));
    };
    let mut command = Command::new(program);
    // Its standard error may hold a token too, and would land in the daemon's log.
    command.args(args).arg(verb).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    SERVICE_VARIABLES.iter().fold(&mut command, Command::env_remove);

    let finish = async {
        // Starting a program waits for the disk that it is on.
        let started = tokio::task::spawn_blocking(move || Group::start(command))
            .await
            .unwrap_or_else(|error| Err(error.into()));
        let mut group = started.map_err(|error| failed(format!("{program} cannot be run: {error}")))?;
        group.finish().await.map_err(|error| failed(format!("cannot be read: {error}")))
    };
    match timeout(Duration::from_millis(auth.timeout_ms), finish).await {
        Ok(Ok(Finish::Exited(status, output))) if status.success() => Ok(output),
        Ok(Ok(Finish::Exited(status, _))) => Err(failed(format!("failed ({status})"))),
        Ok(Ok(Finish::PrintedTooMuch)) => Err(bad_output(format!("more than {MAX_OUTPUT_BYTES} bytes"))),
        Ok(Err(error)) => Err(error),
        Err(_) => {
            let why = format!("the token helper did not finish within {} ms", auth.timeout_ms);
            Err(CallError::new("today/helper-timeout", why).retryable())
        }
    }
}

pub(super) fn bad_output(what: String) -> CallError {
    CallError::new("today/helper-bad-output", format!("the token helper printed {what}")).retryable()
}

fn failed(how: impl Display) -> CallError {
    CallError::new("today/helper-failed", format!("the token helper {how}")).retryable()
}

enum Finish {
    Exited(ExitStatus, Vec<u8>),
    PrintedTooMuch,
}

/// The helper and all that it starts. Dropping this ends them.
struct Group {
    id: Option<Pid>,
    stdout: Option<ChildStdout>,
    exit: JoinHandle<io::Result<ExitStatus>>,
}

impl Group {
    fn start(mut command: Command) -> io::Result<Self> {
        let mut leader = command.process_group(0).spawn()?;
        let (id, stdout) = (leader.id().and_then(|id| Pid::from_raw(id as i32)), leader.stdout.take());
        // A task of its own reaps a helper that was killed too. Left to tokio, it may stay a zombie.
        Ok(Self { id, stdout, exit: tokio::spawn(async move { leader.wait().await }) })
    }

    async fn finish(&mut self) -> io::Result<Finish> {
        let stdout = self.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (mut stdout, mut output) = (stdout.take(MAX_OUTPUT_BYTES as u64 + 1), Vec::new());
        let exited = tokio::select! {
            read = stdout.read_to_end(&mut output) => read.map(|_| None)?,
            status = &mut self.exit => Some(status??),
        };
        let _ = timeout(LAST_OUTPUT_TIME, stdout.read_to_end(&mut output)).await;
        match exited {
            _ if output.len() > MAX_OUTPUT_BYTES => Ok(Finish::PrintedTooMuch),
            Some(status) => Ok(Finish::Exited(status, output)),
            None => Ok(Finish::Exited((&mut self.exit).await??, output)),
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            let _ = kill_process_group(id, Signal::KILL);
        }
    }
}
