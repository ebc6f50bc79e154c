//! Declares the file's disposer, as a function so that an import cycle can call in early.

use swc_core::{
    common::{DUMMY_SP, SyntaxContext, util::take::Take},
    ecma::{
        ast::*,
        visit::{Visit, VisitWith},
    },
};

use crate::{
    File, Pragma, RUNTIME,
    file::FileKind,
    syntax::{call, member, string},
};

/// The names that a module's prelude uses.
const TAKEN: [&str; 3] = ["module", "_disposer", "_createDisposer"];

pub fn add(
    program: &mut Program,
    file: &File,
    kind: FileKind,
    disposer: &Ident,
    unresolved: SyntaxContext,
) {
    // SWC renames any variable of the user's that would hide these.
    let global = |name: &str| Ident::new(name.into(), DUMMY_SP, unresolved);
    let imported = (kind != FileKind::CommonJs)
        .then(|| Ident::new_private("_createDisposer".into(), DUMMY_SP));

    let create = match &imported {
        Some(name) => name.clone().into(),
        None => member(call(global("require"), [string(RUNTIME)]), "createDisposer"),
    };
    let created = call(create, [string(&file.id), hot(kind, global("module"))]);
    let mut first_call = call(disposer.clone(), []);
    if file.pragma == Some(Pragma::Reload) {
        first_call = call(member(first_call, "reloadOnEdit"), []);
    }
    let statements = [function(disposer, created), statement(first_call)];

    match program {
        Program::Module(Module { body, .. }) => {
            split_taken_exports(body);
            let start = count_directives(body.iter().map_while(ModuleItem::as_stmt));
            let import = imported.map(import_runtime).into_iter();
            body.splice(start..start, import.chain(statements.map(Into::into)));
        }
        Program::Script(Script { body, .. }) => {
            let start = count_directives(body.iter());
            body.splice(start..start, statements);
        }
        #[cfg(swc_ast_unknown)]
        _ => {}
    }
}

struct Declared(Vec<Ident>);

impl Visit for Declared {
    fn visit_binding_ident(&mut self, name: &BindingIdent) {
        self.0.push(name.id.clone());
    }

    fn visit_expr(&mut self, _: &Expr) {}
}

/// Turns `export const { module, other } = x` into a declaration and a list of exports. When SWC
/// renames one variable of such a pattern, it forgets to export the others.
fn split_taken_exports(body: &mut Vec<ModuleItem>) {
    let mut specifiers = vec![];
    for item in body.iter_mut() {
        if let ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(ExportDecl { decl, .. })) = item
            && let Decl::Var(variables) = decl
            && !variables.declare
        {
            let mut declared = Declared(vec![]);
            variables.visit_with(&mut declared);
            let Declared(names) = declared;
            if names.iter().any(|name| TAKEN.contains(&&*name.sym)) {
                specifiers.extend(names.into_iter().map(|name| {
                    ExportSpecifier::Named(ExportNamedSpecifier {
                        span: DUMMY_SP,
                        orig: name.into(),
                        exported: None,
                        is_type_only: false,
                    })
                }));
                *item = Stmt::Decl(decl.take()).into();
            }
        }
    }
    if !specifiers.is_empty() {
        body.push(ModuleItem::ModuleDecl(ModuleDecl::ExportNamed(
            NamedExport {
                specifiers,
                ..NamedExport::dummy()
            },
        )));
    }
}

/// `'use strict'` only counts while nothing else comes before it.
fn count_directives<'a>(body: impl Iterator<Item = &'a Stmt>) -> usize {
    body.map_while(|statement| statement.as_expr()?.expr.as_lit()?.as_str())
        .count()
}

/// How each kind of file reaches its bundler's hot API.
fn hot(kind: FileKind, module: Ident) -> Expr {
    let import_meta = MetaPropExpr {
        span: DUMMY_SP,
        kind: MetaPropKind::ImportMeta,
    };
    let from_import_meta = member(import_meta, "webpackHot");
    let from_module = member(module.clone(), "hot");
    match kind {
        FileKind::CommonJs => from_module,
        FileKind::StrictModule => from_import_meta,
        // Whether webpack gives the file a `module` depends on its package.json and the rules.
        FileKind::Module => Expr::Cond(CondExpr {
            span: DUMMY_SP,
            test: Box::new(is_undeclared(module)),
            cons: Box::new(from_import_meta),
            alt: Box::new(from_module),
        }),
    }
}

fn is_undeclared(name: Ident) -> Expr {
    let type_of = UnaryExpr {
        span: DUMMY_SP,
        op: op!("typeof"),
        arg: name.into(),
    };
    Expr::Bin(BinExpr {
        span: DUMMY_SP,
        op: op!("==="),
        left: type_of.into(),
        right: Box::new(string("undefined")),
    })
}

fn import_runtime(local: Ident) -> ModuleItem {
    let imported = Ident::new_no_ctxt("createDisposer".into(), DUMMY_SP);
    ModuleItem::ModuleDecl(ModuleDecl::Import(ImportDecl {
        specifiers: vec![ImportSpecifier::Named(ImportNamedSpecifier {
            span: DUMMY_SP,
            local,
            imported: Some(imported.into()),
            is_type_only: false,
        })],
        src: Box::new(RUNTIME.into()),
        ..ImportDecl::dummy()
    }))
}

fn function(name: &Ident, result: Expr) -> Stmt {
    let body = FunctionBody {
        span: DUMMY_SP,
        stmts: vec![Stmt::Return(ReturnStmt {
            span: DUMMY_SP,
            arg: Some(Box::new(result)),
        })],
    };
    Stmt::Decl(Decl::Fn(FnDecl {
        ident: name.clone(),
        declare: false,
        function: Box::new(Function {
            body: Some(body),
            ..Default::default()
        }),
    }))
}

fn statement(expr: Expr) -> Stmt {
    Stmt::Expr(ExprStmt {
        span: DUMMY_SP,
        expr: Box::new(expr),
    })
}
