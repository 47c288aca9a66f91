//! Drops a file on a window, as a file manager does, by the XDND protocol.

use std::path::Path;

use x11rb::{
    CURRENT_TIME,
    connection::Connection,
    protocol::{
        Event,
        xproto::{
            ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent,
            WindowClass,
        },
    },
    wrapper::ConnectionExt as _,
};

const VERSION: u32 = 5;

pub fn drop_file(display: &str, window: u32, path: &Path) {
    let (server, screen) = x11rb::connect(Some(display)).unwrap();
    let atom = |name: &str| server.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (source, root) = (server.generate_id().unwrap(), server.setup().roots[screen].root);
    server.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
    server.set_selection_owner(source, atom("XdndSelection"), CURRENT_TIME).unwrap();
    let send = |name: &str, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, window, atom(name), data);
        server.send_event(false, window, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    };
    send("XdndEnter", [source, VERSION << 24, atom("text/uri-list"), 0, 0]);
    send("XdndPosition", [source, 0, 640 << 16 | 360, CURRENT_TIME, atom("XdndActionCopy")]);

    let asked = loop {
        if let Event::SelectionRequest(asked) = server.wait_for_event().unwrap() {
            break asked;
        }
    };
    let (requestor, selection, target, property) = (asked.requestor, asked.selection, asked.target, asked.property);
    let list = format!("file://{}\r\n", path.display());
    server.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
    let (response_type, time) = (SELECTION_NOTIFY_EVENT, asked.time);
    let answer = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
    server.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
    send("XdndDrop", [source, 0, CURRENT_TIME, 0, 0]);
    // The source must outlive the window's last message to it.
    let finished = atom("XdndFinished");
    while !matches!(server.wait_for_event().unwrap(), Event::ClientMessage(message) if message.type_ == finished) {}
}
