fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "peers")]
    lalrpop::Configuration::new()
        .set_in_dir("src/parsers")
        .emit_rerun_directives(true)
        .process()
        .expect("the lalrpop grammars are valid");
}
