//! The frame thread's part of a pull: copying out what is new, between two frames.

use carhost_catalog::{BusStatus, Moment, NullReason};

use super::history::Excerpt;
use super::id_table::Row;
use super::query::{Cursor, Query};
use super::recorder::Recorder;
use super::replay::ReplayStatus;
use super::value_log::Change;
use crate::pump::{Losses, Pump, Source};

pub(super) struct Snapshot {
    pub(super) now: Moment,
    pub(super) origin: Moment,
    /// Where the client stood, unless all that it holds is void.
    pub(super) since: Option<Cursor>,
    pub(super) cursor: Cursor,
    /// Some of what came after `since` is no longer kept.
    pub(super) lapped: bool,
    pub(super) rows: Vec<Row>,
    /// The newest row of the selected message, which outlasts the history.
    pub(super) selected_row: Option<Row>,
    pub(super) frames: Excerpt,
    pub(super) trace: Excerpt,
    /// Of the plotted names, with their positions.
    pub(super) changes: Vec<(u64, Change)>,
    pub(super) values: Vec<Result<f64, NullReason>>,
    pub(super) buses: Vec<BusStatus>,
    pub(super) losses: Losses,
    pub(super) unlisted_frames: u64,
    pub(super) replay: Option<ReplayStatus>,
}

impl Snapshot {
    /// `None` if the pump is not tapped. `query` was checked against the pump's vehicle.
    pub(super) fn take(pump: &mut Pump, source: &mut dyn Source, query: &Query) -> Option<Self> {
        let (vehicle, now) = (pump.vehicle().clone(), source.now());
        let recorder = Recorder::of(&mut pump.tap)?;
        let playback = source.playback().map(|replay| replay.state());
        let origin = playback.as_ref().map_or(recorder.installed_at, |state| state.origin);
        let since = query.cursor.filter(|since| since.leads_to(recorder.cursor(origin)));
        let lost_track = query.cursor.is_some() && since.is_none_or(|since| recorder.has_lapped(since));
        for (name, fresh) in query.plotted_names() {
            recorder.values.watch(name, now);
            recorder.values.sample(&pump.car, now);
            // The last change of a steady value may be long gone.
            if fresh || lost_track {
                recorder.values.repeat(name, now);
            }
        }

        let Recorder { history, ids, values, .. } = &*recorder;
        let from = since.unwrap_or_default();

        let targets: Vec<_> =
            query.targets().map(|(of, fresh)| (of, if fresh { 0 } else { from.frames })).collect();
        let oldest = targets.iter().map(|(_, from)| *from).min().unwrap_or(history.end());
        let is_wanted =
            |position, key| targets.iter().any(|(of, from)| position >= *from && of.covers(key, &vehicle));
        let is_selected =
            |row: &&Row| query.signals.as_ref().is_some_and(|it| it.of.covers(row.key, &vehicle));

        let has_fresh_plot = query.plots.iter().any(|plot| plot.fresh);
        let first_change = if has_fresh_plot { 0 } else { from.changes }.max(values.changes.start());
        let changes = (first_change..).zip(values.changes.since(first_change).copied());
        Some(Self {
            now,
            origin,
            since,
            cursor: recorder.cursor(origin),
            lapped: since.is_some_and(|since| recorder.has_lapped(since)),
            rows: ids.rows().iter().filter(|row| row.position >= from.frames).cloned().collect(),
            selected_row: ids.rows().iter().filter(is_selected).max_by_key(|row| row.position).cloned(),
            frames: history.excerpt(oldest, is_wanted),
            trace: history.excerpt(history.end().saturating_sub(query.trace as u64), |_, _| true),
            changes: changes
                .filter(|(_, change)| query.plotted_names().any(|(name, _)| name == change.name))
                .collect(),
            values: query.names.iter().map(|name| pump.car.value(*name)).collect(),
            buses: (0..vehicle.buses.len()).map(|bus| pump.car.bus_status(bus)).collect(),
            unlisted_frames: ids.unlisted_frames,
            replay: playback.as_ref().map(ReplayStatus::from),
            losses: source.losses(),
        })
    }
}
