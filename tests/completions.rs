//! `planewright completions`.

mod common;

use common::Folder;

#[test]
fn every_shell_gets_a_script_with_the_commands_and_their_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let output = folder.command("completions").arg(shell).assert().success().get_output().stdout.clone();
        let script = String::from_utf8(output).unwrap();
        assert!(script.contains("solidify") && script.contains("max-corners"), "{shell}");
    }
    assert!(folder.refusal("completions cmd").contains("bash"));
}

#[test]
#[cfg(unix)]
fn bash_completes_a_command_and_the_value_of_a_flag() {
    let complete = r#"
        source <("$0" completions bash)
        COMP_WORDS=(planewright "$@") COMP_CWORD=$#
        _planewright planewright "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"
        echo "${COMPREPLY[*]}""#;
    for (words, offered) in [("sol", "solidify\n"), ("subdivide --scheme c", "cut-width cylinder combined\n")] {
        let mut bash = assert_cmd::Command::new("bash");
        bash.args(["-c", complete, env!("CARGO_BIN_EXE_planewright")]).args(words.split(' ')).assert().stdout(offered);
    }
}
