//! What the transform knows about a file apart from its syntax tree.

use crate::{Options, Pragma};

pub struct File {
    /// The path from the project's folder, with forward slashes.
    pub id: String,
    pub pragma: Option<Pragma>,
    pub options: Options,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileKind {
    CommonJs,
    Module,
    StrictModule,
}

impl File {
    /// The paths are the host's, so `std::path` would misread Windows's.
    pub fn id_of(filename: &str, cwd: &str) -> String {
        fn segments(path: &str) -> Vec<&str> {
            path.split(['/', '\\'])
                .filter(|segment| !matches!(*segment, "" | "."))
                .collect()
        }
        let is_absolute = filename.starts_with(['/', '\\']) || filename.get(1..2) == Some(":");
        let from = segments(if is_absolute { cwd } else { "" });
        let to = segments(filename);
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        [&vec![".."; from.len() - shared], &to[shared..]]
            .concat()
            .join("/")
    }

    /// How the bundler will read the file. SWC parses CommonJS as a module too.
    pub(crate) fn kind(&self, uses_module_syntax: bool) -> FileKind {
        match self.id.rsplit('.').next() {
            Some("mjs" | "mts") => FileKind::StrictModule,
            Some("js") if self.options.is_module_package => FileKind::Module,
            _ if uses_module_syntax => FileKind::Module,
            _ => FileKind::CommonJs,
        }
    }
}
