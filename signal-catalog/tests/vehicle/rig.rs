//! A car on a clock that the test winds.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use carhost_catalog::{Car, Changes, Connection, Diagnostic, Link, Moment, NullReason, Refusal, Vehicle};
use carhost_dbc::{CanId, Frame, FrameKind};

pub(crate) const CAR_DBC: &str = include_str!("car.dbc");
/// Four lines, after which the profile is in `[bus.can0]`.
pub(crate) const HEAD: &str = "[vehicle]\nbrand = 'acme'\n[bus.can0]\ndbc = ['car.dbc']\n";

pub(crate) fn read_dbc(path: &Path) -> io::Result<Vec<u8>> {
    match path.file_name().and_then(|name| name.to_str()) {
        Some("car.dbc") => Ok(CAR_DBC.into()),
        Some("truck.dbc") => Ok(include_bytes!("truck.dbc").into()),
        Some("rescaled.dbc") => Ok(format!("\n\n{}", CAR_DBC.replace("(0.1,-40)", "(0.2,-40)")).into()),
        Some("clash.dbc") => Ok(include_bytes!("clash.dbc").into()),
        _ => Err(io::ErrorKind::NotFound.into()),
    }
}

pub(crate) fn load_whole(profile: impl AsRef<[u8]>) -> Result<Vehicle, Diagnostic> {
    let own = Path::new("etc/vehicle.toml");
    Vehicle::from_profile(own, &mut |path| {
        if path == own { Ok(profile.as_ref().into()) } else { read_dbc(path) }
    })
}

pub(crate) fn load(after_head: &str) -> Result<Vehicle, Diagnostic> {
    load_whole(format!("{HEAD}{after_head}"))
}

/// From candump's `123#0A0B`.
pub(crate) fn frame(text: &str) -> Frame {
    let (id, data) = text.split_once('#').unwrap();
    let number = u32::from_str_radix(id, 16).unwrap();
    let (kind, data) = match data {
        "R" => (FrameKind::Remote { len: 0 }, ""),
        _ if number >> 29 == 1 => (FrameKind::Error, data),
        _ => (FrameKind::Classic, data),
    };
    let data =
        (0..data.len()).step_by(2).map(|at| u8::from_str_radix(&data[at..at + 2], 16).unwrap()).collect();
    Frame { id: CanId::new(number & 0x1FFF_FFFF, id.len() == 8).unwrap(), kind, data }
}

pub(crate) struct Rig {
    pub(crate) car: Car,
    pub(crate) now: Moment,
    pub(crate) diary: Diary,
}

/// Writes down changes as `name=value`, `name=null`, a state, or `event!`.
pub(crate) struct Diary {
    vehicle: Arc<Vehicle>,
    lines: Vec<String>,
}

impl Changes for Diary {
    fn value(&mut self, name: usize, value: Option<f64>) {
        let value = value.map_or("null".into(), |value| value.to_string());
        self.lines.push(format!("{}={value}", self.vehicle.names[name].name));
    }

    fn connection(&mut self, state: Connection) {
        self.lines.push(state.as_str().into());
    }

    fn event(&mut self, event: usize) {
        self.lines.push(format!("{}!", self.vehicle.events[event]));
    }
}

impl Rig {
    pub(crate) fn new(after_head: &str) -> Self {
        Self::of(load(after_head).unwrap())
    }

    /// With one name, `x`, which has these keys.
    pub(crate) fn with_x(keys: &str) -> Self {
        Self::new(&format!("[signals]\nx = {{ category = 'test', {keys} }}"))
    }

    pub(crate) fn of(vehicle: Vehicle) -> Self {
        let vehicle = Arc::new(vehicle);
        Self {
            car: Car::new(vehicle.clone(), Moment::ZERO),
            now: Moment::ZERO,
            diary: Diary { vehicle, lines: Vec::new() },
        }
    }

    pub(crate) fn reloaded(&self, vehicle: Vehicle) -> Self {
        let mut new = Self { now: self.now, ..Self::of(vehicle) };
        new.car.inherit(&self.car, self.now, &mut new.diary);
        new
    }

    pub(crate) fn send(&mut self, text: &str) -> &mut Self {
        self.send_on(0, text)
    }

    pub(crate) fn send_on(&mut self, bus: usize, text: &str) -> &mut Self {
        self.car.receive(bus, &frame(text), self.now, &mut self.diary);
        self
    }

    pub(crate) fn link(&mut self, bus: usize, link: Link) -> &mut Self {
        self.car.set_link(bus, link, self.now, &mut self.diary);
        self
    }

    /// Lets time pass in silence.
    pub(crate) fn wait(&mut self, ms: u64) -> &mut Self {
        self.now = self.now + Duration::from_millis(ms);
        self.car.expire(self.now, &mut self.diary);
        assert!(self.car.next_deadline().is_none_or(|deadline| deadline > self.now));
        self
    }

    /// Lets time pass, with this frame at least every 100 ms.
    pub(crate) fn repeat(&mut self, text: &str, ms: u64) -> &mut Self {
        for start in (0..ms).step_by(100) {
            self.wait((ms - start).min(100)).send(text);
        }
        self
    }

    /// Lets time pass on a bus that other traffic keeps connected.
    pub(crate) fn idle(&mut self, ms: u64) -> &mut Self {
        self.repeat("7FF#", ms)
    }

    pub(crate) fn value(&self, name: &str) -> Result<f64, NullReason> {
        self.car.value(self.diary.vehicle.find(name).unwrap())
    }

    /// The changes since the last call.
    pub(crate) fn news(&mut self) -> String {
        std::mem::take(&mut self.diary.lines).join(" ")
    }

    /// The frame that a command sends. A refusal must send none.
    pub(crate) fn command(&mut self, action: &str, args: &[(&str, f64)]) -> Result<Frame, Refusal> {
        let mut sent = Vec::new();
        let outcome = self.car.command(action, args, self.now, &mut |_, frame| {
            sent.push(frame.clone());
            Ok(())
        });
        assert_eq!(sent.len(), usize::from(outcome.is_ok()));
        outcome.map(|()| sent.remove(0))
    }
}
