//! Enter, Escape, Backspace and Tab, whose meaning depends on the work in hand.

use geometry::Vector;

use crate::{
    Prospect, Tool,
    bench::{Bench, Done},
};

impl Bench<'_, '_> {
    pub(super) fn take_back(&mut self) -> Done {
        if self.session.typed.pop().is_some() {
            return Ok(());
        } else if !self.session.tool.takes_points() {
            return self.delete();
        }
        self.step_back();
        if self.session.is_isometric() {
            self.show_sketch();
        }
        Ok(())
    }

    pub(super) fn confirm(&mut self) -> Done {
        let typed = std::mem::take(&mut self.session.typed);
        match self.session.tool {
            tool if !typed.is_empty() && tool.takes_points() => return self.go_by(&typed),
            _ if !typed.is_empty() => return self.correct_drag(&typed),
            Tool::Sweep => self.end_draft_line(),
            _ => self.session.sketcher.finish(),
        }
        Ok(())
    }

    /// Takes the point that lies `text` along the way that the pointer shows.
    fn go_by(&mut self, text: &str) -> Done {
        const NO_WAY: &str = "Point the way first, then type how far";
        let length = self.session.units.parse(text).ok_or_else(|| format!("\"{text}\" is not a length"))?;
        if self.session.is_isometric() {
            self.session.sketcher.set_length(length).then_some(()).ok_or(NO_WAY)?;
            self.click_sketch();
        } else {
            let [from, to] = self.session.prospect.line.ok_or(NO_WAY)?;
            let way: Vector = geometry::direction(to - from).ok_or(NO_WAY)?;
            self.take_point(from + way * length);
        }
        Ok(())
    }

    pub(super) fn cancel(&mut self) {
        let session = &mut *self.session;
        let is_drawing = !session.sketcher.path().is_empty() || !session.draft.is_empty() || !session.tape.is_empty();
        if !session.typed.is_empty() || session.menu.is_some() {
            (session.typed, session.menu) = (String::new(), None);
        } else if session.press.is_some() || session.carry.is_some() {
            session.let_go();
            session.prospect = Prospect::default();
        } else if is_drawing {
            let tool = session.tool;
            self.use_tool(tool);
        } else {
            session.selection.clear();
        }
    }

    pub(super) fn next_point(&mut self) {
        if self.session.is_isometric() {
            self.session.sketcher.cycle();
            self.show_sketch();
        }
    }
}
