//! The console that Windows opens on a double click.
//!
//! The program is a console program, so that a terminal waits for it and shows what it prints.
#![allow(unsafe_code, reason = "the standard library has no call for consoles or message boxes")]

use std::{
    io::{self, IsTerminal},
    panic::{self, AssertUnwindSafe},
    ptr,
};

use windows_sys::Win32::{
    System::Console::{
        FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
    },
    UI::WindowsAndMessaging::{MB_ICONERROR, MessageBoxW},
};

use crate::Outcome;

/// Runs `window`. A console that was opened only for this program is closed first, and an error is then shown in a box.
pub fn close_for(window: impl FnOnce() -> Outcome) -> Outcome {
    if !is_ours_alone() {
        return window();
    }
    // SAFETY: no pointer is read, and no other thread is there yet to use the handles.
    unsafe {
        FreeConsole();
        // The closed handles' numbers are used again, so a later print could land in a file.
        for stream in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
            SetStdHandle(stream, ptr::null_mut());
        }
    }
    panic::catch_unwind(AssertUnwindSafe(window))
        .unwrap_or_else(|cause| Err(format!("internal error: {}", scene::stages::panic_text(&*cause)).into()))
        .inspect_err(|error| show(&error.to_string()))
}

/// No shell shares the console, and no program reads the output.
fn is_ours_alone() -> bool {
    let mut process = 0;
    // SAFETY: the list has room for the one id that is asked for.
    let processes = unsafe { GetConsoleProcessList(&mut process, 1) };
    processes == 1 && io::stdout().is_terminal() && io::stderr().is_terminal()
}

fn show(error: &str) {
    let [text, title] = [error, "Planewright"].map(|text| Vec::from_iter(text.encode_utf16().chain([0])));
    // SAFETY: both texts end in a zero and outlive the call.
    unsafe { MessageBoxW(ptr::null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR) };
}
