//! Reads the components of a `package.yaml`.

use haskell_syntax::Edition;
use yaml_rust2::Yaml;

use super::cabal::{Flags, apply_field, holds};
use super::{Component, yaml};
use crate::ir::Name;

pub(super) fn components(text: &str) -> Vec<Component> {
    let Ok(top) = &yaml::load(text) else { return Vec::new() };
    let package = Name::from(top["name"].as_str().unwrap_or_default());
    let flags: Flags = entries(&top["flags"])
        .map(|(name, flag)| (name.to_ascii_lowercase(), flag["default"].as_bool().unwrap_or(true)))
        .collect();

    let mut sections = Vec::new();
    for (key, value) in entries(top) {
        match key {
            "library" => sections.push((Some(package.clone()), value)),
            "executable" => sections.push((None, value)),
            "internal-libraries" => {
                sections.extend(entries(value).map(|(name, it)| (Some(name.into()), it)));
            }
            "executables" | "tests" | "benchmarks" => {
                sections.extend(entries(value).map(|(_, it)| (None, it)));
            }
            _ => {}
        }
    }
    let component = |(library, section)| {
        let edition = Some(Edition::Haskell2010);
        let mut component =
            Component { package: package.clone(), library, edition, ..Component::default() };
        apply(top, &flags, &mut component);
        apply(section, &flags, &mut component);
        component
    };
    sections.into_iter().map(component).collect()
}

fn entries(map: &Yaml) -> impl Iterator<Item = (&str, &Yaml)> {
    map.as_hash().into_iter().flatten().filter_map(|(key, value)| Some((key.as_str()?, value)))
}

/// Wherever hpack takes a list, one item may stand alone.
fn items(value: &Yaml) -> &[Yaml] {
    value.as_vec().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn apply(section: &Yaml, flags: &Flags, component: &mut Component) {
    for (key, value) in entries(section) {
        for item in items(value) {
            match (key, item.as_str()) {
                ("<<", _) => apply(item, flags, component),
                ("when", _) => {
                    let condition = &item["condition"];
                    let text = condition.as_str().unwrap_or_default();
                    let branches = match condition.as_bool().unwrap_or_else(|| holds(text, flags)) {
                        true => &[item, &item["then"]][..],
                        false => &[&item["else"]],
                    };
                    branches.iter().for_each(|branch| apply(branch, flags, component));
                }
                ("dependencies", None) => match item["name"].as_str() {
                    Some(name) => component.dependencies.push(name.into()),
                    None => component.dependencies.extend(entries(item).map(|it| it.0.into())),
                },
                ("dependencies", Some(text)) => apply_field("build-depends", text, component),
                ("source-dirs", Some(text)) => component.source_folders.push(text.into()),
                ("main", Some(text)) => apply_field("main-is", text, component),
                ("language", Some(text)) => apply_field("default-language", text, component),
                (_, Some(text)) => apply_field(key, text, component),
                (_, None) => {}
            }
        }
    }
}
