// Rspack makes each hot update from its previous build, and has no records to say which build that
// should be, as webpack has. Open pages run the last build that was written, which is another one
// after a restart or a build with errors. This makes their update, by comparing the new scripts with
// those on disk.
import vm from 'node:vm';
import type { Compiler } from 'webpack';
import { debug } from '../../shared/debug';
import {
	manifestTemplate,
	runtimeFile,
	runtimeName,
	updatesFolder,
} from '../webpack-like/compile/shared-runtime';
import { STRICT } from '../webpack-like/output/runtime-loader';
import { writerOf, type Batch } from '../webpack-like/output/writer';
import type { Target } from '../webpack-like/target';

const HASH = /__webpack_require__\.h = .*?"(\w+)"/;
const RUNTIME_PART =
	/^\/\/ webpack\/runtime\/.*\n[^]*?(?=^\/\/ (?:webpack\/runtime\/|module |startup))/gm;
const UNREADABLE =
	'[block-refresh] The runtime code of this Rspack version is not recognised. Open pages will ' +
	'reload after a restart or a build with errors, where they would otherwise get a hot update.';
/** A script of another kind fails in here, for want of Node's and the browser's globals. */
const parsingContext = vm.createContext();

export function addCatchUpUpdates( compiler: Compiler, target: Target ): void {
	writerOf( compiler ).add( 'make a missing hot update', ( batch ) => {
		const { compilation, files, previous, isFirst } = batch;
		if ( isFirst && ! compilation.errors.length && ! canRead( batch, target ) ) {
			console.warn( UNREADABLE );
		}
		const from = String( previous( runtimeFile( target ) ) ).match( HASH )?.[ 1 ];
		const manifest = compilation.getPath( manifestTemplate( target ), {
			hash: from,
			runtime: runtimeName( target ),
		} );
		if (
			! from ||
			from === compilation.hash ||
			files.has( manifest ) ||
			compilation.errors.length
		) {
			return;
		}
		const add = ( file: string, text: string ) =>
			files.set( file, {
				content: Buffer.from( text ),
				info: { hotModuleReplacement: true },
			} );
		try {
			const updates = chunkUpdates( batch, target );
			for ( const [ id, text ] of updates ) {
				add( `${ updatesFolder( target ) }/${ id }.${ from }.hot-update.js`, text );
			}
			add(
				manifest,
				JSON.stringify( { c: [ ...updates.keys() ], ...removals( batch, target ) } )
			);
		} catch ( error ) {
			// The folder holds scripts of another kind, such as a production build. Each open page
			// finds no update, and reloads with that as its cause.
			debug( 'save', `No hot update can be made from the scripts on disk: ${ error }` );
		}
	} );
}

/** Whether this Rspack still writes its runtime in the form that is taken apart here. */
function canRead( { files }: Batch, target: Target ): boolean {
	const runtime = String( files.get( runtimeFile( target ) )?.content );
	return !! runtime.match( RUNTIME_PART )?.some( ( part ) => HASH.test( part ) );
}

/** The script that brings each changed chunk up to date, by the chunk's id. */
function chunkUpdates( { compilation, files, previous }: Batch, target: Target ) {
	const { chunkLoadingGlobal = '', hotUpdateGlobal } = compilation.outputOptions;
	const updates = new Map< unknown, string >();
	const call = ( id: unknown, modules: string[], runtime = '' ) =>
		`self[${ JSON.stringify( hotUpdateGlobal ) }](${ JSON.stringify( id ) }, {\n${ modules.join( ',\n' ) }\n}, function (__webpack_require__) {\n${ runtime }\n});`;

	for ( const [ file, { content, info } ] of files ) {
		if (
			! file.endsWith( '.js' ) ||
			info.hotModuleReplacement ||
			! content.includes( chunkLoadingGlobal )
		) {
			continue;
		}
		// A script with a hash in its name has a new name when it changes, so all its modules count as changed.
		const old = previous( file );
		if ( old ? old.equals( content ) : ! info.immutable ) {
			continue;
		}
		const [ before, now ] = [ old?.toString() ?? '', content.toString() ];
		if ( file === runtimeFile( target ) ) {
			const { id } = compilation.namedChunks.get( runtimeName( target ) )!;
			const parts = now
				.match( RUNTIME_PART )!
				.filter( ( part ) => ! before.includes( part ) );
			updates.set( id, call( id, [], parts.join( '' ) ) );
			continue;
		}
		const { id, modules } = readChunk( now, chunkLoadingGlobal, target );
		const known = new Set( old && readChunk( before, chunkLoadingGlobal, target ).modules );
		const changed = modules.filter( ( text ) => ! known.has( text ) );
		updates.set( id, ( now.startsWith( STRICT ) ? STRICT : '' ) + call( id, changed ) );
	}
	return updates;
}

/** The chunks that have gone, and their modules that no other chunk has, as a manifest names them. */
function removals( { compilation, removed, previous }: Batch, target: Target ) {
	const { chunkLoadingGlobal = '' } = compilation.outputOptions;
	const chunks = removed
		.flatMap( ( file ) => ( file.endsWith( '.js' ) && previous( file )?.toString() ) || [] )
		.filter( ( script ) => script.includes( chunkLoadingGlobal ) )
		.map( ( script ) => readChunk( script, chunkLoadingGlobal, target ) );
	const kept = new Set(
		[ ...( chunks.length ? compilation.modules : [] ) ].map( ( module ) =>
			String( compilation.chunkGraph.getModuleId( module ) )
		)
	);
	return {
		r: chunks.map( ( { id } ) => id ),
		m: chunks.flatMap( ( { moduleIds } ) => moduleIds ).filter( ( id ) => ! kept.has( id ) ),
	};
}

/** A chunk's script only hands its modules to the runtime, so running it runs none of them. */
function readChunk( script: string, list: string, target: Target ) {
	const pushed: Array< [ unknown[], object ] > = [];
	const self = { [ list ]: pushed, [ target.id ]: {} };
	vm.compileFunction( script, [ 'self', 'globalThis', 'document' ], { parsingContext } )(
		self,
		self,
		{}
	);
	const [ [ [ id ], factories ] ] = pushed;
	const modules = Object.entries( factories ).map( ( [ module, factory ] ) => {
		const [ key, text ] = [ JSON.stringify( module ), String( factory ) ];
		// The text of a method starts with its name.
		return text.startsWith( key ) ? text : `${ key }: ${ text }`;
	} );
	return { id, modules, moduleIds: Object.keys( factories ) };
}
