//! Writes `docs/codes.md` from the explanations.

use std::fmt::Write;

use base::Code;

use crate::explain::explanation;
use crate::sandbox::repository;

pub(super) const PAGE: &str = "docs/codes.md";

const INTRODUCTION: &str = "\
# The codes

<!-- Generated from server/interlock/explanations: run the tests with UPDATE_EXPECT=1. -->

`interlock explain CODE` prints the same. An error or a warning makes `interlock check` exit with 1,
and a finding of severity info does not. [`interlock.toml`](configuration.md) can change a severity,
and a [comment](annotations.md#ignoring-a-finding) can silence one finding.

Two codes are also used at severity info: `unproven` for a warp file that was searched only up to a
bound, and `too-large` where the race checks stop at one of [their limits](races.md#limits). `lock-order`
and `lock-reentry` are warnings in Haskell.

| code | severity | means |
| --- | --- | --- |
";

#[test]
fn the_page_of_codes_is_fresh() {
    let (mut table, mut sections) = (String::new(), String::new());
    for &code in Code::ALL {
        let (name, meaning) = (code.name(), code.meaning());
        let severity = code.default_severity().name();
        writeln!(table, "| [`{name}`](#{name}) | {severity} | {meaning} |").unwrap();
        write!(sections, "\n## {name}\n\n{meaning}\n\n{}", explanation(code)).unwrap();
    }
    expect_test::expect_file![repository().join(PAGE)]
        .assert_eq(&format!("{INTRODUCTION}{table}{sections}"));
}
