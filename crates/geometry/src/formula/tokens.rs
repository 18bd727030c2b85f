//! From text to tokens. Each symbol gets one spelling here, whatever it had in the text.

use super::names::{self, LIBRARIES, Meaning};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(Meaning),
    /// An exponent in raised digits.
    Superscript(f64),
    /// An operator, a bracket, or a character that has no meaning.
    Symbol(char),
    End,
}

/// The index of a character, and what is wrong there.
pub(super) type Fault = (usize, String);

/// The tokens, each with the index of its first character. The last is [`Token::End`].
pub(super) fn tokens(text: &[char], variables: &[&str]) -> Result<Vec<(usize, Token)>, Fault> {
    let mut reader = Reader { text, at: 0, variables };
    let mut tokens = Vec::new();
    loop {
        reader.run_of(|c| c.is_whitespace() || "\u{200b}\u{feff}\u{2061}\u{2062}".contains(c));
        let start = reader.at;
        let token = reader.token().map_err(|cause| (start, cause))?;
        tokens.push((start, token));
        if token == Token::End {
            return Ok(tokens);
        }
    }
}

struct Reader<'a> {
    text: &'a [char],
    at: usize,
    variables: &'a [&'a str],
}

impl Reader<'_> {
    fn token(&mut self) -> Result<Token, String> {
        let (length, symbol) = match self.text[self.at..] {
            [] => return Ok(Token::End),
            // The element-wise operators of MATLAB and Julia.
            ['.', symbol @ ('^' | '*' | '/' | '+' | '-'), ..] => (2, symbol),
            ['0'..='9' | '.', ..] => return self.number(),
            [first, ..] if first == '⁻' || SUPERSCRIPTS.contains(&first) => {
                return self.superscript();
            }
            [first, ..] if first.is_alphabetic() || "√∛".contains(first) => return self.name(),
            ['*', '*', ..] => (2, '^'),
            [symbol @ ('=' | '<' | '>'), '=', ..] => (2, symbol),
            ['−' | '–' | '‐' | '‑', ..] => (1, '-'),
            ['×' | '·' | '⋅' | '∗' | '∙', ..] => (1, '*'),
            ['÷' | '∕' | '⁄', ..] => (1, '/'),
            ['≤' | '⩽', ..] => (1, '<'),
            ['≥' | '⩾', ..] => (1, '>'),
            [other, ..] => (1, other),
        };
        self.at += length;
        Ok(Token::Symbol(symbol))
    }

    fn number(&mut self) -> Result<Token, String> {
        let mut written = self.run_of(|c| c.is_ascii_digit() || c == '.');
        // In 0.5.*x the second point belongs to the operator.
        if written.ends_with('.') && written.matches('.').count() == 2 {
            written.pop();
            self.at -= 1;
        }
        match self.text[self.at..] {
            ['e' | 'E', digit @ '0'..='9', ..]
            | ['e' | 'E', digit @ ('+' | '-'), '0'..='9', ..] => {
                self.at += 2;
                written += &format!("e{digit}{}", self.run_of(|c| c.is_ascii_digit()));
            }
            ['e' | 'E', '−' | '–', '0'..='9', ..] => {
                self.at += 2;
                written += &format!("e-{}", self.run_of(|c| c.is_ascii_digit()));
            }
            ['e' | 'E', '^' | 'x' | 'X', ..] | ['e' | 'E', '*', '*', ..] => {}
            ['e' | 'E', ..] => {
                return Err("this number has no exponent after its e; write 2e3, or 2*e".into());
            }
            _ => {}
        }
        let value = written.parse().ok().filter(|value: &f64| value.is_finite());
        value.map(Token::Number).ok_or_else(|| "this is not a finite number".into())
    }

    fn superscript(&mut self) -> Result<Token, String> {
        let raised = self.run_of(|c| c == '⁻' || SUPERSCRIPTS.contains(&c));
        let lower = |c: char| {
            SUPERSCRIPTS
                .iter()
                .position(|&raised| raised == c)
                .map_or("-".into(), |d| d.to_string())
        };
        let value = raised.chars().map(lower).collect::<String>().parse::<i32>();
        value.map(|v| Token::Superscript(v.into())).map_err(|_| "this is not an exponent".into())
    }

    fn name(&mut self) -> Result<Token, String> {
        let start = self.at;
        let mut name = self.word();
        if LIBRARIES.contains(&&*name) && !self.run_of(|c| c == '.' || c == ':').is_empty() {
            name = self.word();
        }
        let meaning = |name: &str| names::meaning(name, self.variables);
        let is_factor = |c: char| "xyzπ".contains(c);
        if name == "e" && matches!(self.text.get(self.at), Some('(' | '[')) {
            Err("write exp(x) for the exponential, or e*(x) for a product".into())
        } else if let Some(whole) = meaning(&name) {
            Ok(Token::Name(whole))
        } else if let Some(first) = name.get(..name.chars().next().map_or(0, char::len_utf8))
            && let rest = name.trim_start_matches(is_factor)
            && (rest.is_empty() || meaning(rest).is_some())
            && self.at - start == name.chars().count()
            && let Some(factor) = meaning(first)
        {
            // A product with no signs, as in xy or xsin(y).
            self.at = start + 1;
            Ok(Token::Name(factor))
        } else if name.trim_end_matches(|c: char| c.is_ascii_digit()).chars().all(is_factor)
            && !name.is_empty()
        {
            Err("this name is unknown; write x^2 for a power, and x*2 for a product".into())
        } else {
            Err(format!("this name is unknown; use {}", names::list(self.variables)))
        }
    }

    /// The next name, in lower case.
    fn word(&mut self) -> String {
        if let Some(&root @ ('√' | '∛')) = self.text.get(self.at) {
            self.at += 1;
            return root.into();
        }
        self.run_of(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_').to_lowercase()
    }

    fn run_of(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let run: String = self.text[self.at..].iter().take_while(|c| belongs(**c)).collect();
        self.at += run.chars().count();
        run
    }
}
