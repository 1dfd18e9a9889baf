//! Shows the document to the selectors crate. Nothing is hovered, focused or visited.

use std::fmt;

use cssparser::{ParseError, ToCss};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::parser::{NonTSPseudoClass, PseudoElement, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl};
use usvg::roxmltree::Node;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name(pub String);

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Only Bloom filters use it, and there are none.
impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl PseudoElement for Name {}

impl NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug)]
pub(super) struct Svg;

impl SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

impl selectors::Parser<'_> for Svg {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a, 'input>(pub Node<'a, 'input>);

impl Element<'_, '_> {
    fn lists(&self, attribute: &str, name: &Name) -> bool {
        (self.0.attribute(attribute))
            .is_some_and(|list| list.split_whitespace().any(|own| own == name.0))
    }
}

#[rustfmt::skip]
impl selectors::Element for Element<'_, '_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        // No two elements start at the same byte, unless one entity gave both.
        OpaqueElement::new(&self.0.document().input_text().as_bytes()[self.0.range().start])
    }

    fn parent_element(&self) -> Option<Self> { self.0.parent_element().map(Self) }
    fn prev_sibling_element(&self) -> Option<Self> { self.0.prev_sibling_element().map(Self) }
    fn next_sibling_element(&self) -> Option<Self> { self.0.next_sibling_element().map(Self) }
    fn first_element_child(&self) -> Option<Self> { self.0.first_element_child().map(Self) }
    fn is_root(&self) -> bool { self.0.parent_element().is_none() }
    fn is_empty(&self) -> bool { self.0.children().all(|child| child.is_comment()) }
    fn is_link(&self) -> bool { self.0.tag_name().name() == "a" }
    fn is_same_type(&self, other: &Self) -> bool { self.0.tag_name() == other.0.tag_name() }
    fn has_local_name(&self, name: &Name) -> bool { self.0.tag_name().name() == name.0 }
    fn has_namespace(&self, url: &Name) -> bool { self.0.tag_name().namespace().unwrap_or_default() == url.0 }
    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool { self.0.attribute("id") == Some(&id.0) }
    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool { self.lists("class", name) }

    fn attr_matches(&self, _: &NamespaceConstraint<&Name>, name: &Name, test: &AttrSelectorOperation<&Name>) -> bool {
        self.0.attribute(name.0.as_str()).is_some_and(|value| test.eval_str(value))
    }

    fn match_non_ts_pseudo_class(&self, class: &Name, _: &mut MatchingContext<'_, Svg>) -> bool {
        matches!(class.0.as_str(), "link" | "any-link") && self.is_link()
    }

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<'_, Svg>) -> bool { false }
    fn parent_node_is_shadow_root(&self) -> bool { false }
    fn containing_shadow_host(&self) -> Option<Self> { None }
    fn is_pseudo_element(&self) -> bool { false }
    fn is_html_element_in_html_document(&self) -> bool { false }
    fn is_html_slot_element(&self) -> bool { false }
    fn has_custom_state(&self, _: &Name) -> bool { false }
    fn imported_part(&self, _: &Name) -> Option<Name> { None }
    fn is_part(&self, _: &Name) -> bool { false }
    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}
    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool { false }
}
