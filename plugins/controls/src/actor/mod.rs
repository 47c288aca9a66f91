//! Carries out what one hand does: gestures of a disc, moves of a pointer, and commands.

mod adjust;
mod arrange;
mod buildings;
mod commands;
mod construct;
mod convert;
mod disc;
mod drag;
mod other_shape;
mod pointer;
mod ring;
mod typing;

use std::{
    ops::{Deref, DerefMut},
    sync::Arc,
};

use mocap::Studio;
use model::Presets;

use crate::{Handle, Request, Tool, Toolbox, Usage, context::ToolContext, selection::body_handles};

/// A hand with its tools.
pub(crate) struct Actor<'a> {
    pub context: ToolContext<'a>,
    pub toolbox: &'a mut Toolbox,
    pub studio: &'a mut Studio,
    pub is_guest: bool,
    pub presets: &'a mut Presets,
    pub requests: Vec<Request>,
}

impl<'a> Deref for Actor<'a> {
    type Target = ToolContext<'a>;

    fn deref(&self) -> &Self::Target {
        &self.context
    }
}

impl DerefMut for Actor<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.context
    }
}

impl Actor<'_> {
    fn usage(&self) -> Usage {
        self.toolbox.current().about(self.hand.device).usage
    }

    fn with_tool<T>(&mut self, work: impl FnOnce(&mut dyn Tool, &mut ToolContext) -> T) -> T {
        work(self.toolbox.current_mut(), &mut self.context)
    }

    fn known_points(&self) -> Vec<geometry::Point> {
        self.context.known_points(self.toolbox.current().control_points())
    }

    fn body_handles(&mut self) -> Arc<[Handle]> {
        let (document, handles) = (self.document, &mut self.context.hand.handles);
        handles.take_if(|(revision, _)| *revision != document.revision());
        handles.get_or_insert_with(|| (document.revision(), body_handles(document).into())).1.clone()
    }

    /// Aims at the cursor of the isometric grid.
    fn aim_on_grid(&mut self) {
        self.with_tool(|tool, context| tool.aim_at(context, context.hand.sketcher.cursor()));
        if let (choices @ 2.., Some(readout)) = (self.hand.sketcher.choices(), &mut self.context.hand.preview.readout) {
            *readout += &format!("\n{choices} points here: Tab steps through");
        }
    }

    fn click_grid(&mut self) {
        self.with_tool(|tool, context| tool.click_grid(context));
        self.aim_on_grid();
    }
}
