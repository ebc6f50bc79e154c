export interface ClassicRuntime {
	Fragment: unknown;
	createElement( type: unknown, props: object, ...children: unknown[] ): unknown;
}

/** Adds the function that JSX calls in development, by way of `createElement`. */
export function classicJsx( { Fragment, createElement }: ClassicRuntime ) {
	function jsxDEV(
		type: unknown,
		all: { children?: unknown[] },
		key: unknown,
		isStatic: boolean
	) {
		// This key was written before any spread, so one in a spread overrides it.
		const props = key === undefined ? all : { key, ...all };
		// Children that are written out need no keys, which React knows by their being arguments.
		return 'children' in all
			? createElement( type, props, ...( isStatic ? all.children! : [ all.children ] ) )
			: createElement( type, props );
	}
	return { Fragment, createElement, jsxDEV };
}
