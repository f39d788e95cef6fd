//! Lists the files of `library/`, for the crate to embed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let root = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("set by Cargo")).join("library");
    let mut files = Vec::new();
    collect(&root, &mut files)?;
    files.sort();
    let entries = files.iter().filter_map(|file| {
        let name = file.strip_prefix(&root).ok()?.to_str()?.replace('\\', "/");
        let include = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/library/\", {name:?})");
        Some(format!("({name:?}, include_str!({include})),\n"))
    });
    let out = Path::new(&env::var_os("OUT_DIR").expect("set by Cargo")).join("library.rs");
    fs::write(out, format!("&[\n{}]", entries.collect::<String>()))
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "hs") {
            files.push(path);
        }
    }
    Ok(())
}
