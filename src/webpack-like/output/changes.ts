import { EventEmitter } from 'node:events';
import type { Compilation, Compiler } from 'webpack';
import type { Change } from '../../../runtime/shared/protocol';
import { RecentChanges } from '../../shared/recent-changes';

export interface LoggedChange {
	change: Change;
	/** The folder of the one build whose pages it concerns. */
	build?: string;
	time: number;
}

/** The latest change to each file, kept for pages that were loading or disconnected at the time. */
export class ChangeLog extends EventEmitter< { change: [ LoggedChange ] } > {
	private readonly recent = new RecentChanges< LoggedChange >();

	add( change: Change, build?: string ): void {
		const logged = { change, build, time: performance.now() };
		const where = change.type === 'reload' ? change.where : '';
		this.recent.add( logged, [ build, change.type, where, change.file ].join() );
		this.emit( 'change', logged );
	}

	inTheLast( milliseconds: number ): LoggedChange[] {
		return this.recent.inTheLast( milliseconds );
	}
}

const announcedByCompiler = new WeakMap< Compiler, Change[] >();

/** Tells open pages of a change, once a build is on disk. Without `--hot` it does nothing. */
export function announce( compilation: Compilation, change: Change ): void {
	announcedByCompiler.get( compilation.compiler )?.push( change );
}

export function publishChanges( compiler: Compiler, log: ChangeLog, build?: string ): void {
	const announced: Change[] = [];
	announcedByCompiler.set( compiler, announced );
	compiler.hooks.afterEmit.tap( { name: 'BlockRefresh', stage: 100 }, () => {
		for ( const change of announced.splice( 0 ) ) {
			log.add( change, change.type === 'style' ? build : undefined );
		}
	} );
}
