//! Feeds the vehicle's buses from CAN interfaces.

use std::os::fd::AsFd;
use std::str::FromStr;
use std::time::Duration;

use anyhow::bail;
use carhost_catalog::{Link, Moment};
use carhost_dbc::Frame;

use super::Driver;
use super::socketcan::{CanLinks, LinkEvent};
use crate::clock;
use crate::pump::{Pump, Source};
use crate::setup::{Setup, suggestion};

/// Woken this much too late, the process was frozen or suspended, and queued frames are of unknown age.
const OVERSLEPT: Duration = Duration::from_secs(1);
/// Bounds the discarding, should a bus fill its queue as fast as it is emptied.
const MAX_DISCARD_ROUNDS: usize = 256;
const LINKS_BEST_FIRST: [Link; 5] = [Link::Up, Link::ErrorPassive, Link::BusOff, Link::Down, Link::Absent];

/// One `--can [BUS=]IFACE`.
#[derive(Clone, Debug)]
pub(crate) struct InterfaceChoice {
    bus: Option<String>,
    interface: String,
}

impl FromStr for InterfaceChoice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (bus, interface) =
            text.split_once('=').map_or((None, text), |(bus, interface)| (Some(bus), interface));
        if interface.is_empty() || bus == Some("") {
            return Err("expected IFACE or BUS=IFACE, such as vcan0 or body=can1");
        }
        Ok(Self { bus: bus.map(String::from), interface: interface.into() })
    }
}

struct Wire {
    interface: String,
    bus: usize,
    link: Link,
}

pub(super) struct LiveBuses {
    choices: Vec<InterfaceChoice>,
    wires: Vec<Wire>,
    links: CanLinks,
    /// A reload opened new links, whose states the next read reports.
    reopened: bool,
}

impl LiveBuses {
    pub(super) fn open(choices: Vec<InterfaceChoice>, setup: &Setup) -> anyhow::Result<Self> {
        let wires = wiring(&choices, setup)?;
        Ok(Self { choices, links: open_links(&wires)?, wires, reopened: false })
    }

    fn read(&mut self, pump: &mut Pump, keep_frames: bool) -> bool {
        let (now, wires, mut any_frame) = (clock::now(), &mut self.wires, false);
        self.links.drain(|index, event| match event {
            LinkEvent::Frame(frame) => {
                any_frame = true;
                if keep_frames {
                    pump.receive(wires[index].bus, frame, now);
                }
            }
            LinkEvent::Dropped(frames) => pump.note_dropped(wires[index].bus, frames, now),
            LinkEvent::State(link) => {
                wires[index].link = link;
                let bus = wires[index].bus;
                let has = |link: &Link| wires.iter().any(|wire| wire.bus == bus && wire.link == *link);
                pump.set_link(bus, LINKS_BEST_FIRST.into_iter().find(has).unwrap_or(link), now);
            }
        });
        any_frame
    }
}

impl Driver for LiveBuses {
    fn drive(mut self: Box<Self>, mut pump: Pump) -> anyhow::Result<()> {
        loop {
            if pump.car.next_deadline().is_some_and(|deadline| clock::now().since(deadline) > OVERSLEPT) {
                let _ = (0..MAX_DISCARD_ROUNDS).find(|_| !self.read(&mut pump, false));
            }
            self.read(&mut pump, true);
            pump.serve(&mut *self);
            if !std::mem::take(&mut self.reopened) {
                pump.wait_for_input(Some(self.links.as_fd()))?;
            }
        }
    }
}

impl Source for LiveBuses {
    fn now(&self) -> Moment {
        clock::now()
    }

    fn transmit(&mut self, bus: usize, frame: &Frame) -> Result<(), String> {
        let is_usable = |wire: &Wire| wire.bus == bus && matches!(wire.link, Link::Up | Link::ErrorPassive);
        let index = self.wires.iter().position(is_usable).ok_or("its interface is not up")?;
        self.links.send(index, frame).map_err(|error| format!("{}: {error}", self.wires[index].interface))
    }

    fn adopt(&mut self, setup: &Setup) -> anyhow::Result<()> {
        let wires = wiring(&self.choices, setup)?;
        let route = |wire: &Wire| (wire.bus, wire.interface.clone());
        if !wires.iter().map(route).eq(self.wires.iter().map(route)) {
            self.links = open_links(&wires)?;
            self.wires = wires;
            self.reopened = true;
        }
        Ok(())
    }
}

fn open_links(wires: &[Wire]) -> anyhow::Result<CanLinks> {
    CanLinks::open(&wires.iter().map(|wire| wire.interface.clone()).collect::<Vec<_>>())
}

/// Each bus is on the interfaces that `--can` gives it, else on the configured one, else on that of its name.
fn wiring(choices: &[InterfaceChoice], setup: &Setup) -> anyhow::Result<Vec<Wire>> {
    let buses: Vec<&str> = setup.vehicle.buses.iter().map(|bus| bus.name.as_str()).collect();
    let wire = |bus, interface: &str| Wire { interface: interface.into(), bus, link: Link::Absent };
    let mut wires: Vec<Wire> = Vec::new();
    for InterfaceChoice { bus, interface } in choices {
        let name = bus.as_ref().unwrap_or(interface);
        let takes_any = buses.len() == 1 && (bus.is_none() || !setup.vehicle.has_profile);
        let Some(bus) = buses.iter().position(|known| known == name).or(takes_any.then_some(0)) else {
            bail!(
                "--can: the profile has no bus {name:?}; write BUS={interface} with one of {}{}",
                buses.join(", "),
                suggestion(name, buses.iter().copied())
            );
        };
        if !wires.iter().any(|wire| wire.bus == bus && wire.interface == *interface) {
            wires.push(wire(bus, interface));
        }
    }
    for (bus, name) in buses.iter().enumerate() {
        let interface = setup.config.interfaces.get(*name).map_or(*name, String::as_str);
        // An interface that a flag gave to another bus is not also read as the bus of its name.
        if !wires.iter().any(|wire| wire.bus == bus || (interface == *name && wire.interface == interface)) {
            wires.push(wire(bus, interface));
        }
    }
    Ok(wires)
}
