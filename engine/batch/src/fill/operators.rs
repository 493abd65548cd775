//! Arithmetic and comparisons, exact for numbers and by value for cells. All else is left to minijinja.

use std::cmp::Ordering;
use std::sync::LazyLock;

use minijinja::value::Rest;
use minijinja::{Environment, State, UndefinedBehavior, Value, context};
use num_traits::Pow;

use super::Session;
use super::values::{Operand, Result};
use crate::data::{Cell, Content};
use crate::filters::dates;
use crate::number::Number;

/// These two functions take operands, with the name of an operator between each two.
pub(super) const CALCULATE: &str = "__calculate";
pub(super) const COMPARE: &str = "__compare";
/// A filter that changes nothing, but fails once the record's time is up.
pub(super) const IN_TIME: &str = "__in_time";
/// A filter for a condition, which makes a spreadsheet's `FALSE` false.
pub(super) const TRUTH: &str = "__truth";

/// Of a numerator or a denominator: some twenty thousand digits.
const MOST_BITS: u64 = 1 << 16;

const TESTS: [(&str, &[&str]); 7] = [
    ("==", &["eq", "equalto", "=="]),
    ("!=", &["ne", "!="]),
    ("<", &["lt", "lessthan", "<"]),
    ("<=", &["le", "<="]),
    (">", &["gt", "greaterthan", ">"]),
    (">=", &["ge", ">="]),
    ("in", &["in"]),
];

pub(super) fn add_to(environment: &mut Environment) {
    environment.add_function(CALCULATE, |state: &State, Rest(words): Rest<Value>| {
        let (session, mut result) = (Session::of(state)?, words.first().cloned().unwrap_or_default());
        for (_, operator, right) in steps(&words) {
            result = calculate(&session, &result, operator, right)?;
        }
        Result::Ok(result)
    });
    environment.add_function(COMPARE, |state: &State, Rest(words): Rest<Value>| {
        let session = Session::of(state)?;
        let mut truths = steps(&words).map(|(left, operator, right)| compare(&session, left, operator, right));
        truths.find(|truth| !matches!(truth, Ok(true))).unwrap_or(Ok(true))
    });
    environment.add_filter(IN_TIME, |state: &State, value: &Value| {
        Session::of(state)?.mind_the_time().map(|()| value.clone())
    });
    environment.add_filter(TRUTH, |state: &State, value: &Value| {
        let is_false = value.as_str() == Some("FALSE") && Session::of(state)?.source(value).is_some();
        Result::Ok(if is_false { false.into() } else { value.clone() })
    });
    for (operator, name) in TESTS.iter().flat_map(|&(operator, names)| names.iter().map(move |&name| (operator, name)))
    {
        environment.add_test(name, move |state: &State, left: &Value, right: &Value| {
            // A row that lacks a key is just not selected.
            if left.is_undefined() {
                Ok(operator == "!=")
            } else {
                compare(&*Session::of(state)?, left, operator, right)
            }
        });
    }
}

fn steps(words: &[Value]) -> impl Iterator<Item = (&Value, &str, &Value)> {
    words.windows(3).step_by(2).map(|step| (&step[0], step[1].as_str().unwrap_or_default(), &step[2]))
}

fn built_in(left: &Value, operator: &str, right: &Value) -> Result<Value> {
    static PLAIN: LazyLock<Environment> = LazyLock::new(|| {
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment
    });
    let result = PLAIN
        .compile_expression_owned(format!("a {operator} b"))?
        .eval(context! { a => left.clone(), b => right.clone() });
    // Its place would be one in that expression.
    result.map_err(|error| {
        error
            .detail()
            .map_or_else(|| error.kind().into(), |detail| minijinja::Error::new(error.kind(), detail.to_owned()))
    })
}

/// Says that a text cell has been taken for a number.
pub(crate) fn admit_numeral(session: &Session, value: &Value, operand: &Operand) {
    if let (Operand::Numeral(_), Some(source)) = (operand, session.source(value)) {
        let column = source.column().unwrap_or_default();
        session.warn(format!(
            "`{column}' is text, and is taken for the number that it reads as; write {column}|number to say so"
        ));
    }
}

pub(crate) fn calculate(session: &Session, left: &Value, operator: &str, right: &Value) -> Result<Value> {
    session.mind_the_time()?;
    let operands = [left, right].map(|value| session.operand(value));
    let sides = || [left, right].into_iter().zip(&operands);
    match (operands[0].number(), operands[1].number()) {
        _ if operator == "+" && matches!(operands, [Operand::Numeral(_), Operand::Numeral(_)]) => {
            let source = session.source(left);
            let column = source.as_ref().and_then(|source| source.column()).unwrap_or_default();
            session.warn(format!(
                "`{column}' is text, so + joins it to the next; write {column}|number to add, or ~ to join"
            ));
        }
        (Some(one), Some(other)) => {
            sides().for_each(|(value, operand)| admit_numeral(session, value, operand));
            let result = arithmetic(one, operator, other).map_err(|cause| session.blame(right, cause))?;
            let is_date = match (&operands, operator) {
                ([Operand::Date(_), Operand::Date(_)], _) => false,
                ([Operand::Date(days), _], "+" | "-") | ([_, Operand::Date(days)], "+") => *days >= 1.into(),
                _ => false,
            };
            let date = |days| session.admit(&Cell::new(dates::usual_text(days), Content::Date(days)), None);
            return Ok(if is_date { date(result.to_float()) } else { result.into() });
        }
        (None, None) => {}
        (Some(_), None) => check_text_beside_number(session, right, operator, (left, &operands[0]))?,
        (None, Some(_)) => check_text_beside_number(session, left, operator, (right, &operands[1]))?,
    }
    built_in(left, operator, right)
}

