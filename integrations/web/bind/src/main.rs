//! `bind FOLDER MODULE.wasm…` writes each module and its JavaScript to the folder.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let folder = arguments.next().ok_or("usage: bind FOLDER MODULE.wasm…")?;
    for module in arguments {
        let mut binder = wasm_bindgen_cli_support::Bindgen::new();
        binder.input_path(module).web(true)?.typescript(true);
        binder
            .remove_name_section(true)
            .remove_producers_section(true);
        binder.omit_default_module_path(false).generate(&folder)?;
    }
    Ok(())
}
