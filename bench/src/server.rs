//! A server under test as a child process, and what it has cost so far.

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::time::Duration;

use anyhow::Context;

pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    pub(crate) input: ChildStdin,
    child: Child,
}

impl Server {
    /// Returns once it listens.
    pub(crate) fn start(command: &mut Command) -> anyhow::Result<Self> {
        let mut child =
            command.env("CARHOST_LOG", "error").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        let line = BufReader::new(output).lines().next().context("the server did not start")??;
        Ok(Self { address: line.trim_start_matches("listening on http://").parse()?, input, child })
    }

    /// User and system time of the threads whose name begins so, from the scheduler's nanosecond counts.
    pub(crate) fn cpu_time(&self, thread_name: &str) -> anyhow::Result<Duration> {
        let mut nanos = 0;
        for thread in fs::read_dir(format!("/proc/{}/task", self.child.id()))? {
            let thread = thread?.path();
            if fs::read_to_string(thread.join("comm"))?.starts_with(thread_name) {
                nanos += first_number(&fs::read_to_string(thread.join("schedstat"))?)?;
            }
        }
        Ok(Duration::from_nanos(nanos))
    }

    pub(crate) fn peak_resident_mib(&self) -> anyhow::Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        Ok(first_number(status.split_once("VmHWM:").context("no VmHWM")?.1)? as f64 / 1024.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn first_number(text: &str) -> anyhow::Result<u64> {
    Ok(text.split_whitespace().next().unwrap_or_default().parse()?)
}
