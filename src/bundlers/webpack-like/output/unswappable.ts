// Finds the edits for which the bundler makes a hot update that does not show them: one to a web
// worker's code, and one that gives an entry another first module, which the update brings and never runs.
import type { Compilation, Compiler, Module } from 'webpack';
import { fileOfModule } from '../../../shared/module-id';
import { because, type Cause } from '../../../shared/causes';
import { shortHash } from '../../../shared/file-state';
import { runtimeName } from '../compile/shared-runtime';
import type { Target } from '../target';
import { announce } from './changes';
import { store } from './last-run';
import type { EntryScripts } from './runtime-loader';
import { writerOf } from './writer';

type Id = string | number;

/** As a build left them. A page may stay open from one run to the next. */
interface Facts {
	/** The project's modules at which each entry starts, by its name. */
	entries: Record< string, Id[] >;
	/** For each of the project's modules that a worker runs: its hash, and the modules that start such a worker. */
	workers: Record< string, { hash: string; starters: Id[] } >;
}

/** The dev server adds modules of its own to each entry. */
const isProjects = ( id: Id ) => ! String( id ).includes( 'node_modules' );

function readWorkers( { chunks, chunkGraph }: Compilation, target: Target ): Facts[ 'workers' ] {
	const workers: Facts[ 'workers' ] = {};
	const idOf = ( module: Module ) => chunkGraph.getModuleId( module )!;
	for ( const chunk of chunks ) {
		if ( ! chunk.hasRuntime() || chunk.name === runtimeName( target ) ) {
			continue;
		}
		const starters = [ ...chunk.groupsIterable ]
			.flatMap( ( { origins } ) => origins )
			.flatMap( ( { module } ) => ( module ? idOf( module ) : [] ) );
		const modules = [ ...chunk.getAllReferencedChunks() ].flatMap( ( it ) => [
			...chunkGraph.getChunkModulesIterable( it ),
		] );
		for ( const module of modules.filter( ( it ) => isProjects( idOf( it ) ) ) ) {
			const hash = shortHash( module.originalSource()?.source() ?? '' );
			( workers[ idOf( module ) ] ??= { hash, starters: [] } ).starters.push( ...starters );
		}
	}
	return workers;
}

/** One worker may start another, and a page runs only the module that starts the first. */
function startersOf( id: Id, workers: Facts[ 'workers' ] ): Id[] {
	const found = new Set( workers[ id ].starters );
	found.forEach( ( it ) => workers[ it ]?.starters.forEach( ( next ) => found.add( next ) ) );
	return [ ...found ];
}

export function findUnswappableCode( compiler: Compiler, target: Target, scripts: EntryScripts ) {
	const stored = store< Facts >( target, 'unswappable' );
	let last = stored.read() ?? { entries: {}, workers: {} };

	writerOf( compiler ).add( 'find changes', ( { compilation, isFirst, hasSameFiles, files } ) => {
		const tell = ( id: Id, cause: Cause, modules: Id[] ) =>
			announce( compilation, {
				type: 'unswappable',
				file: fileOfModule( id ),
				cause,
				modules,
			} );
		const now: Facts = { entries: {}, workers: {} };

		for ( const [ name, all ] of scripts.modules ) {
			const before = last.entries[ name ];
			now.entries[ name ] = all.filter( isProjects );
			const added = before && now.entries[ name ].find( ( id ) => ! before.includes( id ) );
			if ( added ) {
				tell( added, because( 'newEntry' ), before );
			}
		}

		// A first worker comes with a new file, and going through every chunk takes time.
		const hasNewFile =
			! hasSameFiles || [ ...files.values() ].some( ( it ) => it.info.immutable );
		if ( isFirst || hasNewFile || Object.keys( last.workers ).length ) {
			now.workers = readWorkers( compilation, target );
		}
		for ( const [ id, { hash } ] of Object.entries( last.workers ) ) {
			if ( now.workers[ id ] && now.workers[ id ].hash !== hash ) {
				tell( id, because( 'inWorker' ), startersOf( id, last.workers ) );
			}
		}

		if ( JSON.stringify( now ) !== JSON.stringify( last ) ) {
			stored.write( ( last = now ) );
		}
	} );
}
