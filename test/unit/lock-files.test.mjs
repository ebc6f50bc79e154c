// Installing the package into a project with old tools, with each package manager.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { outside, remove, scratchFolder } from '../support/folders.mjs';
import { createProject, toolCommand } from '../support/index.mjs';
import { NPM_INSTALL, packTarball } from '../support/toolchains.mjs';

/** Our peers, and older versions of packages that we use. */
const LOCKED = {
	webpack: '5.90.0',
	'@babel/core': '7.23.0',
	vite: '7.0.0',
	chokidar: '3.5.3',
	'react-refresh': '0.14.0',
	'@rspack/core': '1.0.0',
};

const matchesIn = ( text, pattern ) =>
	[ ...text.matchAll( pattern ) ].map( ( [ , ...parts ] ) => parts.join( '@' ) );

const MANAGERS = {
	npm: {
		add: NPM_INSTALL,
		packages: ( project ) =>
			Object.entries( JSON.parse( project.read( 'package-lock.json' ) ).packages ).map(
				( [ folder, { version } ] ) =>
					`${ folder.replace( /^node_modules\//, '' ) }@${ version }`
			),
	},
	pnpm: {
		add: toolCommand( 'pnpm', 'add', '--save-dev', '--prefer-offline' ),
		packages: ( project ) =>
			matchesIn( project.read( 'pnpm-lock.yaml' ), /^ {2}'?(@?[^@\s']+)@([\w.-]+)'?:$/gm ),
	},
	yarn: {
		add: toolCommand( 'yarn', 'add', '--dev', '--prefer-offline', '--ignore-engines' ),
		packages: ( project ) =>
			matchesIn( project.read( 'yarn.lock' ), /^"?(@?[^@\s"]+)@.*:\n {2}version "(.+)"/gm ),
	},
};

let folder, tarball;
beforeAll( async () => {
	folder = scratchFolder( 'tarball', outside );
	tarball = await packTarball( folder );
}, 120_000 );
afterAll( () => remove( folder ) );

test.each( Object.entries( MANAGERS ) )(
	"%s adds only this package and Rspack's binaries, and changes nothing that was locked",
	async ( name, { add, packages } ) => {
		const project = createProject( {}, { name, parent: outside, withPackage: false } );
		onTestFinished( () => project.remove() );
		const old = Object.entries( LOCKED ).map( ( pair ) => pair.join( '@' ) );
		await project.run( [ ...add, '--ignore-scripts', ...old ] );
		const before = packages( project );
		expect( before ).toEqual( expect.arrayContaining( old ) );

		await project.run( [ ...add, '--ignore-scripts', tarball ] );
		const flat = ( list ) => list.map( ( it ) => it.replace( /^.*node_modules\//, '' ) );
		const after = packages( project );
		expect( after ).toEqual( expect.arrayContaining( before ) );
		const added = flat( after.filter( ( it ) => ! before.includes( it ) ) );
		expect(
			added.filter( ( it ) => ! /^(wp-block-refresh|@rspack\/binding-[\w-]+)@/.test( it ) )
		).toEqual( [] );

		const cwd = project.path( 'node_modules/wp-block-refresh/dist' );
		const version = [
			process.execPath,
			'-p',
			"require( '@rspack/core' ).rspack.rspackVersion",
		];
		expect( await project.run( version, { cwd } ) ).toMatch( /^2\./ );
		expect( await project.run( version ) ).toMatch( /^1\.0\.0/ );
	},
	300_000
);
