// Projects whose packages are locked to the day of an older wp-scripts, as most projects' are.
import fs from 'node:fs';
import path from 'node:path';
import { cached, clone, outside, tools } from './folders.mjs';
import { run } from './processes.mjs';
import { createProject } from './project.mjs';

/** Each wp-scripts that the tests run, with a day on which it was the newest. */
export const RELEASES = {
	'24.6.0': '2022-11-25',
	'26.19.0': '2024-01-05',
	'27.9.0': '2024-05-25',
	'30.18.0': '2025-06-15',
	'32.2.0': '2026-05-25',
};

/** Those that CI runs, beside the newest. */
export const USUAL = [ '26.19.0' ];

/** What projects of that day often have beside it. */
const COMPANIONS = [
	'webpack-remove-empty-scripts',
	'rtlcss-webpack-plugin',
	// rtlcss-webpack-plugin needs this package, but does not declare it as a dependency.
	'@babel/runtime@7',
	'eslint-webpack-plugin@3',
	'npm-run-all',
];

export const NPM_INSTALL = [
	...[ 'npm', 'install', '--save-dev', '--prefer-offline', '--no-audit' ],
	// npm's default. Without those URLs, any install updates a package that is asked for as "latest".
	'--omit-lockfile-registry-resolved=false',
];

/** `TOOLCHAINS=all` or `TOOLCHAINS=24.6.0,newest` takes the place of a test's own choice. */
export function chooseToolchains( ...byDefault ) {
	const chosen = process.env.TOOLCHAINS;
	return chosen === 'all'
		? [ ...Object.keys( RELEASES ), 'newest' ]
		: ( chosen?.split( ',' ) ?? byDefault );
}

/** The folder of a project that has only these packages, installed as on that day. */
export const provideInstall = ( name, day, packages ) =>
	cached( name, async ( dir ) => {
		fs.writeFileSync( path.join( dir, 'package.json' ), '{ "name": "locked" }' );
		// One of wp-scripts' packages would download a browser.
		const flags = [ '--save-exact', '--ignore-scripts', '--before', day ];
		await run( [ ...NPM_INSTALL, ...flags, ...packages ], { cwd: dir } );
	} );

/** For `newest`, that is the test tools' own folder. */
export const provideToolchain = async ( version ) =>
	version === 'newest'
		? tools
		: provideInstall( `wp-scripts-${ version }`, RELEASES[ version ], [
				`@wordpress/scripts@${ version }`,
				...COMPANIONS,
			] );

/** A project outside the checkout, with the packages of the folder `toolchain` and without ours. */
export function createLockedProject( toolchain, files, name = 'locked' ) {
	const read = ( file ) => fs.readFileSync( path.join( toolchain, file ), 'utf8' );
	const { devDependencies } = JSON.parse( read( 'package.json' ) );
	const project = createProject(
		{
			...files,
			'package.json': { name, ...files[ 'package.json' ], devDependencies },
			'package-lock.json': read( 'package-lock.json' ),
		},
		{ name, parent: outside, withPackage: false }
	);
	clone(
		path.join( toolchain, 'node_modules' ),
		project.path( 'node_modules' ),
		/^\.package-lock/
	);
	return project;
}

export const runInit = ( project, ...flags ) =>
	project.run( [ 'npm', 'exec', '--no', '--', 'wp-block-refresh', 'init', ...flags ] );

/** Packs the package as it is built now. With `prepare`, npm would build it again under other tests. */
export async function packTarball( folder ) {
	const staging = createProject( {}, { name: 'pack' } );
	try {
		const cwd = staging.path( 'node_modules/wp-block-refresh' );
		await run( [ 'npm', 'pkg', 'delete', 'scripts.prepare' ], { cwd } );
		await run( [ 'npm', 'pack', '--pack-destination', folder ], { cwd } );
	} finally {
		await staging.remove();
	}
	return path.join(
		folder,
		fs.readdirSync( folder ).find( ( name ) => name.endsWith( '.tgz' ) )
	);
}

/** Installs this package as the README says. Throws if npm changes or drops a locked package. */
export async function installTarball( project ) {
	const locked = () => JSON.parse( project.read( 'package-lock.json' ) ).packages;
	const before = locked();
	await project.run( [ ...NPM_INSTALL, await packTarball( project.dir ) ] );
	const after = locked();
	const changed = Object.keys( before ).filter(
		( name ) => name && after[ name ]?.version !== before[ name ].version
	);
	if ( changed.length ) {
		throw new Error( `Installing changed the project's packages:\n${ changed.join( '\n' ) }` );
	}
}
