// Imports of what WordPress serves become reads of its globals.
import { PREFIX, RUNTIME_URL } from './ids';
import { loadVite, type Vite } from './vite';
import { findScript, MAY_BE_SCRIPT } from '../../shared/wordpress-scripts';

const URL_START = `${ PREFIX }global/`;
const ID_START = `\0${ URL_START }`;
const WHOLE = '__wholeScript';
const SPECIAL_NAMES = new Map( [
	[ WHOLE, 'script' ],
	[ 'default', 'script.__esModule ? script.default : script' ],
] );

// A legal comment, which pre-bundling keeps, names the handle that a piece of code needs.
const mark = ( handle: string ) => `/*! wp-script: ${ handle } */`;

export const handlesIn = ( code: string ) =>
	[ ...code.matchAll( /\/\*! wp-script: ([\w-]+) \*\//g ) ].map( ( match ) => match[ 1 ] );

const parseId = ( id: string ) => {
	const [ request, names ] = id.slice( ID_START.length, -'.js'.length ).split( '~' );
	return { ...findScript( request )!, request, names: names?.split( ',' ).filter( Boolean ) };
};

export const handleOf = ( id: string ) =>
	id.startsWith( ID_START ) ? [ parseId( id ).handle ] : [];

const resolveId = {
	filter: { id: [ MAY_BE_SCRIPT, new RegExp( `^${ URL_START }` ) ] },
	handler: ( source: string ) =>
		source.startsWith( URL_START )
			? `\0${ source }`
			: findScript( source ) && `${ ID_START }${ source }.js`,
};
const filter = { id: new RegExp( `^${ ID_START }` ) };

/** For a bundler, which can import any name from CommonJS. */
export const bundledGlobals = () => ( {
	name: 'wp-block-refresh:bundled-globals',
	resolveId,
	load: {
		filter,
		handler( id: string ) {
			const { global, handle } = parseId( id );
			return `${ mark( handle ) }\nmodule.exports = ${ global };`;
		},
	},
} );

/** For the browser, where a module has to declare each name. The importer puts them in the URL. */
export const servedGlobals = (): Vite.Plugin[] => [
	{
		name: 'wp-block-refresh:served-globals',
		enforce: 'pre',
		resolveId,
		load: { filter, handler: renderGlobal },
	},
	{
		name: 'wp-block-refresh:name-globals',
		enforce: 'post',
		transform: {
			filter: {
				id: { exclude: [ /^\0/, /[?&]direct\b/, /\/\.vite\/deps\// ] },
				code: /from\s*["'](@wordpress\/|react|lodash|jquery|moment)/,
			},
			async handler( code, id ) {
				// Every line keeps its place, so the source map holds.
				return { code: await putNamesInUrls( code, id ), map: null };
			},
		},
	},
];

function renderGlobal( id: string ) {
	const { global, handle, request, names } = parseId( id );
	const exports = names?.map( ( name, index ) => {
		const value = SPECIAL_NAMES.get( name ) ?? `script.${ name }`;
		return `const _${ index } = ${ value };\nexport { _${ index } as ${ name } };`;
	} );
	return `${ mark( handle ) }
import { watchedPackages } from '${ RUNTIME_URL }';
const script = ${ global.replace( /^window\.wp\b/, 'watchedPackages()' ).replaceAll( '.', '?.' ) };
if ( script === undefined ) {
	throw Object.assign( new Error( 'This page has not loaded ${ handle }.' ), { missingScript: '${ request }' } );
}
${
	// With no names it is a dynamic import, which resolves to whatever a `then` gives it.
	exports?.join( '\n' ) ??
	'export const then = ( resolve ) => resolve( { default: script, ...script } );'
}`;
}

async function putNamesInUrls( code: string, id: string ) {
	const { program } = ( await loadVite() ).parseSync( id, code, { lang: 'js' } );
	for ( const node of program.body.toReversed() ) {
		if ( ! ( 'source' in node ) || ! node.source || ! findScript( node.source.value ) ) {
			continue;
		}
		const { source } = node;
		if ( node.type === 'ExportAllDeclaration' && ! node.exported ) {
			throw new Error(
				`"export * from '${ source.value }'" does not work in development, because WordPress provides that package in the browser and Vite cannot see its exports. Export the names that you need one by one.`
			);
		}
		const nameOf = ( name: { name: string } | { value: string } ) =>
			'name' in name ? name.name : name.value;
		const names = ( 'specifiers' in node ? node.specifiers : [ undefined ] ).map(
			( specifier ) => {
				switch ( specifier?.type ) {
					case 'ImportSpecifier':
						return nameOf( specifier.imported );
					case 'ExportSpecifier':
						return nameOf( specifier.local );
					case 'ImportDefaultSpecifier':
						return 'default';
					default:
						return WHOLE;
				}
			}
		);
		// import * as blocks, and export * as blocks
		const head = code
			.slice( node.start, source.start )
			.replace( /\*\s*(as\s+\S+)/, `{ ${ WHOLE } $1 }` );
		const url = `${ URL_START }${ source.value }~${ [ ...new Set( names ) ].sort() }.js`;
		code =
			code.slice( 0, node.start ) + head + JSON.stringify( url ) + code.slice( source.end );
	}
	return code;
}
