// Passes the bundler's progress, and what each build has changed, to the page server's log.
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import type { Change } from '../../../../runtime/shared/protocol';
import type { ChangeLog } from '../../../server/change-log';
import { readIfPresent } from '../../../server/disk';
import { debug, isDebugging, stopwatch } from '../../../shared/debug';
import { writerOf } from './writer';

const announcedByCompiler = new WeakMap< Compiler, Change[] >();

/** Tells open pages of a change, once a build is on disk. Without `--hot` it does nothing. */
export function announce( compilation: Compilation, change: Change ): void {
	announcedByCompiler.get( compilation.compiler )?.push( change );
}

/** @param build The name by which pages say that they have loaded this compiler's files. */
export function publishChanges( compiler: Compiler, log: ChangeLog, build?: string ): void {
	const { invalid, watchRun, done, failed } = compiler.hooks;
	invalid.tap( 'BlockRefresh', () => log.beginBuild( compiler, { isForSave: true } ) );
	watchRun.tap( 'BlockRefresh', () => log.beginBuild( compiler, { isForSave: false } ) );
	done.tap( 'BlockRefresh', ( { compilation } ) =>
		log.endBuild( compiler, { hasErrors: compilation.errors.length > 0 } )
	);
	failed.tap( 'BlockRefresh', () => log.endBuild( compiler, { hasErrors: true } ) );

	const announced: Change[] = [];
	announcedByCompiler.set( compiler, announced );
	writerOf( compiler ).add( 'tell pages', () => {
		for ( const change of announced.splice( 0 ) ) {
			const file = path.join( compiler.outputPath, change.file );
			log.add(
				change,
				change.type === 'style' ? { build, content: readIfPresent( file ) } : {}
			);
		}
	} );
	if ( isDebugging ) {
		logStages( compiler );
	}
}

function logStages( { hooks, webpack: { Compilation } }: Compiler ): void {
	const lap = stopwatch();
	const stages: string[] = [];
	const end = ( stage: string ) => void stages.push( `${ stage } ${ lap() }` );
	const last = { name: 'BlockRefresh', stage: 1000 };

	hooks.invalid.tap( last, () => void lap() );
	hooks.watchRun.tap( last, ( { modifiedFiles = [], removedFiles = [] } ) => {
		const files = [ ...modifiedFiles, ...removedFiles ].join( ', ' );
		debug( 'save', files ? `The bundler builds again for ${ files }.` : 'The bundler builds.' );
		end( 'waiting' );
	} );
	hooks.finishMake.tap( last, () => end( 'modules' ) );
	hooks.thisCompilation.tap( last, ( { hooks: { processAssets } } ) => {
		const endAt = ( stage: number, name: string ) =>
			processAssets.tap( { name: 'BlockRefresh', stage }, () => end( name ) );
		endAt( -10_000_000, 'chunks' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL + 10, 'hot update' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_DEV_TOOLING - 1, 'plugins' );
		endAt( Compilation.PROCESS_ASSETS_STAGE_DEV_TOOLING + 1, 'source maps' );
	} );
	hooks.emit.tap( last, () => end( 'later plugins' ) );
	hooks.afterEmit.tap( last, () => end( 'writing' ) );
	hooks.done.tap( last, () =>
		debug( 'time', `The build: ${ stages.splice( 0 ).join( ', ' ) }.` )
	);
}
