//! What this vehicle is and what it provides.

use carhost_catalog::Name;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::bridge::{BRIDGE_VERSION, Call, Outcome, Reply};
use crate::json;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Filter {
    category: Option<String>,
    three_d_only: Option<bool>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct List<'a> {
    bridge_version: &'a str,
    brand: &'a str,
    categories: IndexSet<&'a str>,
    names: &'a [Entry<'a>],
    /// Some apps read this key instead.
    entries: &'a [Entry<'a>],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    name: &'a str,
    category: &'a str,
    description: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Range>,
    writeable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    write_action_id: Option<&'a str>,
    three_d: bool,
}

#[derive(Serialize)]
struct Range {
    min: Value,
    max: Value,
}

impl<'a> From<&'a Name> for Entry<'a> {
    fn from(name: &'a Name) -> Self {
        let range = name.range.filter(|(min, max)| min.is_finite() && max.is_finite());
        Self {
            name: &name.name,
            category: &name.category,
            description: &name.description,
            units: name.units.as_deref(),
            range: range
                .map(|(min, max)| Range { min: json::number(Some(min)), max: json::number(Some(max)) }),
            writeable: name.write_action.is_some(),
            write_action_id: name.write_action.as_deref(),
            three_d: name.three_d,
        }
    }
}

pub(super) fn list(call: &Call) -> Outcome {
    let (filter, vehicle) = (call.parse::<Filter>()?, &call.setup.vehicle);
    let is_wanted = |entry: &Entry| {
        filter.category.as_deref().is_none_or(|category| category == entry.category)
            && (entry.three_d || filter.three_d_only != Some(true))
    };
    let names: Vec<_> = vehicle.names.iter().map(Entry::from).filter(is_wanted).collect();
    Ok(Reply::new(&List {
        bridge_version: BRIDGE_VERSION,
        brand: &vehicle.identity.brand,
        categories: vehicle.names.iter().map(|name| &*name.category).collect(),
        names: &names,
        entries: &names,
    }))
}

pub(super) fn identity(call: &Call) -> Outcome {
    let identity = &call.setup.vehicle.identity;
    let variants = &identity.variants;
    Ok(Reply::new(&json!({
        "brand": identity.brand,
        "modelCode": identity.model_code,
        "modelDisplay": identity.model_display,
        "modelAssetPath": identity.model_asset,
        "clips": identity.clips,
        "variants": { "paint": variants.paint, "wheels": variants.wheels, "glass": variants.glass },
    })))
}
