// Where WordPress's files come from: wordpress.org, or package registries where that is out of reach.
import { cpSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import AdmZip from 'adm-zip';
import { extract } from 'tar';
import { cached, remove } from '../folders.mjs';
import { run } from '../processes.mjs';

export const VERSIONS = { current: '7.1', oldest: '6.6' };
export const PLAYGROUND_VERSION = '3.1.56';

export async function unpackFromNpm( spec, paths, workDir ) {
	await run( [ 'npm', 'pack', spec, '--silent', '--prefer-offline' ], { cwd: workDir } );
	const tarball = readdirSync( workDir ).find( ( name ) => name.endsWith( '.tgz' ) );
	await extract(
		{ file: path.join( workDir, tarball ), cwd: workDir },
		paths.map( ( name ) => `package/${ name }` )
	);
	return paths.map( ( name ) => path.join( workDir, 'package', name ) );
}

/** Unzips an archive so that its top-level folder, if it has just one, becomes `dir`. */
function unzip( zip, dir, workDir ) {
	const unzipped = path.join( workDir, 'unzipped' );
	new AdmZip( zip ).extractAllTo( unzipped );
	const names = readdirSync( unzipped );
	remove( dir );
	renameSync( names.length === 1 ? path.join( unzipped, names[ 0 ] ) : unzipped, dir );
}

async function fromWordPressOrg( version, dir, workDir ) {
	const url = `https://wordpress.org/wordpress-${ version }.zip`;
	// Only the first answer is hurried: the download may take as long as it needs.
	const controller = new AbortController();
	const timer = setTimeout( () => controller.abort(), 8000 );
	const response = await fetch( url, { signal: controller.signal } ).finally( () =>
		clearTimeout( timer )
	);
	if ( ! response.ok ) {
		throw new Error( `${ url } answered ${ response.status }` );
	}
	unzip( Buffer.from( await response.arrayBuffer() ), dir, workDir );
}

/** Debian's unstable suite follows WordPress's releases. The system's apt state is not touched. */
async function fromDebian( dir, workDir ) {
	const inWork = ( ...names ) => path.join( workDir, ...names );
	const targets = await run( [
		...[ 'apt-get', 'indextargets', '--no-release-info' ],
		...[ '--format', '$(REPO_URI)' ],
	] );
	const mirror = targets.split( '\n' ).find( ( uri ) => /\/debian\/?$/.test( uri ) );
	if ( ! mirror ) {
		throw new Error( "apt's sources name no Debian mirror" );
	}
	const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg';
	writeFileSync( inWork( 'sid.list' ), `deb [signed-by=${ keyring }] ${ mirror } sid main\n` );
	mkdirSync( inWork( 'lists', 'partial' ), { recursive: true } );
	const settings = [
		`Dir::Etc::sourcelist=${ inWork( 'sid.list' ) }`,
		'Dir::Etc::sourceparts=-',
		`Dir::State::lists=${ inWork( 'lists' ) }`,
		`Dir::Cache=${ workDir }`,
	].flatMap( ( setting ) => [ '-o', setting ] );
	const apt = ( ...args ) => run( [ 'apt-get', ...settings, ...args ], { cwd: workDir } );

	await apt( 'update' );
	await apt(
		'download',
		...[ 'wordpress', 'wordpress-theme-twentytwentyfive' ],
		// Debian's WordPress links to these in place of its own copies.
		...[ 'libjs-cropper', 'libjs-jquery-ui', 'libjs-lodash', 'node-lodash' ],
		...[ 'libjs-underscore', 'libphp-phpmailer', 'php-getid3' ]
	);
	for ( const name of readdirSync( workDir ).filter( ( file ) => file.endsWith( '.deb' ) ) ) {
		await run( [ 'dpkg-deb', '-x', name, 'debian' ], { cwd: workDir } );
	}
	const wordpress = inWork( 'debian', 'usr', 'share', 'wordpress' );
	rmSync( path.join( wordpress, '.htaccess' ) );
	rmSync( path.join( wordpress, 'wp-config.php' ) );
	await run( [ 'cp', '-rLT', wordpress, dir ] );
}

/** This release of Playground's builds holds a release candidate of 6.6 as its "beta". */
async function fromPlaygroundBuilds( dir, workDir ) {
	const [ php, staticFiles ] = await unpackFromNpm(
		'@wp-playground/wordpress-builds@0.9.19',
		[ 'src/wordpress/wp-beta.zip', 'public/wp-beta' ],
		workDir
	);
	unzip( php, dir, workDir );
	cpSync( staticFiles, dir, { recursive: true, force: false } );
}

/** Puts the `current` or the `oldest` WordPress into `dir`. */
export async function downloadWordPress( version, dir, workDir ) {
	const fallBack = { current: fromDebian, oldest: fromPlaygroundBuilds }[ version ];
	try {
		await fromWordPressOrg( VERSIONS[ version ], dir, workDir );
	} catch ( first ) {
		await fallBack( dir, workDir ).catch( ( second ) => {
			throw new Error(
				`Could not get WordPress ${ VERSIONS[ version ] } from wordpress.org ` +
					`(${ first.message }) or from a package registry (${ second.message }).\n` +
					`Unpack a copy and name its folder in WORDPRESS_${ version.toUpperCase() }.`
			);
		} );
	}
}

/** The folder of the plugin that lets WordPress run on SQLite. */
export const sqlitePlugin = () =>
	cached( `sqlite-${ PLAYGROUND_VERSION }`, async ( dir, workDir ) => {
		const [ zip ] = await unpackFromNpm(
			`@wp-playground/cli@${ PLAYGROUND_VERSION }`,
			[ 'sqlite-database-integration.zip' ],
			workDir
		);
		unzip( zip, dir, workDir );
	} );
