//! Enter, Escape, Backspace and Tab, whose meaning depends on the work in hand.

use geometry::Vector;

use super::Actor;
use crate::{Preview, Usage, context::Outcome, converter::Converter};

impl Actor<'_> {
    pub(super) fn take_back(&mut self) -> Outcome {
        if self.hand.typed.pop().is_some() {
            return Ok(());
        } else if !self.usage().takes_points() {
            return self.delete();
        }
        self.with_tool(|tool, context| tool.step_back(context));
        if self.usage() == Usage::Grid {
            self.aim_on_grid();
        }
        Ok(())
    }

    pub(super) fn confirm(&mut self) -> Outcome {
        let typed = std::mem::take(&mut self.hand.typed);
        if !typed.is_empty() {
            if let Some(outcome) = self.with_tool(|tool, context| tool.take_text(context, &typed)) {
                return outcome;
            }
            return if self.usage().takes_points() { self.go_by(&typed) } else { self.correct_drag(&typed) };
        }
        self.with_tool(|tool, context| tool.end_line(context));
        Ok(())
    }

    /// Takes the point that lies `text` along the way that the pointer shows.
    fn go_by(&mut self, text: &str) -> Outcome {
        const NO_WAY: &str = "Point the way first, then type how far";
        let length = self.hand.units.parse(text).ok_or_else(|| format!("\"{text}\" is not a length"))?;
        if self.usage() == Usage::Grid {
            self.hand.sketcher.set_length(length).then_some(()).ok_or(NO_WAY)?;
            self.click_grid();
        } else {
            let [from, to] = self.hand.preview.line.ok_or(NO_WAY)?;
            let way: Vector = geometry::direction(to - from).ok_or(NO_WAY)?;
            self.with_tool(|tool, context| tool.take_point(context, from + way * length));
        }
        Ok(())
    }

    pub(super) fn cancel(&mut self) {
        if self.hand.is_converting() {
            self.hand.conversion = Converter::default();
            return self.notices.tell("Make editable was cancelled");
        }
        let (tool, hand) = (self.toolbox.current(), &mut *self.context.hand);
        let is_drawing = !hand.sketcher.path().is_empty() || tool.lines().iter().any(|line| !line.is_empty());
        if !hand.typed.is_empty() || hand.menu.is_some() {
            (hand.typed, hand.menu) = (String::new(), None);
        } else if hand.press.is_some() || hand.carry.is_some() {
            hand.let_go();
            hand.preview = Preview::default();
        } else if is_drawing {
            let id = tool.about(hand.device).id;
            self.use_tool(id);
        } else {
            hand.selection.clear();
        }
    }

    pub(super) fn next_point(&mut self) {
        if self.usage() == Usage::Grid {
            self.hand.sketcher.cycle();
            self.aim_on_grid();
        }
    }
}
