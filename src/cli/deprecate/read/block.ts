// Finds where a block is registered, and the settings that decide its stored markup.
import path from 'node:path';
import type * as t from '@babel/types';
import { isBlockJson } from '../../../shared/block-json';
import { attempt, Refusal } from '../refusal';
import { fingerprintOf } from './fingerprint';
import { importersOf } from './locate';
import { exportOf, plainKeyOf } from './origins';
import { checkHelpers, checkPhp } from './other-settings';
import { placeOf, scriptOf, textOf, type Script, type Snapshot } from './script';
import { isScript } from './snapshot';
import { dataOf, isCallOf, nodeOf, propertyOf, resolve, valueAt } from './values';
import { VERSION_KEYS, type Additions, type Version } from './version';

export interface Block {
	/** The second argument of `registerBlockType`, or what a helper passes as that. */
	settings: t.Node;
	/** As the source has it. */
	version: Version;
	/** What the running block has beyond that. */
	additions: Additions;
	/** Whether block.json names a file of PHP that renders it. */
	hasRenderFile: boolean;
	/** Refuses if the block may have settings that only running it would show. */
	checkIsWhole(): void;
}

interface Registration {
	/** The block's name or its metadata. */
	identity: t.Node;
	settings: t.Node;
	/** The call of `registerBlockType`, or of a helper that takes the same arguments. */
	call?: t.CallExpression;
}

function nameOf( identity: t.Node ): unknown {
	const name = nodeOf( propertyOf( identity, 'name' ) );
	return dataOf( name ?? identity );
}

function registrationsIn( script: Script ): Registration[] {
	const found: Partial< Registration >[] = [];
	// registerBlockType( metadata.name, { save } ), or registerAcmeBlock( metadata, { save } )
	for ( const call of script.calls.filter( ( it ) => it.arguments.length > 1 ) ) {
		const [ identity, settings ] = call.arguments;
		const isRegistration = () =>
			isCallOf( call, 'registerBlockType' ) ||
			( /regist|block/i.test( textOf( call.callee ) ) &&
				// A format has a name and an `edit` too.
				! isCallOf( call, 'registerFormatType' ) &&
				[ 'edit', 'save' ].some( ( key ) => nodeOf( propertyOf( settings, key ) ) ) );
		if ( attempt( isRegistration ) ) {
			found.push( { identity, settings, call } );
		}
	}
	// export { name, metadata, settings };
	const exported = ( key: string ) => attempt( () => valueAt( exportOf( script, key ) ) );
	found.push( {
		identity: exported( 'metadata' ) ?? exported( 'name' ),
		settings: exported( 'settings' ),
	} );
	// export default { name, settings };
	for ( const node of script.nodes ) {
		if (
			node.type === 'ObjectExpression' &&
			node.properties.some( ( it ) => plainKeyOf( it ) === 'settings' )
		) {
			const part = ( key: string ) => attempt( () => nodeOf( propertyOf( node, key ) ) );
			found.push( {
				identity: part( 'metadata' ) ?? part( 'name' ),
				settings: part( 'settings' ),
			} );
		}
	}
	return found.filter( ( it ): it is Registration => !! it.identity && !! it.settings );
}

const registrations = new WeakMap< Script, { name: unknown; registration: Registration }[] >();

function namedRegistrationsIn( snapshot: Snapshot, files: string[] ) {
	return [ ...new Set( files ) ].filter( isScript ).flatMap( ( file ) => {
		const script = attempt( () => snapshot.script( file ) );
		if ( script && ! registrations.has( script ) ) {
			const found = registrationsIn( script ).map( ( registration ) => ( {
				name: attempt( () => nameOf( registration.identity ) ),
				registration,
			} ) );
			registrations.set( script, found );
		}
		return script ? registrations.get( script )! : [];
	} );
}

/** WordPress registers no other names. */
export const isBlockName = ( name: unknown ): name is string =>
	typeof name === 'string' && /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/.test( name );

const mayRegister = ( snapshot: Snapshot ) => ( file: string ) =>
	/register\w*block|export[^=;]*\bsettings\b/i.test( String( snapshot.read( file ) ) );

/** No search finds a word in UTF-16. If that may be why nothing was found, this reports it. */
const checkEncodings = ( snapshot: Snapshot ) =>
	snapshot
		.search( '\0' )
		.filter( ( file ) => ! file.endsWith( '.php' ) )
		.forEach( ( file ) => snapshot.script( file ) );

/** The names of the project's blocks, as far as its source shows them. */
export function findBlockNames( snapshot: Snapshot ): string[] {
	const files = snapshot.search( '' );
	const names = [
		...files.filter( isBlockJson ).map( ( file ) => nameOf( snapshot.script( file ).root ) ),
		...namedRegistrationsIn( snapshot, files.filter( mayRegister( snapshot ) ) ).map(
			( { name } ) => name
		),
	];
	if ( ! names.length ) {
		checkEncodings( snapshot );
	}
	return [ ...new Set( names.filter( isBlockName ) ) ].sort();
}

