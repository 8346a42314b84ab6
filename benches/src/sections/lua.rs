//! Lua into the lossless tree, against two other tree builders and Lua's own compiler.

use super::Bench;
use crate::Result;
use crate::inputs::Language;
use crate::parsers::{FULL_MOON, LEFTMOST, LUA_LOAD, TREE_SITTER, Task};
use crate::report::targets::{Target, Targets};

struct Rival {
    name: &'static str,
    target: Target,
}

const RIVALS: [Rival; 3] = [
    Rival {
        name: TREE_SITTER,
        target: Target::AtLeast(12.0),
    },
    Rival {
        name: FULL_MOON,
        target: Target::AtLeast(8.0),
    },
    Rival {
        name: LUA_LOAD,
        target: Target::AtLeast(2.0),
    },
];

const BAD_LUA: [&str; 5] = ["x =", "if x then", "f(1,)", "x = 'open", "local 1"];

pub fn run(bench: &Bench) -> Result<()> {
    bench.check_rejects(Task::LuaTree, &BAD_LUA)?;
    for input in bench.inputs.of(Language::Lua) {
        let input = bench.common_ground(Task::LuaTree, input)?;
        println!("{} files, {} bytes.\n", input.files.len(), input.bytes());
        let speeds = bench.speeds(&bench.trials(Task::LuaTree, std::slice::from_ref(&input))?)?;
        speeds.print(LUA_LOAD);

        let mut targets = Targets::new();
        for Rival { name, target } in RIVALS {
            if let Some(ratio) = speeds.ratio(LEFTMOST, name, &input.name) {
                targets.add(format!("speed over {name}"), ratio, target);
            }
        }
        targets.print();
    }
    Ok(())
}
