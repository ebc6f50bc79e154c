// The modules that the dev server makes up.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { RUNTIME } from '../../../transform/babel/prelude';
import { withSlashes } from '../../../shared/paths';
import { PREFIX, RUNTIME_URL, STYLE } from '../ids';
import type { Keys } from './instrument';
import type { Vite } from '../vite';

const ENTRY_URL = `${ PREFIX }entry/`;
const STYLE_ID = `\0${ PREFIX }style/`;

/**
 * What the page loads for a script. Its URL stays the same while the source's gains timestamps,
 * so a source that another entry imports too runs only once.
 */
export const entryUrl = ( source: string ) => `${ ENTRY_URL }${ source }.js`;

/** The stylesheet that a script's import stands for. */
export const styleBehind = ( id: string ) =>
	id.startsWith( STYLE_ID ) ? id.slice( STYLE_ID.length, -'.js'.length ) : undefined;

export const devModules = ( keys: Keys ): Vite.Plugin => ( {
	name: 'wp-block-refresh:modules',
	enforce: 'pre',
	resolveId: {
		filter: { id: [ new RegExp( `^(${ PREFIX }|${ RUNTIME }$)` ), STYLE ] },
		async handler( source, importer, options ) {
			// With no \0 its id is its URL, so a script tag and an import get the same instance.
			if ( source === RUNTIME || source === RUNTIME_URL ) {
				return RUNTIME_URL;
			}
			if ( source.startsWith( ENTRY_URL ) ) {
				return `\0${ source }`;
			}
			// Vite would put it in a <style> of the top document, out of the canvas's reach. So the
			// import does nothing, and WordPress links the entry's styles as it does in production.
			const isFromScript =
				importer && ! STYLE.test( importer ) && ! importer.endsWith( '.html' );
			if (
				! isFromScript ||
				source.startsWith( PREFIX ) ||
				/\.module\.\w+$/.test( source )
			) {
				return undefined;
			}
			const resolved = await this.resolve( source, importer, options );
			return resolved && ! resolved.external && STYLE.test( resolved.id )
				? `${ STYLE_ID }${ resolved.id }.js`
				: resolved;
		},
	},
	load: {
		filter: { id: new RegExp( `^\0?${ PREFIX }` ) },
		async handler( id ) {
			if ( id === RUNTIME_URL ) {
				const file = path.join( __dirname, '../../../../runtime/vite.mjs' );
				// Otherwise Vite appends a source map several times its size.
				return { code: readFileSync( file, 'utf8' ), map: { mappings: '' } };
			}
			if ( id.startsWith( `\0${ ENTRY_URL }` ) ) {
				const name = id.slice( ENTRY_URL.length + 1, -'.js'.length );
				const file = withSlashes( path.join( this.environment.config.root, name ) );
				const source = ( await this.resolve( file ) )?.id ?? file;
				return `import { entryLoaded } from '${ RUNTIME_URL }';
import ${ JSON.stringify( source ) };
entryLoaded( ${ keys.of( source ) }, import.meta.url );`;
			}
			return styleBehind( id ) && 'export {};';
		},
	},
} );