/// A cell that is no number may still be joined to a text, or repeated a number of times that is no cell's.
fn check_text_beside_number(
    session: &Session,
    text: &Value,
    operator: &str,
    (other, kind): (&Value, &Operand),
) -> Result<()> {
    let Some(source) = session.source(text) else { return Ok(()) };
    match (operator, kind) {
        ("+", Operand::Numeral(_)) => {}
        ("*", _) if other.is_integer() => {
            session
                .warn(format!("`{}' is text that is no number, so * repeats it", source.column().unwrap_or_default()));
        }
        _ => return session.needed_number(text).map(drop),
    }
    Ok(())
}

fn arithmetic(
    Number(one): &Number,
    operator: &str,
    Number(other): &Number,
) -> std::result::Result<Number, &'static str> {
    const TOO_LARGE: &str = "The result is too large";
    let size = |number: &num_rational::BigRational| number.numer().bits().max(number.denom().bits());
    let quotient = || if *other.numer() == 0.into() { Err("This divides by zero") } else { Ok(one / other) };
    let result = match operator {
        "+" => one + other,
        "-" => one - other,
        "*" => one * other,
        "/" => quotient()?,
        "//" => quotient()?.floor(),
        "%" => one - other * quotient()?.floor(),
        _ => match Number(other.clone()).whole().filter(|_| *one.numer() != 0.into()) {
            Some(power) if power.unsigned_abs().saturating_mul(size(one).into()) <= MOST_BITS.into() => {
                Pow::pow(one, power as i32)
            }
            _ => {
                Number::of_float(Number(one.clone()).to_float().powf(Number(other.clone()).to_float()))
                    .ok_or(TOO_LARGE)?
                    .0
            }
        },
    };
    if size(&result) > MOST_BITS { Err(TOO_LARGE) } else { Ok(Number(result)) }
}

fn compare(session: &Session, left: &Value, operator: &str, right: &Value) -> Result<bool> {
    let ordering = match operator {
        "not in" => return compare(session, left, "in", right).map(|truth| !truth),
        "in" if right.kind() == minijinja::value::ValueKind::Seq => {
            let mut truths = right.try_iter()?.map(|item| compare(session, left, "==", &item));
            return truths.find(|truth| !matches!(truth, Ok(false))).unwrap_or(Ok(false));
        }
        "in" => None,
        _ => order(session, left, right, matches!(operator, "==" | "!="))?,
    };
    Ok(match (ordering, operator) {
        (None, _) => built_in(left, operator, right)?.is_true(),
        (Some(ordering), "==") => ordering.is_eq(),
        (Some(ordering), "!=") => ordering.is_ne(),
        (Some(ordering), "<") => ordering.is_lt(),
        (Some(ordering), "<=") => ordering.is_le(),
        (Some(ordering), ">") => ordering.is_gt(),
        (Some(ordering), _) => ordering.is_ge(),
    })
}

/// Two texts are equal only letter by letter, since `007` and `7` may be different customers.
fn order(session: &Session, left: &Value, right: &Value, is_for_equality: bool) -> Result<Option<Ordering>> {
    let operands = [left, right].map(|value| session.operand(value));
    let sides = || [left, right].into_iter().zip(&operands);
    let has_date = operands.iter().any(|operand| matches!(operand, Operand::Date(_)));
    let are_texts = operands.iter().all(|operand| matches!(operand, Operand::Numeral(_) | Operand::Other));
    let texts = left.as_str().zip(right.as_str()).map(|(one, other)| one.cmp(other));
    if is_for_equality && (are_texts || texts == Some(Ordering::Equal)) {
        return Ok(texts);
    } else if (has_date || are_texts)
        && let Some((one, other)) = session.time(left).zip(session.time(right))
    {
        return Ok(Some(one.cmp(&other)));
    }
    let number = |value: &Value, operand: &Operand| {
        operand.number().cloned().or_else(|| Number::parse(value.as_str().filter(|_| !are_texts)?))
    };
    if let Some((one, other)) = number(left, &operands[0]).zip(number(right, &operands[1])) {
        sides().for_each(|(value, operand)| admit_numeral(session, value, operand));
        return Ok(Some(one.cmp(&other)));
    } else if !is_for_equality && !are_texts {
        let cell = sides().find(|(value, operand)| operand.number().is_none() && session.source(value).is_some());
        cell.map(|(value, _)| session.needed_number(value)).transpose()?;
    }
    Ok(texts)
}
