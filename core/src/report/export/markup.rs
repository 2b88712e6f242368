//! HTML and SVG in which text is escaped unless it is markup already.

use std::fmt;

use crate::report::printable;

#[derive(Clone, Default)]
pub(super) struct Markup(String);

/// Like `format!`, but each argument is escaped. Variables cannot be captured, as that would skip it.
macro_rules! markup {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::report::export::markup::{Escape as _, Markup};
        Markup::trusted(format!(concat!($template) $(, ($argument).escaped())*))
    }};
}
pub(super) use markup;

pub(super) trait Escape {
    fn escaped(&self) -> String;
}

impl Escape for Markup {
    fn escaped(&self) -> String {
        self.0.clone()
    }
}

impl<T: fmt::Display + ?Sized> Escape for T {
    fn escaped(&self) -> String {
        let text = self.to_string().replace(['\n', '\t'], " ").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        let text = printable(&text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        text.replace('"', "&quot;").replace('\'', "&#39;")
    }
}

impl Markup {
    /// For text that is part of the program.
    pub fn trusted(markup: impl Into<String>) -> Self {
        Self(markup.into())
    }

    pub fn push(&mut self, more: Self) {
        self.0 += &more.0;
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl FromIterator<Markup> for Markup {
    fn from_iter<I: IntoIterator<Item = Markup>>(parts: I) -> Self {
        Self(parts.into_iter().map(Markup::into_string).collect())
    }
}
