//! The values of a replay, as Haskell expressions.

use std::rc::Rc;

use haskell::ir::{ConstructorId, Name};
use solver::{Term, TermMap};

use super::inputs::MadeUp;
use super::shapes::Range;
use super::value::Data;
use super::{FunctionKind, Machine, Shape, Thunk, Ty, Value};

const LONGEST_LIST: usize = 40;
const DEEPEST: usize = 12;
const ATOM: u8 = 11;
const APPLICATION: u8 = 10;

/// What the variables and the records of one counterexample are called.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) variables: TermMap<String>,
    /// The fields that hold a variable which had a name already.
    pub(crate) synonyms: Vec<(Term, String)>,
    records: Vec<(Rc<Data>, String)>,
    /// The records that had no name of the user's, each with its value.
    pub(crate) definitions: Vec<(String, String)>,
}

struct Shown {
    text: String,
    precedence: u8,
}

impl Shown {
    fn atom(text: impl Into<String>) -> Shown {
        Shown { text: text.into(), precedence: ATOM }
    }

    fn at(self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text }
    }

    fn applied(function: &str, arguments: Vec<Shown>) -> Shown {
        let precedence = if arguments.is_empty() { ATOM } else { APPLICATION };
        let words: Vec<_> = [function.to_owned()]
            .into_iter()
            .chain(arguments.into_iter().map(|it| it.at(ATOM)))
            .collect();
        Shown { text: words.join(" "), precedence }
    }
}

