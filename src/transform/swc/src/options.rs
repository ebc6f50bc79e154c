use serde_json::Value;

#[derive(Debug, Default, PartialEq)]
pub struct Options {
    /// The `type` of the project's package.json, which a wasm plugin cannot read.
    pub is_module_package: bool,
}

impl Options {
    pub fn parse(json: &str) -> Result<Self, String> {
        let mut options = Self::default();
        let entries = match serde_json::from_str(json) {
            Ok(Value::Object(entries)) => entries,
            Ok(Value::Null) => return Ok(options),
            _ => {
                return Err(format!(
                    "takes an object of options, not {json}. Pass {{}}."
                ));
            }
        };
        for (name, value) in entries {
            options.is_module_package = match (name.as_str(), value.as_str()) {
                ("type", Some("module")) => true,
                ("type", Some("commonjs")) => false,
                ("type", _) => {
                    return Err(format!(
                        r#"takes "module" or "commonjs" for the option "type", not {value}."#
                    ));
                }
                _ => {
                    return Err(format!(
                        r#"has no option "{name}". Remove it: the only option is "type"."#
                    ));
                }
            };
        }
        Ok(options)
    }
}
