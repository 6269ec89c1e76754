//! Writes the JavaScript side of a module. It stands apart so that xtask has no dependency.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &args[..] else {
        return Err("usage: xtask-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).out_name("bindings").web(true)?.typescript(true);
    Ok(bindgen.remove_producers_section(true).generate(folder)?)
}