impl Machine<'_> {
    /// A record or a variable that has no name yet takes `name`.
    pub(crate) fn show_named(
        &mut self,
        name: &str,
        thunk: &Thunk,
        ty: Ty,
        names: &mut Names,
    ) -> Option<String> {
        match self.force(thunk).value {
            Value::Data(record)
                if self.has_variables(&record)
                    && !names.records.iter().any(|(it, _)| Rc::ptr_eq(it, &record)) =>
            {
                Some(self.introduce(&record, name, names, 0))
            }
            Value::Symbolic(variable)
                if matches!(self.types.shape(ty), Shape::Variable(_))
                    && self.variable_name(variable.term, names).is_none() =>
            {
                names.variables.insert(variable.term, name.to_owned());
                None
            }
            _ => Some(self.show(thunk, ty, names)).filter(|shown| shown != name),
        }
    }

    pub(crate) fn show(&mut self, thunk: &Thunk, ty: Ty, names: &mut Names) -> String {
        self.shown(thunk, ty, names, 0).text
    }

    /// The name of a variable, made up if it has none.
    pub(crate) fn name_variable(&mut self, variable: Term, names: &mut Names) -> String {
        let name =
            self.variable_name(variable, names).unwrap_or_else(|| {
                let kind = self.identity(variable).kind;
                let field = self
                    .theory
                    .terms
                    .as_number(kind)
                    .and_then(|it| self.annotations.field_of_kind(it.try_into().ok()?));
                let stem = field.map_or("tvar".to_owned(), |(constructor, at)| {
                    self.field_name(constructor, at as usize)
                });
                let is_free = |name: &String| names.variables.values().all(|it| it != name);
                (1..)
                    .map(|it| {
                        if it == 1 && field.is_some() {
                            stem.clone()
                        } else {
                            format!("{stem}{it}")
                        }
                    })
                    .find(is_free)
                    .unwrap_or(stem)
            });
        names.variables.insert(variable, name.clone());
        name
    }

    fn variable_name(&self, variable: Term, names: &Names) -> Option<String> {
        names
            .variables
            .get(&variable)
            .cloned()
            .or_else(|| self.inputs.variable_names.get(&variable).map(Name::to_string))
    }

    fn shown(&mut self, thunk: &Thunk, ty: Ty, names: &mut Names, depth: usize) -> Shown {
        let forced = self.force(thunk);
        if depth > DEEPEST {
            return Shown::atom("…");
        }
        if let Some(id) = self.types.data_id(ty).filter(|&id| self.types.is_erased(id)) {
            return self.show_newtype(
                ConstructorId { data: id, index: 0 },
                thunk,
                ty,
                names,
                depth,
            );
        }
        match &forced.value {
            Value::Absent => Shown::atom("undefined"),
            Value::Symbolic(symbolic) => self.show_term(symbolic.term, symbolic.ty, names),
            Value::Data(data) => {
                let ty = if self.types.data_id(ty) == Some(data.constructor.data) {
                    ty
                } else {
                    data.ty
                };
                self.show_data(data, ty, thunk, names, depth)
            }
            Value::Function(function) if let FunctionKind::Native(_, ty, _) = function.kind => {
                let is_it = |it: &&MadeUp| matches!(&it.function, Value::Function(it) if Rc::ptr_eq(it, function));
                let Some(MadeUp { cases, otherwise, .. }) =
                    self.inputs.functions.iter().find(is_it).cloned()
                else {
                    return Shown::atom("_");
                };
                let (parameters, result) = self.types.split_exactly(ty, 1);
                let mut text = if cases.is_empty() { "\\_ -> " } else { "\\x -> " }.to_owned();
                for (at, value) in cases {
                    let at = self.shown(&at, parameters[0], names, depth + 1).at(APPLICATION);
                    text +=
                        &format!("if x == {at} then {} else ", self.show(&value, result, names));
                }
                Shown { text: text + &self.show(&otherwise, result, names), precedence: 0 }
            }
            _ => Shown::atom("_"),
        }
    }

    fn show_newtype(
        &mut self,
        constructor: ConstructorId,
        thunk: &Thunk,
        ty: Ty,
        names: &mut Names,
        depth: usize,
    ) -> Shown {
        let inner = self.types.field_types(constructor, ty)[0];
        match self.types.library_name(ty) {
            Some("Set") => match self.force(thunk).value {
                Value::Data(map) => {
                    let keys: Vec<_> =
                        self.entries(&map, names, depth).into_iter().map(|(key, _)| key).collect();
                    Shown::applied(
                        "Set.fromList",
                        vec![Shown::atom(format!("[{}]", keys.join(", ")))],
                    )
                }
                _ => Shown::atom("_"),
            },
            Some("Seq") => {
                Shown::applied("Seq.fromList", vec![self.shown(thunk, inner, names, depth)])
            }
            Some("Text" | "TMVar" | "TQueue" | "TBQueue" | "TSem") => {
                self.shown(thunk, inner, names, depth)
            }
            _ => Shown::applied(
                &self.constructor_name(constructor),
                vec![self.shown(thunk, inner, names, depth + 1)],
            ),
        }
    }

    fn show_term(&mut self, term: Term, ty: Ty, names: &mut Names) -> Shown {
        let number = self.theory.terms.as_number(term).cloned();
        match (self.types.shape(ty), number) {
            (Shape::Bool, _) => {
                Shown::atom(term.as_bool().map_or("_", |it| if it { "True" } else { "False" }))
            }
            (Shape::Whole(Range::Char), Some(code)) => {
                Shown::atom(format!("'{}'", escape(&code, '\'')))
            }
            (Shape::Whole(_), Some(number)) => Shown {
                precedence: if number < 0.into() { 6 } else { ATOM },
                text: number.to_string(),
            },
            (Shape::Variable(_), _) => {
                let name = self.name_variable(term, names);
                Shown {
                    precedence: if name.contains(' ') { APPLICATION } else { ATOM },
                    text: name,
                }
            }
            (_, Some(number)) if number != 0.into() => {
                Shown::atom(format!("_{}", number.to_string().replace('-', "m")))
            }
            _ => Shown::atom("_"),
        }
    }

    fn show_data(
        &mut self,
        data: &Rc<Data>,
        ty: Ty,
        thunk: &Thunk,
        names: &mut Names,
        depth: usize,
    ) -> Shown {
        if self.has_variables(data) {
            let known = names
                .records
                .iter()
                .find(|(it, _)| Rc::ptr_eq(it, data))
                .map(|(_, name)| name.clone());
            return Shown::atom(known.unwrap_or_else(|| {
                let name = format!(
                    "{}{}",
                    self.constructor_name(data.constructor).to_lowercase(),
                    names.definitions.len() + 1
                );
                let position = names.definitions.len();
                names.definitions.push((name.clone(), String::new()));
                names.definitions[position].1 = self.introduce(data, &name, names, depth);
                name
            }));
        }
        let types = self.types.field_types(data.constructor, ty);
        match self.types.library_name(ty) {
            Some("List") => {
                return self.show_list(thunk, self.types.last_argument(ty), names, depth);
            }
            Some("Map") => {
                let entries: Vec<_> = self
                    .entries(data, names, depth)
                    .into_iter()
                    .map(|(k, v)| format!("({k}, {v})"))
                    .collect();
                return Shown::applied(
                    "Map.fromList",
                    vec![Shown::atom(format!("[{}]", entries.join(", ")))],
                );
            }
            _ => {}
        }
        let fields: Vec<_> = data
            .fields
            .iter()
            .zip(types)
            .map(|(it, ty)| self.shown(it, ty, names, depth + 1))
            .collect();
        if self
            .types
            .library_name(ty)
            .is_some_and(|name| name == "Unit" || name.starts_with("Tuple"))
        {
            return Shown::atom(format!(
                "({})",
                fields.into_iter().map(|it| it.text).collect::<Vec<_>>().join(", ")
            ));
        }
        self.with_fields(data.constructor, fields.into_iter().map(Some).collect())
    }

    /// A field that is `None` is left out.
    fn with_fields(&self, constructor: ConstructorId, fields: Vec<Option<Shown>>) -> Shown {
        let name = self.constructor_name(constructor);
        let name = if name.starts_with(':') { format!("({name})") } else { name.to_string() };
        let labels: Vec<_> = self
            .program
            .constructor(constructor)
            .iter()
            .flat_map(|it| &it.fields)
            .filter_map(|it| it.label.as_ref())
            .collect();
        if labels.is_empty() {
            return Shown::applied(
                &name,
                fields.into_iter().map(|it| it.unwrap_or(Shown::atom("_"))).collect(),
            );
        }
        let omitted = fields.iter().any(Option::is_none).then(|| "..".to_owned());
        let shown = labels
            .iter()
            .zip(fields)
            .filter_map(|(label, it)| Some(format!("{label} = {}", it?.text)));
        Shown {
            text: format!("{name} {{{}}}", shown.chain(omitted).collect::<Vec<_>>().join(", ")),
            precedence: APPLICATION,
        }
    }

    fn has_variables(&mut self, data: &Data) -> bool {
        self.types
            .field_types(data.constructor, data.ty)
            .into_iter()
            .any(|it| matches!(self.types.shape(it), Shape::Variable(_)))
            && self.types.library_name(data.ty).is_none()
    }

    /// Names a record and, after it, its variables, and shows its other fields.
    fn introduce(
        &mut self,
        record: &Rc<Data>,
        name: &str,
        names: &mut Names,
        depth: usize,
    ) -> String {
        names.records.push((record.clone(), name.to_owned()));
        let mut fields = Vec::new();
        for (position, (field, ty)) in record
            .fields
            .iter()
            .zip(self.types.field_types(record.constructor, record.ty))
            .enumerate()
        {
            match (self.types.shape(ty), self.force(field).value) {
                (Shape::Variable(_), Value::Symbolic(variable)) => {
                    let own = format!("{} {name}", self.field_name(record.constructor, position));
                    if *names.variables.entry(variable.term).or_insert(own.clone()) != own {
                        names.synonyms.push((variable.term, own));
                    }
                    fields.push(None);
                }
                _ => fields.push(Some(self.shown(field, ty, names, depth + 1))),
            }
        }
        self.with_fields(record.constructor, fields).text
    }

    /// Its label, or what an invariant calls it.
    pub(crate) fn field_name(&self, constructor: ConstructorId, position: usize) -> String {
        let label =
            self.program.constructor(constructor).and_then(|it| it.fields[position].label.clone());
        let invariants = self.annotations.record(constructor).map_or(&[][..], |it| &it.invariants);
        let in_invariant = invariants.iter().find_map(|&invariant| {
            let body = self.program.body(invariant);
            let haskell::ir::Root::Annotation(haskell::ir::Annotation::RecordInvariant {
                fields,
                ..
            }) = &body.root
            else {
                return None;
            };
            body.bindings[fields.iter().find(|&&(at, _)| at as usize == position)?.1].name.clone()
        });
        label
            .or(in_invariant)
            .map_or_else(|| format!("field{}", position + 1), |name| name.to_string())
    }

    /// The elements, and whether the list ends after them.
    fn elements(&mut self, list: &Thunk) -> (Vec<Thunk>, bool) {
        let (mut elements, mut rest) = (Vec::new(), list.clone());
        loop {
            match self.force(&rest).value {
                Value::Data(cell) if cell.fields.is_empty() => return (elements, true),
                Value::Data(cell) if elements.len() < LONGEST_LIST => {
                    elements.push(cell.fields[0].clone());
                    rest = cell.fields[1].clone();
                }
                _ => return (elements, false),
            }
        }
    }

    fn show_list(&mut self, list: &Thunk, element: Ty, names: &mut Names, depth: usize) -> Shown {
        let (elements, ends) = self.elements(list);
        if ends && self.types.data_id(element) == Some(self.known.char) {
            let mut code = |it| match self.force(it).value {
                Value::Symbolic(it) => {
                    self.theory.terms.as_number(it.term).map(|code| escape(code, '"'))
                }
                _ => None,
            };
            if let Some(text) = elements.iter().map(&mut code).collect::<Option<String>>() {
                return Shown::atom(format!("\"{text}\""));
            }
        }
        let shown: Vec<_> =
            elements.iter().map(|it| self.shown(it, element, names, depth + 1).text).collect();
        let text = format!("[{}]", shown.join(", "));
        if ends { Shown::atom(text) } else { Shown { text: format!("{text} ++ _"), precedence: 5 } }
    }

    fn entries(&mut self, map: &Data, names: &mut Names, depth: usize) -> Vec<(String, String)> {
        let types = self.types.arguments(map.ty);
        let mut entries = Vec::new();
        for entry in self.elements(&map.fields[0]).0 {
            if let Value::Data(pair) = self.force(&entry).value {
                let [key, value] =
                    [0, 1].map(|it| self.shown(&pair.fields[it], types[it], names, depth + 1).text);
                entries.push((key, value));
            }
        }
        entries.sort_by_cached_key(|(key, _)| (key.parse::<i64>().ok(), key.clone()));
        entries
    }
}

fn escape(code: &num_bigint::BigInt, quote: char) -> String {
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(it) if it == quote || it == '\\' => format!("\\{it}"),
        Some(it) if it == ' ' || it.is_ascii_graphic() => it.to_string(),
        _ if quote == '"' => format!("\\{code}\\&"),
        _ => format!("\\{code}"),
    }
}
