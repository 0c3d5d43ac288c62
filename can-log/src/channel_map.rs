//! Decides which bus a log's channel belongs to. A wrong guess would decode garbage, so it guesses once only:
//! a log of one channel goes to a vehicle of one bus.

use std::path::Path;

use crate::{Channel, LogError, LogReader};

/// Channels and buses that do not go together.
#[derive(Debug, thiserror::Error)]
pub enum ChannelError {
    /// `--channel` names a bus that the vehicle lacks.
    #[error("--channel {channel}={bus}: there is no bus {bus}; the buses are {buses}")]
    UnknownBus {
        /// The flag's channel.
        channel: String,
        /// The flag's bus.
        bus: String,
        /// The vehicle's buses.
        buses: String,
    },
    /// `--channel` sends one channel to two buses.
    #[error("--channel sends channel {0} to two buses")]
    TwoBuses(String),
    /// No frame would be decoded.
    #[error(
        "{file}: none of its channels ({channels}) goes to a bus ({buses}); choose with --channel CHANNEL=BUS, where CHANNEL is one of those"
    )]
    NoMatch {
        /// The log.
        file: String,
        /// Its channels.
        channels: String,
        /// The vehicle's buses.
        buses: String,
    },
    /// The log cannot be read.
    #[error(transparent)]
    Log(#[from] LogError),
}

/// What happens to a channel that neither `--channel` nor a bus names.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    Unmatched,
    AllTo(usize),
    /// A stream cannot be looked through, so its first channel is taken for its only one.
    FirstToOnlyBus,
}

/// Gives each channel of a log its bus.
pub struct ChannelMap {
    named: Vec<(String, usize)>,
    others: Others,
    /// By channel index.
    decided: Vec<Option<Option<usize>>>,
    guessed: Option<Channel>,
    unmatched_frames: u64,
    warnings: Vec<String>,
}

impl ChannelMap {
    /// Sends every channel to one bus.
    pub fn all_to(bus: usize) -> Self {
        Self::new(Vec::new(), Others::AllTo(bus))
    }

    fn new(named: Vec<(String, usize)>, others: Others) -> Self {
        Self { named, others, decided: Vec::new(), guessed: None, unmatched_frames: 0, warnings: Vec::new() }
    }

    /// For a log that can be read only once. `explicit` holds pairs of channel and bus.
    pub fn for_stream(buses: &[String], explicit: &[(String, String)]) -> Result<Self, ChannelError> {
        let mut named: Vec<(String, usize)> = Vec::new();
        for (channel, bus) in explicit {
            let index =
                buses.iter().position(|name| name == bus).ok_or_else(|| ChannelError::UnknownBus {
                    channel: channel.clone(),
                    bus: bus.clone(),
                    buses: buses.join(", "),
                })?;
            if named.iter().any(|(name, other)| name == channel && *other != index) {
                return Err(ChannelError::TwoBuses(channel.clone()));
            }
            named.push((channel.clone(), index));
        }
        // A bus that was given a channel no longer takes the one of its own name as well.
        let is_free = |(_, bus): &(usize, &String)| explicit.iter().all(|(_, taken)| taken != *bus);
        named.extend(buses.iter().enumerate().filter(is_free).map(|(index, bus)| (bus.clone(), index)));
        let may_guess = buses.len() == 1 && explicit.is_empty();
        Ok(Self::new(named, if may_guess { Others::FirstToOnlyBus } else { Others::Unmatched }))
    }

    /// Looks through the file until a channel matches a bus. A pipe is treated as a stream.
    pub fn for_file(
        path: &Path,
        buses: &[String],
        explicit: &[(String, String)],
    ) -> Result<Self, ChannelError> {
        let mut map = Self::for_stream(buses, explicit)?;
        if path == Path::new("-") || !path.is_file() {
            return Ok(map);
        }
        let mut reader = LogReader::open(path)?;
        let mut seen = Vec::new();
        while let Some(channel) = reader.next_entry()?.map(|entry| entry.channel) {
            if channel.index() == seen.len() {
                let name = reader.channel_name(channel);
                if map.named_bus(name).is_some() {
                    map.others = Others::Unmatched;
                    return Ok(map);
                }
                seen.push(name.to_owned());
            }
        }
        if seen.len() == 1 && map.others == Others::FirstToOnlyBus {
            return Ok(map);
        }
        let file = path.display().to_string();
        Err(ChannelError::NoMatch { file, channels: seen.join(", "), buses: buses.join(", ") })
    }

    /// The bus of one frame's channel. A frame without one is counted.
    #[inline]
    pub fn bus(&mut self, reader: &LogReader, channel: Channel) -> Option<usize> {
        let bus = match self.decided.get(channel.index()) {
            Some(Some(bus)) => *bus,
            _ => self.decide(reader, channel),
        };
        self.unmatched_frames += u64::from(bus.is_none());
        bus
    }

    #[cold]
    fn decide(&mut self, reader: &LogReader, channel: Channel) -> Option<usize> {
        let named = self.named_bus(reader.channel_name(channel));
        if let Some(guessed) = self.guessed.take_if(|_| named.is_some()) {
            self.settle(reader, guessed, None);
        }
        let bus = named.or(match self.others {
            Others::Unmatched => None,
            Others::AllTo(bus) => Some(bus),
            Others::FirstToOnlyBus => Some(0),
        });
        if self.others == Others::FirstToOnlyBus {
            self.others = Others::Unmatched;
            self.guessed = named.is_none().then_some(channel);
        }
        self.settle(reader, channel, bus);
        bus
    }

    fn settle(&mut self, reader: &LogReader, channel: Channel, bus: Option<usize>) {
        self.decided.resize(self.decided.len().max(channel.index() + 1), None);
        self.decided[channel.index()] = Some(bus);
        if bus.is_none() {
            let (file, name) = (reader.name(), reader.channel_name(channel));
            self.warnings.push(format!(
                "{file}: channel {name} matches no bus, so its frames are left out; map it with --channel {name}=BUS"
            ));
        }
    }

    fn named_bus(&self, channel: &str) -> Option<usize> {
        self.named.iter().find(|(name, _)| name == channel).map(|(_, bus)| *bus)
    }

    /// One warning for each channel found to have no bus since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// How many frames had no bus.
    pub fn unmatched_frames(&self) -> u64 {
        self.unmatched_frames
    }
}
