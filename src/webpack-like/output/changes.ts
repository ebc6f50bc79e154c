import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import type { Change, SentChange } from '../../../runtime/shared/protocol';
import { checksumOf } from '../../shared/checksum';
import { RecentChanges } from '../../shared/recent-changes';

export interface LoggedChange {
	change: SentChange;
	/** The folder of the one build whose pages it concerns. */
	build?: string;
}

interface Events {
	/** A file has changed while no build was running. */
	save: [];
	change: [ LoggedChange ];
	/** No build is running any more, so all that a save changes is on disk. */
	settled: [ { hasErrors: boolean } ];
}

/** The latest change to each file, kept for pages that were loading or disconnected at the time. */
export class ChangeLog extends EventEmitter< Events > {
	private readonly recent = new RecentChanges< LoggedChange >();
	private readonly building = new Set< Compiler >();
	private hasErrors = false;
	/** It grows with each change, also from one run of the server to the next. */
	stamp = Date.now();

	get isBuilding(): boolean {
		return this.building.size > 0;
	}

	add( change: Change, build?: string ): void {
		if ( ! this.isBuilding ) {
			this.emit( 'save' );
		}
		this.stamp = Math.max( this.stamp + 1, Date.now() );
		const logged = { change: { ...change, stamp: this.stamp }, build };
		const where = change.type === 'reload' ? change.where : '';
		this.recent.add( logged, [ build, change.type, where, change.file ].join() );
		this.emit( 'change', logged );
		if ( ! this.isBuilding ) {
			this.emit( 'settled', { hasErrors: false } );
		}
	}

	/** What changed in that time, and what is later than the stamp that a page found on its site. */
	missed( milliseconds: number, stamp: number ): LoggedChange[] {
		const latest = new Set( this.recent.inTheLast( milliseconds ) );
		return this.recent
			.inTheLast( Infinity )
			.filter( ( logged ) => latest.has( logged ) || logged.change.stamp > stamp );
	}

	follow( compiler: Compiler ): void {
		const { invalid, watchRun, done, failed } = compiler.hooks;
		const end = ( hasErrors: boolean ) => {
			this.hasErrors ||= hasErrors;
			if ( this.building.delete( compiler ) && ! this.isBuilding ) {
				this.emit( 'settled', { hasErrors: this.hasErrors } );
				this.hasErrors = false;
			}
		};
		invalid.tap( 'BlockRefresh', () => {
			if ( ! this.isBuilding ) {
				this.emit( 'save' );
			}
			this.building.add( compiler );
		} );
		watchRun.tap( 'BlockRefresh', () => void this.building.add( compiler ) );
		done.tap( 'BlockRefresh', ( { compilation } ) => end( compilation.errors.length > 0 ) );
		failed.tap( 'BlockRefresh', () => end( true ) );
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
	log.follow( compiler );
	compiler.hooks.afterEmit.tap( { name: 'BlockRefresh', stage: 100 }, () => {
		for ( const change of announced.splice( 0 ) ) {
			if ( change.type !== 'style' ) {
				log.add( change );
				continue;
			}
			const file = path.join( compiler.outputPath, change.file );
			const checksum = fs.existsSync( file )
				? checksumOf( fs.readFileSync( file ) )
				: undefined;
			log.add( { ...change, checksum }, build );
		}
	} );
}
