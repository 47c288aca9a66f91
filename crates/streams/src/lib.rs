//! Sockets and files that deliver tracking messages.
