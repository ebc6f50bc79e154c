//! Turns `addFilter` into `_disposer().track( 'addFilter', addFilter )` wherever it is used.

use swc_core::{
    common::{Spanned, util::take::Take},
    ecma::{
        ast::*,
        visit::{VisitMut, VisitMutWith, noop_visit_mut_type},
    },
};

use crate::{
    bindings::Bindings,
    places::Api,
    syntax::{as_member, call, member, member_name, string, unwrap, unwrap_mut},
};

pub struct Router<'a> {
    bindings: &'a mut Bindings,
    /// Without one, the router only looks.
    disposer: Option<&'a Ident>,
    /// Whether it met an API that is not passive.
    pub found_registration: bool,
}

impl<'a> Router<'a> {
    pub fn new(bindings: &'a mut Bindings, disposer: Option<&'a Ident>) -> Self {
        Self {
            bindings,
            disposer,
            found_registration: false,
        }
    }

    fn route(&mut self, method: &str, api: &Api, expr: &mut Expr) {
        self.found_registration |= !api.passive;
        if let Some(disposer) = self.disposer {
            let span = expr.span();
            let callee = member(call(disposer.clone(), []), method);
            *expr = call(callee, [string(api.name), expr.take()]).with_span(span);
        }
    }

    /// Looks at a spot whose value is called or handed on, rather than tested or compared.
    fn route_value(&mut self, expr: &mut Expr) {
        match unwrap_mut(expr) {
            Expr::Cond(conditional) => {
                self.route_value(&mut conditional.cons);
                self.route_value(&mut conditional.alt);
            }
            Expr::Bin(binary) if binary.op.may_short_circuit() => {
                if binary.op != BinaryOp::LogicalAnd {
                    self.route_value(&mut binary.left);
                }
                self.route_value(&mut binary.right);
            }
            // ( 0, blocks.registerBlockType )( … )
            Expr::Seq(sequence) => self.route_optional(sequence.exprs.last_mut()),
            value @ (Expr::Ident(_) | Expr::Member(_) | Expr::OptChain(_)) => {
                if let Some(api) = self.bindings.api(value) {
                    self.route("track", api, value);
                }
            }
            _ => {}
        }
    }

    fn route_optional(&mut self, expr: Option<&mut Box<Expr>>) {
        if let Some(expr) = expr {
            self.route_value(expr);
        }
    }

    fn route_callee(&mut self, callee: &mut Expr) {
        let api = self.bindings.api(callee);
        let name = as_member(callee).and_then(member_name);
        let method = api.filter(|api| name == Some(api.name));
        if method.is_none() && !matches!(name, Some("call" | "apply" | "bind")) {
            // addFilter( … )
            return self.route_value(callee);
        }
        edit_link(unwrap_mut(callee), |object| match method {
            // wp.hooks.addFilter( … )
            Some(api) => self.route("trackOn", api, object),
            // addFilter.apply( null, … )
            None => self.route_value(object),
        });
    }
}

/// Edits the object of a member, or the callee of an optional call.
fn edit_link(link: &mut Expr, edit: impl FnOnce(&mut Expr)) {
    let chain = match link {
        Expr::Member(member) => return edit(&mut member.obj),
        Expr::OptChain(chain) => chain,
        _ => return,
    };
    let inner = match &mut *chain.base {
        OptChainBase::Member(member) => &mut member.obj,
        OptChainBase::Call(call) => &mut call.callee,
        #[cfg(swc_ast_unknown)]
        _ => return,
    };
    let was_chain = unwrap(inner).is_opt_chain();
    edit(inner);
    // `wp?.hooks.addFilter()` is cut in two, and the second half must stop where the first did.
    chain.optional |= was_chain && !unwrap(inner).is_opt_chain();
}

// Children go first, so that generated calls are never visited.
impl VisitMut for Router<'_> {
    noop_visit_mut_type!();

    fn visit_mut_expr(&mut self, expr: &mut Expr) {
        expr.visit_mut_children_with(self);
        match expr {
            Expr::Call(CallExpr {
                callee: Callee::Expr(callee),
                ..
            }) => self.route_callee(callee),
            Expr::OptChain(chain) if chain.base.is_call() => {
                edit_link(expr, |callee| self.route_callee(callee));
            }
            // api.register = registerBlockType
            Expr::Assign(assign) if assign.op == op!("=") || assign.op.may_short_circuit() => {
                self.route_value(&mut assign.right);
            }
            _ => {}
        }
    }

    // An argument, or an element of an array.
    fn visit_mut_expr_or_spread(&mut self, item: &mut ExprOrSpread) {
        item.visit_mut_children_with(self);
        if item.spread.is_none() {
            self.route_value(&mut item.expr);
        }
    }

    fn visit_mut_prop(&mut self, property: &mut Prop) {
        property.visit_mut_children_with(self);
        match property {
            // { register: registerBlockType }
            Prop::KeyValue(pair) => self.route_value(&mut pair.value),
            // { registerBlockType }
            Prop::Shorthand(name) => {
                let mut value = Box::new(Expr::Ident(name.clone()));
                self.route_value(&mut value);
                if !value.is_ident() {
                    let key = PropName::Ident(name.clone().into());
                    *property = Prop::KeyValue(KeyValueProp { key, value });
                }
            }
            _ => {}
        }
    }

    // const register = registerBlockType
    fn visit_mut_var_declarator(&mut self, declarator: &mut VarDeclarator) {
        declarator.visit_mut_children_with(self);
        self.route_optional(declarator.init.as_mut());
    }

    // function init( register = registerBlockType ) {}
    fn visit_mut_assign_pat(&mut self, pattern: &mut AssignPat) {
        pattern.visit_mut_children_with(self);
        self.route_value(&mut pattern.right);
    }

    // const { register = registerBlockType } = options
    fn visit_mut_assign_pat_prop(&mut self, property: &mut AssignPatProp) {
        property.visit_mut_children_with(self);
        self.route_optional(property.value.as_mut());
    }

    // class { register = registerBlockType }
    fn visit_mut_class_prop(&mut self, property: &mut ClassProp) {
        property.visit_mut_children_with(self);
        self.route_optional(property.value.as_mut());
    }

    fn visit_mut_private_prop(&mut self, property: &mut PrivateProp) {
        property.visit_mut_children_with(self);
        self.route_optional(property.value.as_mut());
    }
}
