//! Seeded JSON in the shapes of the three usual documents: canada, citm_catalog and twitter.

use super::Input;
use super::random::Random;

const KEYS: &str = "id name user count url text time status profile color image source reply place code area topic";
const PLAIN: &str =
    "the of a concert hall tonight new photo with friends music live from city orchestre scène été";
const WIDE: &str =
    "今日は ありがとう 東京 写真を 見ました 音楽 привет 새로운 😊 ✨ ！ 。 @someone RT \\n";

/// A value whose scalars are already text.
enum Value {
    Scalar(String),
    Array(Vec<Value>),
    Object(Vec<Member>),
}

struct Member {
    key: String,
    value: Value,
}

struct Shape {
    name: &'static str,
    /// Spaces for each level, or `None` for no white space at all.
    indent: Option<usize>,
    record: fn(&mut Random) -> Value,
}

const SHAPES: [Shape; 3] = [
    Shape {
        name: "floats",
        indent: None,
        record: polygon,
    },
    Shape {
        name: "indented",
        indent: Some(4),
        record: performance,
    },
    Shape {
        name: "strings",
        indent: Some(2),
        record: message,
    },
];

/// One document of each shape: an array of records, about `bytes` long.
pub fn generate(seed: u64, bytes: usize) -> Vec<Input> {
    let document = |shape: &Shape| {
        let mut random = Random::new(seed);
        let mut out = String::new();
        while out.len() < bytes {
            out.push(if out.is_empty() { '[' } else { ',' });
            shape.new_line(1, &mut out);
            shape.print(&(shape.record)(&mut random), 1, &mut out);
        }
        shape.new_line(0, &mut out);
        Input::single(shape.name, out + "]")
    };
    SHAPES.iter().map(document).collect()
}

impl Shape {
    fn print(&self, value: &Value, depth: usize, out: &mut String) {
        match value {
            Value::Scalar(text) => *out += text,
            Value::Array(items) => {
                out.push('[');
                self.print_list(items, depth, out, |item, out| {
                    self.print(item, depth + 1, out)
                });
                out.push(']');
            }
            Value::Object(members) => {
                out.push('{');
                self.print_list(members, depth, out, |member, out| {
                    *out += &format!(
                        "\"{}\":{}",
                        member.key,
                        if self.indent.is_some() { " " } else { "" }
                    );
                    self.print(&member.value, depth + 1, out);
                });
                out.push('}');
            }
        }
    }

    fn print_list<T>(
        &self,
        items: &[T],
        depth: usize,
        out: &mut String,
        print: impl Fn(&T, &mut String),
    ) {
        for (index, item) in items.iter().enumerate() {
            self.new_line(depth + 1, out);
            print(item, out);
            if index + 1 < items.len() {
                out.push(',')
            } else {
                self.new_line(depth, out)
            }
        }
    }

    fn new_line(&self, depth: usize, out: &mut String) {
        if let Some(indent) = self.indent {
            out.push('\n');
            *out += &" ".repeat(indent * depth);
        }
    }
}

fn member(key: &str, value: Value) -> Member {
    Member {
        key: key.into(),
        value,
    }
}

fn string(text: &str) -> Value {
    Value::Scalar(format!("\"{text}\""))
}

fn integer(random: &mut Random, digits: usize) -> Value {
    Value::Scalar(random.digits(digits))
}

fn array(random: &mut Random, low: usize, high: usize, item: fn(&mut Random) -> Value) -> Value {
    Value::Array(
        (0..random.between(low, high))
            .map(|_| item(random))
            .collect(),
    )
}

/// Pairs of floats at full precision.
fn polygon(random: &mut Random) -> Value {
    fn coordinate(random: &mut Random, sign: &str) -> Value {
        let places = if random.one_in(12) {
            random.between(3, 6)
        } else {
            15
        };
        Value::Scalar(format!(
            "{sign}{}.{}",
            random.between(41, 120),
            random.digits(places)
        ))
    }
    let points = array(random, 10, 250, |random| {
        Value::Array(vec![coordinate(random, "-"), coordinate(random, "")])
    });
    Value::Object(vec![
        member("type", string("Polygon")),
        member("coordinates", points),
    ])
}

/// Small objects of integers, nested deep enough that most bytes are indentation.
fn performance(random: &mut Random) -> Value {
    fn price(random: &mut Random) -> Value {
        Value::Object(vec![
            member("amount", integer(random, 5)),
            member("audienceCategoryId", integer(random, 9)),
        ])
    }
    fn area(random: &mut Random) -> Value {
        Value::Object(vec![
            member("areaId", integer(random, 9)),
            member("blockIds", Value::Array(Vec::new())),
        ])
    }
    fn category(random: &mut Random) -> Value {
        Value::Object(vec![
            member("areas", array(random, 1, 16, area)),
            member("categoryId", integer(random, 9)),
        ])
    }
    Value::Object(vec![
        member("id", integer(random, 9)),
        member("logo", Value::Scalar("null".into())),
        member("name", string(&random.words(PLAIN, 1, 5, " "))),
        member("prices", array(random, 1, 6, price)),
        member("seatCategories", array(random, 1, 6, category)),
        member("start", integer(random, 13)),
    ])
}

/// Long keys, links, and text with escapes and characters of two to four bytes.
fn message(random: &mut Random) -> Value {
    // Every record has the same keys and kinds of value, as an API's answers do.
    let mut schema = Random::new(0);
    let mut members = fields(&mut schema, random);
    members.push(member("text", string(&random.words(WIDE, 10, 60, ""))));
    members.push(member("user", Value::Object(fields(&mut schema, random))));
    Value::Object(members)
}

fn fields(schema: &mut Random, random: &mut Random) -> Vec<Member> {
    let link =
        |random: &mut Random| format!("https://example.com/{}", random.words(KEYS, 2, 10, "/"));
    let mut field = |kind| match kind {
        0..7 => Value::Scalar(random.word("null true false false")),
        7..10 => Value::Scalar(random.below(5000).to_string()),
        10 => integer(random, 18),
        11..15 => string(&random.words(PLAIN, 1, 5, " ")),
        15 | 16 => string(&link(random)),
        17 => string(&format!(
            r#"<a href=\"{}\">{}</a>"#,
            link(random),
            random.word(PLAIN)
        )),
        18 => string(&random.words(WIDE, 2, 30, "")),
        _ => array(random, 0, 2, |random| integer(random, 2)),
    };
    (0..30)
        .map(|_| member(&schema.words(KEYS, 1, 4, "_"), field(schema.below(20))))
        .collect()
}
