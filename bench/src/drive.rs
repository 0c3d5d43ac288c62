//! A recorded drive with its files, and what it costs to start on one and to serve it.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, anyhow, ensure};
use carhost_dbc::Dbc;
use serde_json::json;
use tempfile::TempDir;

use crate::Settings;
use crate::client::{self, Client};
use crate::report::{Target, alone, alternate, compare, median};
use crate::server::Server;

pub(crate) struct Drive {
    pub(crate) name: &'static str,
    pub(crate) log: PathBuf,
    pub(crate) dbc: PathBuf,
    profile: PathBuf,
    largest_dbc: PathBuf,
    scratch: TempDir,
}

impl Drive {
    pub(crate) fn find(settings: &Settings) -> anyhow::Result<Self> {
        let scratch = tempfile::tempdir()?;
        if let Some(data) = &settings.data {
            let dbcs = data.join("dbc/opendbc").read_dir()?.filter_map(|entry| Some(entry.ok()?.path()));
            let largest_dbc =
                dbcs.max_by_key(|dbc| dbc.metadata().map_or(0, |file| file.len())).context("no DBC")?;
            let [log, dbc, profile] =
                ["drive.log", "toyota.dbc", "profile.toml"].map(|name| data.join("rav4").join(name));
            return Ok(Self { name: "the RAV4 drive", log, dbc, profile, largest_dbc, scratch });
        }
        let (demo, log) = (
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/demo-car"),
            scratch.path().join("drive.log"),
        );
        let printed = Command::new(&settings.carhost)
            .args(["demo", "--print-log", "60"])
            .stdout(File::create(&log)?)
            .status()?;
        ensure!(printed.success(), "carhost demo failed");
        let (dbc, profile) = (demo.join("demo.dbc"), demo.join("vehicle.toml"));
        Ok(Self { name: "the demo drive", log, largest_dbc: dbc.clone(), dbc, profile, scratch })
    }

    /// One client that subscribes as the dashboard does, and to every name.
    pub(crate) fn at_real_speed(&self, settings: &Settings) -> anyhow::Result<()> {
        let [shares] = alternate(settings.rounds(), [()], |()| {
            let server = Server::start(run(settings, "--profile", &self.profile).arg(&self.log))?;
            client::runtime()?.block_on(async {
                let mut client = Client::connect(server.address).await?;
                let list = client.call("list", json!({})).await?;
                let names: Vec<_> =
                    list["names"].as_array().into_iter().flatten().map(|entry| &entry["name"]).collect();
                for names in names.chunks(64) {
                    client.call("subscribe", json!({ "names": names })).await?;
                }
                let (before, start) = (server.cpu_time("")?, Instant::now());
                while start.elapsed() < settings.round_time() {
                    client.receive().await?;
                }
                Ok(100.0 * (server.cpu_time("")? - before).div_duration_f64(start.elapsed()))
            })
        })?;
        let work = format!("Serving {} at real speed to one dashboard", self.name);
        Ok(alone(&work, "% of a core", median(&shares, |share| *share), Target::None)?)
    }

    pub(crate) fn first_value(&self, settings: &Settings) -> anyhow::Result<()> {
        let bytes = fs::read(&self.largest_dbc)?;
        let dbc = Dbc::parse(&bytes).map_err(|problem| anyhow!(problem.message))?;
        let is_plain = |message: &&carhost_dbc::Message| message.len == 8 && !message.signals.is_empty();
        let message = dbc.messages.iter().find(is_plain).context("the DBC has no message of 8 bytes")?;
        let name = format!("{}.{}", message.name, message.signals[0].name);
        let tenfold = self.scratch.path().join("tenfold.dbc");
        fs::write(&tenfold, ten_times(&carhost_dbc::text::decode(&bytes), &dbc))?;

        let times = alternate(settings.rounds(), [&self.largest_dbc, &tenfold], |dbc| {
            let start = Instant::now();
            let mut server = Server::start(run(settings, "--dbc", dbc).arg("-"))?;
            server
                .input
                .write_all(format!("(0.000000) can0 {}#0000000000000000\n", message.id).as_bytes())?;
            client::runtime()?.block_on(async {
                let mut client = Client::connect(server.address).await?;
                client.call("subscribe", json!({ "names": [name] })).await?;
                while String::from_utf8_lossy(&client.receive().await?)
                    .rsplit(r#""value":"#)
                    .next()
                    .is_some_and(|value| value.starts_with("null"))
                {}
                Ok(start.elapsed().as_secs_f64() * 1e3)
            })
        })?;
        let [usual, tenfold] = times.map(|times| median(&times, |time| *time));
        alone(&format!("Start to first value, DBC of {} kB", bytes.len() / 1000), "ms", usual, Target::None)?;
        Ok(compare(
            "Start to first value, ten times that DBC",
            "ms",
            tenfold,
            ("that DBC", usual),
            Target::None,
        )?)
    }
}

/// `carhost run`, up to the log's name.
fn run(settings: &Settings, vehicle_flag: &str, file: &Path) -> Command {
    let mut command = Command::new(&settings.carhost);
    command.args(["run", "--listen", "127.0.0.1:0", vehicle_flag]).arg(file).arg("--replay");
    command
}

/// The DBC and nine copies of it, whose messages have other names and ids.
fn ten_times(text: &str, dbc: &Dbc) -> String {
    const EXTENDED: usize = 1 << 31;
    let ids: Vec<_> = dbc.messages.iter().map(|message| message.id.value() as usize).collect();
    let mut all = text.to_owned();
    for copy in 1..10 {
        for line in text.lines() {
            let mut words: Vec<String> = line.split(' ').map(String::from).collect();
            let is_id =
                |at: &usize| *at > 0 && ["BO_", "SG_", "VAL_", "BO_TX_BU_"].contains(&words[at - 1].as_str());
            if let Some((at, id)) =
                (0..words.len()).filter(is_id).find_map(|at| Some((at, words[at].parse::<usize>().ok()?)))
            {
                let index = ids.iter().position(|known| *known == id & !EXTENDED).unwrap_or(ids.len());
                words[at] = (EXTENDED + (copy << 20) + index).to_string();
                if words[0] == "BO_" && words.len() > 2 {
                    words[2] = format!("COPY{copy}_{}", words[2]);
                }
            }
            all += &words.join(" ");
            all.push('\n');
        }
    }
    all
}
