//! Syntax, names, types and limits.

use expect_test::expect;
use interlock_warp::syntax::Parse;
use proptest::prelude::*;
use rowan::ast::AstNode;

use crate::report;

#[test]
fn a_pasted_class_is_read() {
    let source = r#"package a.b; import java.util.concurrent.*;
        /** A cache. */
        public final class Cache<T> implements Source<T> {
          private final ConcurrentMap<Key, List<T>> lists = new ConcurrentHashMap<>(16, 0.75f);
          @Override @SuppressWarnings("unchecked")
          public <U> List<T> listOf(final Key key) throws java.io.IOException {
            List<T> known = (List<T>) this.lists.get(key);
            if (null != known) return known;
            final var made = new ArrayList<>(8, "name");
            known = lists.putIfAbsent(key, made);
            if (!(known == null)) { return known; } else return made;
          }
        }"#;
    assert_eq!(report(source), "verified");
}

#[test]
fn each_fault_is_one_error() {
    let source = "void a(Key k) { m.put(k k); m.get(k); }
        void b(Key k) { for (int i = 0; i < 2; i++) { m.get(k); } }
        void c(Key k) { try { m.get(k); } catch (Error e) { } finally { } }
        void d(Key k) { m.get(k);
        void e(Key k) { m.get(j); m.get(j); m.replace(k); }
        Value f(Key k, String s) { x = m.get(s); return x; }
        Value g(Key k) { if (m.containsKey(k)) return null; }
        void h(Key k) { v = m.get(k); m.put(k, v); m.put(k, v); }
        void i(Key k) { other.get(k); m.put(k); if (k) return k; }
        /* void j() {";
    expect![[r#"
        1: syntax: expected `,` or `)`, found `k`
        2: syntax: `for` is outside the language of map transactions
        3: syntax: `try` is outside the language of map transactions
        5: syntax: expected `}`, found `void`
        5: unknown-name: `j` is no parameter or variable of this method
        5: syntax: `replace` is not among the map's operations: `get`, `containsKey`, `put`, `putIfAbsent` and `remove`
        6: type-mismatch: expected a key, found a value; a key is a parameter of type `Key`
        7: type-mismatch: `g` can end without returning a `Value`
        8: type-mismatch: the value that is put may be null
        9: unknown-name: `other` is not the shared map, which is `m`
        9: type-mismatch: `put` takes a key and a value
        9: type-mismatch: expected a `boolean`, found a key
        9: type-mismatch: a `void` method has no result
        10: syntax: this comment is never closed
        violated"#]].assert_eq(&report(source));
}

#[test]
fn null_tests_are_followed_through_flags_and_copies() {
    let source = "void f(Key k, boolean make) {
        Value v = null;
        if (make) v = new Value();
        Value w = v;
        boolean has = v != null;
        if (has && make) m.put(k, w);
    }";
    assert_eq!(report(source), "verified");
}

#[test]
fn past_a_limit_is_too_large() {
    let bodies = [
        "{".repeat(50_000),
        format!("x = {}", "(".repeat(50_000)),
        format!("x = {}", "!".repeat(50_000)),
        "m.get(k);".repeat(3000),
        "x = new Value();".repeat(100),
        format!("x = {}true;", "m.containsKey(k) && ".repeat(5000)),
        (0..300).map(|it| format!("x{it} = null;")).collect(),
    ];
    for body in bodies {
        let report = report(&format!("void f(Key k) {{ {body} }}"));
        assert!(report.starts_with("1: too-large") && report.lines().count() == 2, "{report}");
        assert!(report.ends_with("unknown"));
    }
}

const WORDS: &str = "void Value Key boolean Map class f k v m . get put containsKey ( ) { } ; , = == \
    != && || ! < > if else while return new null true this final @ for /* */ // \" é \n";

proptest! {
    #[test]
    fn any_text_round_trips_and_is_checked(
        edits in prop::collection::vec((0..60_usize, 0..3_usize, prop::sample::select(Vec::from_iter(WORDS.split(' ')))), 0..6),
        tail in "(\\PC{0,12})?",
    ) {
        let sample = "Value f ( Key k , boolean b ) { Value v = m . get ( k ) ; while ( v == null && b ) \
            { v = new Value ( ) ; if ( ! m . containsKey ( k ) ) m . put ( k , v ) ; } return v ; }";
        let mut words: Vec<_> = sample.split(' ').collect();
        for (at, removed, word) in edits {
            let at = at.min(words.len());
            words.splice(at..words.len().min(at + removed), [word]);
        }
        let text = words.join(" ") + &tail;
        let parse = Parse::new(&text);
        prop_assert_eq!(parse.tree().syntax().to_string(), text.clone());
        prop_assert!(!report(&text).ends_with("verified") || parse.errors.is_empty());
    }
}
