//! The pass without the wasm around it. `npm test` runs the built wasm.

use std::{fs, path::Path};

use swc_core::{
    common::{
        EqIgnoreSpan, FileName, GLOBALS, Mark, SourceMap, SyntaxContext,
        comments::SingleThreadedComments,
    },
    ecma::{
        ast::{EsVersion, Program},
        parser::{EsSyntax, Syntax, parse_file_as_module},
        transforms::base::{fixer::fixer, hygiene::hygiene, resolver},
        visit::{VisitMut, VisitMutWith},
    },
};
use wp_block_refresh_swc::{File, Options, Pragma, may_hold_tracked_call, transform};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../__fixtures__");

struct ForgetScopes;

impl VisitMut for ForgetScopes {
    fn visit_mut_syntax_context(&mut self, context: &mut SyntaxContext) {
        *context = SyntaxContext::empty();
    }
}

/// Returns the tree as it would be printed, and whether the pass changed it.
fn compile(path: &Path, folder: &Path) -> (Program, bool) {
    let is_typescript = path.extension().is_some_and(|extension| extension == "ts");
    let syntax = match is_typescript {
        true => Syntax::Typescript(Default::default()),
        false => Syntax::Es(EsSyntax {
            jsx: true,
            ..Default::default()
        }),
    };
    let text = fs::read_to_string(path).unwrap();
    let source = SourceMap::default().new_source_file(FileName::Anon.into(), text);
    let comments = SingleThreadedComments::default();
    let version = EsVersion::latest();
    let module = parse_file_as_module(&source, syntax, version, Some(&comments), &mut vec![]);
    let file = File {
        id: File::id_of(path.to_str().unwrap(), folder.to_str().unwrap()),
        pragma: Pragma::find(&source, &comments),
        options: Options::default(),
    };

    GLOBALS.set(&Default::default(), || {
        let unresolved = Mark::new();
        let mut program = Program::Module(module.unwrap());
        program.mutate(resolver(unresolved, Mark::new(), is_typescript));
        let changed = transform(&mut program, &file, unresolved);
        program.mutate((hygiene(), fixer(None)));
        program.visit_mut_with(&mut ForgetScopes);
        (program, changed)
    })
}

fn entries(folder: &Path) -> impl Iterator<Item = std::path::PathBuf> + use<> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().path())
}

#[test]
fn gives_babels_output() {
    let folder = Path::new(FIXTURES).join("transformed");
    for fixture in entries(&folder) {
        let named = |stem| entries(&fixture).find(|path| path.file_stem().unwrap() == stem);
        let (actual, changed) = compile(&named("code").unwrap(), &folder);
        let (expected, changed_again) = compile(&named("output").unwrap(), &folder);
        assert!(changed && !changed_again, "{fixture:?}");

        // Each compiler numbers a taken name in its own way.
        let renames = fixture.to_string_lossy().contains("taken-names");
        assert_eq!(actual.eq_ignore_span(&expected), !renames, "{fixture:?}");
    }
}

#[test]
fn leaves_other_files_alone() {
    let folder = Path::new(FIXTURES).join("untouched");
    for path in entries(&folder) {
        assert!(!compile(&path, &folder).1, "{path:?}");
    }
}

#[test]
fn rules_files_out_by_their_text() {
    assert!(may_hold_tracked_call("wp.hooks.addFilter()"));
    assert!(may_hold_tracked_call(
        "import r from '@wordpress/dom-ready'"
    ));
    assert!(!may_hold_tracked_call("registered(); setTimeout()"));
    assert!(may_hold_tracked_call("wp.element.render(app, node)"));
    assert!(!may_hold_tracked_call("render(store)"));
}

#[test]
fn names_files_by_their_path_in_the_project() {
    for (filename, cwd, id) in [
        ("/acme/src/a.js", "/acme/", "src/a.js"),
        ("/acme-two/a.js", "/acme", "../acme-two/a.js"),
        ("./src/a.js", "/acme", "src/a.js"),
        (r"C:\acme\src\a.js", r"C:\acme", "src/a.js"),
    ] {
        assert_eq!(File::id_of(filename, cwd), id);
    }
}

#[test]
fn reads_options() {
    let is_module = |json| Options::parse(json).map(|options| options.is_module_package);
    assert_eq!(is_module("{}"), Ok(false));
    assert_eq!(is_module("null"), Ok(false));
    assert_eq!(is_module(r#"{"type":"module"}"#), Ok(true));
    assert!(is_module(r#"{"typ":1}"#).unwrap_err().contains(r#""typ""#));
    assert!(is_module("{").unwrap_err().contains("object of options"));
}
