//! Prints each error and warning that `cjval` finds in the CityJSON on standard input.
//!
//! `cjvalpy` wraps the same library, but has no current build for Linux.

fn main() -> std::io::Result<()> {
    let text = std::io::read_to_string(std::io::stdin())?;
    for (check, summary) in cjval::CJValidator::from_str(&text).validate() {
        if !summary.is_valid() {
            println!("{check}: {summary}");
        }
    }
    Ok(())
}
