// Builds versions of a project, and runs each in the editor of a site of its own.
import fs from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { openScratch, provideTools, remove, type Progress } from '../embedded';
import { debug, stopwatch } from '../../shared/debug';
import type { Build, Job } from './build';
import { copyFiles, filesIn, findBorrowed, type Borrowed } from './copy';
import { chooseBrowser, launchBrowser, openTab } from './editor';
import { findLayout } from './layout';
import * as wordpress from './wordpress';

export interface StageOptions {
	/** A folder of the project. */
	root: string;
	with?: string[];
	wordpress?: string;
	onProgress?: Progress;
}

export type Closers = Array< () => unknown >;

/** Whatever was started is ended on `exit`, which a signal would otherwise skip. */
const exitOn = ( signal: NodeJS.Signals ) => process.exit( 128 + constants.signals[ signal ] );
const SIGNALS = [ 'SIGINT', 'SIGTERM', 'SIGHUP' ];

/** `close` calls all that has been added to `closers`, the latest first. */
export function openClosers() {
	const closers: Closers = [];
	SIGNALS.forEach( ( signal ) => process.on( signal, exitOn ) );
	async function close() {
		for ( const closer of closers.splice( 0 ).reverse() ) {
			await closer();
		}
		SIGNALS.forEach( ( signal ) => process.off( signal, exitOn ) );
	}
	return { closers, close };
}

/** Refuses wrong options at once, and starts nothing yet. */
export function setStage( options: StageOptions, closers: Closers ) {
	const { onProgress } = options;
	const executable = chooseBrowser();
	const layout = findLayout( options.root );
	const source = wordpress.chooseWordPress( options.wordpress, layout.folder );
	const needed = wordpress.findExtensions( options.with ?? [], layout.folder );

	const lap = stopwatch();
	const timed = ( step: string ) => debug( 'time', `${ step }: ${ lap() }` );
	const scratch = openScratch();
	const newFolder = () => fs.mkdtempSync( scratch.dir + path.sep );
	const aborter = new AbortController();
	const builds: Array< Promise< unknown > > = [];
	let borrowed: Borrowed | undefined;
	closers.push( scratch.remove, () => {
		aborter.abort();
		return Promise.all( builds );
	} );

	/** A build's fault is met where it is awaited. */
	function build( label: string, run: ( job: Job ) => Promise< Build > ): Promise< Build > {
		borrowed ??= findBorrowed( layout );
		const { signal } = aborter;
		const running = run( { layout, borrowed, label, onProgress, dir: newFolder(), signal } );
		builds.push( running.catch( () => {} ) );
		return running;
	}

	/** Starts the browser, and gives the function that starts a version in it. */
	async function launch() {
		const tools = await provideTools( onProgress );
		const template = await wordpress.provideTemplate( source, tools, onProgress );
		const browser = await launchBrowser( executable, tools );
		closers.push( () => browser.close() );
		const extensions = needed.map( ( original ) => {
			const [ folder, real ] = [ newFolder(), fs.realpathSync( original ) ];
			copyFiles( filesIn( real ), real, folder );
			return { slug: path.basename( original ), folder };
		} );
		timed( 'Tools and browser' );

		return async function start(
			label: string,
			built: Build,
			prepare?: ( page: Page ) => unknown
		) {
			const own = { slug: path.basename( layout.folder ), folder: built.folder };
			const [ all, dir ] = [ [ ...extensions, own ], newFolder() ];
			const site = await wordpress.startSite( { template, tools, dir }, all );
			closers.push( site.stop );
			await wordpress.activateAll( site, all, label );
			timed( `Site of ${ label }` );
			const editor = await openTab( browser, site, label );
			await prepare?.( editor.page );
			await editor.visit();
			timed( `Editor of ${ label }` );
			const url = new URL( `${ wordpress.pathInSite( own ) }/`, wordpress.ORIGIN ).href;
			const blocks = await editor.call( 'ready', url );
			timed( `Blocks of ${ label }` );
			const errors = editor.errors
				.filter( ( { name, stack } ) => name === 'SyntaxError' || stack?.includes( url ) )
				.map( ( error ) => String( error ).split( '\n' )[ 0 ] );
			async function stop() {
				await Promise.all( [ editor.page.close(), site.stop() ] );
				remove( dir );
			}
			const folderInPhp = `/wordpress/${ wordpress.pathInSite( own ) }`;
			const project = { folder: built.folder, folderInPhp, php: site.php };
			return {
				label,
				build: built,
				editor,
				url,
				blocks,
				errors: [ ...new Set( errors ) ],
				project,
				stop,
			};
		};
	}

	return { layout, timed, build, launch };
}
