// The watcher on a real disk, and the end of loops through the site on a simulated clock.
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
const { LoopBreaker } = load( 'loops' );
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

test( 'on macOS, a path is inside a folder however the two are spelled', () => {
	const { isInside } = load( '../../shared/paths' );
	const paths = [ '/Sites/Café'.normalize( 'NFD' ), '/sites/café/a.php'.normalize( 'NFC' ) ];
	const platform = vi.spyOn( process, 'platform', 'get' );
	onTestFinished( () => platform.mockRestore() );
	platform.mockReturnValue( 'linux' );
	expect( isInside( ...paths ) ).toBe( false );
	platform.mockReturnValue( 'darwin' );
	expect( isInside( ...paths ) ).toBe( true );
	expect( isInside( paths[ 0 ], '/sites/cafe/a.php' ) ).toBe( false );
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
	function watchProject( files, settings ) {
		const folder = create( { 'style.css': '/* Theme Name: Acme */', ...files } );
		const [ log, warnings ] = [ new ChangeLog(), [] ];
		const watcher = new ProjectWatcher(
			resolveProject( { root: folder.dir, configs: [], ...settings } ),
			log,
			{
				isOwn: () => false,
				warn: ( line ) => warnings.push( line ),
			}
		);
		onTestFinished( () => watcher.close() );
		const heard = [];
		log.on( 'change', ( { change } ) => heard.push( change.file ) );
		return { folder, log, warnings, heard };
	}

	test( 'a theme.json or a file with a random name that each request writes feeds no loop', async () => {
		const { folder, log, warnings } = watchProject( {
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
		}
		log.on( 'settled', () => {
			clearTimeout( timer );
			timer = setTimeout( request, 250 );
		} );
		onTestFinished( () => clearTimeout( timer ) );
		request();
		await eventually( () => warnings.map( ( it ) => it.split( ' ' )[ 1 ] ).sort() ).toEqual( [
			'sessions/*',
			'theme.json',
		] );
	} );

	test( 'a path with a leading ! is ignored, and a glob that excludes less than a folder is not', async () => {
		const watchFiles = [ '!cache/**', '!views/*.map', '!hits.txt' ];
		const { folder, heard } = watchProject(
			{},
			{
				configs: [ { devServer: { watchFiles } } ],
				flags: { watch: [ '!storage', "'!from cmd.exe'" ] },
			}
		);
		folder.write( {
			'cache/a/b.php': '',
			'hits.txt': '',
			'storage/c': '',
			'from cmd.exe/e': '',
		} );
		folder.write( { 'storage.php': '', 'views/d.twig': '' } );
		await eventually( () => heard.toSorted() ).toEqual( [ 'storage.php', 'views/d.twig' ] );
	} );

	test( 'the same bytes are no save, however long ago pages were told of them', async () => {
		const { folder, heard } = watchProject( {} );
		folder.write( { 'copies/block.json': '{}' } );
		await eventually( () => heard ).toEqual( [ 'copies/block.json' ] );
		const now = performance.now.bind( performance );
		const clock = vi.spyOn( performance, 'now' ).mockImplementation( () => now() + 60_000 );
		onTestFinished( () => clock.mockRestore() );
		folder.write( { 'copies/block.json': '{}', 'copies/last.php': '<?php' } );
		await eventually( () => heard ).toContain( 'copies/last.php' );
		folder.write( { 'later.php': '<?php' } );
		await eventually( () => heard ).toEqual( [
			'copies/block.json',
			'copies/last.php',
			'later.php',
		] );
	} );

	test( 'a file is announced whenever its bytes are not those that pages were last told of', async () => {
		const { folder, heard } = watchProject( {} );
		for ( const [ content, isNews ] of [
			[ '1', true ],
			[ '1', false ],
			[ null, true ],
			// These two have the same checksum.
			[ 'Aa', true ],
			[ 'BB', true ],
			[ '1', true ],
		] ) {
			// The last file shows that the watcher has got to the others.
			const last = `last-${ performance.now() }.php`;
			folder.write( { 'a.css': content, 'b.php': content, [ last ]: '' } );
			await eventually( () => heard ).toContain( last );
			await eventually( () => heard.toSorted() ).toEqual(
				isNews ? [ 'a.css', 'b.php', last ] : [ last ]
			);
			heard.length = 0;
		}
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
	beforeEach( () => void vi.useFakeTimers( { toFake: [ 'setTimeout', 'performance' ] } ) );
	afterEach( () => void vi.useRealTimers() );

	/** Open pages, each of which answers an announcement with a request that writes these files. */
	function simulate( { durations, written = () => [] } ) {
		const site = { announced: [], loops: [], requests: 0 };
		const breaker = new LoopBreaker( ( subject ) => site.loops.push( subject ) );
		const isWaiting = [];
		site.write = ( file, kind = 'changed' ) => {
			if ( breaker.allows( { file, kind, home: '.' } ) ) {
				site.announced.push( file );
				durations.forEach( request );
			}
		};
		function request( duration, page ) {
			isWaiting[ page ] ||= !! setTimeout( () => {
				isWaiting[ page ] = false;
				written( site.requests++ ).forEach( ( args ) => site.write( ...args ) );
			}, duration );
		}
		return site;
	}

	test.each( [
		[ 'a log', [ 300 ], () => [ [ 'hits' ] ], [ 'hits' ], 11 ],
		[ 'a log on a fast site', [ 50 ], () => [ [ 'hits' ] ], [ 'hits' ], 41 ],
		[ 'a log on a slow site', [ 9000 ], () => [ [ 'hits' ] ], [ 'hits' ], 11 ],
		[ 'a log, with two pages open', [ 300, 2500 ], () => [ [ 'hits' ] ], [ 'hits' ], 13 ],
		[
			'a log and a cache',
			[ 2000 ],
			() => [ [ 'hits' ], [ 'a.php' ] ],
			[ 'hits', 'a.php' ],
			61,
		],
		[ 'new files', [ 300 ], ( count ) => [ [ `id.${ count }`, 'added' ] ], [ '*' ], 11 ],
		[
			'files in turn',
			[ 900 ],
			( count ) => [ [ `part-${ count % 16 }` ] ],
			[ 'part-0' ],
			161,
		],
	] )( 'the loop through %s ends with a warning', ( _, durations, written, loops, requests ) => {
		const site = simulate( { durations, written } );
		site.write( 'functions.php' );
		vi.runAllTimers();
		expect( site.loops ).toEqual( loops );
		expect( site.requests ).toBeLessThanOrEqual( requests );
	} );

	test( 'other files are announced at once meanwhile, and that file is after a pause', () => {
		const site = simulate( { durations: [ 300 ], written: () => [ [ 'cache.php' ] ] } );
		site.write( 'functions.php' );
		vi.runAllTimers();
		site.announced.length = 0;
		site.write( 'functions.php' );
		vi.advanceTimersByTime( 10_000 );
		site.write( 'cache.php' );
		expect( site.announced ).toEqual( [ 'functions.php', 'cache.php' ] );
		expect( site.loops ).toEqual( [ 'cache.php' ] );
	} );

	test( 'the files of a checkout are all announced', () => {
		const site = simulate( { durations: [] } );
		const files = Array.from( { length: 500 }, ( _, index ) => `${ index }.php` );
		files.forEach( ( file ) => site.write( file, 'added' ) );
		expect( site.announced ).toEqual( files );
	} );

	test( 'each save of a developer whose editor saves as they type is announced at once', () => {
		const pauses = fc.array( fc.integer( { min: 1000, max: 6000 } ), {
			minLength: 50,
			maxLength: 50,
		} );
		for ( const session of fc.sample( fc.noBias( pauses ), {
			seed: Number( process.env.SEED ?? 1 ),
			numRuns: 100,
		} ) ) {
			const site = simulate( { durations: [ 400 ] } );
			session.forEach( ( pause, index ) => {
				site.write( 'a.php' );
				expect( site.announced ).toHaveLength( index + 1 );
				vi.advanceTimersByTime( pause );
			} );
			expect( site.loops ).toEqual( [] );
		}
	} );
} );
