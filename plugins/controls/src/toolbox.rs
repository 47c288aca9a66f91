//! The list of tools. The toolbar, the ring, the keys and the hints all come from it.

use bevy::{ecs::system::SystemParam, prelude::*};
use model::{Document, History, LocalHand, Presets};
use scene::parts::elements::Preset;

use crate::{Device, Hand, ToolId, tools::*};

/// Every tool but the presets, which follow the faces. Recordings step through them by place, so new ones go last.
pub(crate) fn fixed_tools() -> Vec<Box<dyn Tool>> {
    let mut tools: Vec<Box<dyn Tool>> = Vec::new();
    let mut add = |tool: Box<dyn Tool>| tools.push(tool);
    add(Box::new(select::Select));
    add(Box::<wall::Wall>::default());
    add(Box::new(roof::Roof));
    add(Box::new(wall::Wall::curved()));
    for &kind in scene::parts::opening::Kind::ALL {
        add(Box::new(opening::PlaceOpening(kind)));
    }
    for &preset in scene::parts::segment::Preset::ALL {
        add(Box::new(shape::PlaceShape(preset)));
    }
    add(Box::new(wire::Wire::InPerspective));
    add(Box::new(wire::Wire::Isometric));
    add(Box::<surface::Surface>::default());
    add(Box::<round_edge::RoundEdge>::default());
    add(Box::<tape::Tape>::default());
    for way in [block::Way::Rectangle, block::Way::Polygon, block::Way::Traced] {
        add(Box::new(block::Block::new(way)));
    }
    add(Box::<whole_roof::WholeRoof>::default());
    for tool in [interior::Interior::Partition, interior::Interior::Stair, interior::Interior::Room(0)] {
        add(Box::new(tool));
    }
    tools
}

/// One hand's tools, each with its own state, and which is in use.
#[derive(Component)]
#[require(Hand)]
pub struct Toolbox {
    tools: Vec<Box<dyn Tool>>,
    current: usize,
    /// The presets beside the built-in ones that it has tools for.
    presets: Option<Vec<Preset>>,
}

impl Default for Toolbox {
    fn default() -> Self {
        let mut toolbox = Self { tools: fixed_tools(), current: 1, presets: None };
        toolbox.set_presets(&[]);
        toolbox
    }
}

impl Toolbox {
    /// The tool in use.
    pub fn current(&self) -> &dyn Tool {
        &*self.tools[self.current]
    }

    pub(crate) fn current_mut(&mut self) -> &mut dyn Tool {
        &mut *self.tools[self.current]
    }

    /// The tools that `device` has, in order.
    pub fn offered(&self, device: Device) -> impl Iterator<Item = About> {
        self.tools.iter().map(move |tool| tool.about(device)).filter(|about| about.is_offered)
    }

    /// Those that the direction pad steps through. No recording of version 1 joins, and none knows the tools for plans.
    pub fn cycled(&self, device: Device, document: &Document) -> impl Iterator<Item = About> {
        let (has_plans, is_constructed) = (document.settings().join, document.settings().has_construction());
        self.offered(device).filter(move |about| {
            about.is_cycled
                && (has_plans || about.family != Family::Plans)
                && (is_constructed || about.family != Family::Interior)
        })
    }

    /// Takes up a tool, if there is such a one.
    pub(crate) fn take(&mut self, id: ToolId) {
        self.current = self.tools.iter().position(|tool| tool.about(Device::Mouse).id == id).unwrap_or(self.current);
    }

    pub(crate) fn set_presets(&mut self, own: &[Preset]) {
        if self.presets.as_deref() == Some(own) {
            return;
        }
        let (in_use, family) =
            (self.current().about(Device::Mouse).id, |tool: &dyn Tool| tool.about(Device::Mouse).family);
        self.tools.retain(|tool| family(&**tool) != Family::Presets);
        let place = self.tools.partition_point(|tool| family(&**tool) == Family::Faces);
        let all = Preset::built_in().into_iter().chain(own.iter().cloned()).enumerate();
        self.tools
            .splice(place..place, all.map(|(index, preset)| Box::new(preset::PlacePreset { index, preset }) as _));
        (self.current, self.presets) = (0, Some(own.to_vec()));
        self.take(in_use);
    }
}

pub(crate) fn follow_presets(presets: Res<Presets>, mut toolboxes: Query<&mut Toolbox>) {
    toolboxes.iter_mut().for_each(|mut toolbox| toolbox.set_presets(presets.in_use()));
}

/// The hand of the person at this computer, to read.
#[derive(SystemParam)]
pub struct User<'w, 's> {
    parts: Single<'w, 's, (Ref<'static, Hand>, &'static Toolbox, &'static History), With<LocalHand>>,
}

impl std::ops::Deref for User<'_, '_> {
    type Target = Hand;

    fn deref(&self) -> &Hand {
        &self.parts.0
    }
}

impl User<'_, '_> {
    /// Their tools.
    pub fn toolbox(&self) -> &Toolbox {
        self.parts.1
    }

    /// Their undo and redo.
    pub fn history(&self) -> &History {
        self.parts.2
    }

    /// The tool in use.
    pub fn tool(&self) -> About {
        self.toolbox().current().about(self.device)
    }

    /// Whether points are entered on the isometric grid.
    pub fn is_isometric(&self) -> bool {
        self.tool().usage == Usage::Grid
    }

    /// Whether they have done anything since the system last ran.
    pub fn is_changed(&self) -> bool {
        self.parts.0.is_changed()
    }
}
