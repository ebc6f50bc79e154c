// The watcher on a real disk, and the recognition of files that the site writes on a simulated clock.
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/eventually.mjs';
import { readFolder } from '../support/folders.mjs';
import { createProject } from '../support/index.mjs';

const load = ( name ) =>
	createRequire( import.meta.url )( `../../dist/src/server/watch/${ name }.js` );
const { FileTree } = load( 'tree' );
const { Echoes } = load( 'echoes' );
const { ProjectWatcher } = load( 'index' );
const { ChangeLog } = load( '../change-log' );
const { resolveProject } = load( '../../project/index' );

function create( files ) {
	const folder = createProject( files, { withPackage: false } );
	onTestFinished( folder.remove );
	return folder;
}

/** `mirror` is what somebody who reads each reported file would believe that the folder holds. */
function watch( folder, options, paths = [ folder.dir ] ) {
	const [ heard, mirror ] = [ [], readFolder( folder.dir ) ];
	const tree = new FileTree( paths, {
		...options,
		onFallBack: expect.unreachable,
		onChanges( changes ) {
			for ( const { file, kind } of changes ) {
				const name = path.relative( folder.dir, file ).replaceAll( path.sep, '/' );
				heard.push( `${ kind } ${ name }` );
				try {
					mirror[ name ] = fs.readFileSync( file, 'latin1' );
				} catch {
					delete mirror[ name ];
				}
			}
		},
	} );
	onTestFinished( () => tree.close() );
	async function expectReports( ...reports ) {
		await eventually( () => heard.toSorted() ).toEqual( reports.toSorted() );
		heard.length = 0;
	}
	return { tree, mirror, expectReports };
}

describe.each( [
	[ 'events', {} ],
	[ 'polling', { pollInterval: 20 } ],
] )( 'by %s', ( _, options ) => {
	test( 'any file is reported once, however it is saved, but for those of tools', async () => {
		const folder = create( { 'views/a.twig': '1', 'vendor/b/c.php': '1', '.env': '1' } );
		const { expectReports } = watch( folder, options );
		folder.write( {
			...{ 'debug.log': '1', '.git/index': '1', 'node_modules/a/b.js': '1' },
			...{ 'views/.a.twig.swp': '1', 'wp-content/uploads/a.png': '1' },
			...{ 'vendor/b/c.php': '22', '.env': '22', 'views/next': '2', 'cache/store.php': '' },
		} );
		fs.renameSync( folder.path( 'views/next' ), folder.path( 'views/a.twig' ) );
		await expectReports(
			'changed vendor/b/c.php',
			'changed .env',
			'changed views/a.twig',
			'added cache/store.php'
		);
	} );

	test( 'a folder that is removed and made again is still watched, the top one too', async () => {
		const folder = create( { 'theme/parts/a.html': '1' } );
		const { expectReports } = watch( folder, options, [ folder.path( 'theme' ) ] );
		let text = '1';
		for ( const removed of [ 'theme/parts', 'theme' ] ) {
			folder.write( { [ removed ]: null, 'theme/parts/a.html': ( text += '1' ) } );
			await expectReports( 'changed theme/parts/a.html' );
			folder.write( { 'theme/parts/a.html': ( text += '1' ) } );
			await expectReports( 'changed theme/parts/a.html' );
			folder.write( { [ removed ]: null } );
			await expectReports( 'removed theme/parts/a.html' );
			folder.write( { 'theme/parts/a.html': '' } );
			await expectReports( 'added theme/parts/a.html' );
		}
	} );

	test( 'links are followed, but not in a circle', async () => {
		const folder = create( { 'theme/a.php': '', 'shared/inc/b.php': '', 'c.php': '' } );
		const { expectReports } = watch( folder, options, [ folder.path( 'theme' ) ] );
		const links = { 'theme/lib': 'shared', 'theme/up': '.', 'shared/back': 'theme' };
		for ( const [ link, target ] of Object.entries( { ...links, 'theme/c.php': 'c.php' } ) ) {
			fs.symlinkSync( folder.path( target ), folder.path( link ) );
		}
		await expectReports( 'added theme/lib/inc/b.php', 'added theme/c.php' );
		folder.write( { 'shared/inc/b.php': '1', 'c.php': '1', 'theme/a.php': '1' } );
		await expectReports(
			'changed theme/lib/inc/b.php',
			'changed theme/c.php',
			'changed theme/a.php'
		);
	} );

	test( 'after a storm of writes, moves and removals, the reports add up to the disk', async () => {
		const folder = create( {} );
		const { mirror } = watch( folder, options );
		const name = fc.array( fc.constantFrom( 'a', 'b', 'c' ), { minLength: 1, maxLength: 3 } );
		const steps = fc.sample( fc.tuple( fc.nat( 5 ), name, name, fc.nat( 15 ) ), {
			seed: Number( process.env.SEED ?? 1 ),
			numRuns: Number( process.env.STEPS ?? 400 ),
		} );
		for ( const [ index, [ kind, from, to, pause ] ] of steps.entries() ) {
			try {
				if ( kind === 0 ) {
					fs.renameSync( folder.path( from.join( '/' ) ), folder.path( to.join( '/' ) ) );
				} else {
					folder.write( {
						[ from.join( '/' ) ]: kind === 1 ? null : '.'.repeat( index ),
					} );
				}
			} catch {
				// A file is in the way of a folder, or the reverse.
			}
			if ( ! pause ) {
				await delay( 30 );
			}
			if ( index % 100 === 99 ) {
				await eventually( () => mirror ).toEqual( readFolder( folder.dir ) );
			}
		}
	} );
} );

