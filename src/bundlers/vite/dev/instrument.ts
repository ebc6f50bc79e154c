import path from 'node:path';
import { NOT_OURS, nameOf, RUNTIME_URL } from '../ids';
import { loadVite, type Vite } from '../vite';

/** A short number for each project module, as a page lists all that it has in one URL. */
export class Keys {
	private readonly ids: string[] = [];
	private readonly keyById = new Map< string, number >();

	of( id: string ) {
		if ( ! this.keyById.has( id ) ) {
			this.keyById.set( id, this.ids.push( id ) - 1 );
		}
		return this.keyById.get( id )!;
	}

	idOf( key: number ): string | undefined {
		return this.ids[ key ];
	}
}

const NOT_A_SCRIPT = /[?&](direct|html-proxy)\b|\.html$/;

export const isProjectModule = ( id: string ) => ! NOT_OURS.test( id ) && ! NOT_A_SCRIPT.test( id );

/** Makes each project module tell the host when it starts and ends, and what it imports and exports. */
export const instrument = ( keys: Keys ): Vite.Plugin => ( {
	name: 'wp-block-refresh:instrument',
	enforce: 'post',
	transform: {
		filter: { id: { exclude: [ NOT_OURS, NOT_A_SCRIPT ] } },
		async handler( code, id ) {
			const { config } = this.environment;
			if (
				config.consumer !== 'client' ||
				id.startsWith( config.cacheDir ) ||
				/\/vite\/dist\/client\//.test( id )
			) {
				return undefined;
			}
			const { module } = ( await loadVite() ).parseSync( id, code, { lang: 'js' } );
			const keysOf = async ( sources: string[] ) => {
				const resolved = await Promise.all(
					sources.map( ( each ) => this.resolve( each, id ) )
				);
				return [ ...new Set( resolved.map( ( each ) => each?.id ) ) ].flatMap( ( each ) =>
					each && isProjectModule( each ) ? keys.of( each ) : []
				);
			};
			const requests = [
				...module.staticImports,
				...module.staticExports.flatMap( ( { entries } ) => entries ),
			]
				.flatMap( ( { moduleRequest } ) => moduleRequest ?? [] )
				.sort( ( a, b ) => a.start - b.start )
				.map( ( { value } ) => value );
			const dynamicRequests = module.dynamicImports.flatMap(
				( { moduleRequest: { start, end } } ) =>
					code.slice( start, end ).match( /^(["'`])([^$\\]*)\1$/ )?.[ 2 ] ?? []
			);
			const key = keys.of( id );
			const facts = JSON.stringify( {
				key,
				file: nameOf( config.root, id ),
				imports: await keysOf( requests ),
				lazyImports: await keysOf( dynamicRequests ),
			} );

			if ( id.endsWith( '.json' ) ) {
				const runtime = path.posix.join( config.base, RUNTIME_URL );
				return { code: instrumentJson( code, runtime, key, facts ), map: { mappings: '' } };
			}

			// The prologue stays on the first line, so that the source map holds. The epilogue declares
			// functions, since an import cycle may call them before the module has run.
			const prologue = `import * as __host from "${ RUNTIME_URL }"; __host.moduleStarted(${ facts }, import.meta.url, import.meta.hot);`;
			const epilogue = `
import * as __exports from ${ JSON.stringify( id ) };
function $RefreshReg$(type, name) { __host.registerComponent(${ key }, type, name); }
function $RefreshSig$() { return __host.createSignature(); }
__host.moduleEnded(${ key }, __exports);
`;
			return { code: prologue + code.replace( /^#!/, '//' ) + epilogue, map: null };
		},
	},
} );

/** Vite does not resolve imports in JSON, so the module cannot import itself to see its exports. */
const instrumentJson = ( code: string, runtime: string, key: number, facts: string ) =>
	`import * as __host from ${ JSON.stringify( runtime ) };
__host.moduleStarted(${ facts }, import.meta.url);
${ code.replace( /^export default\b/m, () => 'const __json =' ) }
export default __json;
__host.moduleEnded(${ key }, { default: __json });
`;
