// The `jsxDEV` that SWC calls in development, for projects whose JSX imports `react/jsx-runtime`.
type Create = ( type: unknown, props: object, key: unknown ) => unknown;
declare const require: ( id: string ) => { Fragment: unknown; jsx: Create; jsxs: Create };

const runtime = require( 'react/jsx-runtime' );

export const { Fragment } = runtime;

export const jsxDEV = ( type: unknown, props: object, key: unknown, isStatic: boolean ) =>
	( isStatic ? runtime.jsxs : runtime.jsx )( type, props, key );