test( 'a recursive watch, as on macOS and Windows, finds saves at any depth', async () => {
	const folder = create( { 'a/b/c.php': '' } );
	const { expectReports } = watch( folder, { isRecursive: true } );
	folder.write( { 'a/b/c.php': '1' } );
	await expectReports( 'changed a/b/c.php' );
	folder.write( { 'a/d/e.css': '' } );
	await expectReports( 'added a/d/e.css' );
} );

test( 'a save is not lost while a large tree is still being read', async () => {
	const names = Array.from(
		{ length: 1200 },
		( _, index ) => `lib/${ index % 40 }/${ index }.php`
	);
	const folder = create(
		Object.fromEntries( [ ...names, 'z/z/z/z.php' ].map( ( it ) => [ it, '' ] ) )
	);
	await delay( 50 );
	const { expectReports } = watch( folder, {} );
	folder.write( { 'z/z/z/z.php': '1' } );
	await expectReports( 'changed z/z/z/z.php' );
} );

describe( 'a project', () => {
	function watchProject( files ) {
		const folder = create( { 'style.css': '/* Theme Name: Acme */', ...files } );
		const [ log, warnings ] = [ new ChangeLog(), [] ];
		const watcher = new ProjectWatcher(
			resolveProject( { root: folder.dir, configs: [] } ),
			log,
			{
				isOwn: () => false,
				warn: ( line ) => warnings.push( line ),
			}
		);
		onTestFinished( () => watcher.close() );
		return { folder, log, warnings, watcher };
	}

	test( 'a theme.json or a file with a random name that each request writes feeds no loop', async () => {
		const { folder, log, warnings, watcher } = watchProject( {
			'theme.json': { version: 3 },
			'sessions/.keep': '',
		} );
		let timer;
		function request() {
			const time = Date.now();
			folder.write( {
				'theme.json': { version: 3, time },
				[ `sessions/id.${ time }` ]: '1',
			} );
			watcher.echoes.hear( { requests: [ { startedAgo: Date.now() - time, endedAgo: 0 } ] } );
		}
		log.on( 'settled', () => {
			clearTimeout( timer );
			timer = setTimeout( request, 250 );
		} );
		onTestFinished( () => clearTimeout( timer ) );
		request();
		await eventually( () => warnings.map( ( it ) => it.split( ' ' )[ 4 ] ).sort() ).toEqual( [
			'sessions/*',
			'theme.json',
		] );
	} );

	// An exception in the watcher would be an unhandled one, which fails the run.
	test( 'files that vanish as they are read, as in a checkout, are all reported', async () => {
		const names = [ 'a/b.php', 'a/c.css', 'a/d/block.json', 'styles/e.json', 'theme.json' ];
		const files = ( text ) => Object.fromEntries( names.map( ( it ) => [ it, text ] ) );
		const { folder, log } = watchProject( files( '{}' ) );
		const heard = new Set();
		log.on( 'change', ( { change } ) => heard.add( change.file ) );
		const checkout = `const fs = require( 'fs' );
			for ( const end = Date.now() + 1000; Date.now() < end; ) {
				fs.mkdirSync( 'a/d', { recursive: true } );
				fs.mkdirSync( 'styles', { recursive: true } );
				${ JSON.stringify( names ) }.forEach( ( it ) => fs.writeFileSync( it, '{ }' ) );
				[ 'a', 'styles', 'theme.json' ].forEach( ( it ) => fs.rmSync( it, { recursive: true } ) );
			}`;
		await folder.run( [ process.execPath, '--eval', checkout ] );
		await eventually( () => [ ...heard ].sort() ).toEqual( names );
		folder.write( { 'a/d/later.php': '<?php' } );
		await eventually( () => [ ...heard ] ).toContain( 'a/d/later.php' );
	} );
} );

