//! Custom properties, and `var()`.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{ParseError, Parser, Token};

/// What is left for one value.
struct Allowance {
    /// A few variables that each use the next twice would otherwise never end.
    substitutions: u32,
    /// A cycle runs out of this first, so that a fallback can still use variables.
    depth: u32,
}

const ALLOWANCE: Allowance = Allowance {
    substitutions: 400,
    depth: 32,
};
const LONGEST_VALUE: usize = 1 << 20;

/// Those of one element, and then those of its ancestors.
#[derive(Debug, Default)]
pub(in crate::formats::svg) struct Variables {
    pub own: HashMap<Box<str>, Box<str>>,
    pub outer: Option<Rc<Variables>>,
}

impl Variables {
    /// `None` if a variable has no value and no fallback.
    pub fn substituted(&self, value: &str) -> Option<String> {
        let (mut out, mut left) = (String::new(), ALLOWANCE);
        self.write(&mut Parser::new(value), &mut out, &mut left)
            .ok()
            .map(|()| out)
    }

    fn write(
        &self,
        input: &mut Parser<'_>,
        out: &mut String,
        left: &mut Allowance,
    ) -> Result<(), ParseError<()>> {
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace().cloned() else {
                return Ok(());
            };
            match token {
                _ if out.len() > LONGEST_VALUE => return Err(ParseError::unexpected_token()),
                Token::Function(name) if name.eq_ignore_ascii_case("var") => {
                    input.parse_nested_block(|inner| self.write_variable(inner, out, left))?;
                }
                Token::Function(_) | Token::ParenthesisBlock => {
                    out.push_str(input.slice_from(start));
                    input.parse_nested_block(|inner| self.write(inner, out, left))?;
                    out.push(')');
                }
                _ => out.push_str(input.slice_from(start)),
            }
        }
    }

    fn write_variable(
        &self,
        input: &mut Parser<'_>,
        out: &mut String,
        left: &mut Allowance,
    ) -> Result<(), ParseError<()>> {
        if left.substitutions == 0 || left.depth == 0 {
            return Err(ParseError::unexpected_token());
        }
        left.substitutions -= 1;
        let (name, length) = (input.expect_ident_cloned()?, out.len());
        let mut scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
        let found = scopes.find_map(|scope| Some((scope, scope.own.get(&*name)?)));
        left.depth -= 1;
        let is_written = found
            .is_some_and(|(scope, value)| scope.write(&mut Parser::new(value), out, left).is_ok());
        left.depth += 1;
        if is_written {
            while input.next().is_ok() {}
            return Ok(());
        }
        out.truncate(length);
        input.expect_comma()?;
        self.write(input, out, left)
    }
}
