//! What serving the load costs, beside the relay.

use crate::Settings;
use crate::load::{Contender, Load, Round};
use crate::report::{Target, alone, alternate, compare, median};

const FULL_BUS: u32 = 8000;

/// The rounds of carhost and those of the relay.
struct Duel([Vec<Round>; 2]);

impl Duel {
    fn run(
        settings: &Settings,
        frames_per_second: u32,
        buses: usize,
        clients: usize,
    ) -> anyhow::Result<Self> {
        let load = Load { frames_per_second, buses, clients, time: settings.round_time() };
        let contenders = [Contender::Carhost(&settings.carhost), Contender::Relay];
        alternate(settings.rounds(), contenders, |contender| load.run(*contender)).map(Self)
    }

    fn row(&self, work: &str, unit: &str, figure: fn(&Round) -> f64, target: Target) -> std::io::Result<()> {
        compare(work, unit, median(&self.0[0], figure), ("relay", median(&self.0[1], figure)), target)
    }
}

pub(crate) fn latency(settings: &Settings) -> anyhow::Result<()> {
    let duel = Duel::run(settings, 1000, 1, 4)?;
    duel.row(
        "1,000 frames/s, 4 clients: median latency",
        "µs",
        |round| round.median_micros,
        Target::AtMost(1.25),
    )?;
    Ok(duel.row("The same: p99 latency", "µs", |round| round.p99_micros, Target::None)?)
}

pub(crate) fn full_bus(settings: &Settings) -> anyhow::Result<()> {
    let duel = Duel::run(settings, FULL_BUS, 1, 8)?;
    duel.row("8,000 frames/s, 8 clients: CPU", "core", |round| round.cores, Target::AtMost(0.6))?;
    duel.row("The same: median latency", "µs", |round| round.median_micros, Target::None)?;
    duel.row("The same: p99 latency", "µs", |round| round.p99_micros, Target::None)?;
    alone(
        "The same: peak resident memory",
        "MiB",
        median(&duel.0[0], |round| round.peak_mib),
        Target::AtMost(10.0),
    )?;
    Ok(duel.row("The same, beside the relay's", "MiB", |round| round.peak_mib, Target::None)?)
}

pub(crate) fn many_clients(settings: &Settings) -> anyhow::Result<()> {
    let load = |clients: &usize| Load {
        frames_per_second: 1000,
        buses: 1,
        clients: *clients,
        time: settings.round_time(),
    };
    let rounds = alternate(settings.rounds(), [1, 10, 100], |clients| {
        load(clients).run(Contender::Carhost(&settings.carhost))
    })?;
    let [one, ten, hundred] = rounds.map(|rounds| median(&rounds, |round| round.micros_per_frame));
    compare("Frame thread's CPU per frame, 10 clients", "µs", ten, ("1 client", one), Target::None)?;
    Ok(compare("Frame thread's CPU per frame, 100 clients", "µs", hundred, ("1 client", one), Target::None)?)
}

pub(crate) fn four_buses(settings: &Settings) -> anyhow::Result<()> {
    let load = |buses: &usize| Load {
        frames_per_second: FULL_BUS * *buses as u32,
        buses: *buses,
        clients: 8,
        time: settings.round_time(),
    };
    let rounds =
        alternate(settings.rounds(), [4, 1], |buses| load(buses).run(Contender::Carhost(&settings.carhost)))?;
    let [four, one] = rounds.map(|rounds| median(&rounds, |round| round.cores));
    Ok(compare("Four full buses, 8 clients: CPU", "core", four, ("one bus", one), Target::None)?)
}
