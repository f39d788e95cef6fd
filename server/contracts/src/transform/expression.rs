//! Terms as Haskell expressions.

use haskell::Program;
use haskell::ir::ConstructorId;
use num_traits::{One, Signed, Zero};
use prover::Role;
use solver::{Linear, Op, Sort, Term, TermMap, Terms};

use crate::evaluate::{Machine, Shape, Ty};
use crate::explore::{Explorer, Scene};

const ATOM: u8 = 11;
const APPLICATION: u8 = 10;
/// A shared term that is longer than this gets a name of its own.
const LONGEST_REPEATED: usize = 30;

pub(super) struct Printer<'e, 'a> {
    machine: &'e mut Machine<'a>,
    names: TermMap<String>,
    arguments: Vec<(String, Term)>,
    /// Each variable, its content's type, and what its content at the start is called.
    state: Vec<(Term, Ty, String)>,
    uses: TermMap<usize>,
    definitions: Vec<(String, String)>,
}

impl<'e, 'a> Printer<'e, 'a> {
    pub(super) fn new(
        explorer: &'e mut Explorer<'a>,
        scene: &Scene,
        guarded: &[(Term, Ty)],
    ) -> Printer<'e, 'a> {
        let (names, uses) = Default::default();
        let mut printer = Printer {
            machine: &mut explorer.machine,
            names,
            arguments: Vec::new(),
            state: Vec::new(),
            uses,
            definitions: Vec::new(),
        };
        let mut variable_names = TermMap::default();
        for (name, value, ty) in scene.named() {
            let term = printer.machine.reify(value, *ty).term;
            if matches!(printer.machine.types.shape(*ty), Shape::Variable(_)) {
                variable_names.insert(term, name.to_string());
                printer.names.insert(term, format!("{name}Var"));
            } else if printer.terms().symbol(term).is_some() {
                printer.names.insert(term, name.to_string());
                printer.arguments.push((name.to_string(), term));
            }
        }
        for (variable, ty) in
            guarded.iter().copied().chain(scene.accesses.iter().map(|it| (it.variable, it.ty)))
        {
            let is_new = printer.state.iter().all(|it| (it.0, it.1) != (variable, ty));
            if is_new
                && printer.terms().as_ite(variable).is_none()
                && printer.machine.types.library_name(ty) != Some("Capacity")
            {
                let stem = variable_names.get(&variable).cloned().unwrap_or_else(|| {
                    printer.machine.name_variable(variable, &mut Default::default())
                });
                let name = printer.unused(&stem);
                let before = scene.start.read(printer.machine, variable, ty);
                let before = printer.machine.reify(&before, ty).term;
                if !printer.terms().arguments(before).is_empty() {
                    printer.names.insert(before, name.clone());
                }
                printer.state.push((variable, ty, name));
            }
        }
        printer
    }

    fn terms(&self) -> &Terms {
        &self.machine.theory.terms
    }

    fn unused(&self, stem: &str) -> String {
        let is_free = |name: &String| {
            self.names.values().chain(self.state.iter().map(|it| &it.2)).all(|it| it != name)
        };
        (1..)
            .map(|count| if count == 1 { stem.to_owned() } else { format!("{stem}{count}") })
            .find(is_free)
            .unwrap_or_default()
    }

