//! From text to steps, by recursive descent.
//!
//! ```text
//! sum     = product { (+ | -) product }
//! product = signed { (* | /) signed }
//! signed  = (+ | -) signed | atom [ (^ | **) signed ]
//! atom    = number | name | name ( sum ) | ( sum )
//! ```

use super::number::{Binary, Number, Unary};
use super::{Formula, Step};
use crate::GeometryError;

const MAX_CHARACTERS: usize = 100_000;
const MAX_NESTING: usize = 200;
/// Characters shown on each side of a fault.
const CONTEXT: usize = 36;

const FUNCTIONS: [(&str, Unary); 17] = [
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("log", Unary::Log),
    ("ln", Unary::Log),
    ("abs", Unary::Abs),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("tanh", Unary::Tanh),
    ("asinh", Unary::Asinh),
    ("acosh", Unary::Acosh),
    ("atanh", Unary::Atanh),
];

pub(super) fn formula(text: &str, variables: &[&str]) -> Result<Formula, GeometryError> {
    let plain = |c: char| match c {
        '−' | '–' => '-',
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => '?',
        _ => c,
    };
    let mut parser = Parser {
        text: text.chars().map(plain).collect(),
        at: 0,
        nesting: 0,
        variables,
        steps: Vec::new(),
    };
    if parser.text.len() > MAX_CHARACTERS {
        return Err(parser.fault(
            MAX_CHARACTERS,
            format!("it is longer than the limit of {MAX_CHARACTERS} characters"),
        ));
    }
    parser.sum()?;
    if parser.peek().is_some() {
        return Err(parser.unexpected("an operator"));
    }
    let heights = parser.steps.iter().scan(0, |height, step| {
        *height = *height + usize::from(matches!(step, Step::Constant(_) | Step::Variable(_)))
            - usize::from(matches!(step, Step::Binary(_)));
        Some(*height)
    });
    Ok(Formula { depth: heights.max().unwrap_or(0), steps: parser.steps })
}

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    nesting: usize,
    variables: &'a [&'a str],
    steps: Vec<Step>,
}

type Parsed = Result<(), GeometryError>;

