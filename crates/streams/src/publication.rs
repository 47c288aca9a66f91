//! The model as subscribers get it. Nothing queues: each client is sent the difference from what it last got.

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use tokio::sync::watch;

/// Writes one entry of a `model` message's `buildings`.
pub type BuildingWriter = Box<dyn FnOnce() -> String + Send>;

/// It is written when the first client needs it, on the network's thread, and then serves all.
type Text = Arc<LazyLock<String, BuildingWriter>>;

#[derive(Debug, Default)]
struct Buildings {
    /// Each with the version of the model in which it last changed.
    all: BTreeMap<u64, (u64, Text)>,
    version: u64,
    /// Whether the model has been whole once. Until then nothing is sent.
    is_ready: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Publication(watch::Sender<Buildings>);

impl Publication {
    pub fn change(&self, changes: impl IntoIterator<Item = (u64, Option<BuildingWriter>)>, is_whole: bool) {
        self.0.send_if_modified(|buildings| {
            let before = (buildings.version, buildings.is_ready);
            for (id, writer) in changes {
                buildings.version = before.0 + 1;
                match writer {
                    Some(writer) => buildings.all.insert(id, (buildings.version, Arc::new(LazyLock::new(writer)))),
                    None => buildings.all.remove(&id),
                };
            }
            buildings.is_ready |= is_whole;
            before != (buildings.version, buildings.is_ready)
        });
    }

    pub fn subscribe(&self) -> Subscription {
        Subscription { buildings: self.0.subscribe(), version: 0, ids: Vec::new() }
    }
}

/// What one client has been sent.
pub(crate) struct Subscription {
    buildings: watch::Receiver<Buildings>,
    version: u64,
    ids: Vec<u64>,
}

impl Subscription {
    /// Waits until there is something to send. A message that `is_due` needs no change.
    pub async fn wait(&mut self, is_due: bool) {
        let has_news = |buildings: &Buildings| buildings.is_ready && (is_due || buildings.version > self.version);
        let has_ended = self.buildings.wait_for(has_news).await.is_err();
        if has_ended {
            std::future::pending().await
        }
    }

    /// The `model` message that brings the client up to date; none if that would be empty and none `is_due`.
    pub async fn next_message(&mut self, is_due: bool) -> Option<String> {
        let (changed, removed) = {
            let buildings = self.buildings.borrow();
            let changed = buildings.all.values().filter(|(version, _)| *version > self.version);
            let changed = Vec::from_iter(changed.map(|(_, text)| text.clone()));
            let before = std::mem::replace(&mut self.ids, buildings.all.keys().copied().collect());
            self.version = buildings.version;
            (changed, Vec::from_iter(before.into_iter().filter(|id| self.ids.binary_search(id).is_err())))
        };
        let mut message = String::from(r#"{"type":"model","buildings":["#);
        for (index, text) in changed.iter().enumerate() {
            if index > 0 {
                message.push(',');
                // A whole town takes a while, and the poses of others must get through meanwhile.
                tokio::task::yield_now().await;
            }
            message += text.as_str();
        }
        (is_due || !changed.is_empty() || !removed.is_empty())
            .then(|| message + &format!(r#"],"removed":{removed:?}}}"#))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_slow_client_skips_to_the_newest_state() {
        let publication = Publication::default();
        let put = |id: u64, height: u32| {
            let writer: BuildingWriter = Box::new(move || json!({"id": id, "height": height}).to_string());
            publication.change([(id, Some(writer))], true);
        };
        let (mut client, runtime) =
            (publication.subscribe(), tokio::runtime::Builder::new_current_thread().build().unwrap());
        let mut next = || runtime.block_on(client.next_message(false)).map(|text| text.parse::<Value>().unwrap());
        (1..=3).for_each(|id| put(id, 0));
        assert_eq!(next().unwrap()["buildings"].as_array().unwrap().len(), 3);
        (1..=100).for_each(|height| put(2, height));
        put(4, 0);
        publication.change([(1, None), (4, None)], true);
        assert_eq!(next(), Some(json!({"type": "model", "buildings": [{"id": 2, "height": 100}], "removed": [1]})));
        assert_eq!(next(), None);
    }
}
