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
    syntax::{as_member, as_member_mut, call, member, member_name, string, unwrap, unwrap_mut},
};

pub struct Router<'a> {
    bindings: &'a mut Bindings,
    disposer: &'a Ident,
    pub has_routed: bool,
}

impl<'a> Router<'a> {
    pub fn new(bindings: &'a mut Bindings, disposer: &'a Ident) -> Self {
        Self {
            bindings,
            disposer,
            has_routed: false,
        }
    }

    fn route(&mut self, method: &str, api: &Api, expr: &mut Expr) {
        self.has_routed = true;
        let span = expr.span();
        let callee = member(call(self.disposer.clone(), []), method);
        *expr = call(callee, [string(api.name), expr.take()]).with_span(span);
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

    /// `is_in_chain` says whether an earlier `?.` can skip the call.
    fn route_callee(&mut self, callee: &mut Expr, is_in_chain: bool) {
        let name = as_member(callee).and_then(member_name);
        if matches!(name, Some("call" | "apply" | "bind")) {
            // addFilter.apply( null, … )
            let is_in_chain = continues_chain(unwrap(callee));
            if let Some(invoker) = as_member_mut(callee) {
                self.route_function(&mut invoker.obj, is_in_chain);
            }
        } else {
            // wp.hooks.addFilter( … ), addFilter( … )
            let is_method = name.is_some_and(|name| name != "default");
            self.route_function(callee, is_in_chain || is_method);
        }
    }

    fn route_function(&mut self, function: &mut Expr, by_its_object: bool) {
        if !by_its_object {
            self.route_value(function);
        } else if let Some(api) = self.bindings.api(function)
            && let Some(object) = object_to_track(function)
        {
            self.route("trackOn", api, object);
        }
    }
}

/// Whether this is a link such as `.b` in `wp?.a.b`, which an earlier `?.` can skip.
fn continues_chain(link: &Expr) -> bool {
    link.as_opt_chain().is_some_and(|chain| !chain.optional)
}

/// A chain can only be cut before a `?.`, or the second half would not stop where the first did.
fn object_to_track(link: &mut Expr) -> Option<&mut Expr> {
    let continues = continues_chain(unwrap(link));
    let member = as_member_mut(link)?;
    // A bundler supplies a package's `default` only where it sees it read.
    if member_name(member) == Some("default") {
        None
    } else if continues {
        object_to_track(&mut member.obj)
    } else {
        Some(&mut member.obj)
    }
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
            }) => self.route_callee(callee, false),
            Expr::OptChain(chain) => {
                if let OptChainBase::Call(call) = &mut *chain.base {
                    self.route_callee(&mut call.callee, !chain.optional);
                }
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
