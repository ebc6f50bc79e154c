/**
 * Names what a saved `theme.json` says to no effect. Only the site knows which keys its WordPress has,
 * and which presets the parent theme and the plugins add.
 */
import { warn } from '../../developer/notices/report';
import { fetchActiveTheme } from '../../platform/wordpress/active-theme';
import { debug } from '../../shared/debug';
import type { ThemeJson } from '../../shared/protocol';
import type { Save } from '../../shared/save';
import { isPlainObject, type Fields } from '../../shared/values';
import { delay } from '../../shared/waiting';

/** The request that shows the save goes first. */
const HEAD_START_MS = 200;
const MAX_FAULTS = 8;

/** WordPress turns the first two into other keys. A block of a plugin that is not active is no mistake. */
const IS_EXEMPT = /^settings\..*\bappearanceTools$|^styles\.variations$|\.blocks\.(?!core\/)[^.]+$/;
const PRESET = /var:preset\|([\w-]+)\|([\w-]+)|var\(\s*--wp--preset--([\w-]+?)--([\w-]+)\s*\)/g;
/** Where the settings have each kind of preset. */
const PRESET_PATHS = new Map( [
	[ 'aspect-ratio', [ 'dimensions', 'aspectRatios' ] ],
	[ 'border-radius', [ 'border', 'radiusSizes' ] ],
	[ 'color', [ 'color', 'palette' ] ],
	[ 'duotone', [ 'color', 'duotone' ] ],
	[ 'font-family', [ 'typography', 'fontFamilies' ] ],
	[ 'font-size', [ 'typography', 'fontSizes' ] ],
	[ 'gradient', [ 'color', 'gradients' ] ],
	[ 'shadow', [ 'shadow', 'presets' ] ],
	[ 'spacing', [ 'spacing', 'spacingSizes' ] ],
] );

const latestSaves = new Map< string, Save >();

/** Each value that is not an object, with the keys that lead to it. */
const leavesOf = ( value: unknown, path: string[] = [] ): Array< [ string[], unknown ] > =>
	isPlainObject( value )
		? Object.entries( value ).flatMap( ( [ key, it ] ) => leavesOf( it, [ ...path, key ] ) )
		: [ [ path, value ] ];

/** As much of the path as leads to the first key that WordPress does not have, if there is one. */
function findMissing( path: string[], data: Fields ): string | undefined {
	let kept: unknown = data;
	for ( const [ index, key ] of path.entries() ) {
		// WordPress files a spacing scale under whoever has defined it.
		const holder = [ kept, Object( kept ).theme ].find( ( it ) => key in Object( it ) );
		if ( ! holder ) {
			return path.slice( 0, index + 1 ).join( '.' );
		}
		kept = holder[ key ];
	}
	return undefined;
}

/** WordPress writes a slug in kebab case, by rules of its own. */
const simplify = ( slug: unknown ) =>
	String( slug )
		.toLowerCase()
		.replace( /[^a-z\d]/g, '' );

function lacksPreset( kind: string, slug: string, { settings }: Fields ): boolean {
	const [ section, key ] = PRESET_PATHS.get( kind ) ?? [];
	const presets = [ settings, ...Object.values( Object( settings ).blocks ?? {} ) ].flatMap(
		( it ) => Object.values( Object( it )[ section ]?.[ key ] ?? {} ).flat()
	);
	return !! key && ! presets.some( ( it ) => simplify( Object( it ).slug ) === simplify( slug ) );
}

/** @param data What WordPress has made of the file. */
function findThemeFaults( { settings, styles, ...rest }: Fields, data: Fields ): string[] {
	const misspelt = Object.keys( rest ).filter( ( key ) => /^(setting|style)s?$/i.test( key ) );
	const drops = ( key: string ) => `has ${ key }, which WordPress drops`;
	const faults = misspelt.map( ( key ) => drops( `the key "${ key }"` ) );
	for ( const [ path, value ] of leavesOf( { settings, styles } ) ) {
		const where = path.join( '.' );
		const missing = value !== null && value !== undefined && findMissing( path, data );
		if ( missing && ! IS_EXEMPT.test( missing ) ) {
			faults.push( drops( where ) );
		}
		for ( const match of missing ? [] : String( JSON.stringify( value ) ).matchAll( PRESET ) ) {
			const [ kind, slug ] = match.slice( 1 ).filter( Boolean );
			if ( lacksPreset( kind, slug, data ) ) {
				faults.push(
					`uses the ${ kind } preset "${ slug }", which does not exist, in ${ where }`
				);
			}
		}
	}
	return [ ...new Set( faults ) ];
}

export async function reportThemeFaults( file: string, theme: ThemeJson, save: Save ) {
	const id = String( theme.names );
	latestSaves.set( id, save );
	await delay( HEAD_START_MS );
	// A site that is broken has its own report.
	const active = await fetchActiveTheme().catch( ( error ) =>
		debug( 'server', `could not check ${ file }: ${ error }` )
	);
	if (
		latestSaves.get( id ) !== save ||
		! active?.names.some( ( it ) => theme.names.includes( it ) )
	) {
		return;
	}
	const faults = findThemeFaults( theme.content, active.data );
	faults.slice( 0, MAX_FAULTS ).forEach( ( it ) => warn( `${ file } ${ it }.`, save ) );
	if ( faults.length > MAX_FAULTS ) {
		warn( `${ file } has ${ faults.length - MAX_FAULTS } more such faults.`, save );
	}
}
