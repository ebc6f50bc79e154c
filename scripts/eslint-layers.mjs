// An ESLint rule: a file imports only from its own layer and from those below, and never in a circle.
import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';

const SPECIFIER = /\bfrom '(\.[^']*)'/g;

function resolve( importer, specifier ) {
	const base = path.resolve( path.dirname( importer ), specifier );
	return [ `${ base }.ts`, `${ base }.d.ts`, path.join( base, 'index.ts' ), base ].find(
		( file ) => existsSync( file ) && statSync( file ).isFile()
	);
}

const importsOf = ( file ) =>
	[ ...readFileSync( file, 'utf8' ).matchAll( SPECIFIER ) ].flatMap(
		( [ , specifier ] ) => resolve( file, specifier ) ?? []
	);

function leadsTo( start, goal ) {
	const reached = new Set( [ start ] );
	for ( const file of reached ) {
		importsOf( file ).forEach( ( imported ) => reached.add( imported ) );
	}
	return reached.has( goal );
}

/**
 * @param {string}     root   The folder that the layers' paths start from.
 * @param {string[][]} layers From the top. Folders that share a row may not import each other.
 */
export function layersRule( root, layers ) {
	function layerOf( file ) {
		const name = path.relative( root, file ).replaceAll( path.sep, '/' );
		const holds = ( layer ) => name === layer || name.startsWith( `${ layer }/` );
		const row = layers.findIndex( ( each ) => each.some( holds ) );
		return { name: layers[ row ]?.find( holds ), row };
	}

	function findFault( importer, imported, isOnlyTypes ) {
		const [ from, to ] = [ layerOf( importer ), layerOf( imported ) ];
		if ( ! from.name || ! to.name ) {
			return `Give ${ from.name ? 'the imported' : 'this' } file's folder a layer in eslint.config.mjs.`;
		}
		const [ fromSide, toSide ] = [ from, to ].map( ( { name } ) => name.split( '/' )[ 0 ] );
		if ( fromSide !== toSide ) {
			const isShared =
				fromSide === 'runtime'
					? to.name === 'src/shared' || path.basename( imported ) === 'apis.json'
					: isOnlyTypes && imported.endsWith( '.d.ts' );
			return isShared
				? undefined
				: 'The browser may import from src/shared, and Node the types of their messages.';
		}
		if ( from.name !== to.name && to.row <= from.row ) {
			return `${ from.name } may import only from the layers below it, and ${ to.name } is not one.`;
		}
		return from.name === to.name && leadsTo( imported, importer )
			? 'This import closes a circle.'
			: undefined;
	}

	return {
		create: ( context ) => ( {
			'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'( node ) {
				const specifier = node.source?.value;
				const imported =
					specifier?.startsWith( '.' ) && resolve( context.filename, specifier );
				const isOnlyTypes = ( node.importKind ?? node.exportKind ) === 'type';
				const message = imported && findFault( context.filename, imported, isOnlyTypes );
				if ( message ) {
					context.report( { node, message } );
				}
			},
		} ),
	};
}
