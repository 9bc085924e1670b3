//! Lists the files of `profiles/`, so that the program can hold them all.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=profiles");
    let files = std::fs::read_dir("profiles")?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names: Vec<String> = files
        .collect::<std::io::Result<Vec<_>>>()?
        .iter()
        .filter_map(|file| Some(file.strip_suffix(".json")?.to_owned()))
        .collect();
    names.sort();
    let entries: String = names
        .iter()
        .map(|name| {
            format!(
                "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/profiles/\", {name:?}, \".json\"))),"
            )
        })
        .collect();
    let out = std::env::var_os("OUT_DIR").ok_or(std::io::ErrorKind::NotFound)?;
    std::fs::write(std::path::Path::new(&out).join("profiles.rs"), format!("&[{entries}]"))
}
