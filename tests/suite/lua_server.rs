//! Talks to the example `lua_server` through its standard streams, as an editor does.

use crate::examples::output;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

const URI: &str = "file:///a.lua";

fn notification(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "method": method, "params": params })
}

fn request(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params })
}

fn open(text: &str) -> Value {
    let document = json!({ "uri": URI, "languageId": "lua", "version": 1, "text": text });
    notification("textDocument/didOpen", json!({ "textDocument": document }))
}

fn change(text: &str) -> Value {
    let params = json!({ "textDocument": { "uri": URI }, "contentChanges": [{ "text": text }] });
    notification("textDocument/didChange", params)
}

fn ask(what: &str) -> Value {
    request(
        &format!("textDocument/{what}"),
        json!({ "textDocument": { "uri": URI } }),
    )
}

fn complete(line: usize, character: usize) -> Value {
    let mut request = ask("completion");
    request["params"]["position"] = json!({ "line": line, "character": character });
    request
}

/// The reply to each message, from start to shutdown.
fn replies<const N: usize>(messages: [Value; N]) -> [Value; N] {
    let greeting = [
        request("initialize", json!({ "capabilities": {} })),
        notification("initialized", json!({})),
    ];
    let farewell = [
        request("shutdown", Value::Null),
        notification("exit", Value::Null),
    ];
    let all = greeting.into_iter().chain(messages).chain(farewell);
    let framed = |body: String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let input: String = all.map(|message| framed(message.to_string())).collect();
    let output = output("lua_server", &[], input.as_bytes());
    assert!(output.status.success(), "{output:?}");

    let text = String::from_utf8(output.stdout).unwrap();
    let frames = text.split("Content-Length: ").skip(1);
    let bodies = frames.map(|frame| frame.split_once("\r\n\r\n").unwrap().1);
    let replies: Vec<Value> = bodies.map(|body| body.parse().unwrap()).collect();
    replies[1..replies.len() - 1].to_vec().try_into().unwrap()
}

/// One part of each item of a list.
fn each(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().into_iter().flatten();
    items
        .map(|item| item.pointer(pointer).unwrap().clone())
        .collect()
}

#[test]
fn errors_come_with_each_edit_in_utf16_units() {
    let close = notification(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": URI } }),
    );
    let [broken, mended, deep, closed] = replies([
        open("#!/bin/🦀\r\nprint('🦀é', 1 🦀)\r\nif x y = 1 end"),
        change("print('🦀é', 1)"),
        change(&format!("x = {}", "(".repeat(10_000))),
        close,
    ])
    .map(|reply| reply["params"]["diagnostics"].clone());
    assert_eq!(each(&broken, "/range/start/line"), json!([1, 2]));
    assert_eq!(each(&broken, "/range/start/character"), json!([15, 5]));
    assert_eq!(each(&broken, "/range/end/character"), json!([17, 6]));
    assert!(broken[1]["message"].as_str().unwrap().contains("then"));
    assert_eq!(
        each(&deep, "/message"),
        json!(["the input is nested too deeply"])
    );
    assert_eq!([mended, closed], [json!([]), json!([])]);
}

#[test]
fn completion_offers_what_the_grammar_takes_at_the_cursor() {
    let text = "local crab = '🦀🦀 a' for i i -- b\n? x.cr";
    let [_, in_text, at_name, at_keyword, in_comment, after_mistake] = replies([
        open(text),
        complete(0, 20),
        complete(0, 27),
        complete(0, 29),
        complete(0, 34),
        complete(9, 9),
    ])
    .map(|reply| each(&reply["result"], "/label"));
    assert_eq!([in_text, in_comment], [json!([]), json!([])]);
    assert!(at_name.as_array().unwrap().contains(&json!("crab")));
    assert_eq!(at_keyword, json!(["in"]));
    assert!(after_mistake.as_array().unwrap().contains(&json!("crab")));
}

#[test]
fn the_outline_and_the_folds_survive_an_error() {
    let text = "function m.a:b()
        local function inner() return 1 + end
        if x then
            y()
        end
    end
    s = '🦀' t.f = function() end
    local g, h = function() end, {
        k = function() end, l = 1
    }
    function () end";
    let [_, outline, folds, unknown] = replies([
        open(text),
        ask("documentSymbol"),
        ask("foldingRange"),
        ask("hover"),
    ]);
    assert_eq!(
        each(&outline["result"], "/name"),
        json!(["m.a:b", "inner", "t.f", "g", "k"])
    );
    let place = &outline["result"][2]["location"]["range"]["start"];
    assert_eq!(place, &json!({ "line": 6, "character": 13 }));
    assert_eq!(each(&folds["result"], "/startLine"), json!([0, 2, 7]));
    assert_eq!(each(&folds["result"], "/endLine"), json!([4, 3, 8]));
    assert_eq!(unknown["error"]["code"], -32601);
}