describe( 'a file that changes after each announcement', () => {
	beforeEach( () => void vi.useFakeTimers() );
	afterEach( () => void vi.useRealTimers() );

	/** A page that answers each announcement with a request of this duration. */
	function simulate( { duration, duringRequest = () => {}, report } ) {
		const state = { announced: [], recognised: [], writes: 0 };
		const echoes = new Echoes( new EventEmitter(), ( it ) => state.recognised.push( it ) );
		function request() {
			setTimeout( () => duringRequest( state ), duration / 2 );
			const message = { report, requests: [ { startedAgo: duration, endedAgo: 0 } ] };
			setTimeout( () => echoes.hear( message ), duration );
		}
		state.request = request;
		state.write = ( file, checksum = ++state.writes ) =>
			echoes.consider( {
				...{ subject: file, family: '*', file, time: Date.now(), checksum },
				isAsset: file.endsWith( '.css' ),
				announce: () => ( state.announced.push( checksum ), request() ),
			} );
		return state;
	}

	test.each( [
		[ 'a log', { duration: 100 }, 7 ],
		[ 'a log on a slow site', { duration: 4000 }, 8 ],
		[ 'a file that shows on the page', { duration: 300, report: { text: 'Updated' } }, 40 ],
	] )( '%s stops being announced, and an edit by hand still is', ( _, page, limit ) => {
		const site = simulate( { ...page, duringRequest: ( { write } ) => write( 'hits' ) } );
		site.request();
		vi.advanceTimersByTime( 300_000 );
		expect( site.recognised ).toEqual( [ 'hits' ] );
		const count = site.announced.length;
		expect( count ).toBeLessThanOrEqual( limit );

		site.request();
		vi.advanceTimersByTime( 60_000 );
		expect( site.announced ).toHaveLength( count );
		site.write( 'hits', 'by hand' );
		vi.advanceTimersByTime( 300_000 );
		expect( site.announced.slice( count ) ).toEqual( [ 'by hand' ] );
	} );

	test( 'a cache that is written with the same content is announced once', () => {
		const site = simulate( {
			duration: 100,
			duringRequest: ( { write } ) => write( 'a.css', 1 ),
		} );
		site.request();
		vi.advanceTimersByTime( 60_000 );
		site.request();
		vi.advanceTimersByTime( 60_000 );
		expect( site.announced ).toEqual( [ 1 ] );
	} );

	test( 'a file that comes back with other content, and then gets its old one, is announced', () => {
		const announced = [];
		const echoes = new Echoes( new EventEmitter(), expect.unreachable );
		const writes = [ [ 'a.css', 1 ], [ '*.css' ], [ '*.css', 2 ], [ 'a.css', 1 ] ];
		for ( const [ subject, checksum ] of writes ) {
			const announce = () => announced.push( checksum );
			echoes.consider( { subject, file: 'a.css', time: Date.now(), checksum, announce } );
		}
		expect( announced ).toEqual( [ 1, undefined, 2, 1 ] );
	} );

	test( 'a run of saves of a source file that all fall within requests is announced', () => {
		const site = simulate( {
			duration: 100,
			duringRequest: ( { write, writes } ) => writes < 9 && write( 'a.php' ),
		} );
		site.request();
		vi.advanceTimersByTime( 60_000 );
		expect( site.announced.at( -1 ) ).toBe( 9 );
		expect( site.recognised ).toEqual( [] );
	} );

	test( 'a site that writes another file for each request is recognised too', () => {
		const site = simulate( {
			// Each announcement is then a round of its own.
			duration: 500,
			duringRequest: ( { write, writes } ) => write( `shard-${ writes % 16 }` ),
		} );
		site.request();
		vi.advanceTimersByTime( 300_000 );
		expect( site.recognised ).toEqual( [ '*' ] );
		expect( site.announced.length ).toBeLessThan( 60 );
		site.write( 'shard-1', 'by hand' );
		vi.advanceTimersByTime( 10_000 );
		expect( site.announced ).toContain( 'by hand' );
	} );

	test( 'a developer whose editor saves as they type never loses the last save', () => {
		const pauses = fc.array( fc.integer( { min: 1000, max: 6000 } ), {
			minLength: 50,
			maxLength: 50,
		} );
		for ( const session of fc.sample( fc.noBias( pauses ), {
			seed: Number( process.env.SEED ?? 1 ),
			numRuns: 100,
		} ) ) {
			const site = simulate( { duration: 400 } );
			session.forEach(
				( pause ) => ( site.write( 'a.php' ), vi.advanceTimersByTime( pause ) )
			);
			vi.advanceTimersByTime( 10_000 );
			expect( site.announced.at( -1 ) ).toBe( session.length );
			expect( site.recognised ).toEqual( [] );
		}
	} );
} );
