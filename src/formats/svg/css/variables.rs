//! Custom properties, and `var()`.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{ParseError, Parser, Token};

/// A few variables that each use the next twice would otherwise never end.
const MOST_SUBSTITUTIONS: u32 = 200;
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
        let (mut out, mut left) = (String::new(), MOST_SUBSTITUTIONS);
        self.write(&mut Parser::new(value), &mut out, &mut left)
            .ok()
            .map(|()| out)
    }

    fn write(
        &self,
        input: &mut Parser<'_>,
        out: &mut String,
        left: &mut u32,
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
        left: &mut u32,
    ) -> Result<(), ParseError<()>> {
        *left = left
            .checked_sub(1)
            .ok_or_else(ParseError::unexpected_token)?;
        let (name, length) = (input.expect_ident_cloned()?, out.len());
        let mut scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
        let found = scopes.find_map(|scope| Some((scope, scope.own.get(&*name)?)));
        if found
            .is_some_and(|(scope, value)| scope.write(&mut Parser::new(value), out, left).is_ok())
        {
            while input.next().is_ok() {}
            return Ok(());
        }
        out.truncate(length);
        input.expect_comma()?;
        self.write(input, out, left)
    }
}
