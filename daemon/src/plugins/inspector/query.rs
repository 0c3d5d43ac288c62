//! What a client asks of `inspector.pull`.

use carhost_catalog::Vehicle;
use serde::{Deserialize, Serialize};

use super::wire::Target;
use crate::bridge::CallError;

const MAX_PLOTS: usize = 8;
/// For catalog values, and for frames of the trace.
const MAX_LISTED: usize = 512;

/// How far a client has read.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Cursor {
    pub(super) epoch: u64,
    /// The start of a replay's pass, in microseconds. Times count from it.
    pub(super) origin: u64,
    pub(super) frames: u64,
    pub(super) changes: u64,
}

impl Cursor {
    /// Whether reading on from here arrives at `end`.
    pub(super) fn leads_to(self, end: Self) -> bool {
        (self.epoch, self.origin) == (end.epoch, end.origin)
            && self.frames <= end.frames
            && self.changes <= end.changes
    }
}

#[derive(Deserialize)]
pub(super) struct Query {
    pub(super) cursor: Option<Cursor>,
    /// The message whose signals are wanted.
    pub(super) signals: Option<Selection>,
    #[serde(default)]
    pub(super) plots: Vec<Plot>,
    /// Indexes of catalog names.
    #[serde(default)]
    pub(super) names: Vec<usize>,
    /// How many of the last frames are wanted.
    #[serde(default)]
    pub(super) trace: usize,
}

#[derive(Deserialize)]
pub(super) struct Selection {
    pub(super) of: Target,
    /// The client has nothing of it yet, so the cursor does not apply.
    #[serde(default)]
    pub(super) fresh: bool,
}

#[derive(Deserialize)]
pub(super) struct Plot {
    #[serde(flatten)]
    pub(super) source: Plotted,
    #[serde(default)]
    pub(super) fresh: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "a plot is {of, signal}, {of, byte} or {name}")]
pub(super) enum Plotted {
    Signal { of: Target, signal: usize },
    Byte { of: Target, byte: usize },
    Value { name: usize },
}

impl Query {
    /// Refuses whatever does not fit `vehicle`, so that the frame thread can trust every index.
    pub(super) fn checked(self, vehicle: &Vehicle) -> Result<Self, CallError> {
        let sizes = [("plots", self.plots.len(), MAX_PLOTS), ("names", self.names.len(), MAX_LISTED)];
        for (field, size, max) in sizes.into_iter().chain([("trace", self.trace, MAX_LISTED)]) {
            require(size <= max, field, &format!("at most {max}"))?;
        }
        require(self.names.iter().all(|name| *name < vehicle.names.len()), "names", "there is no such name")?;
        if let Some(selection) = &self.signals {
            selection.of.message(vehicle)?;
        }
        for plot in &self.plots {
            match plot.source {
                Plotted::Signal { of, signal } => {
                    require(signal < of.message(vehicle)?.signals.len(), "signal", "there is no such signal")
                }
                Plotted::Byte { of, .. } => require(of.has_id(), "id", "is missing"),
                Plotted::Value { name } => {
                    require(name < vehicle.names.len(), "name", "there is no such name")
                }
            }?;
        }
        Ok(self)
    }

    /// The frames that are needed, each with whether all that is kept of them is.
    pub(super) fn targets(&self) -> impl Iterator<Item = (Target, bool)> {
        let plotted = self.plots.iter().filter_map(|plot| match plot.source {
            Plotted::Signal { of, .. } | Plotted::Byte { of, .. } => Some((of, plot.fresh)),
            Plotted::Value { .. } => None,
        });
        plotted.chain(self.signals.iter().map(|selection| (selection.of, selection.fresh)))
    }

    /// The catalog names that are plotted, each with whether its plot is fresh.
    pub(super) fn plotted_names(&self) -> impl Iterator<Item = (usize, bool)> {
        self.plots.iter().filter_map(|plot| match plot.source {
            Plotted::Value { name } => Some((name, plot.fresh)),
            Plotted::Signal { .. } | Plotted::Byte { .. } => None,
        })
    }
}

fn require(holds: bool, field: &str, why: &str) -> Result<(), CallError> {
    if holds { Ok(()) } else { Err(CallError::invalid_args(field, why)) }
}
