//! What makes up for rustc's not knowing of included files: a rebuild on edit, and places in errors.

use crate::base::site::{Included, Site};
use crate::base::text::printable;
use crate::input::syntax::{IncludedFile, Source};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// How many characters of a long line are shown on either side of where a place starts.
const CONTEXT: usize = 80;

/// Makes Cargo build the crate again when one of the files changes.
pub(super) fn dependencies(source: &Source) -> TokenStream {
    let paths = source.files.iter().filter_map(|file| file.path.to_str());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}

/// The message, with the file, line, column and text of the site after its first line.
pub(super) fn with_excerpt(source: &Source, site: Site, message: &str) -> String {
    let Some(place) = site.included else {
        return message.to_owned();
    };
    let (title, notes) = message.split_at(message.find('\n').unwrap_or(message.len()));
    let excerpt = excerpt(&source.files[place.file], place);
    format!("{title}\n{excerpt}{notes}")
}

fn line_number(file: &IncludedFile, place: Included) -> usize {
    1 + file.text[..place.bytes().start].matches('\n').count()
}

fn excerpt(file: &IncludedFile, place: Included) -> String {
    let show = |text: &str| printable(text).replace('\t', "    ");
    let (before, after) = file.text.split_at(place.bytes().start);
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.split('\n').next().unwrap_or_default();
    let column = before.chars().count() + 1;
    // A generated grammar can be one long line, of which only the part around the place is shown.
    let hidden = column.saturating_sub(CONTEXT + 1);
    let before = show(&before.chars().skip(hidden).collect::<String>());
    let after: String = after.chars().take(CONTEXT).collect();
    let marked = show(after.get(..place.bytes().len()).unwrap_or(&after));

    let line = line_number(file, place).to_string();
    let margin = " ".repeat(line.len());
    let indent = " ".repeat(before.chars().count());
    let carets = "^".repeat(marked.chars().count().max(1));
    format!(
        "{margin}--> {}:{line}:{column}\n{line} | {before}{}\n{margin} | {indent}{carets}",
        file.name,
        show(&after)
    )
}

/// Wraps an item from an included file in a macro that is named after its file and line. rustc marks an error in
/// included Rust at the `include`, but it also names the macro that the error came from.
pub(super) fn located(source: &Source, site: Site, item: TokenStream) -> TokenStream {
    let Some(place) = site.included.filter(|_| !has_dollar(item.clone())) else {
        return item;
    };
    let file = &source.files[place.file];
    let file_name = file.name.rsplit('/').next().unwrap_or_default();
    let file_name = file_name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let name = format!("line_{}_of_{file_name}", line_number(file, place));
    let name = Ident::new(&name, site.first);
    let call = quote_spanned!(site.first=> #name!(););
    quote!(const _: () = { macro_rules! #name { () => { #item } } #call };)
}

/// Whether the tokens hold a `$`, which would mean something else in the body of a macro.
fn has_dollar(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_dollar(group.stream()),
        TokenTree::Punct(mark) => mark.as_char() == '$',
        _ => false,
    })
}
