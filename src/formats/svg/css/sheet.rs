//! The rules of a document's style sheets, and which of them apply to an element.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};
use selectors::context::{
    MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::matching::{MatchingContext, matches_selector};
use selectors::parser::{Component, ParseRelative, Selector, SelectorList};
use usvg::roxmltree::{Document, Node};

use super::selector::{Element, Svg};
use crate::formats::svg::omissions::Omissions;

#[derive(Debug)]
pub(in crate::formats::svg) struct Declaration {
    /// In lower case, unless it is a custom property's.
    pub name: Box<str>,
    pub value: Box<str>,
    pub is_important: bool,
}

#[derive(Default)]
pub(in crate::formats::svg) struct Sheet {
    rules: Vec<(Selector<Svg>, Rc<[Declaration]>)>,
    /// The rules by an id or a class that their element must have, or else under no name.
    index: HashMap<String, Vec<usize>>,
    caches: SelectorCaches,
}

impl Sheet {
    pub fn new(document: &Document<'_>, omissions: &Omissions) -> Self {
        let mut sheet = Self::default();
        let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
        let has_text = document.descendants().any(|node| node.has_tag_name("text"));
        for node in document
            .descendants()
            .filter(|node| node.has_tag_name("style"))
        {
            let mut rules = Rules {
                sheet: &mut sheet,
                omissions,
                has_text,
            };
            if node.attribute("type").is_none_or(is_css)
                && rules.suits(node.attribute("media").unwrap_or("all"))
            {
                let text = String::from_iter(
                    node.children()
                        .filter(Node::is_text)
                        .filter_map(|own| own.text()),
                );
                rules.read(&mut Parser::new(&text));
            }
        }
        sheet
    }

    /// The blocks that apply to an element, from the weakest up, and how many rules were tried.
    pub fn blocks(&mut self, node: Node<'_, '_>) -> (Vec<Rc<[Declaration]>>, usize) {
        if self.rules.is_empty() {
            return (Vec::new(), 0);
        }
        let classes = node
            .attribute("class")
            .unwrap_or_default()
            .split_whitespace();
        let names = classes.chain(node.attribute("id")).chain([""]);
        let mut found = Vec::from_iter(
            names
                .filter_map(|name| self.index.get(name))
                .flatten()
                .copied(),
        );
        let tried = found.len();
        let context = &mut MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut self.caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        found
            .retain(|&rule| matches_selector(&self.rules[rule].0, 0, None, Element(node), context));
        found.sort_by_key(|&rule| (self.rules[rule].0.specificity(), rule));
        (
            found
                .iter()
                .map(|&rule| Rc::clone(&self.rules[rule].1))
                .collect(),
            tried,
        )
    }
}

/// Those of a `style` attribute.
pub(in crate::formats::svg) fn declarations(text: &str, omissions: &Omissions) -> Vec<Declaration> {
    block(&mut Parser::new(text), omissions)
}

fn block(input: &mut Parser<'_>, omissions: &Omissions) -> Vec<Declaration> {
    let mut reader = Block;
    let kept = |item: Result<Declaration, (_, &str, _)>| {
        // Anything but a nested rule is an error that a browser passes over too.
        let nested = item
            .as_ref()
            .err()
            .map(|(_, text, _)| *text)
            .filter(|text| text.contains('{'));
        nested.inspect(|text| omissions.dropped("the nested rule", text));
        item.ok()
    };
    RuleBodyParser::new(input, &mut reader)
        .filter_map(kept)
        .collect()
}

/// All that is left of the input.
fn rest<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next().is_ok() {}
    input.slice_from(start).trim()
}

struct Block;

