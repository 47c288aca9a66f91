//! Lines of text, and text within XML.

/// Each line with its number from 1, trimmed. Lines end in LF, CRLF or CR.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.split_terminator('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Joined files have byte-order marks within, and DOS ended a file with Ctrl-Z.
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}');
    (1..).zip(lines.map(move |line| line.trim_matches(is_padding)))
}

/// `text` as it must stand in an XML attribute or element. Control characters become spaces.
pub(crate) fn xml_escaped(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        // XML forbids most of these, and lib3mf refuses a line break even as `&#10;`.
        ..' ' | '\u{FFFE}' | '\u{FFFF}' => " ".into(),
        _ => String::from(letter),
    };
    text.chars().map(escaped).collect()
}
