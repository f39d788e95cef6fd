//! Files as people save them, and what lies outside the project.

use serde_json::json;

use crate::sandbox::{Sandbox, example};

/// The first line of each example is a comment.
fn ways_to_save(text: &str) -> [(&'static str, Vec<u8>); 8] {
    let text = text.replacen('\n', " (révisé)\n", 1);
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    [
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16BE, unmarked", utf16(&text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|it| it as u8).collect()),
        ("no final newline", text.trim_end().into()),
        ("shebang", format!("#!/usr/bin/env run\n{}", text.split_once('\n').unwrap().1).into()),
    ]
}

#[test]
fn the_way_a_file_is_saved_changes_no_finding() {
    for name in ["Tally.hs", "counter-race.mil", "session-race.warp"] {
        let (sandbox, text) = (Sandbox::new(), example(name));
        let report = |bytes: &[u8]| {
            sandbox.write(name, bytes);
            sandbox.run(&["check", "--format=json"])
        };
        let clean = report(text.as_bytes());
        assert_eq!(clean.status, Some(1));
        for (way, bytes) in ways_to_save(&text) {
            assert_eq!(report(&bytes).stdout, clean.stdout, "{name}: {way}");
        }
        let tabbed = report(text.replace("\n  ", "\n\t").as_bytes());
        for field in ["line", "message"] {
            assert_eq!(tabbed.each("diagnostics", field), clean.each("diagnostics", field));
        }
    }
}

#[test]
fn names_may_have_spaces_accents_and_capitals() {
    let sandbox = Sandbox::with(&[
        ("mes données/Tally.HS", &example("Tally.hs")),
        ("mes données/é à.Mil", &example("counter-race.mil")),
        ("mes données/ü.WARP", &example("session-race.warp")),
    ]);
    assert_eq!(
        sandbox.run(&["check", "--format=json", "mes données"]).each("diagnostics", "file"),
        ["Tally.HS", "Tally.HS", "é à.Mil", "ü.WARP"].map(|it| format!("mes données/{it}"))
    );
}

#[test]
fn annotate_warns_before_it_rewrites_a_guessed_encoding() {
    let sandbox = Sandbox::new();
    sandbox.write("a.mil", b"-- caf\xe9\r\nmain () { done }\r\n");
    let outcome = sandbox.run(&["annotate", "a.mil"]);
    assert_eq!(outcome.stdout, "-- café\r\nmain () { done }\r\n");
    assert!(outcome.stderr.contains("read as Latin-1"), "{outcome:?}");
}

#[test]
fn an_empty_file_has_no_finding() {
    let sandbox = Sandbox::with(&[("A.hs", ""), ("B.lhs", ""), ("c.mil", ""), ("d.warp", "")]);
    let outcome = sandbox.run(&["check", "--format=json"]);
    assert_eq!((outcome.status, &outcome.json()["diagnostics"]), (Some(0), &json!([])));
    assert_eq!(outcome.json()["summary"]["files"], 4);
}

#[test]
fn a_missing_include_is_an_assumption() {
    let text = "{-# LANGUAGE CPP #-}\n#include \"here.h\"\n#  include <gone.h>\nf = ONE\n";
    let sandbox = Sandbox::with(&[("A.hs", text), ("here.h", "#define ONE 1\n")]);
    assert_eq!(
        sandbox.run(&["check", "--format=json"]).json()["assumptions"],
        json!([{"file": "A.hs", "line": 3, "name": "# include <gone.h>", "column": 1}])
    );
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_project_is_read() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with(&[
        ("outside.h", "SECRET ("),
        ("Outside.hs", "module Outside where\nsecret :: Int\nsecret = 1\n"),
        ("shop/shop.cabal", "name: shop\nlibrary\n  hs-source-dirs: . ..\n  include-dirs: ..\n"),
    ]);
    let top = sandbox.path();
    let includes = ["../outside.h", "outside.h", "link.h", top.join("outside.h").to_str().unwrap()]
        .map(|name| format!("#include \"{name}\"\n"))
        .concat();
    let code = "import Outside\n{- CONTRACT f :: {r | r > 0} -}\nf :: Int\nf = secret\n";
    sandbox.write("shop/A.hs", format!("{{-# LANGUAGE CPP #-}}\nmodule A where\n{includes}{code}"));
    for (target, link) in [("outside.h", "link.h"), ("outside.h", "link.mil"), ("", "up")] {
        symlink(top.join(target), top.join("shop").join(link)).unwrap();
    }
    for path in ["shop", "shop/A.hs"] {
        let outcome = sandbox.run(&["check", "--format=json", path]);
        assert_eq!(outcome.each("diagnostics", "code"), ["unproven"]);
        assert_eq!(outcome.each("assumptions", "line"), [3, 4, 5, 6]);
        assert!(outcome.stderr.contains("link.h: it links to a file outside"), "{outcome:?}");
    }

    symlink(top.join("outside.h"), top.join("shop/interlock.toml")).unwrap();
    let outcome = sandbox.run(&["check", "shop"]);
    assert_eq!(outcome.status, Some(2));
    assert!(!outcome.stderr.contains("SECRET"), "{outcome:?}");
}

#[test]
fn checking_runs_none_of_the_users_code() {
    let text = "{-# LANGUAGE TemplateHaskell #-}\n{-# OPTIONS_GHC -F -pgmF touch -optF ran #-}\n\
        import System.IO.Unsafe\n$(runIO (writeFile \"ran\" \"\") >> pure [])\n\
        {- CONTRACT f :: {r | r > 0} -}\nf :: Int\nf = unsafePerformIO (writeFile \"ran\" \"\" >> pure 0)\n";
    let sandbox = Sandbox::with(&[("A.hs", text)]);
    assert_eq!(sandbox.run(&["check"]).status, Some(1));
    assert!(!sandbox.path().join("ran").exists());
}

#[cfg(unix)]
#[test]
fn no_command_lets_the_users_text_steer_the_terminal() {
    const STEERING: &str = "\x1b[2J\x07\x7f\u{9b}\u{202e}\u{2067}\u{200f}";
    let name = |extension| format!("a{STEERING}.{extension}");
    let haskell = format!(
        "{{- CONTRACT f :: Ok -> {{r | r /= \"{STEERING}\"}} -}}\nf :: Int -> String\nf _ = error \"{STEERING}\"\n"
    );
    let sandbox = Sandbox::with(&[
        (&name("hs"), &haskell),
        (&name("mil"), &example("transfer-deadlock.mil").replace("savings", "s\u{202e}")),
        (&name("warp"), &example("session-race.warp").replace("user", "u\u{202e}")),
    ]);
    for (line, extension) in [
        ("check", "hs"),
        ("check --format=json", "hs"),
        ("check --format=sarif", "hs"),
        ("transform", "hs"),
        ("suggest", "hs"),
        ("check", "mil"),
        ("locks", "mil"),
        ("locks --format=dot", "mil"),
        ("annotate", "mil"),
        ("run --trace", "mil"),
        ("check", "warp"),
        ("warps", "warp"),
        ("run", "warp"),
        ("check", "absent"),
    ] {
        let path = name(extension);
        let outcome = sandbox.run(&Vec::from_iter(line.split(' ').chain([&*path])));
        let printed = outcome.stdout + &outcome.stderr;
        let steers = |it| !"[2J".contains(it) && STEERING.contains(it);
        assert!(!printed.is_empty() && !printed.contains(steers), "{line}: {printed:?}");
    }
    let report = sandbox.run(&["check", "--format=json", &name("hs")]);
    assert_eq!(report.json()["diagnostics"][0]["file"], name("hs"));
}

#[test]
fn a_faulty_configuration_names_the_cause() {
    for (text, cause) in [
        ("exlude = []", "unknown field `exlude`, expected one of `exclude`"),
        ("[severity]\ncrashes = \"off\"", "`crashes` in [severity] is no code"),
        ("[severity]\ncrash = \"loud\"", "unknown variant `loud`"),
        ("budget = 0", "line 1"),
    ] {
        let outcome = Sandbox::with(&[("interlock.toml", text), ("a.mil", "")]).run(&["check"]);
        assert_eq!(outcome.status, Some(2));
        assert!(outcome.stderr.contains(cause), "{outcome:?}");
    }
}
