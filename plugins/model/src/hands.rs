//! The entities of the people at work.

use bevy::prelude::*;

use crate::{History, Notices};

/// Told apart on white, and from the blue of the local hand. White text can be read on each.
const COLOURS: [[u8; 3]; 8] = [
    [194, 24, 91],
    [0, 121, 107],
    [123, 31, 162],
    [176, 96, 0],
    [85, 120, 20],
    [57, 73, 171],
    [198, 40, 40],
    [93, 64, 55],
];

/// Marks the hand of the person at this computer.
#[derive(Component, Debug)]
#[require(History)]
pub struct LocalHand;

/// Any other hand: a phone, a further disc or gamepad, or one of those in a recording.
#[derive(Component, Debug)]
#[require(History)]
#[non_exhaustive]
pub struct Guest {
    /// The `hand` of its messages.
    pub id: String,
    /// What the others see it called.
    pub name: String,
    /// As sRGB.
    pub colour: [u8; 3],
    /// What it alone is told.
    pub notices: Notices,
}

/// The entity that has [`LocalHand`].
pub fn local_hand(world: &mut World) -> Entity {
    let find = |hand: Single<Entity, With<LocalHand>>| *hand;
    world.run_system_cached(find).unwrap_or(Entity::PLACEHOLDER)
}

/// The guest with this id, if there is one.
pub fn find_guest(world: &mut World, id: &str) -> Option<Entity> {
    fn find(InRef(id): InRef<str>, guests: Query<(Entity, &Guest)>) -> Option<Entity> {
        guests.iter().find(|(_, guest)| guest.id == id).map(|(entity, _)| entity)
    }
    world.run_system_cached_with(find, id).ok()?
}

/// The guest with this id, who is made if need be; with no id, the local hand.
pub fn hand_of(world: &mut World, id: Option<&str>) -> Entity {
    let Some(id) = id else { return local_hand(world) };
    find_guest(world, id).unwrap_or_else(|| {
        let taken = Vec::from_iter(world.query::<&Guest>().iter(world).map(|guest| guest.colour));
        let rarest = COLOURS.into_iter().min_by_key(|colour| taken.iter().filter(|other| *other == colour).count());
        let (colour, notices) = (rarest.unwrap_or_default(), Notices::default());
        world.spawn(Guest { id: id.into(), name: id.into(), colour, notices }).id()
    })
}

/// What to call a hand in a message to another.
pub fn name_of(guest: Option<&Guest>) -> &str {
    guest.map_or("the host", |guest| &guest.name)
}

/// The notices that `hand` sees.
pub(crate) fn notices_of(world: &mut World, hand: Entity) -> Mut<'_, Notices> {
    if world.get::<Guest>(hand).is_none() {
        return world.resource_mut::<Notices>();
    }
    let guest = world.get_mut::<Guest>(hand).unwrap_or_else(|| unreachable!("it was just there"));
    guest.map_unchanged(|guest| &mut guest.notices)
}
