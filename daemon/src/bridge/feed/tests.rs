use serde_json::Value;

use super::*;
use crate::hub::BoardWriter;

struct Bench {
    hub: Arc<Hub>,
    writer: BoardWriter,
    feed: Feed,
    start: Instant,
}

impl Bench {
    /// Subscribed to the speed and a door, with their first values already told.
    fn new(interval_ms: u64) -> Self {
        let (hub, writer) = Hub::new(Arc::new(crate::source::demo::vehicle().unwrap())).unwrap();
        let mut bench = Self { feed: Feed::new(hub.clone()), hub, writer, start: Instant::now() };
        for name in ["speed_kmh", "door_lf"] {
            bench.feed.watch(&"s".into(), Some(name), Duration::from_millis(interval_ms));
        }
        assert_eq!(bench.told_at(0), ["speed_kmh=null", "door_lf=null"]);
        bench
    }

    fn reload(&mut self) {
        (self.hub, self.writer) = Hub::new(self.hub.vehicle.clone()).unwrap();
    }

    fn set(&mut self, name: &str, value: u32) {
        self.writer.publish(Change {
            slot: self.hub.vehicle.find(name).unwrap(),
            value: Some(value.into()),
            at: 1,
        });
    }

    fn told_at(&mut self, millis: u64) -> Vec<String> {
        let Some(message) = self.feed.next_message(&self.hub, self.start + Duration::from_millis(millis))
        else {
            return Vec::new();
        };
        let events = match serde_json::from_slice(&message).unwrap() {
            Value::Array(events) => events,
            event => vec![event],
        };
        let short = |data: &Value| format!("{}={}", data["name"].as_str().unwrap(), data["value"]);
        events.iter().map(|event| short(&event["data"]["data"])).collect()
    }
}

#[test]
fn the_first_change_goes_at_once_and_the_newest_when_the_interval_ends() {
    let mut bench = Bench::new(16);
    (1..=3).for_each(|speed| bench.set("speed_kmh", speed));
    bench.set("door_lf", 1);
    assert_eq!(bench.told_at(1), ["speed_kmh=1", "door_lf=1"]);
    assert_eq!(bench.feed.next_due(), Some(bench.start + Duration::from_millis(17)));
    assert!(bench.told_at(16).is_empty());
    assert_eq!(bench.told_at(17), ["speed_kmh=3"]);
    assert_eq!(bench.feed.next_due(), None);
}

#[test]
fn a_value_that_went_back_within_the_interval_is_no_change() {
    let mut bench = Bench::new(16);
    [1, 2, 1].into_iter().for_each(|speed| bench.set("speed_kmh", speed));
    assert_eq!(bench.told_at(1), ["speed_kmh=1"]);
    assert!(bench.told_at(17).is_empty());
}

#[test]
fn a_lapped_client_ends_on_the_newest_value_of_every_name() {
    let mut bench = Bench::new(0);
    bench.set("door_lf", 1);
    (1..=100_000).for_each(|speed| bench.set("speed_kmh", speed));
    let mut told = bench.told_at(1);
    told.sort();
    assert_eq!(told, ["door_lf=1", "speed_kmh=100000"]);
    assert_eq!(bench.feed.times_behind, 1);
}

#[test]
fn a_slow_client_gets_its_backlog_in_order_until_it_lags_too_far() {
    let mut bench = Bench::new(0);
    (1..=10_000).for_each(|speed| bench.set("speed_kmh", speed));
    let told = [bench.told_at(1), bench.told_at(5001)].concat();
    assert_eq!(told, (1..=told.len()).map(|speed| format!("speed_kmh={speed}")).collect::<Vec<_>>());
    assert!(bench.feed.has_backlog());
    assert_eq!(bench.told_at(5002), ["speed_kmh=10000"]);
}

#[test]
fn a_later_subscription_is_not_taken_back_by_the_backlog_of_an_earlier_one() {
    let mut bench = Bench::new(0);
    (1..=2).for_each(|gear| bench.set("gearbox_auto_mode", gear));
    bench.feed.watch(&"t".into(), Some("gearbox_auto_mode"), Duration::ZERO);
    bench.set("gearbox_auto_mode", 3);
    assert_eq!(bench.told_at(1), ["gearbox_auto_mode=2", "gearbox_auto_mode=3"]);
}

#[test]
fn only_an_idle_connection_asks_to_be_woken_at_once() {
    let mut bench = Bench::new(0);
    let door = bench.hub.vehicle.find("door_lf").unwrap();
    bench.told_at(100);
    assert!(bench.hub.has_idle_watcher(door));
    bench.set("speed_kmh", 1);
    bench.told_at(101);
    assert!(!bench.hub.has_any_idle_watcher());
    bench.told_at(200);
    bench.feed.unwatch("s");
    assert!(!bench.hub.has_any_idle_watcher());
}

#[test]
fn a_client_that_keeps_up_misses_no_change_across_a_reload() {
    let mut bench = Bench::new(0);
    (1..=1000).for_each(|speed| bench.set("speed_kmh", speed));
    bench.reload();
    (1000..=2000).for_each(|speed| bench.set("speed_kmh", speed));
    let told: Vec<_> = (0..20).flat_map(|_| bench.told_at(1)).collect();
    assert_eq!(told, (1..=2000).map(|speed| format!("speed_kmh={speed}")).collect::<Vec<_>>());
}

#[test]
fn a_stalled_client_and_a_new_subscription_hear_nothing_from_before_a_reload() {
    let mut bench = Bench::new(0);
    ["speed_kmh", "gearbox_auto_mode"].into_iter().for_each(|name| bench.set(name, 1));
    bench.reload();
    (2..=3).for_each(|value| {
        ["speed_kmh", "gearbox_auto_mode"].into_iter().for_each(|name| bench.set(name, value))
    });
    bench.feed.note_stall();
    bench.feed.watch(&"t".into(), Some("gearbox_auto_mode"), Duration::ZERO);
    assert_eq!(bench.told_at(1), ["speed_kmh=3", "gearbox_auto_mode=3"]);
}