    /// A claim about one of several records, with that record's names for the fields.
    pub(super) fn in_state_names(&mut self, claim: &str, variables: &[(Term, Ty)]) -> String {
        let mut renamed = Vec::new();
        for (variable, _, name) in self.state.iter().filter(|it| variables.contains(&(it.0, it.1)))
        {
            renamed.push((self.machine.name_variable(*variable, &mut Default::default()), name));
        }
        let is_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'' | '.');
        let pieces = claim.split_inclusive(|it| !is_word(it)).map(|piece| {
            let word = piece.trim_end_matches(|it| !is_word(it));
            let own = renamed.iter().find(|(stem, _)| stem == word).map_or(word, |(_, name)| name);
            format!("{own}{}", &piece[word.len()..])
        });
        pieces.collect()
    }

    pub(super) fn argument_count(&self) -> usize {
        self.arguments.len()
    }

    pub(super) fn state_pattern(&self) -> String {
        tuple(self.state.iter().map(|it| it.2.clone()).collect())
    }

    /// `name arguments state = (result, state')`, with a guard if it may not commit.
    pub(super) fn function(&mut self, name: &str, scene: &Scene) -> String {
        let Some((heap, result, commits)) = &scene.end else { return String::new() };
        let result_type = self.machine.type_of_value(result);
        let mut roots = vec![*commits, self.machine.reify(result, result_type).term];
        for (variable, ty, _) in self.state.clone() {
            let after = heap.read(self.machine, variable, ty);
            roots.push(self.machine.reify(&after, ty).term);
        }
        let subterms = self.terms().subterms(roots.iter().copied());
        for argument in subterms
            .iter()
            .flat_map(|&it| self.machine.theory.terms.arguments(it).iter())
            .chain(&roots)
        {
            *self.uses.entry(*argument).or_default() += 1;
        }
        self.arguments.retain(|(_, term)| subterms.contains(term));
        let shown: Vec<_> = roots.iter().map(|&it| self.expression(it, 0)).collect();
        let head: Vec<_> = [name.to_owned()]
            .into_iter()
            .chain(self.arguments.iter().map(|it| it.0.clone()))
            .chain([self.state_pattern()])
            .collect();
        let outcome = format!("({}, {})", shown[1], tuple(shown[2..].to_vec()));
        let mut text = match commits.as_bool() {
            Some(true) => format!("{} = {outcome}", head.join(" ")),
            Some(false) => format!("{} = UNR", head.join(" ")),
            None => {
                format!("{}\n  | {} = {outcome}\n  | otherwise = UNR", head.join(" "), shown[0])
            }
        };
        if !self.definitions.is_empty() {
            text += "\n  where";
            self.definitions
                .iter()
                .for_each(|(name, value)| text += &format!("\n    {name} = {value}"));
        }
        text
    }

    fn expression(&mut self, term: Term, context: u8) -> String {
        if let Some(name) = self.names.get(&term) {
            return name.clone();
        }
        let (text, precedence) = self.compound(term);
        if text.len() > LONGEST_REPEATED && self.uses.get(&term).is_some_and(|&count| count > 1) {
            let name = self.unused("shared");
            self.names.insert(term, name.clone());
            self.definitions.push((name.clone(), text));
            return name;
        }
        if precedence < context { format!("({text})") } else { text }
    }

    fn compound(&mut self, term: Term) -> (String, u8) {
        let arguments = self.terms().arguments(term).clone();
        match self.terms().op(term).clone() {
            Op::Bool(value) => (if value { "True" } else { "False" }.to_owned(), ATOM),
            Op::Number(_) | Op::Add | Op::Scale(_) => self.sum(self.terms().linear(term)),
            Op::Not => self.negation(arguments[0]),
            Op::And => self.chain(&arguments, "&&", 3),
            Op::Ite => {
                let [condition, yes, no] = [0, 1, 2].map(|it| self.expression(arguments[it], 0));
                (format!("if {condition} then {yes} else {no}"), 0)
            }
            Op::Equal => self.equality(&arguments, "=="),
            Op::NonNegative => self.comparison(arguments[0], [">=", ">"]),
            Op::Multiply => self.chain(&arguments, "*", 7),
            Op::Divide => self.chain(&arguments, "`div`", 7),
            Op::Remainder => self.chain(&arguments, "`mod`", 7),
            Op::Construct(index) => self.construction(term, index, &arguments),
            Op::Is(index) => {
                let name = self
                    .constructor(arguments[0], index)
                    .map(|it| self.machine.constructor_name(it))
                    .unwrap_or_default();
                self.call(
                    &if name == "Nil" { "null".to_owned() } else { format!("is{name}") },
                    &arguments,
                )
            }
            Op::Select { constructor, field } => {
                let name = self.selector(arguments[0], constructor, field as usize);
                self.call(&name, &arguments)
            }
            Op::Apply(_) => self.application(term, &arguments),
        }
    }

    fn negation(&mut self, term: Term) -> (String, u8) {
        let arguments = self.terms().arguments(term).clone();
        match self.terms().op(term) {
            _ if self.names.contains_key(&term) => self.call("not", &[term]),
            Op::NonNegative => self.comparison(arguments[0], ["<", "<="]),
            Op::Equal => self.equality(&arguments, "/="),
            Op::And => {
                let denials: Vec<_> =
                    arguments.iter().map(|&it| self.machine.terms().not(it)).collect();
                self.chain(&denials, "||", 2)
            }
            _ => self.call("not", &[term]),
        }
    }

    /// Two variables are compared by the records that they belong to.
    fn equality(&mut self, sides: &[Term], operator: &str) -> (String, u8) {
        let is_key = |it: &Term| matches!(self.machine.theory.role(*it), Some(Role::Injection(_)));
        match sides.iter().all(is_key) {
            true => self.chain(
                &sides.iter().map(|&it| self.terms().arguments(it)[0]).collect::<Vec<_>>(),
                operator,
                4,
            ),
            false => self.chain(sides, operator, 4),
        }
    }

    /// The second operator is for a gap that is one less than the difference of the sides.
    fn comparison(&mut self, gap: Term, operators: [&str; 2]) -> (String, u8) {
        let Linear { constant, multiples } = self.terms().linear(gap);
        let is_off_by_one = (-&constant).is_one();
        let (left, right): (Vec<_>, Vec<_>) =
            multiples.into_iter().partition(|(_, it)| it.is_positive());
        let right = Linear {
            constant: if is_off_by_one { 0.into() } else { -constant },
            multiples: right.into_iter().map(|(atom, it)| (atom, -it)).collect(),
        };
        let left = self.sum(Linear { constant: 0.into(), multiples: left.into_iter().collect() }).0;
        (format!("{left} {} {}", operators[usize::from(is_off_by_one)], self.sum(right).0), 4)
    }

    fn sum(&mut self, Linear { constant, multiples }: Linear) -> (String, u8) {
        let mut parts = Vec::new();
        let is_alone = multiples.len() == 1 && constant.is_zero();
        for (atom, multiple) in multiples {
            let atom = self.expression(atom, 7);
            parts.push((
                multiple.is_negative(),
                if multiple.abs().is_one() { atom } else { format!("{} * {atom}", multiple.abs()) },
            ));
        }
        let is_number = parts.is_empty();
        if is_number || !constant.is_zero() {
            parts.push((constant.is_negative(), constant.abs().to_string()));
        }
        parts.sort_by_key(|&(is_negative, _)| is_negative);
        let mut text = String::new();
        for (is_negative, part) in &parts {
            text += match (text.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += part;
        }
        (
            text,
            if parts[0].0 {
                6
            } else if is_number {
                ATOM
            } else if is_alone {
                7
            } else {
                6
            },
        )
    }

    fn chain(&mut self, parts: &[Term], operator: &str, precedence: u8) -> (String, u8) {
        let parts: Vec<_> = parts.iter().map(|&it| self.expression(it, precedence + 1)).collect();
        (parts.join(&format!(" {operator} ")), precedence)
    }

    fn call(&mut self, function: &str, arguments: &[Term]) -> (String, u8) {
        if let (false, [_, _]) = (function.starts_with(char::is_alphabetic), arguments) {
            return self.chain(arguments, function, 5);
        }
        let words: Vec<_> = [function.to_owned()]
            .into_iter()
            .chain(arguments.iter().map(|&it| self.expression(it, ATOM)))
            .collect();
        (words.join(" "), if arguments.is_empty() { ATOM } else { APPLICATION })
    }

    fn application(&mut self, term: Term, arguments: &[Term]) -> (String, u8) {
        let theory = &self.machine.theory;
        match theory.role(term).cloned() {
            Some(Role::Value(id)) => self.call(&theory.function(id).name.clone(), arguments),
            Some(Role::Returns(id)) => (
                format!("returns ({})", self.call(&theory.function(id).name.clone(), arguments).0),
                APPLICATION,
            ),
            Some(Role::Lookup) => self.call("Map.lookup", &[arguments[1], arguments[0]]),
            Some(Role::Table(table)) => {
                let entry =
                    self.machine.terms().instantiate(table.entry, &table.parameters, arguments);
                let key = self.unused("key");
                self.names.insert(table.key, key.clone());
                (format!("mapOf (\\{key} -> {})", self.expression(entry, 0)), APPLICATION)
            }
            _ => match self.machine.symbol_name(term).map(str::to_owned) {
                Some(name) => self.call(&name, arguments),
                None => {
                    let name = self.unused("any");
                    self.names.insert(term, name.clone());
                    self.arguments.push((name.clone(), term));
                    (name, ATOM)
                }
            },
        }
    }

    fn constructor(&self, of: Term, index: u32) -> Option<ConstructorId> {
        let Sort::Data(datatype) = self.terms().sort(of) else { return None };
        Some(ConstructorId { data: self.machine.data_type_of(datatype)?, index })
    }

    fn construction(&mut self, term: Term, index: u32, fields: &[Term]) -> (String, u8) {
        let Some(constructor) = self.constructor(term, index) else {
            return (self.machine.name_variable(term, &mut Default::default()), ATOM);
        };
        if constructor.data == self.machine.known.list && index == 1 {
            let (first, rest) = (self.expression(fields[0], 6), self.expression(fields[1], 5));
            return if rest == "[]" {
                (format!("[{first}]"), ATOM)
            } else {
                (format!("{first} : {rest}"), 5)
            };
        }
        let is_tuple = self.machine.constructor_name(constructor).starts_with("Tuple");
        let parts =
            fields.iter().map(|&it| self.expression(it, if is_tuple { 0 } else { ATOM })).collect();
        (
            constructed(self.machine.program, constructor, parts),
            if is_tuple || fields.is_empty() { ATOM } else { APPLICATION },
        )
    }

    fn selector(&self, of: Term, index: u32, field: usize) -> String {
        let Some(constructor) = self.constructor(of, index) else { return "identity".to_owned() };
        match (&*self.machine.constructor_name(constructor), field) {
            ("Cons", 0) => "head".to_owned(),
            ("Cons", _) => "tail".to_owned(),
            ("Just", _) => "fromJust".to_owned(),
            ("Tuple2", 0) => "fst".to_owned(),
            ("Tuple2", _) => "snd".to_owned(),
            _ => self.machine.field_name(constructor, field),
        }
    }
}

pub(super) fn tuple(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("({})", parts.join(", ")) }
}

/// A constructor applied to these parts, with the built-in ones in their own syntax.
pub(super) fn constructed(
    program: Program<'_>,
    constructor: ConstructorId,
    parts: Vec<String>,
) -> String {
    let name = program
        .data_type(constructor.data)
        .map_or("_", |it| &it.constructors[constructor.index as usize].name);
    match name {
        _ if !program.is_library(constructor.data.file(program.db)) => {
            [vec![name.to_owned()], parts].concat().join(" ")
        }
        "Nil" => "[]".to_owned(),
        "Cons" => format!("({})", parts.join(" : ")),
        _ if name == "Unit" || name.starts_with("Tuple") => format!("({})", parts.join(", ")),
        _ => [vec![name.to_owned()], parts].concat().join(" "),
    }
}
