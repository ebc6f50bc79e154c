// Walking a tree is what a plugin costs, so most files are ruled out before that.
import type { types as t } from '@babel/core';
import { globalObject, packages, table, type Api } from './places';

// A default export goes by any name, so its package gives it away.
const telltales = table
	.filter( ( api ) => ! api.common )
	.flatMap( ( api ) => ( api.export && api.package ? [ api.name, api.package ] : api.name ) );
const TELLTALE = new RegExp( `(?:${ telltales.join( '|' ) })\\b` );

/** A common name counts only beside its package, or the last key of its global. */
function commonNameTest( api: Api ): ( code: string ) => boolean {
	const name = new RegExp( `\\b${ api.name }\\b` );
	const sources = [ api.package, api.global?.split( '.' ).at( -1 ) ];
	return ( code ) => sources.some( ( it ) => it && code.includes( it ) ) && name.test( code );
}
const commonNameTests = table.filter( ( api ) => api.common ).map( commonNameTest );

// Every way to a tracked function but a static import names one of these. `wp-block` is a class name.
const globals = [ ...globalObject.members ].flatMap( ( [ name, place ] ) =>
	place === globalObject ? [] : name
);
const OTHER_SOURCE = new RegExp(
	`\\b(?:${ globals.join( '|' ) }|require)\\b(?!-)|\\bimport\\s*\\(`
);

function mayImportTracked( statement: t.Statement ): boolean {
	if ( statement.type !== 'ImportDeclaration' ) {
		return false;
	}
	const exports = packages.get( statement.source.value )?.members;
	return (
		!! exports &&
		statement.specifiers.some( ( specifier ) => {
			if ( specifier.type !== 'ImportSpecifier' ) {
				return true;
			}
			const { imported } = specifier;
			return exports.has( imported.type === 'Identifier' ? imported.name : imported.value );
		} )
	);
}

export const namesTrackedApi = ( code: string ): boolean =>
	TELLTALE.test( code ) || commonNameTests.some( ( test ) => test( code ) );

export const mayHoldTrackedCall = ( code: string, { body }: t.Program ): boolean =>
	namesTrackedApi( code ) && ( body.some( mayImportTracked ) || OTHER_SOURCE.test( code ) );
