// The `jsxDEV` that SWC calls in development, for projects whose JSX imports `react`.
import { classicJsx, type ClassicRuntime } from '../platform/react/classic-jsx';

declare const require: ( id: string ) => ClassicRuntime;

export const { Fragment, createElement, jsxDEV } = classicJsx( require( 'react' ) );
