use std::collections::HashSet;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use carhost_catalog::catalog::{self, ENTRIES, Entry};

use crate::rig::load;

const INTRODUCTION: &str = "# The car catalog

<!-- Generated from signal-catalog/src/catalog/entries.rs by: UPDATE_DOCS=1 cargo test -p carhost-catalog -->

These are the names that mini-apps know. Names, categories and action ids are those of the i99dash v2 catalog,
but for the few marked otherwise. Where that catalog leaves a unit or the meaning of a value open, this page
fixes a conventional one. A [profile](profiles.md) says which names a vehicle provides, and `car.list` lists those.

| Column | Meaning |
|---|---|
| Units | What the profile must convert to. Switches and states have none. |
| Range | The usual values. Nothing is clamped to it. |
| Decimals | The places that a value is rounded to, unless the profile gives `decimals`. |
| 3D | Listed by `car.list` with `threeDOnly`. |
| Action | The id that apps expect of the [action](profiles.md#actions) that changes it. The name is writeable only if the profile has an action that `writes` it. |
";

fn page() -> String {
    let mut page = String::from(INTRODUCTION);
    for group in ENTRIES.chunk_by(|a, b| a.category == b.category) {
        let header =
            "| Name | Meaning | Units | Range | Decimals | 3D | Action |\n|---|---|---|---|---|---|---|";
        writeln!(page, "\n## {}\n\n{header}", group[0].category).unwrap();
        for Entry { name, description, units, range, decimals, three_d, write_action, .. } in group {
            let range = range.map(|(min, max)| format!("{min} to {max}")).unwrap_or_default();
            let action = write_action.map(|id| format!("`{id}`")).unwrap_or_default();
            let (units, three_d) = (units.unwrap_or_default(), if *three_d { "yes" } else { "" });
            writeln!(
                page,
                "| `{name}` | {description} | {units} | {range} | {decimals} | {three_d} | {action} |"
            )
            .unwrap();
        }
    }
    page
}

#[test]
fn the_docs_page_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/catalog.md");
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, page()).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == page(), "run: UPDATE_DOCS=1 cargo test -p carhost-catalog");
}

#[test]
fn each_name_is_there_once_with_a_unit_or_the_meaning_of_its_values() {
    assert_eq!(ENTRIES.iter().map(|entry| entry.name).collect::<HashSet<_>>().len(), ENTRIES.len());
    for Entry { name, description, units, .. } in ENTRIES {
        assert!(
            units.is_some() || description.contains(": ") || description.starts_with("Number of"),
            "{name}"
        );
    }
}

#[test]
fn a_name_is_described_by_the_catalog_unless_the_profile_does_it() {
    let profile = "[signals]\nbrake_pct = 'PLAIN.A'\n\
                   boost_bar = { from = 'PLAIN.A', category = 'sensors', units = 'bar' }";
    let names = load(profile).unwrap().names;
    let described: Vec<_> =
        names.iter().map(|name| (&*name.category, name.units.as_deref(), name.range, name.three_d)).collect();
    assert_eq!(
        described,
        [("dynamics", Some("percent"), Some((0.0, 100.0)), true), ("sensors", Some("bar"), None, false)]
    );
}

#[test]
#[ignore = "needs CARHOST_DATA"]
fn the_catalog_agrees_with_the_published_table() {
    let table =
        fs::read_to_string(Path::new(&env::var("CARHOST_DATA").unwrap()).join("../catalog-v2.tsv")).unwrap();
    assert_eq!(table.lines().count() - 1, ENTRIES.len());
    for row in table.lines().skip(1) {
        let cells: Vec<_> = row.split('\t').map(|cell| Some(cell).filter(|cell| !cell.is_empty())).collect();
        let [Some(name), category, units, min, max, decimals, three_d, action, _] = cells[..] else {
            panic!("{row}")
        };
        let entry = catalog::find(name).unwrap();
        let range = min.zip(max).map(|(min, max)| (min.parse().unwrap(), max.parse().unwrap()));
        assert_eq!(
            (Some(entry.category), entry.range, entry.three_d, entry.write_action),
            (category, range, three_d == Some("1"), action)
        );
        assert!(units.is_none_or(|units| entry.units == Some(units)), "{name}");
        assert!(decimals.is_none_or(|decimals| decimals.parse() == Ok(entry.decimals)), "{name}");
    }
}
