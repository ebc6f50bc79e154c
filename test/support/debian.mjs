// The programs of other platforms, such as Wine and nginx, come from Debian's packages.
import { spawnSync } from 'node:child_process';
import { run } from './processes.mjs';

/** Installs those that are missing if this is root. Anyone else is given the command. */
export async function providePackages( packages ) {
	const { stdout } = spawnSync( 'dpkg-query', [ '-W', '-f=${db:Status-Status}\n', ...packages ] );
	if ( String( stdout ).match( /^installed$/gm )?.length >= packages.length ) {
		return;
	}
	const install = [ 'apt-get', 'install', '-y', '--no-install-recommends', ...packages ];
	if ( ! stdout || process.getuid() !== 0 ) {
		throw new Error( `These tests need Debian or Ubuntu, and: sudo ${ install.join( ' ' ) }` );
	}
	console.log( `Installing ${ packages.join( ', ' ) }…` );
	// One unreachable source must not stop the run: the install fails if Debian's own is missing.
	await run( [ 'apt-get', 'update' ] ).catch( () => {} );
	await run( [ ...install, '-o', 'DPkg::Lock::Timeout=600' ], {
		env: { DEBIAN_FRONTEND: 'noninteractive' },
	} );
}
