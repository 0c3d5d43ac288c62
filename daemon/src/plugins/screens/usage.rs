//! When each app was in the foreground, since the daemon started.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use carhost_catalog::Moment;

/// For one app. Past it, the oldest is forgotten.
const MAX_VISITS: usize = 4096;

struct Visit {
    start: Moment,
    /// None while it lasts.
    end: Option<Moment>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Row<'a> {
    pub(super) app: &'a str,
    pub(super) total: Duration,
    pub(super) since_last_use: Duration,
}

/// Each app's visits to the foreground, oldest first.
#[derive(Default)]
pub(super) struct Usage(BTreeMap<String, VecDeque<Visit>>);

impl Usage {
    /// Notes that from `now` on, just these apps are in the foreground.
    pub(super) fn set_foreground(&mut self, apps: &[&str], now: Moment) {
        for (_, visits) in self.0.iter_mut().filter(|(app, _)| !apps.contains(&app.as_str())) {
            if let Some(last) = visits.back_mut() {
                last.end.get_or_insert(now);
            }
        }
        for app in apps {
            let visits = self.0.entry((*app).into()).or_default();
            if visits.back().is_none_or(|last| last.end.is_some()) {
                if visits.len() == MAX_VISITS {
                    visits.pop_front();
                }
                visits.push_back(Visit { start: now, end: None });
            }
        }
    }

    /// The apps that were used within the last `window`, the most used first.
    pub(super) fn rows(&self, window: Duration, now: Moment) -> Vec<Row<'_>> {
        let since_end = |visit: &Visit| visit.end.map_or(Duration::ZERO, |end| now.since(end));
        let inside = |visit: &Visit| now.since(visit.start).min(window).saturating_sub(since_end(visit));
        let rows = self.0.iter().filter_map(|(app, visits)| {
            let since_last_use = visits.back().map(since_end).filter(|since| *since < window)?;
            Some(Row { app, total: visits.iter().map(inside).sum(), since_last_use })
        });
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|row| std::cmp::Reverse(row.total));
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(seconds: u64) -> Moment {
        Moment::ZERO + Duration::from_secs(seconds)
    }

    /// Each row as (app, seconds used, seconds since).
    fn rows(usage: &Usage, window: u64, now: u64) -> Vec<(&str, u64, u64)> {
        let rows = usage.rows(Duration::from_secs(window), at(now)).into_iter();
        rows.map(|row| (row.app, row.total.as_secs(), row.since_last_use.as_secs())).collect()
    }

    #[test]
    fn only_the_time_inside_the_window_counts() {
        let mut usage = Usage::default();
        let story: [(u64, &[&str]); 5] =
            [(10, &["maps"]), (20, &["maps", "radio"]), (30, &["radio"]), (35, &[]), (90, &["radio"])];
        story.into_iter().for_each(|(time, apps)| usage.set_foreground(apps, at(time)));

        assert_eq!(rows(&usage, 1000, 100), [("radio", 25, 0), ("maps", 20, 70)]);
        assert_eq!(rows(&usage, 75, 100), [("radio", 20, 0), ("maps", 5, 70)]);
        assert_eq!(rows(&usage, 4, 100), [("radio", 4, 0)]);
        assert_eq!(rows(&usage, 0, 100), []);
    }

    #[test]
    fn the_oldest_visit_goes_only_past_the_cap() {
        let mut usage = Usage::default();
        for visit in 0..=MAX_VISITS as u64 {
            usage.set_foreground(&["maps"], at(2 * visit));
            usage.set_foreground(&[], at(2 * visit + 1));
            if visit + 1 >= MAX_VISITS as u64 {
                assert_eq!(rows(&usage, u64::MAX, 2 * visit + 1), [("maps", MAX_VISITS as u64, 0)]);
            }
        }
    }
}
