// Rspack makes each hot update from its previous build. Open pages have the last build that was
// written, which is another one after a restart or a build with errors. This makes their update, by
// comparing the new scripts with those on disk.
import vm from 'node:vm';
import type { Compiler } from 'webpack';
import { runtimeFile, runtimeName, updatesFolder } from '../webpack-like/compile/shared-runtime';
import { writerOf, type Batch } from '../webpack-like/output/writer';
import type { Target } from '../webpack-like/target';

const HASH = /__webpack_require__\.h = .*?"(\w+)"/;
const RUNTIME_PART =
	/^\/\/ webpack\/runtime\/.*\n[^]*?(?=^\/\/ (?:webpack\/runtime\/|module |startup))/gm;
const STRICT = '"use strict";';
/** A script of another kind fails in here, for want of Node's and the browser's globals. */
const parsingContext = vm.createContext();

export function addCatchUpUpdates( compiler: Compiler, target: Target ): void {
	writerOf( compiler ).beforeWrite.push( ( batch ) => {
		const { compilation, files, previous } = batch;
		const from = String( previous( runtimeFile( target ) ) ).match( HASH )?.[ 1 ];
		const manifest = `${ updatesFolder( target ) }/${ from }.hot-update.json`;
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
			add( manifest, JSON.stringify( { c: [ ...updates.keys() ], r: [], m: [] } ) );
		} catch {
			// The folder holds scripts of another kind, such as a production build. Open pages reload.
		}
	} );
}

/** The script that brings each changed chunk up to date, by the chunk's id. */
function chunkUpdates( { compilation, files, previous }: Batch, target: Target ) {
	const { chunkLoadingGlobal = '', hotUpdateGlobal } = compilation.outputOptions;
	const updates = new Map< unknown, string >();
	const call = ( id: unknown, modules: string[], runtime = '' ) =>
		`self[${ JSON.stringify( hotUpdateGlobal ) }](${ JSON.stringify( id ) }, {\n${ modules.join( ',\n' ) }\n}, function (__webpack_require__) {\n${ runtime }\n});`;

	for ( const [ file, { content } ] of files ) {
		const old = file.endsWith( '.js' ) && previous( file );
		if ( ! old || old.equals( content ) || ! content.includes( chunkLoadingGlobal ) ) {
			continue;
		}
		const [ before, now ] = [ old.toString(), content.toString() ];
		if ( file === runtimeFile( target ) ) {
			const { id } = compilation.namedChunks.get( runtimeName( target ) )!;
			const parts = now
				.match( RUNTIME_PART )!
				.filter( ( part ) => ! before.includes( part ) );
			updates.set( id, call( id, [], parts.join( '' ) ) );
			continue;
		}
		const { id, modules } = readChunk( now, chunkLoadingGlobal, target );
		const known = new Set( readChunk( before, chunkLoadingGlobal, target ).modules );
		const changed = modules.filter( ( text ) => ! known.has( text ) );
		updates.set( id, ( now.startsWith( STRICT ) ? STRICT : '' ) + call( id, changed ) );
	}
	return updates;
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
	return { id, modules };
}
