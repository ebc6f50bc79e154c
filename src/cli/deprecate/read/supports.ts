// What WordPress stores for a block because of its `supports`.
import type { Data } from './values';

/** The entries that let an author set a value, and the attributes that hold it. */
export const STORED_BY: Record< string, string[] > = {
	align: [ 'align' ],
	allowedBlocks: [ 'allowedBlocks' ],
	anchor: [ 'anchor' ],
	ariaLabel: [ 'ariaLabel' ],
	background: [ 'style' ],
	color: [ 'backgroundColor', 'gradient', 'textColor', 'style' ],
	customClassName: [ 'className' ],
	dimensions: [ 'style' ],
	filter: [ 'style' ],
	layout: [ 'layout' ],
	position: [ 'style' ],
	shadow: [ 'shadow', 'style' ],
	spacing: [ 'style' ],
	typography: [ 'fitText', 'fontFamily', 'fontSize', 'style' ],
	__experimentalBorder: [ 'borderColor', 'style' ],
	__experimentalSettings: [ 'settings' ],
};

/** The attributes that WordPress may add to a version with these `supports`, or to any. */
export const suppliedBy = ( supports: object ): string[] => [
	'className',
	'lock',
	'metadata',
	'style',
	...Object.entries( STORED_BY ).flatMap( ( [ key, names ] ) =>
		( supports as Record< string, unknown > )[ key ] ? names : []
	),
];

const ON_BY_DEFAULT = /^(customClassName|color\.(text|background))$/;

/** The paths of what is switched on, such as `spacing.margin`. */
function featuresIn( value: Data | undefined, path: string ): string[] {
	if ( ! ( value ?? ON_BY_DEFAULT.test( path ) ) ) {
		return [];
	}
	const parts = typeof value === 'object' && ! Array.isArray( value ) ? value! : {};
	const keys = new Set( [
		...Object.keys( parts ),
		...( path === 'color' ? [ 'text', 'background' ] : [] ),
	] );
	const inner = [ ...keys ]
		.filter(
			( key ) =>
				! /DefaultControls$|SkipSerialization$|^(default|allow\w+|enable\w+)$/.test( key )
		)
		.flatMap( ( key ) => featuresIn( parts[ key ], `${ path }.${ key }` ) );
	return [ path, ...inner ];
}

/** What an author could set and no longer can, with the attributes that held it. */
export function removedSupports( before: Record< string, Data >, now: Record< string, Data > ) {
	return Object.entries( STORED_BY ).flatMap( ( [ key, attributes ] ) => {
		const kept = featuresIn( now[ key ], key );
		const gone = featuresIn( before[ key ], key ).filter( ( it ) => ! kept.includes( it ) );
		return gone.length ? [ { features: kept.length ? gone : [ key ], attributes } ] : [];
	} );
}
