//! The scene as JSON text.

use std::{collections::BTreeMap, mem::take};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Invalid, Scene, counts};

/// The one field that every version has.
#[derive(Deserialize)]
#[serde(expecting = "a scene, as a JSON object")]
struct Header {
    version: Option<Value>,
}

impl Scene {
    /// Reads and checks a scene.
    pub fn from_json(text: &str) -> Result<Self, Invalid> {
        check_version(text, "a scene", Self::VERSION)?;
        counts::check(text)?;
        let scene: Self = parse(text)?;
        scene.check()?;
        Ok(scene)
    }

    /// The scene's file, with one part to a line so that changes read well in version control.
    pub fn to_json(&self) -> String {
        // A town's long lists are taken a part at a time, since as one tree they would be ten times their size.
        let mut rest = self.clone();
        let long = [
            ("elements", list(&take(&mut rest.elements))),
            ("openings", list(&take(&mut rest.openings))),
            ("neighbours", list(&take(&mut rest.neighbours))),
        ];
        let Value::Object(short) = value(&rest) else { unreachable!("a scene is a struct") };
        let text = |value: Value| if let Value::Array(items) = &value { list(items) } else { Some(value.to_string()) };
        let mut fields: BTreeMap<String, _> = short.into_iter().map(|(name, value)| (name, text(value))).collect();
        fields.extend(long.map(|(name, text)| (name.to_owned(), text)));
        // What is left may fit an older version than the whole.
        fields.insert("version".into(), Some(self.version().to_string()));
        fields.extend((self.version() > 1).then(|| ("join".into(), Some(self.join.to_string()))));
        let leading = ["$schema", "version", "rule", "extent", "join"].map(|name| fields.remove_entry(name));
        let line = |(name, text): (String, Option<String>)| Some(format!("  \"{name}\": {}", text?));
        let lines: Vec<String> = leading.into_iter().flatten().chain(fields).filter_map(line).collect();
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }
}

/// Asks for the version before all else, so that a newer file is not blamed for its new fields.
pub(crate) fn check_version(text: &str, kind: &str, newest: u64) -> Result<(), Invalid> {
    if !text.trim_start().starts_with('{') {
        return Err(Invalid::new("line 1", format!("{kind} is a JSON object, which starts with {{")));
    }
    let version = parse::<Header>(text)?.version;
    let version = version.ok_or_else(|| Invalid::new("version", format!("is missing; add \"version\": {newest}")))?;
    let cause = match version.as_f64().filter(|number| number.fract() == 0.0).map(|number| number as u64) {
        Some(newer) if newer > newest => {
            format!("{newer} is newer than this Planewright, which reads up to {newest}; update it")
        }
        Some(1..) => return Ok(()),
        _ => format!("must be a whole number from 1, not {version}"),
    };
    Err(Invalid::new("version", cause))
}

fn value(part: &impl Serialize) -> Value {
    serde_json::to_value(part).unwrap_or_else(|_| unreachable!("the keys in a scene are all text"))
}

/// One part to a line; none for an empty list, which is left out.
fn list(parts: &[impl Serialize]) -> Option<String> {
    let lines: Vec<String> = parts.iter().map(|part| format!("    {}", value(part))).collect();
    (!lines.is_empty()).then(|| format!("[\n{}\n  ]", lines.join(",\n")))
}

/// Parses all of `text`; an error has the path, line and column of the fault.
pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Invalid> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let place = error.path().to_string();
        Invalid::new(place.trim_end_matches(['.', '?']), error.into_inner().to_string())
    })?;
    reader.end().map_err(|error| Invalid::new("", error.to_string()))?;
    Ok(value)
}
