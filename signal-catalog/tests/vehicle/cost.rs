use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use carhost_catalog::{Car, Changes, Connection, Link, Moment, Vehicle};

use crate::rig::{frame, read_dbc};

struct Count(usize);

impl Changes for Count {
    fn value(&mut self, _: usize, _: Option<f64>) {
        self.0 += 1;
    }

    fn connection(&mut self, _: Connection) {}

    fn event(&mut self, _: usize) {}
}

#[test]
fn no_kind_of_frame_or_fault_allocates() {
    let vehicle = Vehicle::from_dbcs(&["car.dbc".into(), "truck.dbc".into()], &mut read_dbc).unwrap();
    let broadcast = ["1CECFF05#200A0002FFE3FE00", "1CEBFF05#0100000000000000", "1CEBFF05#02003412FFFFFFFF"];
    let others = ["003#0A01", "004#0107", "0CF00400#03000000FA", "7FF#", "001#R", "20000004#0020"];
    let frames: Vec<_> = broadcast.into_iter().chain(others).map(frame).collect();
    let (mut car, mut changes) = (Car::new(Arc::new(vehicle), Moment::ZERO), Count(0));
    let allocations = allocation_counter::measure(|| {
        frames.iter().for_each(|frame| car.receive(0, frame, Moment::ZERO, &mut changes));
        car.note_dropped(0, 1, Moment::ZERO, &mut changes);
        car.set_link(0, Link::Down, Moment::ZERO + Duration::from_secs(3), &mut changes);
    });
    // Five names got a value, and lost it.
    assert_eq!((allocations.count_total, changes.0), (0, 10));
}

#[test]
fn ten_times_the_dbc_takes_about_ten_times_the_memory() {
    let peak_bytes = |messages: u32| {
        let mut dbc = String::new();
        for id in 0..messages {
            writeln!(dbc, "BO_ {id} M{id}: 8 Ecu").unwrap();
            (0..8).for_each(|byte| {
                writeln!(dbc, " SG_ S{byte} : {}|8@1+ (1,0) [0|0] \"\" Dash", byte * 8).unwrap()
            });
        }
        let load = || {
            let vehicle = Vehicle::from_dbcs(&["big.dbc".into()], &mut |_| Ok(dbc.clone().into())).unwrap();
            assert_eq!(vehicle.names.len(), messages as usize * 8);
            Car::new(Arc::new(vehicle), Moment::ZERO);
        };
        allocation_counter::measure(load).bytes_max
    };
    let (usual, tenfold) = (peak_bytes(200), peak_bytes(2000));
    assert!(tenfold < usual * 12 && tenfold < 16_000 * 1000, "{usual} and {tenfold} bytes");
}
