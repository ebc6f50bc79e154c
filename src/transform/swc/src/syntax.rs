//! Reads one meaning out of the several ways to write it.

use swc_core::ecma::ast::*;

/// Parentheses and casts leave a value alone. Casts are still there under `runPluginFirst`.
macro_rules! wrapper {
    ($inner:ident) => {
        Expr::Paren(ParenExpr { expr: $inner, .. })
            | Expr::TsAs(TsAsExpr { expr: $inner, .. })
            | Expr::TsConstAssertion(TsConstAssertion { expr: $inner, .. })
            | Expr::TsInstantiation(TsInstantiation { expr: $inner, .. })
            | Expr::TsNonNull(TsNonNullExpr { expr: $inner, .. })
            | Expr::TsSatisfies(TsSatisfiesExpr { expr: $inner, .. })
            | Expr::TsTypeAssertion(TsTypeAssertion { expr: $inner, .. })
    };
}

pub fn unwrap(expr: &Expr) -> &Expr {
    match expr {
        wrapper!(inner) => unwrap(inner),
        _ => expr,
    }
}

pub fn unwrap_mut(expr: &mut Expr) -> &mut Expr {
    match expr {
        wrapper!(inner) => unwrap_mut(inner),
        _ => expr,
    }
}

/// `a.b` or `a?.b`
pub fn as_member(expr: &Expr) -> Option<&MemberExpr> {
    match unwrap(expr) {
        Expr::OptChain(chain) => chain.base.as_member(),
        other => other.as_member(),
    }
}

pub fn as_member_mut(expr: &mut Expr) -> Option<&mut MemberExpr> {
    match unwrap_mut(expr) {
        Expr::OptChain(chain) => chain.base.as_mut_member(),
        other => other.as_mut_member(),
    }
}

/// The two parts of `require( 'name' )`.
pub fn as_require(call: &CallExpr) -> Option<(&Ident, &str)> {
    let callee = call.callee.as_expr()?.as_ident()?;
    let name = string_value(&call.args.first()?.expr)?;
    (callee.sym == "require").then_some((callee, name))
}

/// Whether TypeScript makes a variable of this statement, or of a namespace around it.
pub fn has_value(declaration: &Decl) -> bool {
    match declaration {
        Decl::TsInterface(_) | Decl::TsTypeAlias(_) => false,
        Decl::TsEnum(enumeration) => !enumeration.declare,
        Decl::TsModule(namespace) if namespace.declare => false,
        Decl::TsModule(namespace) => match &namespace.body {
            Some(TsNamespaceBody::TsModuleBlock(block)) => {
                block.body.iter().any(|item| match item {
                    ModuleItem::Stmt(Stmt::Decl(decl))
                    | ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(ExportDecl { decl, .. })) => {
                        has_value(decl)
                    }
                    _ => true,
                })
            }
            _ => true,
        },
        _ => true,
    }
}

pub fn string_value(expr: &Expr) -> Option<&str> {
    match unwrap(expr) {
        Expr::Lit(Lit::Str(string)) => string.value.as_str(),
        Expr::Tpl(template) if template.exprs.is_empty() => {
            template.quasis.first()?.cooked.as_ref()?.as_str()
        }
        _ => None,
    }
}

pub fn member_name(member: &MemberExpr) -> Option<&str> {
    match &member.prop {
        MemberProp::Ident(name) => Some(&name.sym),
        MemberProp::Computed(key) => string_value(&key.expr),
        _ => None,
    }
}

pub fn key_name(key: &PropName) -> Option<&str> {
    match key {
        PropName::Ident(name) => Some(&name.sym),
        PropName::Str(string) => string.value.as_str(),
        PropName::Computed(key) => string_value(&key.expr),
        _ => None,
    }
}

pub fn string(value: &str) -> Expr {
    Lit::Str(value.into()).into()
}

pub fn member(object: impl Into<Expr>, name: &str) -> Expr {
    Expr::Member(MemberExpr {
        obj: Box::new(object.into()),
        prop: MemberProp::Ident(name.into()),
        ..Default::default()
    })
}

pub fn call<const N: usize>(callee: impl Into<Expr>, args: [Expr; N]) -> Expr {
    Expr::Call(CallExpr {
        callee: Callee::Expr(Box::new(callee.into())),
        args: args.map(Into::into).into(),
        ..Default::default()
    })
}
