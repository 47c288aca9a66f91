//! Shows the local hand's ghost.

use bevy::prelude::*;
use controls::{Ghost, User, Walk};
use model::{Batch, Built, Document};
use scene::parts::Material;

use crate::layer::{Layer, Style};

#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct LocalGhost(Ghost);

pub(crate) fn show(
    mut layer: Layer,
    mut ghost: ResMut<LocalGhost>,
    user: User,
    document: Document,
    built: Built,
    walk: Res<Walk>,
) {
    ghost.ask(user.preview.addition.as_ref().filter(|_| walk.0.is_none()), &document, &built);
    if let Some(bodies) = ghost.news(true) {
        let batches = bodies.iter().flat_map(|shaded| Batch::all_of(shaded, |_| Some(Material::White)));
        layer.show(Style::Ghost, &Vec::from_iter(batches));
    }
}
