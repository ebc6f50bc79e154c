//! Turns the table of tracked APIs into a constant, so that no file pays for parsing it.

use std::{env, error::Error, fs, path::Path};

use serde_json::Value;

const TABLE: &str = "../apis.json";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={TABLE}");
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        // Decoding recurses, and a sum of 2,000 terms overflows the usual megabyte.
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
    }

    let rows: Vec<Value> = serde_json::from_str(&fs::read_to_string(TABLE)?)?;
    let mut apis = String::new();
    for row in &rows {
        let required = |key| row[key].as_str().ok_or(format!("{row} has no {key}"));
        apis += &format!(
            "Api {{ name: {:?}, global: {:?}, package: {:?}, export: {:?}, common: {} }},",
            required("name")?,
            row["global"].as_str(),
            row["package"].as_str(),
            row["export"].as_str(),
            row["common"] == true,
        );
    }
    let output = Path::new(&env::var("OUT_DIR")?).join("apis.rs");
    Ok(fs::write(output, format!("&[{apis}]"))?)
}
