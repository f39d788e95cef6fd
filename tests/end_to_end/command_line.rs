//! Which files `check` reads, and how it ends.

use crate::sandbox::Sandbox;

const CLEAN: &str = "main () {\n  done\n}\n";

#[test]
fn what_cannot_be_checked_exits_with_2_and_names_the_cause() {
    let sandbox = Sandbox::with(&[("notes.txt", "")]);
    for (arguments, cause) in [
        (&["check", "absent.mil"][..], "cannot check absent.mil"),
        (&["check", "notes.txt"], "does not end in .hs"),
        (&["check"], "no .hs, .lhs, .mil or .warp file"),
        (&["check", "--format", "yaml"], "invalid value 'yaml'"),
    ] {
        let outcome = sandbox.run(arguments);
        assert_eq!((outcome.status, &*outcome.stdout), (Some(2), ""), "{outcome:?}");
        assert!(outcome.stderr.contains(cause), "{outcome:?}");
    }
}

#[test]
fn a_search_leaves_out_ignored_files_and_build_folders() {
    let sandbox = Sandbox::with(&[
        (".gitignore", "generated/\n"),
        ("a.mil", CLEAN),
        ("sub dir/É.MIL", CLEAN),
        ("generated/b.mil", CLEAN),
        ("dist-newstyle/c.mil", CLEAN),
        (".stack-work/d.mil", CLEAN),
    ]);
    let files = |arguments: &[&str]| sandbox.run(arguments).json()["summary"]["files"].clone();
    assert_eq!(files(&["check", "--format=json"]), 2);
    assert_eq!(files(&["check", "--format=json", ".", "./a.mil", "generated/b.mil"]), 3);
}

#[test]
fn only_the_named_module_of_a_project_is_reported() {
    let sandbox = Sandbox::with(&[
        ("shop.cabal", "name: shop\nlibrary\n  hs-source-dirs: src\n"),
        ("src/A.hs", "module A where\n"),
        ("src/B.hs", "module B where\n"),
    ]);
    assert_eq!(sandbox.run(&["check", "src/A.hs"]).stdout, "Checked 1 file: no problems.\n");
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&[("b.mil", CLEAN)]);
    sandbox.write("a.mil", b"\xff\xfea");
    let outcome = sandbox.run(&["check", "--format=json"]);
    assert_eq!((outcome.status, &outcome.json()["summary"]["files"]), (Some(2), &1.into()));
    assert!(outcome.stderr.contains("cannot read a.mil"), "{outcome:?}");
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&[("a.mil", CLEAN)]);
    std::os::unix::fs::symlink(".", sandbox.path().join("again")).unwrap();
    std::os::unix::fs::symlink("self.mil", sandbox.path().join("self.mil")).unwrap();
    let outcome = sandbox.run(&["check", "--format=json"]);
    assert_eq!((outcome.status, &outcome.json()["summary"]["files"]), (Some(0), &1.into()));
    assert!(outcome.stderr.contains("self.mil"), "{outcome:?}");
}
