//! Tells which of WordPress's functions an expression stands for.

use std::collections::HashMap;

use swc_core::{
    atoms::Atom,
    common::SyntaxContext,
    ecma::{
        ast::*,
        visit::{Visit, VisitWith, noop_visit_type},
    },
};

use crate::{
    RUNTIME,
    places::{Api, Place, Places},
    syntax::{as_member, as_require, has_value, key_name, member_name, string_value, unwrap},
};

/// Where a value is read from, such as `blocks` and then `registerBlockType`.
#[derive(Clone)]
struct Path {
    root: Root,
    keys: Vec<Atom>,
}

#[derive(Clone)]
enum Root {
    Variable(Id),
    Package(Place),
    /// A package, unless the file turns out to have a `require` of its own.
    Required(Id, Place),
}

impl Path {
    fn new(root: Root) -> Self {
        Self { root, keys: vec![] }
    }

    fn join(mut self, key: &str) -> Self {
        self.keys.push(key.into());
        self
    }
}

#[derive(Default)]
struct Variable {
    /// Declarations and assignments. With more than one, the value is unknown.
    writes: usize,
    /// Taken on first use, which also stops aliases that lead back to themselves.
    source: Option<Path>,
    /// `const a = b`, as opposed to an import or destructuring.
    is_alias: bool,
    place: Option<Place>,
}

pub struct Bindings {
    places: Places,
    unresolved: SyntaxContext,
    variables: HashMap<Id, Variable>,
    pub imports_runtime: bool,
    pub uses_module_syntax: bool,
}

impl Bindings {
    pub fn collect(program: &Program, unresolved: SyntaxContext) -> Self {
        let mut bindings = Self {
            places: Places::new(),
            unresolved,
            variables: HashMap::new(),
            imports_runtime: false,
            uses_module_syntax: false,
        };
        program.visit_with(&mut bindings);
        bindings
    }

