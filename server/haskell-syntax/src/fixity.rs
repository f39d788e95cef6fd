//! Turns a flat chain of operators into a tree, once the caller knows their fixities.

use crate::ast::{Name, Negation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

impl Fixity {
    /// That of an operator with no fixity declaration.
    pub const DEFAULT: Fixity = Fixity { associativity: Associativity::Left, precedence: 9 };
    pub const NEGATION: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChainItem<T> {
    Operand(T),
    Operator(Name),
    Negation(Negation),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OperatorTree<T> {
    Operand(T),
    Binary { left: Box<OperatorTree<T>>, operator: Name, right: Box<OperatorTree<T>> },
    Negated { minus: Negation, operand: Box<OperatorTree<T>> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FixityError {
    /// This operator cannot be mixed with the one before it, as in `a == b == c`.
    Conflict(Name),
    /// This minus follows an operator that binds as tightly, as in `a * -b`.
    Negation(Negation),
    /// Operands and operators do not alternate. No chain from the parser is like this.
    Malformed,
}

enum Pending<T> {
    Binary(OperatorTree<T>, Name),
    Negation(Negation),
}

impl<T> Pending<T> {
    fn apply(self, operand: OperatorTree<T>) -> OperatorTree<T> {
        match self {
            Pending::Binary(left, operator) => {
                OperatorTree::Binary { left: Box::new(left), operator, right: Box::new(operand) }
            }
            Pending::Negation(minus) => OperatorTree::Negated { minus, operand: Box::new(operand) },
        }
    }
}

/// Resolves a chain by the rules of the Haskell report, section 10.6.
pub fn resolve<T>(
    chain: impl IntoIterator<Item = ChainItem<T>>,
    mut fixity_of: impl FnMut(&Name) -> Fixity,
) -> Result<OperatorTree<T>, FixityError> {
    let mut pending: Vec<(Pending<T>, Fixity)> = Vec::new();
    let mut operand = None;
    for item in chain {
        match (item, operand.take()) {
            (ChainItem::Operand(value), None) => operand = Some(OperatorTree::Operand(value)),
            (ChainItem::Negation(minus), None) => {
                if pending.last().is_some_and(|it| it.1.precedence >= Fixity::NEGATION.precedence) {
                    return Err(FixityError::Negation(minus));
                }
                pending.push((Pending::Negation(minus), Fixity::NEGATION));
            }
            (ChainItem::Operator(operator), Some(mut left)) => {
                let fixity = fixity_of(&operator);
                while let Some((earlier, _)) = pending.pop_if(|it| binds_first(it.1, fixity)) {
                    left = earlier.apply(left);
                }
                if pending.last().is_some_and(|it| conflict(it.1, fixity)) {
                    return Err(FixityError::Conflict(operator));
                }
                pending.push((Pending::Binary(left, operator), fixity));
            }
            _ => return Err(FixityError::Malformed),
        }
    }
    let last = operand.ok_or(FixityError::Malformed)?;
    Ok(pending.into_iter().rev().fold(last, |right, (earlier, _)| earlier.apply(right)))
}

fn binds_first(earlier: Fixity, later: Fixity) -> bool {
    earlier.precedence > later.precedence
        || (earlier == later && later.associativity == Associativity::Left)
}

fn conflict(earlier: Fixity, later: Fixity) -> bool {
    earlier.precedence == later.precedence
        && (earlier != later || later.associativity == Associativity::None)
}
