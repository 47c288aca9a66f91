//! Which entities are read: those of the chosen layers, or else those that CAD shows.

use std::collections::HashMap;

use super::records::{Record, unescaped};
use crate::import::{
    Fault,
    words::{quoted, some_of},
};

/// A longer name is no layer's, and need not be looked up for each copy of a block.
const LONGEST_NAME: usize = 2049;

#[derive(Default)]
pub(super) struct Visibility {
    /// By name in capitals.
    hidden_layers: HashMap<String, HiddenLayer>,
    invisible_entities: usize,
    /// In capitals.
    chosen: Vec<String>,
    /// For each layer that holds something, by its name in the file, whether it is chosen.
    used: HashMap<String, bool>,
}

struct HiddenLayer {
    name: String,
    /// If not, it is only off.
    is_frozen: bool,
    has_entities: bool,
}

impl Visibility {
    /// Takes the layers from the records of the TABLES section.
    pub fn read_layers(&mut self, tables: &[Record]) -> Result<(), Fault> {
        for layer in tables.iter().filter(|record| record.kind() == "LAYER") {
            // A negative colour turns a layer off.
            let (is_frozen, is_off) = (layer.whole(70)? & 1 != 0, layer.whole(62)? < 0);
            if let Some(name) = layer.text(2).filter(|_| is_frozen || is_off) {
                let hidden = HiddenLayer { name: unescaped(name), is_frozen, has_entities: false };
                self.hidden_layers.insert(name.to_uppercase(), hidden);
            }
        }
        Ok(())
    }

    pub fn choose(&mut self, layers: &[String]) {
        self.chosen = layers.iter().map(|name| name.trim().to_uppercase()).collect();
    }

    /// If layers are chosen, whether `entity`, which is on `layer`, is read. A block may hold any layer.
    pub fn is_chosen(&mut self, entity: Record, layer: &str) -> Option<bool> {
        let is_block = entity.kind() == "INSERT";
        let is_named = !is_block && layer.len() <= LONGEST_NAME;
        if is_named && !self.used.contains_key(layer) {
            self.used.insert(layer.to_owned(), self.chosen.contains(&unescaped(layer).to_uppercase()));
        }
        (!self.chosen.is_empty()).then(|| is_block || (is_named && self.used[layer]))
    }

    /// The layers that hold something, unless one that was `asked` for is not among them.
    pub fn layers(&self, asked: &[String]) -> Result<Vec<String>, Fault> {
        let mut all = Vec::from_iter(self.used.keys().map(|name| unescaped(name)));
        all.sort();
        match asked.iter().zip(&self.chosen).find(|(_, name)| all.iter().all(|other| other.to_uppercase() != **name)) {
            Some((name, _)) => Err(format!(
                "has nothing on a layer {}; it has {}",
                quoted(name),
                some_of(all.iter().map(|name| quoted(name)))
            )),
            None => Ok(all),
        }
    }

    /// Whether `entity`, which is on `layer`, is hidden. If so, the note will tell of it.
    pub fn leaves_out(&mut self, entity: Record, layer: &str) -> Result<bool, Fault> {
        if !self.hidden_layers.is_empty()
            && layer.len() <= LONGEST_NAME
            && let Some(hidden) = self.hidden_layers.get_mut(&layer.to_uppercase())
            // Freezing hides a whole block. Turning a layer off spares what the block has on other layers.
            && (hidden.is_frozen || entity.kind() != "INSERT")
        {
            hidden.has_entities = true;
            return Ok(true);
        }
        let is_invisible = entity.whole(60)? == 1;
        self.invisible_entities += usize::from(is_invisible);
        Ok(is_invisible)
    }

    /// What was left out, if anything was.
    pub fn note(&self) -> Option<String> {
        let layers = |is_frozen: bool, [one, several]: [&str; 2]| {
            let layers = self.hidden_layers.values().filter(|layer| layer.has_entities && layer.is_frozen == is_frozen);
            let mut names: Vec<String> = layers.map(|layer| quoted(&layer.name)).collect();
            names.sort();
            let kind = if names.len() == 1 { one } else { several };
            (!names.is_empty()).then(|| format!("{kind} ({})", some_of(names)))
        };
        let entities = match self.invisible_entities {
            0 => None,
            1 => Some("an invisible entity".into()),
            count => Some(format!("{count} invisible entities")),
        };
        let frozen = layers(true, ["a frozen layer", "frozen layers"]);
        let off = layers(false, ["a layer that is off", "layers that are off"]);
        let all: Vec<String> = [frozen, off, entities].into_iter().flatten().collect();
        (!all.is_empty()).then(|| format!("left out {}; --include-hidden reads what is hidden", all.join(", ")))
    }
}