impl<'i> DeclarationParser<'i> for Block {
    type Declaration = Declaration;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Result<Declaration, ParseError<()>> {
        let (mut value, mut is_important) = (String::new(), false);
        while !input.is_exhausted() && !is_important {
            is_important = input.try_parse(cssparser::parse_important).is_ok();
            let start = input.position();
            match input.next_including_whitespace_and_comments().cloned() {
                Ok(Token::Comment(_)) => value.push(' '),
                Ok(Token::CurlyBracketBlock) => return Err(ParseError::unexpected_token()),
                Ok(Token::Function(_) | Token::ParenthesisBlock | Token::SquareBracketBlock) => {
                    input.parse_nested_block(|inner| Ok::<_, ParseError<()>>(rest(inner)))?;
                    value.push_str(input.slice_from(start));
                }
                _ => value.push_str(input.slice_from(start)),
            }
        }
        Ok(Declaration {
            name: if name.starts_with("--") {
                (*name).into()
            } else {
                name.to_ascii_lowercase().into()
            },
            value: value.trim().into(),
            is_important,
        })
    }
}

impl AtRuleParser<'_> for Block {
    type Prelude = ();
    type AtRule = Declaration;
    type Error = ();
}

impl QualifiedRuleParser<'_> for Block {
    type Prelude = ();
    type QualifiedRule = Declaration;
    type Error = ();
}

impl RuleBodyItemParser<'_, Declaration, ()> for Block {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}

struct Rules<'a> {
    sheet: &'a mut Sheet,
    omissions: &'a Omissions,
    has_text: bool,
}

impl Rules<'_> {
    fn read(&mut self, input: &mut Parser<'_>) {
        let omissions = self.omissions;
        for (_, text, _) in StyleSheetParser::new(input, self).filter_map(Result::err) {
            omissions.dropped("the rule", text);
        }
    }

    /// Whether some media query holds for a still picture on a light screen.
    fn suits(&self, queries: &str) -> bool {
        let holds = |term: &str| match term.replace(' ', "").trim_start_matches("only") {
            ""
            | "all"
            | "screen"
            | "(prefers-color-scheme:light)"
            | "(prefers-color-scheme:no-preference)" => true,
            "print" | "(prefers-color-scheme:dark)" => false,
            other if other.starts_with("(prefers-") || other.starts_with("(forced-") => {
                other.ends_with("no-preference)")
            }
            _ => {
                self.omissions.dropped("the media query", queries);
                false
            }
        };
        (queries.to_ascii_lowercase().split(',')).any(|query| query.split(" and ").all(holds))
    }
}

impl<'i> QualifiedRuleParser<'i> for Rules<'_> {
    type Prelude = SelectorList<Svg>;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Result<Self::Prelude, ParseError<()>> {
        SelectorList::parse(&Svg, input, ParseRelative::No)
            .map_err(|_| ParseError::unexpected_token())
    }

    fn parse_block(
        &mut self,
        selectors: Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Result<(), ParseError<()>> {
        let declarations: Rc<[_]> = block(input, self.omissions).into();
        for selector in selectors.slice() {
            let needed = selector.iter().find_map(|part| match part {
                Component::ID(name) | Component::Class(name) => Some(name.0.clone()),
                _ => None,
            });
            let Sheet { rules, index, .. } = self.sheet;
            index
                .entry(needed.unwrap_or_default())
                .or_default()
                .push(rules.len());
            rules.push((selector.clone(), Rc::clone(&declarations)));
        }
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Rules<'_> {
    /// Whether its block holds rules that apply.
    type Prelude = bool;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
    ) -> Result<bool, ParseError<()>> {
        let prelude = rest(input);
        match name.to_ascii_lowercase().as_str() {
            "media" => Ok(self.suits(prelude)),
            "supports" => Ok(!prelude.starts_with("not")),
            "font-face" if !self.has_text => Ok(false),
            name if name.ends_with("keyframes")
                || matches!(name, "charset" | "namespace" | "page") =>
            {
                Ok(false)
            }
            _ => Err(ParseError::unexpected_token()),
        }
    }

    fn rule_without_block(&mut self, _: bool, _: &ParserState) -> Result<(), ()> {
        Ok(())
    }

    fn parse_block(
        &mut self,
        applies: bool,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Result<(), ParseError<()>> {
        if applies {
            self.read(input);
        }
        rest(input);
        Ok(())
    }
}
