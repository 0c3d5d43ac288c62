//! The v2 car catalog: the names that mini-apps know, with their units and meanings.

mod entries;

pub use entries::ENTRIES;

/// The name that the connection state and the standing-still rule depend on.
pub(crate) const SPEED: &str = "speed_kmh";

/// One name of the catalog.
#[derive(Debug)]
pub struct Entry {
    /// Such as `speed_kmh`.
    pub name: &'static str,
    /// Such as `dynamics`.
    pub category: &'static str,
    /// What it is and, for a switch or state, what its values mean.
    pub description: &'static str,
    /// Absent for switches and states.
    pub units: Option<&'static str>,
    /// The usual least and greatest value. Nothing is clamped to it.
    pub range: Option<(f64, f64)>,
    /// The places that its value is rounded to, unless the profile says otherwise.
    pub decimals: u8,
    /// Whether it moves a part of a 3D model.
    pub three_d: bool,
    /// The id that apps expect of the action that changes it.
    pub write_action: Option<&'static str>,
}

/// The catalog's entry for a name.
pub fn find(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name)
}

impl Entry {
    /// A whole number without a unit.
    const fn new(category: &'static str, name: &'static str, description: &'static str) -> Self {
        Self {
            name,
            category,
            description,
            units: None,
            range: None,
            decimals: 0,
            three_d: false,
            write_action: None,
        }
    }

    const fn units(self, units: &'static str, decimals: u8) -> Self {
        Self { units: Some(units), decimals, ..self }
    }

    const fn range(self, min: i32, max: i32) -> Self {
        Self { range: Some((min as f64, max as f64)), ..self }
    }

    const fn three_d(self) -> Self {
        Self { three_d: true, ..self }
    }

    const fn action(self, id: &'static str) -> Self {
        Self { write_action: Some(id), ..self }
    }
}
