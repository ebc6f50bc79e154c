//! The twin of `src/babel`: routes calls to WordPress's registries through the file's disposer.

mod bindings;
mod file;
mod options;
mod places;
mod pragmas;
mod prelude;
mod route;
mod syntax;
mod wasm;

use swc_core::{
    common::{Mark, SyntaxContext},
    ecma::{
        ast::{Ident, Program},
        visit::VisitMutWith,
    },
};

use crate::{bindings::Bindings, file::FileKind, route::Router};
pub use crate::{file::File, options::Options, places::may_hold_tracked_call, pragmas::Pragma};

const RUNTIME: &str = "wp-block-refresh/runtime";

/// Transforms a program that SWC's resolver has marked. Returns whether it changed.
pub fn transform(program: &mut Program, file: &File, unresolved_mark: Mark) -> bool {
    if file.pragma == Some(Pragma::Skip) {
        return false;
    }
    let unresolved = SyntaxContext::empty().apply_mark(unresolved_mark);
    let mut bindings = Bindings::collect(program, unresolved);
    let kind = file.kind(bindings.uses_module_syntax);
    // SWC aborts if a script comes back as a module, and `require` would throw in such a file.
    let cannot_import = program.is_script() && kind != FileKind::CommonJs;
    if bindings.imports_runtime || cannot_import {
        return false;
    }

    let disposer = Ident::new_private("_disposer".into(), Default::default());
    let mut router = Router::new(&mut bindings, &disposer);
    program.visit_mut_with(&mut router);
    if !router.has_routed && file.pragma != Some(Pragma::Reload) {
        return false;
    }
    prelude::add(program, file, kind, &disposer, unresolved);
    true
}
