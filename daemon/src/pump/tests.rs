use std::time::Duration;

use super::*;
use crate::source::demo::{self, DemoCar};

#[test]
fn nothing_allocates_from_frame_to_hub() {
    let vehicle = Arc::new(demo::vehicle().unwrap());
    let mut drive = Vec::new();
    let mut car = DemoCar::new(vehicle.clone()).unwrap();
    let mut now = Moment::ZERO;
    while now < Moment::ZERO + Duration::from_secs(60) {
        now = now + DemoCar::TICK;
        car.tick(|bus, frame| drive.push((bus, frame.clone(), now)));
    }
    let (hub, writer) = Hub::new(vehicle).unwrap();
    let (_handle, inbox) = PumpHandle::new().unwrap();
    let notices = Arc::new(Notices::new().unwrap());
    let mut pump = Pump::new((hub.clone(), writer), notices, inbox, Moment::ZERO).unwrap();

    let allocations = allocation_counter::measure(|| {
        for (bus, frame, now) in &drive {
            pump.receive(*bus, frame, *now);
            pump.wait_for(Some(Duration::ZERO)).unwrap();
        }
        assert!(hub.read("speed_kmh").is_some());
        pump.note_dropped(0, 1, now);
        pump.expire(now + Duration::from_secs(60));
        pump.set_link(0, Link::Down, now + Duration::from_secs(60));
    });

    assert_eq!(allocations.count_total, 0);
    assert!(hub.board.head() > 1000, "the drive changed only {} values", hub.board.head());
    assert_eq!(hub.read("speed_kmh"), None);
    assert_eq!(allocation_counter::measure(|| drop(std::hint::black_box(vec![1]))).count_total, 1);
}
