// The functions that deprecations share. Each is written once into a file that needs it.
import { CHAIN_FUNCTION, GUARD_FUNCTION } from '../read/version';
import type { Surroundings } from './style';

export const CLASS_FUNCTION = 'hasOldClass';

const withMargin = ( text: string, margin: string ) => text.replace( /\n(?=.)/g, `\n${ margin }` );

/** The function with which a list passes an older deprecation's result through later migrations. */
export function writeChainFunction( { style, margin, isTypeScript }: Surroundings ): string {
	const type = ( text: string ) => ( isTypeScript ? text : '' );
	const { code } = style;
	// Each deprecation has attributes of its own, which no one type describes.
	const migrateType = code`// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Migrate = ( attributes: any, innerBlocks: any ) => any;

`;
	const signature = isTypeScript
		? code`< T extends object >(
	version: T & { migrate?: Migrate },
	...later: Migrate[]
): T`
		: code`( version, ...later )`;
	const text = code`${ type( migrateType ) }// WordPress runs only the migrate of the version that matches a block, so an
// older version has to run those of the later versions too.
function ${ CHAIN_FUNCTION }${ signature } {
	const steps = version.migrate ? [ version.migrate, ...later ] : later;
	const migrate${ type( ': Migrate' ) } = ( attributes, innerBlocks ) => {
		for ( const step of steps ) {
			const result = step( attributes, innerBlocks );
			const pair = Array.isArray( result ) ? result : [ result ];
			attributes = pair[ 0 ] ?? attributes;
			innerBlocks = pair[ 1 ] ?? innerBlocks;
		}
		return [ attributes, innerBlocks ];
	};
	return { ...version, migrate };
}`;
	return withMargin( text, margin );
}

export function writeGuardFunction( { style, margin, isTypeScript }: Surroundings ): string {
	const { code } = style;
	const signature = isTypeScript
		? code`< T extends object >(
	// eslint-disable-next-line @typescript-eslint/no-explicit-any
	version: T & { isEligible?: ( ...args: any[] ) => unknown },
	...names: string[]
): T`
		: code`( version, ...names )`;
	const parameters = isTypeScript
		? 'attributes: object, ...rest: unknown[]'
		: 'attributes, ...rest';
	const text = code`// A block with one of these attributes was saved by a later version, and would
// lose it if this version matched.
function ${ GUARD_FUNCTION }${ signature } {
	const isEligible = ( ${ parameters } ) =>
		! names.some( ( name ) => name in attributes ) &&
		version.isEligible?.( attributes, ...rest );
	return { ...version, isEligible };
}`;
	return withMargin( text, margin );
}

/**
 * It compares both versions without WordPress's repair of classes, with which an old version would
 * also match a current block that has a class from elsewhere. The registered deprecation is used,
 * since only that has the attributes which come with `supports`.
 */
export function writeClassFunction( { style, margin, isTypeScript }: Surroundings ): string {
	const { code } = style;
	// The file may be a plain script, or one whose build leaves WordPress's packages to a global.
	const wp = isTypeScript ? code`( globalThis as any ).wp` : 'window.wp';
	const any = isTypeScript ? ': any' : '';
	const lint = ( verb: string ) => `/* eslint-${ verb } @typescript-eslint/no-explicit-any */`;
	const text = code`// WordPress moves a class that save no longer writes to className, and then
// calls the block valid. This tells whether the version wrote that class.
function ${ CLASS_FUNCTION }( version${ any }, attributes${ any }, block${ any } )${ isTypeScript ? ': boolean' : '' } {
	if ( block.attributes.className === attributes.className ) {
		return false;
	}
	const { blocks } = ${ wp };
	const fits = ( type${ any } ) => {
		const html = block.originalContent;
		const read = blocks.getBlockAttributes( type, html, attributes );
		return blocks.validateBlock( { ...block, attributes: read }, type )[ 0 ];
	};
	const current = blocks.getBlockType( block.name );
	const old = current.deprecated.find( ( it${ any } ) => it.save === version.save );
	const type = { ...current, apiVersion: 1, ...version, ...old };
	return fits( type ) && ! fits( current );
}`;
	const lines = isTypeScript ? [ lint( 'disable' ), text, lint( 'enable' ) ] : [ text ];
	return withMargin( lines.join( '\n' ), margin );
}
