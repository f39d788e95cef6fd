//! What the executable says about itself: `explain`, `--help` and completions.

use base::Code;

use crate::sandbox::{Sandbox, repository};

pub(crate) fn explanation(code: Code) -> String {
    let path = repository().join(format!("server/interlock/explanations/{}.md", code.name()));
    std::fs::read_to_string(path).unwrap()
}

/// The extension and the text of each fenced example.
fn examples(code: Code) -> Vec<(String, String)> {
    let text = explanation(code);
    let fenced = text.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap());
    fenced.map(|(language, text)| (language.replace("haskell", "hs"), text.to_owned())).collect()
}

#[test]
fn each_failing_example_has_its_finding_alone_and_each_mended_one_has_none() {
    for &code in Code::ALL {
        let printed = Sandbox::new().run(&["explain", code.name()]).stdout;
        assert!(printed.starts_with(code.name()) && printed.contains(code.meaning()), "{printed}");
        let findings = examples(code).into_iter().map(|(extension, text)| {
            assert!(text.lines().all(|line| printed.contains(line)), "{printed}");
            let sandbox = Sandbox::with(&[(&format!("Example.{extension}"), &text)]);
            sandbox.run(&["check", "--format=json"]).each("diagnostics", "code")
        });
        assert_eq!(Vec::from_iter(findings), [vec![code.name()], vec![]]);
    }
}

#[test]
fn a_misspelt_code_is_corrected_and_no_code_lists_them_all() {
    let sandbox = Sandbox::new();
    let misspelt = sandbox.run(&["explain", "lost-updates"]);
    assert_eq!(misspelt.status, Some(2));
    assert!(misspelt.stderr.contains("'lost-update'"), "{misspelt:?}");
    assert_eq!(sandbox.run(&["explain", "CRASH"]).status, Some(0));
    assert_eq!(sandbox.run(&["explain"]).stdout.lines().count(), Code::ALL.len());
}

#[test]
fn the_help_of_each_command_has_an_example() {
    let sandbox = Sandbox::new();
    let overview = sandbox.run(&["--help"]).stdout;
    let listed = overview.lines().skip_while(|&it| it != "Commands:").skip(1);
    let commands = Vec::from_iter(listed.map_while(|it| it.split_whitespace().next()));
    assert!(commands.contains(&"check"), "{overview}");
    for command in commands.into_iter().filter(|it| *it != "help") {
        let help = sandbox.run(&[command, "--help"]).stdout;
        assert!(help.contains(&format!("\n  interlock {command} ")), "{help}");
    }
}

#[test]
fn completions_offer_flags_and_codes_but_not_the_worker() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Sandbox::new().run(&["completions", shell]).stdout;
        assert!(script.contains("explore") && !script.contains("solver-worker"), "{script}");
    }
    assert!(Sandbox::new().run(&["completions", "bash"]).stdout.contains("torn-read"));
}
