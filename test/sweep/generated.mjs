// What the `@wordpress/create-block` of each day generates.
import fs from 'node:fs';
import path from 'node:path';
import { outside, readFolder, scratchFolder, tools } from '../support/folders.mjs';
import { openProject } from '../support/index.mjs';
import {
	createLockedProject,
	provideInstall,
	provideToolchain,
	RELEASES,
} from '../support/toolchains.mjs';

const INTERACTIVE = '@wordpress/create-block-interactive-template';

/** The interactive template is a package of its own, and one version of it serves every day. */
async function flagsFor( template ) {
	if ( template !== 'interactive' ) {
		return [ '--variant', template ];
	}
	const dir = await provideInstall( 'interactive-template', '2026-09-01', [ INTERACTIVE ] );
	return [ '--template', path.join( dir, 'node_modules', INTERACTIVE ) ];
}

/** Its scripts have `--blocks-manifest`, which came with version 30. */
const hasInteractive = ( version ) => version === 'newest' || parseInt( version ) >= 30;

async function generate( version, template ) {
	const tool =
		version === 'newest'
			? tools
			: await provideInstall( `create-block-${ version }`, RELEASES[ version ], [
					'@wordpress/create-block',
				] );
	const folder = openProject( scratchFolder( 'create-block', outside ) );
	// It ends by installing the newest wp-scripts, where that day's is wanted.
	folder.write( { 'bin/npm': '#!/bin/sh\necho 10.9.0\n', 'bin/npm.cmd': '@echo 10.9.0\r\n' } );
	fs.chmodSync( folder.path( 'bin/npm' ), 0o755 );
	const program = path.join( tool, 'node_modules/@wordpress/create-block/index.js' );
	await folder.run( [ process.execPath, program, template, ...( await flagsFor( template ) ) ], {
		env: { PATH: folder.path( 'bin' ) + path.delimiter + process.env.PATH },
	} );
	const files = Object.entries( readFolder( folder.path( template ) ) ).map(
		( [ file, text ] ) => [
			file,
			// Its dependencies are WordPress's own scripts, which are not in the lock file.
			file === 'package.json'
				? { ...JSON.parse( text ), dependencies: {} }
				: Buffer.from( text, 'latin1' ),
		]
	);
	await folder.remove();
	return createLockedProject(
		await provideToolchain( version ),
		Object.fromEntries( files ),
		template
	);
}

export const GENERATED = [ ...Object.keys( RELEASES ), 'newest' ].flatMap( ( version ) =>
	[ 'static', 'dynamic', 'interactive' ]
		.filter( ( template ) => template !== 'interactive' || hasInteractive( version ) )
		.map( ( template ) => ( {
			name: `create-block ${ template }, wp-scripts ${ version }`,
			create: () => generate( version, template ),
			blocks: [ `create-block/${ template }` ],
		} ) )
);
