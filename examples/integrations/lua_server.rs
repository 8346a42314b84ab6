//! A language server for Lua, with errors as you type, completion, an outline and folding. Build it with
//! `cargo build --release --example lua_server`, and let the editor start `target/release/examples/lua_server`.

#[path = "../lua/grammar.rs"]
mod grammar;

use grammar::{CHUNK, SyntaxKind, recover_chunk, view};
use leftmost::{Error, LineIndex, OwnedTree, Recovered, Span, Utf16Position};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::collections::{BTreeSet, HashMap};

type Node<'a> = leftmost::Node<'a, 'a, SyntaxKind>;

// The protocol's numbers.
const SYNC_WHOLE_TEXT: u8 = 1;
const SEVERITY_ERROR: u8 = 1;
const ITEM_VARIABLE: u8 = 6;
const ITEM_KEYWORD: u8 = 14;
const SYMBOL_FUNCTION: u8 = 12;

struct Document {
    /// There is none if the text is past a limit, such as that on nesting.
    tree: Option<OwnedTree<SyntaxKind>>,
    errors: Vec<Error>,
    lines: LineIndex,
}

impl Document {
    fn new(text: &str) -> Self {
        // Lua passes over a first line such as `#!/usr/bin/lua`. Blanks in its place keep the offsets.
        let mut lua = text.to_owned();
        if text.starts_with('#') {
            let end = text.find('\n').unwrap_or(text.len());
            lua.replace_range(..end, &" ".repeat(end));
        }
        let Recovered { value, errors, .. } = recover_chunk(&lua);
        Self {
            tree: value.map(|tree| tree.into_owned()),
            errors,
            lines: LineIndex::new(text),
        }
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.tree.iter().flat_map(|tree| tree.root().descendants())
    }

    fn range(&self, span: Span) -> Value {
        let [start, end] = [span.start, span.end].map(|offset| {
            let position = self.lines.utf16_position(offset);
            json!({ "line": position.line, "character": position.column })
        });
        json!({ "start": start, "end": end })
    }

    fn diagnostics(&self) -> Value {
        let diagnostic = |error: &Error| {
            let message = error.message().to_string();
            json!({ "range": self.range(error.span()), "severity": SEVERITY_ERROR, "message": message })
        };
        self.errors.iter().map(diagnostic).collect()
    }

    /// The keywords that fit at the cursor, and the file's names if one fits.
    fn completions(&self, cursor: &Value) -> Option<Value> {
        let cursor = self.lines.utf16_offset(Utf16Position {
            line: cursor["line"].as_u64()? as usize,
            column: cursor["character"].as_u64()? as usize,
        });
        let tree = self.tree.as_ref()?;
        let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let before = tree.text()[..cursor].trim_end_matches(is_letter);
        let (tokens, takes_name) = match CHUNK.complete(before) {
            _ if is_in_comment(tree.root(), cursor) => return None,
            Ok(tokens) => {
                let takes_name = tokens.iter().any(|token| token.name() == Some("NAME"));
                (tokens, takes_name)
            }
            // The cursor is in a string, or else comes after a mistake.
            Err(error) => (Vec::new(), !error.is_incomplete()),
        };
        let keywords = tokens.iter().filter_map(|token| token.literal());
        let keywords = keywords.filter(|literal| literal.starts_with(is_letter));
        let names: BTreeSet<&str> = (self.nodes())
            .filter(|node| takes_name && node.kind() == SyntaxKind::NAME && !node.is_missing())
            .filter(|name| name.span().start != before.len())
            .map(Node::text)
            .collect();
        let item = |kind: u8| move |label: &str| json!({ "label": label, "kind": kind });
        let names = names.into_iter().map(item(ITEM_VARIABLE));
        Some(keywords.map(item(ITEM_KEYWORD)).chain(names).collect())
    }

    fn outline(&self, uri: &str) -> Value {
        let symbols = self.nodes().filter_map(|node| {
            let name = function_name(node).filter(|name| !name.text().is_empty())?;
            let location = json!({ "uri": uri, "range": self.range(node.span()) });
            Some(json!({ "name": name.text(), "kind": SYMBOL_FUNCTION, "location": location }))
        });
        symbols.collect()
    }

    /// The line of an `end` or a `}` stays in sight.
    fn folds(&self) -> Value {
        let can_fold = |node: &Node<'_>| {
            matches!(
                node.kind(),
                SyntaxKind::tableconstructor | SyntaxKind::funcbody
            ) || view::Stat::cast(*node).is_some_and(|stat| stat.block().next().is_some())
        };
        let folds = self.nodes().filter(can_fold).filter_map(|node| {
            let Span { start, end } = node.span();
            let [first, last] = [start, end].map(|at| self.lines.utf16_position(at).line);
            (last > first + 1).then(|| json!({ "startLine": first, "endLine": last - 1 }))
        });
        folds.collect()
    }
}

fn is_in_comment(root: Node<'_>, cursor: usize) -> bool {
    let around = root.covering(cursor.saturating_sub(1)..cursor);
    let mut leaves = around.into_iter().flat_map(Node::children_with_skips);
    leaves.any(|leaf| {
        let Span { start, end } = leaf.span();
        leaf.kind() == SyntaxKind::COMMENT && start < cursor && cursor <= end
    })
}

/// The name that a statement or a table's field gives to a function.
fn function_name(node: Node<'_>) -> Option<Node<'_>> {
    if let Some(field) = view::Field::cast(node) {
        return field.exp().last()?.functiondef().and(field.name());
    }
    let stat = view::Stat::cast(node)?;
    if stat.funcbody().is_some() {
        return stat.funcname().map(view::Funcname::node).or(stat.name());
    }
    stat.explist()?.exp().next()?.functiondef()?;
    match stat.varlist() {
        Some(variables) => variables.var().next().map(view::Var::node),
        None => stat.attnamelist()?.name().next(),
    }
}

#[derive(Default)]
struct Server {
    documents: HashMap<String, Document>,
}

impl Server {
    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let document = self.documents.get(uri);
        let result = match &*method {
            "textDocument/completion" => {
                document.and_then(|it| it.completions(&params["position"]))
            }
            "textDocument/documentSymbol" => document.map(|it| it.outline(uri)),
            "textDocument/foldingRange" => document.map(Document::folds),
            _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
        };
        Response::new_ok(id, result)
    }

    /// Gives the errors of a document that has changed.
    fn note(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        let uri = params["textDocument"]["uri"].as_str()?;
        let text = match &*method {
            "textDocument/didOpen" => Some(&params["textDocument"]["text"]),
            "textDocument/didChange" => Some(&params["contentChanges"].as_array()?.last()?["text"]),
            "textDocument/didClose" => None,
            _ => return None,
        };
        match text {
            Some(text) => self
                .documents
                .insert(uri.to_owned(), Document::new(text.as_str()?)),
            None => self.documents.remove(uri),
        };
        let diagnostics = self
            .documents
            .get(uri)
            .map_or(json!([]), Document::diagnostics);
        let params = json!({ "uri": uri, "diagnostics": diagnostics });
        Some(Notification::new(
            "textDocument/publishDiagnostics".to_owned(),
            params,
        ))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": { "openClose": true, "change": SYNC_WHOLE_TEXT },
        "completionProvider": {},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
    }))?;
    let mut server = Server::default();
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => Some(server.answer(request).into()),
            Message::Notification(change) => server.note(change).map(Message::from),
            Message::Response(_) => None,
        };
        if let Some(reply) = reply {
            connection.sender.send(reply)?;
        }
    }
    drop(connection);
    Ok(threads.join()?)
}
