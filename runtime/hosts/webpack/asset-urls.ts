/**
 * webpack makes an imported file's URL from the address of the script that holds its runtime, and
 * does not shorten it: `build/card/../images/logo.png` in production, but
 * `build/block-refresh/../images/logo.png` under the shared runtime. A block that saved the second
 * would be invalid in production, so each module gets the URLs of the entry that loaded it.
 */
import { warn } from '../../developer/notices/report';
import { wp, type BlockType } from '../../platform/wordpress';
import type { WebpackRequire } from './types';

type ModuleId = string | number;

/** @return A function that gives an entry's first modules the public path that they have in production. */
export function spellUrlsByEntry(
	webpack: WebpackRequire
): ( modules: ModuleId[], publicPath: string ) => void {
	const automatic = webpack.p ?? '';
	const publicPaths = new Map< ModuleId, string >();
	const urlsByImporter = new Map< ModuleId, Set< string > >();
	/** Modules that ran for one entry, and that an entry with another public path imports too. */
	const shared = new Set< ModuleId >();

	// The project may set a public path of its own, in its config or as it runs.
	const isAutomatic = () => webpack.p === automatic && automatic.endsWith( '/../' );

	/** The `require` of one module. The module of an imported file exports nothing but its URL. */
	const requireFor = ( importer: ModuleId, own: string ): ProxyHandler< WebpackRequire > => ( {
		get: ( require, key ) =>
			key === 'p' && isAutomatic() ? own : Reflect.get( require, key ),
		apply( require, self, [ id ] ) {
			const exports = Reflect.apply( require as never, self, [ id ] ) as unknown;
			const other = publicPaths.get( id );
			if ( ! other || ! isAutomatic() ) {
				return exports;
			}
			if ( typeof exports !== 'string' || ! exports.startsWith( other ) ) {
				if ( other !== own ) {
					shared.add( id );
				}
				return exports;
			}
			const url = own + exports.slice( other.length );
			urlsByImporter.set(
				importer,
				( urlsByImporter.get( importer ) ?? new Set() ).add( url )
			);
			return url;
		},
	} );

	webpack.i.push( ( options ) => {
		const { id, module } = options;
		const own = publicPaths.get( id ) ?? publicPaths.get( module.parents[ 0 ] );
		if ( own && isAutomatic() ) {
			publicPaths.set( id, own );
			options.require = new Proxy( options.require, requireFor( id, own ) );
		}
	} );

	window.addEventListener( 'load', () => {
		const reached = new Set( urlsByImporter.size ? shared : [] );
		for ( const id of reached ) {
			webpack.c[ id ]?.children.forEach( ( child ) => reached.add( child ) );
		}
		const importers = [ ...urlsByImporter ].filter( ( [ id ] ) => reached.has( id ) );
		if ( importers.length ) {
			warnWhenSaved( importers );
		}
	} );

	return ( modules, publicPath ) =>
		modules.forEach( ( id ) => publicPaths.has( id ) || publicPaths.set( id, publicPath ) );
}

/**
 * A module that several entries share runs once here, and once for each of them in production.
 * The URLs that it holds can then be right for only one of the entries.
 */
function warnWhenSaved( importers: Array< [ ModuleId, Set< string > ] > ): void {
	const warned = new Set< string >();
	const check = ( element: unknown, { name }: BlockType ) => {
		const markup = warned.has( name ) ? '' : ( wp().element?.renderToString( element ) ?? '' );
		for ( const [ importer, urls ] of importers ) {
			const url = [ ...urls ].find( ( it ) => markup.includes( it ) );
			if ( url && ! warned.has( name ) ) {
				warned.add( name );
				warn(
					`The block ${ name } saves the URL ${ url }, which ${ String( importer ).replace( /^\.\//, '' ) } imports for several entries. ` +
						'The production build spells that URL differently for each entry, so blocks that are saved now may be invalid there. ' +
						"Import the file in the block's own code."
				);
			}
		}
		return element;
	};
	wp().hooks?.addFilter( 'blocks.getSaveElement', 'wp-block-refresh/asset-urls', check, 1e6 );
}
