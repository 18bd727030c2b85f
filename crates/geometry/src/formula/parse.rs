//! From tokens to a program, by recursive descent.
//!
//! ```text
//! body    = sum [ (= | < | >) sum ]
//! sum     = product { (+ | -) product }
//! product = signed { (* | /) signed | signed }
//! signed  = (+ | -) signed | atom [ ^ signed | superscript ]
//! atom    = number | name | name ( sum { , sum } ) | ( sum ) | "|" sum "|"
//! ```
//!
//! A product may leave out its sign, as in 2x, but only where every reader would agree on it.

use super::names::{Function, Meaning};
use super::number::{Binary, Unary};
use super::program::Program;
use super::tokens::{Fault, Token, tokens};
use crate::space::GeometryError;

const MAX_CHARACTERS: usize = 100_000;
const MAX_NESTING: usize = 200;
/// Characters shown on each side of a fault.
const CONTEXT: usize = 36;
const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

/// Reads one expression.
pub(super) fn expression(text: &str, variables: &[&str]) -> Result<Program, GeometryError> {
    read(text, variables, Parser::sum)
}

/// Reads an expression, an inequality or an equation, as a function that is negative where the
/// inequality holds. Also says whether it was an equation, whose function has no fixed sign.
pub(super) fn body(text: &str, variables: &[&str]) -> Result<(Program, bool), GeometryError> {
    read(text, variables, |parser| {
        let left = parser.sum()?;
        let Some(relation) = "=<>".chars().find(|&symbol| parser.take(symbol)) else {
            return Ok((left, false));
        };
        let right = parser.sum()?;
        let (less, more) = if relation == '>' { (right, left) } else { (left, right) };
        Ok((less.binary(Binary::Subtract, more), relation == '='))
    })
}

fn read<T>(
    text: &str,
    variables: &[&str],
    grammar: impl FnOnce(&mut Parser) -> Result<T, Fault>,
) -> Result<T, GeometryError> {
    let text: Vec<char> = text.chars().collect();
    let parse = || {
        if text.len() > MAX_CHARACTERS {
            let cause = format!("it is longer than the limit of {MAX_CHARACTERS} characters");
            return Err((MAX_CHARACTERS, cause));
        }
        let mut parser = Parser { tokens: tokens(&text, variables)?, ..Parser::default() };
        let whole = grammar(&mut parser)?;
        if parser.peek() == Token::End { Ok(whole) } else { Err(parser.unexpected("an operator")) }
    };
    parse().map_err(|(at, cause)| {
        let start = at.saturating_sub(CONTEXT);
        let plain = |c: &char| if c.is_control() { ' ' } else { *c };
        let shown: String = text.iter().skip(start).take(2 * CONTEXT).map(plain).collect();
        let indent = " ".repeat(at - start);
        GeometryError::Formula(format!(
            "cannot read the formula at character {}: {cause}\n    {shown}\n    {indent}^",
            at + 1
        ))
    })
}

#[derive(Default)]
struct Parser {
    tokens: Vec<(usize, Token)>,
    /// The index of the next token.
    at: usize,
    nesting: usize,
    /// Whether the innermost open bracket is a bar, which the next bar after an operand closes.
    is_in_bars: bool,
}

type Parsed = Result<Program, Fault>;