function findMetadata( snapshot: Snapshot, name: string ): Script[] {
	// JSON that PHP wrote has a backslash before the slash, so only the last part is searched for.
	return snapshot
		.search( `/${ name.split( '/' )[ 1 ] }"` )
		.filter( isBlockJson )
		.filter( ( file ) => {
			const text = String( snapshot.read( file ) ).replaceAll( '\\/', '/' );
			return new RegExp( `"name"\\s*:\\s*"${ name }"` ).test( text );
		} )
		.map( ( file ) => snapshot.script( file ) )
		.filter( ( { root } ) => nameOf( root ) === name );
}

function findRegistration( snapshot: Snapshot, name: string, metadata: Script[] ) {
	const likely = [
		...metadata.flatMap( ( { file } ) => importersOf( snapshot, file ) ),
		...snapshot.search( name ).filter( mayRegister( snapshot ) ),
	];
	const searchIn = ( files: string[], names: unknown[] = [ name ] ) =>
		namedRegistrationsIn( snapshot, files )
			.filter( ( it ) => names.includes( it.name ) )
			.map( ( it ) => it.registration );
	const registering = snapshot.search( 'registerBlockType' );
	let found = searchIn( [ ...likely, ...registering ] );
	if ( ! found.length ) {
		// If a syntax error is why nothing was found, this reports it.
		likely.filter( isScript ).forEach( ( file ) => snapshot.script( file ) );
		// A helper may add the namespace, as in registerBlockType( `acme/${ name }`, settings ).
		const [ namespace, slug ] = name.split( '/' );
		const isPrefixed = registering.some( ( file ) =>
			new RegExp( `['"\`]${ namespace }/?(['"\`]|\\$\\{)` ).test(
				String( snapshot.read( file ) )
			)
		);
		const files = [ ...snapshot.search( slug ), ...snapshot.search( 'settings' ) ];
		found = searchIn( files, isPrefixed ? [ name, slug ] : [ name ] );
	}

	const calls = found.filter( ( { call } ) => call );
	const [ first, ...others ] = calls.length ? calls : found;
	const other = others.find(
		( { settings } ) => resolve( settings, 'save' ) !== resolve( first.settings, 'save' )
	);
	if ( other ) {
		throw new Refusal(
			`${ name } is registered both in ${ placeOf( first.settings ) } and in ${ placeOf( other.settings ) }, and it is not clear which counts.`
		);
	}
	return first as Registration | undefined;
}

/** A build that is committed under an unusual name holds a copy of block.json. */
function chooseMetadata( all: Script[], { identity }: Registration ): Script | undefined {
	const name = nodeOf( propertyOf( identity, 'name' ) ) ?? identity;
	const folder = path.posix.dirname( scriptOf( identity ).file );
	const chosen =
		all.find( ( script ) => script === scriptOf( resolve( name ) ) ) ??
		all.find( ( { file } ) => path.posix.dirname( file ) === folder );
	if ( ! chosen && all.some( ( { text } ) => text !== all[ 0 ].text ) ) {
		throw new Refusal(
			`Both ${ all[ 0 ].label } and ${ all[ 1 ].label } describe the block, and it is not clear which counts.`
		);
	}
	return chosen ?? all[ 0 ];
}

export function findBlock( snapshot: Snapshot, name: string ): Block | undefined {
	const allMetadata = findMetadata( snapshot, name );
	const registration = findRegistration( snapshot, name, allMetadata );
	if ( ! registration ) {
		checkEncodings( snapshot );
		if ( allMetadata.length ) {
			throw new Refusal(
				`${ allMetadata[ 0 ].label } describes ${ name }, but no script registers it with a name and settings that can be read without running it.`
			);
		}
		return undefined;
	}

	const { identity, settings } = registration;
	const metadata = chooseMetadata( allMetadata, registration );
	const doubts: Refusal[] = [];
	const read = ( object: t.Node, key: string ) => {
		const found = propertyOf( object, key );
		if ( found === 'unknown' ) {
			const doubt = new Refusal(
				`The "${ key }" of ${ name } cannot be read without running ${ placeOf( object ) }, which computes or changes the settings.`
			);
			// The running block can tell its data, but not the source of a function.
			if ( key === 'save' ) {
				throw doubt;
			}
			doubts.push( doubt );
		}
		return nodeOf( found );
	};
	const version: Version = {};
	for ( const key of VERSION_KEYS ) {
		version[ key ] = read( settings, key );
		if ( version[ key ] || key === 'save' ) {
			continue;
		}
		// WordPress takes the metadata from PHP if the block is registered there, else from the call.
		const [ inFile, inCall ] = [ metadata?.root, identity ].map(
			( it ) => it && read( it, key )
		);
		if (
			metadata &&
			inCall &&
			fingerprintOf( inCall ) !== ( inFile && fingerprintOf( inFile ) )
		) {
			doubts.push(
				new Refusal(
					`${ placeOf( inCall ) } and ${ metadata.label } give ${ name } different "${ key }", and it is not clear which counts.`
				)
			);
		}
		version[ key ] = inFile ?? inCall;
	}
	return {
		settings,
		version,
		additions: {},
		hasRenderFile: !! metadata && propertyOf( metadata.root, 'render' ) !== 'absent',
		checkIsWhole() {
			if ( doubts.length ) {
				throw doubts[ 0 ];
			}
			checkHelpers( snapshot, name, registration.call );
			checkPhp( snapshot, name, version );
		},
	};
}
