//! The load: for each bus 16 messages of four 16-bit signals, all changing in every frame, evenly paced.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, ensure};
use memchr::memmem::Finder;
use serde_json::json;

use crate::client::{self, Client};
use crate::report::quantile;
use crate::server::Server;

pub(crate) const FIRST_ID: usize = 0x100;
const MESSAGES_PER_BUS: usize = 16;
const SIGNALS: usize = 4;
/// Lets the server's start and the subscriptions' first values pass.
const SETTLING_TIME: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub(crate) enum Contender<'a> {
    Carhost(&'a Path),
    Relay,
}

#[derive(Clone, Copy)]
pub(crate) struct Load {
    /// Of all buses together.
    pub(crate) frames_per_second: u32,
    pub(crate) buses: usize,
    pub(crate) clients: usize,
    pub(crate) time: Duration,
}

pub(crate) struct Round {
    pub(crate) median_micros: f64,
    pub(crate) p99_micros: f64,
    pub(crate) cores: f64,
    /// CPU time of carhost's frame thread.
    pub(crate) micros_per_frame: f64,
    pub(crate) peak_mib: f64,
}

impl Load {
    /// Fails unless every client got every change, in order.
    pub(crate) fn run(self, contender: Contender) -> anyhow::Result<Round> {
        let folder = tempfile::tempdir()?;
        let mut server = Server::start(&mut self.command(contender, folder.path())?)?;
        let runtime = client::runtime()?;
        let mut listeners = Vec::new();
        for _ in 0..self.clients {
            let client = runtime.block_on(self.subscribe(&server, contender))?;
            listeners.push(runtime.spawn(self.listen(client)));
        }
        thread::sleep(SETTLING_TIME);
        let (before, start) = ((server.cpu_time("")?, server.cpu_time("frames")?), Instant::now());
        let (written, arrivals) = thread::scope(|scope| {
            let writer = scope.spawn(|| self.write(&mut server.input));
            let arrivals = runtime.block_on(futures_util::future::try_join_all(listeners));
            anyhow::Ok((writer.join().ok().context("the writer failed")??, arrivals?))
        })?;
        let cores = (server.cpu_time("")? - before.0).div_duration_f64(start.elapsed());
        let frame_time = server.cpu_time("frames")? - before.1;
        let mut latencies = Vec::new();
        for arrivals in arrivals {
            latencies.extend(
                arrivals?.iter().zip(&written).map(|(read, written)| (*read - *written).as_secs_f64() * 1e6),
            );
        }
        Ok(Round {
            median_micros: quantile(latencies.iter().copied(), 0.5),
            p99_micros: quantile(latencies, 0.99),
            cores,
            micros_per_frame: frame_time.as_secs_f64() * 1e6 / self.frames() as f64,
            peak_mib: server.peak_resident_mib()?,
        })
    }

    fn frames(self) -> usize {
        (self.time * self.frames_per_second).as_secs() as usize
    }

    fn messages(self) -> usize {
        self.buses * MESSAGES_PER_BUS
    }

    fn command(self, contender: Contender, folder: &Path) -> anyhow::Result<Command> {
        let Contender::Carhost(binary) = contender else {
            let mut relay = Command::new(std::env::current_exe()?);
            relay.arg("relay");
            return Ok(relay);
        };
        let signal = |index: usize| format!(" SG_ S{index} : {}|16@1+ (1,0) [0|0] \"\" ECU\n", 16 * index);
        let signals: String = (0..SIGNALS).map(signal).collect();
        let message = |index| format!("BO_ {} M{index:02}: 8 ECU\n{signals}\n", FIRST_ID + index);
        let dbc = folder.join("load.dbc");
        fs::write(&dbc, format!("BU_: ECU\n\n{}", (0..self.messages()).map(message).collect::<String>()))?;
        let mut command = Command::new(binary);
        command.args(["run", "--listen", "127.0.0.1:0", "--replay", "-", "--dbc"]).arg(dbc);
        Ok(command)
    }

    async fn subscribe(self, server: &Server, contender: Contender<'_>) -> anyhow::Result<Client> {
        let mut client = Client::connect(server.address).await?;
        let name = |index| format!("M{:02}.S{}", index / SIGNALS, index % SIGNALS);
        let names: Vec<_> = (0..self.messages() * SIGNALS).map(name).collect();
        for of_one_bus in
            names.chunks(MESSAGES_PER_BUS * SIGNALS).filter(|_| !matches!(contender, Contender::Relay))
        {
            client.call("subscribe", json!({ "names": of_one_bus, "minIntervalMs": 0 })).await?;
        }
        Ok(client)
    }

    /// When each frame's line was written. All signals of a message count its frames.
    fn write(self, input: &mut impl Write) -> anyhow::Result<Vec<Instant>> {
        let (start, mut written) = (Instant::now(), Vec::with_capacity(self.frames()));
        for frame in 0..self.frames() {
            let (message, count) = (frame % self.messages(), (frame / self.messages()) as u16);
            let data = format!("{:04X}", count.swap_bytes()).repeat(SIGNALS);
            let line =
                format!("(0.000000) can{} {:03X}#{data}\n", message / MESSAGES_PER_BUS, FIRST_ID + message);
            let due = start + Duration::from_secs(frame as u64) / self.frames_per_second;
            thread::sleep(due.saturating_duration_since(Instant::now()));
            written.push(Instant::now());
            input.write_all(line.as_bytes())?;
        }
        Ok(written)
    }

    /// When the last value of each frame was read.
    async fn listen(self, mut client: Client) -> anyhow::Result<Vec<Instant>> {
        const KEY: &str = r#""value":"#;
        let (values, mut changes) = (Finder::new(KEY), 0);
        let mut arrivals = Vec::with_capacity(self.frames());
        while arrivals.len() < self.frames() {
            let text = client.receive().await?;
            let now = Instant::now();
            for value in
                values.find_iter(&text).map(|at| &text[at + KEY.len()..]).filter(|value| value[0] != b'n')
            {
                let digits = value.iter().take_while(|byte| byte.is_ascii_digit());
                let count = digits.fold(0, |number, digit| number * 10 + usize::from(digit - b'0'));
                ensure!(
                    count == arrivals.len() / self.messages(),
                    "a change of frame {} was lost",
                    arrivals.len()
                );
                changes += 1;
                if changes % SIGNALS == 0 {
                    arrivals.push(now);
                }
            }
        }
        Ok(arrivals)
    }
}