impl Parser {
    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(sign) = "+-".chars().find(|&sign| self.take(sign)) {
            let operation = if sign == '+' { Binary::Add } else { Binary::Subtract };
            sum = sum.binary(operation, self.product()?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let (mut product, mut operation) = (self.signed()?, Binary::Multiply);
        loop {
            if self.take('/') {
                operation = Binary::Divide;
            } else if self.take('*') {
                operation = Binary::Multiply;
            } else if !self.is_at_factor() {
                return Ok(product);
            } else if operation == Binary::Divide {
                return Err(self.fault("1/2x is ambiguous: write 1/(2*x), or (1/2)*x"));
            } else {
                self.check_unsigned_factor()?;
            }
            product = product.binary(operation, self.signed()?);
        }
    }

    /// Whether the next token would start a factor that has no sign before it.
    fn is_at_factor(&self) -> bool {
        match self.peek() {
            Token::Name(_) | Token::Symbol('(' | '[' | '{') => true,
            Token::Symbol('|') => !self.is_in_bars,
            _ => false,
        }
    }

    /// Refuses what looks like a product, but may be meant as something else.
    fn check_unsigned_factor(&self) -> Result<(), Fault> {
        let token = |offset: usize| self.tokens.get(self.at + offset - 1).map(|(_, token)| *token);
        match [0, 1, 2, 3].map(|offset| token(offset).unwrap_or(Token::End)) {
            [Token::Symbol('|'), next, ..] if next != Token::Symbol('|') => {
                Err(self.fault("bars can be paired in two ways here: write * to multiply"))
            }
            [
                Token::Name(Meaning::Variable(_)),
                Token::Symbol('(' | '['),
                Token::Number(_),
                Token::Symbol(')' | ']'),
            ] => Err(self.fault("a variable has no index: the coordinates are x, y and z")),
            _ => Ok(()),
        }
    }

    fn signed(&mut self) -> Parsed {
        self.nesting += 1;
        let value = if self.nesting > MAX_NESTING {
            return Err(self.fault(&format!("it is nested deeper than the limit of {MAX_NESTING}")));
        } else if self.take('-') {
            self.signed()?.unary(Unary::Negate)
        } else if self.take('+') {
            self.signed()?
        } else {
            let base = self.atom()?;
            self.power_of(base)?
        };
        self.nesting -= 1;
        Ok(value)
    }

    fn power_of(&mut self, base: Program) -> Parsed {
        if let Token::Superscript(power) = self.peek() {
            self.at += 1;
            return Ok(base.power(Program::constant(power)));
        } else if !self.take('^') {
            return Ok(base);
        }
        let exponent = self.signed()?;
        let is_closed = matches!(self.tokens[self.at - 1].1, Token::Symbol(_));
        // x^2y^2 is a product to everyone, but e^2x is not.
        let is_monomial = base.as_constant().is_none() && exponent.as_constant().is_some();
        if self.is_at_factor() && !is_closed && !is_monomial {
            return Err(self.fault("e^2x is ambiguous: write e^(2*x), or e^2*x"));
        }
        Ok(base.power(exponent))
    }

    fn atom(&mut self) -> Parsed {
        let (start, token) = self.tokens[self.at];
        if let Token::Symbol('(' | '[' | '{') = token {
            return Ok(self.bracket(false)?.swap_remove(0));
        } else if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Symbol('|')) {
            return Err(self.unexpected("a number, a name or '('"));
        }
        self.at += 1;
        match token {
            Token::Number(value) | Token::Name(Meaning::Constant(value)) => {
                Ok(Program::constant(value))
            }
            Token::Name(Meaning::Variable(index)) => Ok(Program::variable(index)),
            Token::Name(Meaning::Function(function)) => self.call(function, start),
            _ => Ok(self.enclosed(('|', '|'), false)?.swap_remove(0).unary(Unary::Abs)),
        }
    }

    /// A function's arguments, with any power that is written before them, as in sin²(x).
    fn call(&mut self, function: Function, start: usize) -> Parsed {
        let (length, power) = match self.tokens[self.at..] {
            [(_, Token::Superscript(power)), ..] if power > 0.0 => (1, Some(power)),
            [(_, Token::Symbol('^')), (_, Token::Number(power)), ..] => (2, Some(power)),
            _ => (0, None),
        };
        self.at += length;
        let value = function.of(self.bracket(true)?).map_err(|cause| (start, cause.into()))?;
        Ok(power.map(Program::constant).into_iter().fold(value, Program::power))
    }

    fn bracket(&mut self, is_list: bool) -> Result<Vec<Program>, Fault> {
        match BRACKETS.into_iter().find(|(opening, _)| self.take(*opening)) {
            Some(pair) => self.enclosed(pair, is_list),
            None => Err(self.fault("a function needs its argument in parentheses")),
        }
    }

    /// What follows an opening bracket: one expression, or a list of them.
    fn enclosed(
        &mut self,
        (opening, closing): (char, char),
        is_list: bool,
    ) -> Result<Vec<Program>, Fault> {
        let start = self.tokens[self.at - 1].0;
        let outer = std::mem::replace(&mut self.is_in_bars, closing == '|');
        let mut items = vec![self.sum()?];
        while is_list && self.take(',') {
            items.push(self.sum()?);
        }
        self.is_in_bars = outer;
        match self.peek() {
            Token::End => Err((start, format!("this '{opening}' is never closed"))),
            _ if self.take(closing) => Ok(items),
            _ => Err(self.unexpected(&format!("an operator or '{closing}'"))),
        }
    }

    fn peek(&self) -> Token {
        self.tokens[self.at].1
    }

    fn take(&mut self, symbol: char) -> bool {
        let is_next = self.peek() == Token::Symbol(symbol);
        self.at += usize::from(is_next);
        is_next
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        self.fault(&match self.peek() {
            Token::End => format!("it ends where {wanted} is expected"),
            Token::Symbol('=' | '<' | '>') => {
                "write one expression here: only a surface may have =, < or >, and only once".into()
            }
            Token::Symbol(',') => "a comma has no meaning here; write decimals with a point".into(),
            Token::Symbol(next) => format!("expected {wanted}, but found {next:?}"),
            Token::Superscript(_) => format!("expected {wanted}, but found an exponent"),
            Token::Number(_) | Token::Name(_) => format!("expected {wanted}; write * to multiply"),
        })
    }

    fn fault(&self, cause: &str) -> Fault {
        (self.tokens[self.at].0, cause.into())
    }
}