impl Parser<'_> {
    fn sum(&mut self) -> Parsed {
        self.chain([("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: [(&str, Binary); 2],
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        operand(self)?;
        while let Some((_, operation)) = operators.into_iter().find(|(symbol, _)| self.take(symbol))
        {
            operand(self)?;
            self.push(Step::Binary(operation));
        }
        Ok(())
    }

    fn signed(&mut self) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(
                self.fault(self.at, format!("it is nested deeper than the limit of {MAX_NESTING}"))
            );
        } else if self.take("-") {
            self.signed()?;
            self.push(Step::Unary(Unary::Negate));
        } else if self.take("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.take("^") || self.take("**") {
                self.exponent()?;
            }
        }
        self.nesting -= 1;
        Ok(())
    }

    fn exponent(&mut self) -> Parsed {
        // Parsed on its own, so that a constant one can be seen, and nothing folds into the base.
        let base = std::mem::take(&mut self.steps);
        self.signed()?;
        match std::mem::replace(&mut self.steps, base)[..] {
            [Step::Constant(power)] if power.fract() == 0.0 && power.abs() < 1e6 => {
                self.push(Step::Unary(Unary::Whole(power as i32)))
            }
            [Step::Constant(power)] => self.push(Step::Unary(Unary::Power(power))),
            ref varying => {
                self.push(Step::Unary(Unary::Log));
                self.steps.extend(varying);
                self.steps.extend([Step::Binary(Binary::Multiply), Step::Unary(Unary::Exp)]);
            }
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => self.bracket(),
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.name(),
            _ => Err(self.unexpected("a number, a name or '('")),
        }
    }

    fn bracket(&mut self) -> Parsed {
        if !self.take("(") {
            return Err(self.fault(self.at, "a function needs its argument in parentheses".into()));
        }
        let opening = self.at - 1;
        self.sum()?;
        match self.peek() {
            None => Err(self.fault(opening, "this '(' is never closed".into())),
            _ if self.take(")") => Ok(()),
            _ => Err(self.unexpected("an operator or ')'")),
        }
    }

    fn number(&mut self) -> Parsed {
        let (start, mut written) = (self.at, self.run_of(|c| c.is_ascii_digit() || c == '.'));
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] =
            self.text[self.at..]
        {
            written.extend(&self.text[self.at..self.at + 2]);
            self.at += 2;
            written += &self.run_of(|c| c.is_ascii_digit());
        }
        let value = written.parse().ok().filter(|value: &f64| value.is_finite());
        self.steps.push(Step::Constant(
            value.ok_or_else(|| self.fault(start, "this is not a finite number".into()))?,
        ));
        Ok(())
    }

    fn name(&mut self) -> Parsed {
        let (start, name) =
            (self.at, self.run_of(char::is_alphanumeric).to_lowercase().replacen("arc", "a", 1));
        if let Some(index) = self.variables.iter().position(|variable| *variable == name) {
            self.steps.push(Step::Variable(index));
        } else if name == "pi" || name == "π" {
            self.steps.push(Step::Constant(std::f64::consts::PI));
        } else if let Some((_, function)) = FUNCTIONS.into_iter().find(|(known, _)| *known == name)
        {
            self.bracket()?;
            self.push(Step::Unary(function));
        } else {
            let (variables, functions) =
                (self.variables.join(", "), FUNCTIONS.map(|(name, _)| name).join(", "));
            return Err(self.fault(
                start,
                format!("this name is unknown; use {variables}, pi, or one of {functions}"),
            ));
        }
        Ok(())
    }

    /// Appends a step, or does it now if its operands are constants.
    fn push(&mut self, step: Step) {
        let (operands, step) = match (&self.steps[..], step) {
            ([.., Step::Constant(a)], Step::Unary(function)) => {
                (1, Step::Constant(a.unary(function)))
            }
            ([.., Step::Constant(a), Step::Constant(b)], Step::Binary(operation)) => {
                (2, Step::Constant(a.binary(operation, *b)))
            }
            _ => (0, step),
        };
        self.steps.truncate(self.steps.len() - operands);
        self.steps.push(step);
    }

    fn run_of(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let run: String = self.text[self.at..].iter().take_while(|c| belongs(**c)).collect();
        self.at += run.chars().count();
        run
    }

    /// The next character after any spaces.
    fn peek(&mut self) -> Option<char> {
        self.run_of(|c| c == ' ');
        self.text.get(self.at).copied()
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.peek();
        let is_next = self.text[self.at..].iter().copied().take(symbol.len()).eq(symbol.chars());
        self.at += if is_next { symbol.len() } else { 0 };
        is_next
    }

    fn unexpected(&mut self, wanted: &str) -> GeometryError {
        let cause = match self.peek() {
            None => format!("it ends where {wanted} is expected"),
            Some('=' | '<' | '>') => "write one expression: x^2 - 1, and not x^2 = 1".into(),
            Some(',') => "a comma has no meaning here; write decimals with a point".into(),
            Some(next) if next.is_ascii_alphanumeric() || next == '(' => {
                format!("expected {wanted}; write * to multiply")
            }
            Some(next) => format!("expected {wanted}, but found '{next}'"),
        };
        self.fault(self.at, cause)
    }

    fn fault(&self, at: usize, cause: String) -> GeometryError {
        let start = at.saturating_sub(CONTEXT);
        let shown: String = self.text.iter().skip(start).take(2 * CONTEXT).collect();
        let indent = " ".repeat(at - start);
        GeometryError::Formula(format!(
            "cannot read the formula at character {}: {cause}\n    {shown}\n    {indent}^",
            at + 1
        ))
    }
}
