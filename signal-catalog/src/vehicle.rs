//! A vehicle as loaded: its buses, the names that it provides and the actions that it takes.

use std::borrow::Cow;
use std::path::PathBuf;
use std::time::Duration;

use carhost_dbc::{Message, Router};
use serde::Deserialize;

use crate::Diagnostic;
use crate::plan::{ActionPlan, Plan};

/// Everything that a profile and its DBCs say. [`Car`](crate::Car) holds what changes.
pub struct Vehicle {
    /// False when it was made from DBCs alone.
    pub has_profile: bool,
    /// What `car.identity` tells.
    pub identity: Identity,
    /// In the profile's order, as are the next three.
    pub buses: Vec<Bus>,
    /// The values that it provides.
    pub names: Vec<Name>,
    /// The commands that it takes.
    pub actions: Vec<Action>,
    /// The lifecycle events that its signals raise.
    pub events: Vec<String>,
    /// Doubts about the files, which did not stop them from loading.
    pub warnings: Vec<Diagnostic>,
    pub(crate) plan: Plan,
    /// Indexes in `names`, sorted by name.
    alphabetical: Vec<usize>,
}

impl Vehicle {
    /// A vehicle without identity, actions or events.
    pub(crate) fn new(buses: Vec<Bus>, names: Vec<Name>, plan: Plan, warnings: Vec<Diagnostic>) -> Self {
        let mut alphabetical: Vec<usize> = (0..names.len()).collect();
        alphabetical.sort_unstable_by_key(|index| &names[*index].name);
        let (identity, actions, events) = Default::default();
        Self { has_profile: false, identity, buses, names, actions, events, warnings, plan, alphabetical }
    }

    /// The index of a name in [`names`](Self::names).
    pub fn find(&self, name: &str) -> Option<usize> {
        let place = self.alphabetical.binary_search_by_key(&name, |index| &self.names[*index].name).ok()?;
        Some(self.alphabetical[place])
    }
}

/// The profile's `[vehicle]` table.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    /// The maker, such as `toyota`.
    pub brand: String,
    /// The model, for programs.
    pub model_code: Option<String>,
    /// The model, for people.
    pub model_display: Option<String>,
    /// The 3D model's path within `assets`.
    pub model_asset: Option<String>,
    /// The folder that `car.asset` serves, resolved against the profile's.
    pub assets: Option<PathBuf>,
    /// The 3D model's animations.
    pub clips: Vec<String>,
    /// The 3D model's looks.
    pub variants: Variants,
}

/// Names of a 3D model's material variants.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table with paint, wheels or glass")]
pub struct Variants {
    /// Of the body.
    pub paint: Vec<String>,
    /// Of the wheels.
    pub wheels: Vec<String>,
    /// Of the windows.
    pub glass: Vec<String>,
}

/// One CAN bus.
pub struct Bus {
    /// As the profile calls it; also its interface's default name.
    pub name: String,
    /// Whether it may sleep without making the car `degraded`.
    pub optional: bool,
    /// The messages of all its DBCs.
    pub messages: Vec<Message>,
    /// Finds a frame's message.
    pub router: Router,
    pub(crate) degraded_after: Duration,
    pub(crate) disconnected_after: Duration,
}

/// One value that a vehicle provides, as `car.list` describes it.
#[derive(Debug)]
pub struct Name {
    /// A catalog name, one of the profile's own, or `MESSAGE.SIGNAL`.
    pub name: String,
    /// Such as `dynamics`.
    pub category: Cow<'static, str>,
    /// What it is, and what its values mean.
    pub description: Cow<'static, str>,
    /// Absent for switches and states.
    pub units: Option<String>,
    /// The usual least and greatest value. Nothing is clamped to it.
    pub range: Option<(f64, f64)>,
    /// Whether it moves a part of a 3D model.
    pub three_d: bool,
    /// The action that `writes` it.
    pub write_action: Option<String>,
}

/// One command that a vehicle takes.
pub struct Action {
    /// Such as `climate.temp.set`.
    pub id: String,
    pub(crate) plan: ActionPlan,
}