    pub fn api(&mut self, expr: &Expr) -> Option<&'static Api> {
        let place = self.resolve(self.path_of(expr)?)?;
        self.places.api(place)
    }

    fn resolve(&mut self, Path { root, keys }: Path) -> Option<Place> {
        let start = match root {
            Root::Variable(id) => self.resolve_variable(&id)?,
            Root::Package(place) => place,
            Root::Required(require, place) => self.is_global(&require).then_some(place)?,
        };
        keys.iter()
            .try_fold(start, |place, key| self.places.member(place, key))
    }

    /// That includes one that `declare const wp: any` describes.
    fn is_global(&self, id: &Id) -> bool {
        id.1 == self.unresolved || !self.variables.contains_key(id)
    }

    fn resolve_variable(&mut self, id: &Id) -> Option<Place> {
        if self.is_global(id) {
            return self.places.member(Place::GLOBAL_OBJECT, &id.0);
        }
        let variable = self.variables.get_mut(id)?;
        let (Some(source), 1) = (variable.source.take(), variable.writes) else {
            return variable.place;
        };
        // const register = registerBlockType: the alias already holds the tracked function.
        let is_alias = variable.is_alias;
        let place = self
            .resolve(source)
            .filter(|&place| !is_alias || self.places.has_members(place));
        self.variables.get_mut(id)?.place = place;
        place
    }

    fn path_of(&self, expr: &Expr) -> Option<Path> {
        // wp.blocks, wp?.[ 'blocks' ]
        if let Some(member) = as_member(expr) {
            return Some(self.path_of(&member.obj)?.join(member_name(member)?));
        }
        match unwrap(expr) {
            Expr::Ident(ident) => Some(Path::new(Root::Variable(ident.to_id()))),
            // window.wp && window.wp.blocks
            Expr::Bin(binary) if binary.op == BinaryOp::LogicalAnd => self.path_of(&binary.right),
            // window.wp || {}
            Expr::Bin(binary) if binary.op.may_short_circuit() => self.path_of(&binary.left),
            // window.wp = window.wp || {}
            Expr::Assign(assign) if assign.op == AssignOp::Assign => self.path_of(&assign.right),
            // require( '@wordpress/blocks' )
            Expr::Call(call) => {
                let (require, name) = as_require(call)?;
                let place = self.places.member(Place::PACKAGES, name)?;
                Some(Path::new(Root::Required(require.to_id(), place)))
            }
            // await import( '@wordpress/blocks' )
            Expr::Await(awaited) => {
                let call = unwrap(&awaited.arg).as_call()?;
                call.callee.as_import()?;
                self.package(string_value(&call.args.first()?.expr)?)
            }
            _ => None,
        }
    }

    fn package(&self, name: &str) -> Option<Path> {
        let place = self.places.member(Place::PACKAGES, name)?;
        Some(Path::new(Root::Package(place)))
    }

    fn variable(&mut self, ident: &Ident) -> &mut Variable {
        self.variables.entry(ident.to_id()).or_default()
    }

    fn bind(&mut self, pattern: &Pat, source: Path, is_alias: bool) {
        match pattern {
            Pat::Ident(name) => {
                let variable = self.variable(name);
                variable.source = Some(source);
                variable.is_alias = is_alias;
            }
            Pat::Assign(with_default) => self.bind(&with_default.left, source, is_alias),
            Pat::Object(object) => {
                for property in &object.props {
                    match property {
                        // { blocks }
                        ObjectPatProp::Assign(AssignPatProp { key, .. }) => {
                            self.variable(key).source = Some(source.clone().join(&key.sym));
                        }
                        // { blocks: { registerBlockType } }
                        ObjectPatProp::KeyValue(KeyValuePatProp { key, value }) => {
                            if let Some(name) = key_name(key) {
                                self.bind(value, source.clone().join(name), false);
                            }
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    /// Binds the parameters of a function that is called on the spot.
    fn bind_arguments(&mut self, callee: &Expr, args: &[ExprOrSpread]) {
        let (function, skipped) = match as_member(callee) {
            // ( function ( wp ) {} ).call( this, window.wp )
            Some(member) if member_name(member) == Some("call") => (&*member.obj, 1),
            _ => (callee, 0),
        };
        let params: Vec<&Pat> = match unwrap(function) {
            Expr::Fn(expr) => expr.function.params.iter().map(|p| &p.pat).collect(),
            Expr::Arrow(arrow) => arrow.params.iter().collect(),
            _ => return,
        };
        let args = args.iter().take_while(|arg| arg.spread.is_none());
        for (param, arg) in params.into_iter().zip(args.skip(skipped)) {
            if let Some(source) = self.path_of(&arg.expr) {
                self.bind(param, source, true);
            }
        }
    }

    fn count_write(&mut self, ident: Option<&Ident>) {
        if let Some(ident) = ident {
            self.variable(ident).writes += 1;
        }
    }
}

impl Visit for Bindings {
    noop_visit_type!();

    fn visit_import_decl(&mut self, import: &ImportDecl) {
        let name = import.src.value.as_str().unwrap_or_default();
        self.imports_runtime |= name == RUNTIME;
        for specifier in &import.specifiers {
            let source = self.package(name).map(|package| match specifier {
                ImportSpecifier::Named(named) => match &named.imported {
                    Some(imported) => package.join(&imported.atom()),
                    None => package.join(&named.local.sym),
                },
                _ => package,
            });
            self.count_write(Some(specifier.local()));
            self.variable(specifier.local()).source = source;
        }
    }

    fn visit_var_decl(&mut self, declaration: &VarDecl) {
        if !declaration.declare {
            declaration.visit_children_with(self);
        }
    }

    fn visit_var_declarator(&mut self, declarator: &VarDeclarator) {
        if let Some(source) = declarator.init.as_ref().and_then(|init| self.path_of(init)) {
            self.bind(&declarator.name, source, true);
        }
        declarator.visit_children_with(self);
    }

    fn visit_call_expr(&mut self, call: &CallExpr) {
        self.imports_runtime |= as_require(call).is_some_and(|(_, name)| name == RUNTIME);
        if let Callee::Expr(callee) = &call.callee {
            self.bind_arguments(callee, &call.args);
        }
        call.visit_children_with(self);
    }

    fn visit_opt_call(&mut self, call: &OptCall) {
        self.bind_arguments(&call.callee, &call.args);
        call.visit_children_with(self);
    }

    // SWC uses this node for the targets of assignments too.
    fn visit_binding_ident(&mut self, name: &BindingIdent) {
        self.count_write(Some(name));
    }

    fn visit_update_expr(&mut self, update: &UpdateExpr) {
        self.count_write(unwrap(&update.arg).as_ident());
        update.visit_children_with(self);
    }

    fn visit_fn_decl(&mut self, declaration: &FnDecl) {
        self.count_write((!declaration.declare).then_some(&declaration.ident));
        declaration.visit_children_with(self);
    }

    fn visit_fn_expr(&mut self, function: &FnExpr) {
        self.count_write(function.ident.as_ref());
        function.visit_children_with(self);
    }

    fn visit_class_decl(&mut self, declaration: &ClassDecl) {
        self.count_write(Some(&declaration.ident));
        declaration.visit_children_with(self);
    }

    fn visit_class_expr(&mut self, class: &ClassExpr) {
        self.count_write(class.ident.as_ref());
        class.visit_children_with(self);
    }

    // These are still there under `runPluginFirst`.
    fn visit_decl(&mut self, declaration: &Decl) {
        let name = match declaration {
            Decl::TsEnum(enumeration) => Some(&enumeration.id),
            Decl::TsModule(namespace) => namespace.id.as_ident(),
            _ => None,
        };
        self.count_write(name.filter(|_| has_value(declaration)));
        declaration.visit_children_with(self);
    }

    fn visit_module(&mut self, module: &Module) {
        self.uses_module_syntax |= module.body.iter().any(ModuleItem::is_module_decl);
        module.visit_children_with(self);
    }

    fn visit_meta_prop_expr(&mut self, meta: &MetaPropExpr) {
        self.uses_module_syntax |= meta.kind == MetaPropKind::ImportMeta;
    }
}
