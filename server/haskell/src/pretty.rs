//! Types and core as text, for messages and tests.

use crate::Program;
use crate::ir::*;

impl Program<'_> {
    /// As Haskell spells it, with `_` for what is unknown.
    pub fn show_type(self, ty: &Type) -> String {
        self.type_at(ty, Position::Top)
    }

    fn type_at(self, ty: &Type, position: Position) -> String {
        let builtins = self.builtins();
        let (text, needs) = match (&ty.head, &*ty.arguments) {
            (TypeHead::Function, [parameter, result]) => {
                let parameter = self.type_at(parameter, Position::Parameter);
                (format!("{parameter} -> {}", self.show_type(result)), Position::Parameter)
            }
            (&TypeHead::Data(id), [element]) if id == builtins.list => {
                return format!("[{}]", self.show_type(element));
            }
            (&TypeHead::Data(id), elements) if builtins.tuple_size(id) == Some(elements.len()) => {
                return format!("({})", joined(elements.iter().map(|it| self.show_type(it)), ", "));
            }
            (head, arguments) => {
                let name = match head {
                    TypeHead::Function => "(->)",
                    TypeHead::Data(id) if *id == builtins.list => "[]",
                    TypeHead::Data(id) => id.name(self.db),
                    TypeHead::Variable(variable) => &variable.name,
                    TypeHead::External(external) => &external.name,
                    TypeHead::Unknown => "_",
                };
                if arguments.is_empty() {
                    return name.to_owned();
                }
                let arguments = arguments.iter().map(|it| self.type_at(it, Position::Argument));
                (format!("{name} {}", joined(arguments, " ")), Position::Argument)
            }
        };
        if position >= needs { format!("({text})") } else { text }
    }

    /// A definition's core on one line, with the types of its literals and named bindings.
    pub fn show_body(self, def: DefId) -> String {
        let printer = Printer { program: self, body: self.body(def), types: self.inference(def) };
        match &printer.body.root {
            Root::Expr(expr) => printer.expr(*expr),
            Root::Annotation(annotation) => printer.annotation(annotation),
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Top,
    Parameter,
    Argument,
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

struct Printer<'db> {
    program: Program<'db>,
    body: &'db Body,
    types: &'db Inference,
}

impl Printer<'_> {
    fn name(&self, binding: BindingId) -> String {
        let name = self.body.bindings[binding].name.as_ref();
        name.map_or_else(|| format!("_{}", binding.into_raw()), Name::to_string)
    }

    fn binder(&self, binding: BindingId) -> String {
        match self.body.bindings[binding].name {
            Some(_) => self.typed(&self.name(binding), &self.types.bindings[binding]),
            None => self.name(binding),
        }
    }

    fn typed(&self, text: &str, ty: &Type) -> String {
        format!("{text}:{}", self.program.type_at(ty, Position::Argument))
    }

    fn constructed(
        &self,
        constructor: ConstructorId,
        fields: impl Iterator<Item = String>,
    ) -> String {
        let name = self.program.constructor(constructor).map_or("?", |it| &it.name);
        let text = joined([name.to_owned()].into_iter().chain(fields), " ");
        if text == name { text } else { format!("({text})") }
    }

    fn exprs(&self, exprs: &[ExprId], separator: &str) -> String {
        joined(exprs.iter().map(|&it| self.expr(it)), separator)
    }

    fn expr(&self, id: ExprId) -> String {
        crate::with_stack(|| match &self.body.exprs[id] {
            Expr::Local(binding) => self.name(*binding),
            Expr::Global(def) => def.name(self.program.db).to_string(),
            Expr::Constructor(constructor) => self.constructed(*constructor, std::iter::empty()),
            Expr::External(external) => format!("?{}", external.name),
            Expr::Literal(literal) => self.typed(&show_literal(literal), &self.types.exprs[id]),
            Expr::Apply { function, arguments } => {
                format!("({} {})", self.expr(*function), self.exprs(arguments, " "))
            }
            Expr::Lambda { parameters, body } => {
                format!(
                    "(\\{} -> {})",
                    joined(parameters.iter().map(|&it| self.binder(it)), " "),
                    self.expr(*body)
                )
            }
            Expr::Let { group, body } => format!("({} in {})", self.group(group), self.expr(*body)),
            Expr::Match { scrutinees, arms } => {
                let arm = |arm: &Arm| {
                    let patterns = arm.patterns.iter().map(|&it| self.pattern(it));
                    format!("{} -> {}", joined(patterns, ", "), self.guarded(&arm.body))
                };
                format!(
                    "(case {} of {})",
                    self.exprs(scrutinees, ", "),
                    joined(arms.iter().map(arm), "; ")
                )
            }
            Expr::Field(label) => format!(".{label}"),
            Expr::Update { record, fields } => {
                let fields =
                    fields.iter().map(|(label, value)| format!("{label} = {}", self.expr(*value)));
                format!("{}{{{}}}", self.expr(*record), joined(fields, ", "))
            }
            Expr::Typed { expr, .. } => self.expr(*expr),
            Expr::Invariant(_) if self.types.ill_formed.contains(&id) => {
                "(ill-formed invariant)".to_owned()
            }
            Expr::Invariant(observation) => format!("({})", self.observation(observation)),
            Expr::Crash { .. } => "BAD".to_owned(),
            Expr::Diverge => "UNR".to_owned(),
            Expr::Unsupported { construct, parts } if parts.is_empty() => format!("<{construct}>"),
            Expr::Unsupported { construct, parts } => {
                format!("<{construct}: {}>", self.exprs(parts, ", "))
            }
        })
    }

    fn group(&self, group: &Group) -> String {
        let binding =
            |it: &LocalBinding| format!("{} = {}", self.binder(it.binding), self.expr(it.value));
        let keyword = if group.recursive { "letrec" } else { "let" };
        format!("{keyword} {}", joined(group.bindings.iter().map(binding), "; "))
    }

    fn guarded(&self, guarded: &Guarded) -> String {
        match guarded {
            Guarded::Expr(expr) => self.expr(*expr),
            Guarded::Let { group, then } => {
                format!("{} in {}", self.group(group), self.guarded(then))
            }
            Guarded::Guard { pattern, value, then } => {
                format!(
                    "{} <- {} => {}",
                    self.pattern(*pattern),
                    self.expr(*value),
                    self.guarded(then)
                )
            }
            Guarded::FirstOf(branches) => {
                format!("[{}]", joined(branches.iter().map(|it| self.guarded(it)), " | "))
            }
        }
    }

    fn pattern(&self, id: PatternId) -> String {
        let all = |patterns: &[PatternId]| {
            patterns.iter().map(|&it| self.pattern(it)).collect::<Vec<_>>()
        };
        crate::with_stack(|| match &self.body.patterns[id] {
            Pattern::Wildcard => "_".to_owned(),
            Pattern::Bind { binding, inner: None } => self.binder(*binding),
            Pattern::Bind { binding, inner: Some(inner) } => {
                format!("{}@{}", self.binder(*binding), self.pattern(*inner))
            }
            Pattern::Constructor { constructor, fields } => {
                self.constructed(*constructor, all(fields).into_iter())
            }
            Pattern::View { function, result } => {
                format!("({} -> {})", self.expr(*function), self.pattern(*result))
            }
            Pattern::Strict(inner) => format!("!{}", self.pattern(*inner)),
            Pattern::Lazy(inner) => format!("~{}", self.pattern(*inner)),
            Pattern::Typed { pattern, .. } => self.pattern(*pattern),
            Pattern::External { constructor, fields } => {
                format!(
                    "(?{} {})",
                    constructor.name,
                    joined(fields.iter().map(|it| self.pattern(it.1)), " ")
                )
            }
            Pattern::Unsupported { construct, parts } => {
                format!("<{construct}: {}>", all(parts).join(", "))
            }
        })
    }

    fn observation(&self, observation: &Observation) -> String {
        let cells = joined(observation.cells.iter().map(|it| self.binder(it.content)), " ");
        format!("invariant {cells} | {}", self.expr(observation.claim.predicate))
    }

    fn annotation(&self, annotation: &Annotation) -> String {
        match annotation {
            Annotation::Invariant(observation) => self.observation(observation),
            Annotation::RecordInvariant { constructor, fields, claim } => {
                let fields =
                    fields.iter().map(|&(index, it)| format!("{index}={}", self.binder(it)));
                format!(
                    "invariant {} | {}",
                    self.constructed(*constructor, fields),
                    self.expr(claim.predicate)
                )
            }
            Annotation::Contract { subject, contract } => {
                format!("contract {} :: {}", self.expr(*subject), self.contract(*contract))
            }
            Annotation::Assume { subject, contract } => {
                format!("assume {} :: {}", self.expr(*subject), self.contract(*contract))
            }
            Annotation::Lemma { variables, claim } => {
                let variables = joined(variables.iter().map(|&it| self.binder(it)), " ");
                format!("lemma {variables} | {}", self.expr(claim.predicate))
            }
            Annotation::Named(contract) => self.contract(*contract),
            Annotation::Malformed => "malformed".to_owned(),
        }
    }

    fn contract(&self, id: ContractId) -> String {
        let state = |it: &State| {
            format!("[{}] {}", self.exprs(&it.variables, ", "), self.contract(it.contract))
        };
        match &self.body.contracts[id] {
            Contract::Any => "Any".to_owned(),
            Contract::Ok => "Ok".to_owned(),
            Contract::Refined { pattern, claim } => {
                format!("{{{} | {}}}", self.pattern(*pattern), self.expr(claim.predicate))
            }
            Contract::Named { binding, inner } => {
                format!("{}@{}", self.binder(*binding), self.contract(*inner))
            }
            Contract::Function { argument, result } => {
                format!("({} -> {})", self.contract(*argument), self.contract(*result))
            }
            Contract::Constructor { constructor, fields } => {
                self.constructed(*constructor, fields.iter().map(|&it| self.contract(it)))
            }
            Contract::List(element) => format!("[{}]", self.contract(*element)),
            Contract::Variable { before, after } => {
                format!("TVar[{}, {}]", self.binder(*before), self.binder(*after))
            }
            Contract::Action { before, after, result } => {
                format!("|| {} <> {} || {}", state(before), state(after), self.contract(*result))
            }
        }
    }
}

fn show_literal(literal: &Literal) -> String {
    let character = |&code: &u32| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Fraction { numerator, denominator } => format!("{numerator}/{denominator}"),
        Literal::Char(code) => format!("{:?}", character(code)),
        Literal::String(codes) => format!("{:?}", codes.iter().map(character).collect::<String>()),
    }
}
