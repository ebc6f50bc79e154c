import type { types } from '@babel/core';
import { type Reference, slots } from './find-references';

/** Turns `addFilter` into `_disposer().track( 'addFilter', addFilter )`. */
export function route( t: typeof types, disposer: string, reference: Reference ) {
	const { api, method, holder, key } = reference;
	const original = slots( holder )[ key ];
	const tracked = t.callExpression(
		t.memberExpression(
			t.callExpression( t.identifier( disposer ), [] ),
			t.identifier( method )
		),
		[ t.stringLiteral( api.name ), original ]
	);
	tracked.loc = original.loc;
	slots( holder )[ key ] = tracked;
	if ( ! Array.isArray( holder ) && holder.type === 'ObjectProperty' ) {
		holder.shorthand = false;
	}
}
