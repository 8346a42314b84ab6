//! The ways through a tree against plain walks, and lines and columns against plain counting.

use crate::support::random::{Grammar, LETTERS, Notation, Random};
use crate::support::{load, seeds};
use leftmost::{LineIndex, Position, Utf16Position};
use std::ops::Range;

type Node<'a> = leftmost::Node<'a, 'a, u16>;

fn walk<'a>(node: Node<'a>, all: &mut Vec<Node<'a>>) {
    all.push(node);
    node.children().for_each(|child| walk(child, all));
}

fn check_links(node: Node<'_>) {
    let children: Vec<_> = node.children().collect();
    let mut passed = 0_usize;
    let mut text = String::new();
    for child in node.children_with_skips() {
        let previous = passed.checked_sub(1).map(|index| children[index]);
        passed += usize::from(children.get(passed) == Some(&child));
        assert_eq!(child.previous_sibling(), previous);
        assert_eq!(child.next_sibling(), children.get(passed).copied());
        assert!(child.ancestors().skip(1).eq(node.ancestors()));
        text += child.text();
    }
    assert_eq!(passed, children.len());
    assert_eq!(text, if node.is_token() { "" } else { node.text() });
}

fn check_searches(node: Node<'_>, len: usize) {
    let mut all = Vec::new();
    walk(node, &mut all);
    assert!(node.descendants().eq(all.iter().copied()));
    for start in 0..=len + 1 {
        let mut tokens = all.iter().copied().filter(|each| each.is_token());
        let token = tokens.find(|token| Range::from(token.span()).contains(&start));
        assert_eq!(node.token_at(start), token);
        for end in start + 1..=len + 1 {
            let covers = |each: &Node<'_>| each.span().start <= start && end <= each.span().end;
            assert_eq!(node.covering(start..end), all.iter().copied().rfind(covers));
        }
        let at_cursor = node.covering(start..start);
        let touches = |each: Node<'_>| (each.span().start..=each.span().end).contains(&start);
        assert_eq!(at_cursor.is_some_and(touches), touches(node));
        assert!(token.is_none() || at_cursor == token);
    }
}

#[test]
fn navigation_agrees_with_plain_walks() {
    let mut trees = 0;
    for seed in seeds(150) {
        let grammar = Grammar::draw(seed, Notation::WithSuffixes);
        let Some(start) = load(&format!("#![general] skip \" \"; {grammar}")) else {
            continue;
        };
        let mut random = Random(seed);
        let sentences: Vec<_> = start.generate(seed, 8).take(3).collect();
        let noise = [(); 3].map(|()| random.text(&format!("{LETTERS}  ?"), 8));
        for input in sentences.iter().chain(&noise) {
            let Some(tree) = start.tree(input).value else {
                continue;
            };
            let tree = tree.into_owned();
            for node in tree.root().descendants() {
                check_links(node);
                check_searches(node, input.len());
            }
            trees += 1;
        }
    }
    assert!(trees > 200, "only {trees} trees");
}

#[test]
fn generated_code_and_engine_build_equal_trees() {
    leftmost::grammar! {
        skip " ";
        pub list ::= item*;
        item ::= name "a"? "!" | other "a"? "?" | none "y" "!" | nothing "y" "?" | "(" list ")";
        name ::= word "w"?;
        other ::= word "w"?;
        word ::= "x";
        none ::= ();
        nothing ::= none;
    }
    let sentences: Vec<_> = LIST.generate(1, 12).take(100).collect();
    assert_eq!(sentences.len(), 100);
    for input in sentences {
        let first = LIST.forest(&input).unwrap().trees().next();
        assert_eq!(parse_list(&input).ok(), first, "{input}");
    }
}

#[test]
fn lines_and_columns_agree_with_plain_counting() {
    let mut random = Random(1);
    for _ in seeds(500) {
        let len = random.below(12);
        let text: String = (0..len)
            .map(|_| random.pick(&['a', 'é', '→', '🦀', '\n', '\r', '\u{feff}']))
            .collect();
        let lines = LineIndex::new(&text);
        for offset in 0..text.len() + 2 {
            let floor = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap();
            let before = &text[..floor];

            let shown = before.strip_prefix('\u{feff}').unwrap_or(before);
            let position = Position {
                line: shown.split('\n').count(),
                column: shown.rsplit('\n').next().unwrap().chars().count() + 1,
            };
            assert_eq!(lines.position(offset), position, "{text:?} at {offset}");
            if floor > 0 {
                assert_eq!(lines.offset(position), floor);
            }

            let is_in_break = before.ends_with('\r') && text[floor..].starts_with('\n');
            let before = &before[..floor - usize::from(is_in_break)];
            let unified = before.replace("\r\n", "\n").replace('\r', "\n");
            let position = Utf16Position {
                line: unified.matches('\n').count(),
                column: unified.rsplit('\n').next().unwrap().encode_utf16().count(),
            };
            assert_eq!(
                lines.utf16_position(offset),
                position,
                "{text:?} at {offset}"
            );
            assert_eq!(lines.utf16_offset(position), before.len());
        }
    }
}

#[test]
fn a_position_that_does_not_exist_moves_back() {
    let lines = LineIndex::new("🦀\r\nb");
    let offset = |line, column| lines.utf16_offset(Utf16Position { line, column });
    assert_eq!(
        [offset(0, 1), offset(0, usize::MAX), offset(9, 0)],
        [0, 4, 7]
    );
}
