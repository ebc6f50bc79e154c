// The source of `@wordpress/block-library` as one plugin, with its blocks renamed from `core/` to `lib/`.
import path from 'node:path';
import { readFolder } from '../support/folders.mjs';
import { BLOCKS_PLUGIN } from '../support/index.mjs';
import { createLockedProject, provideInstall } from '../support/toolchains.mjs';

/** It uses private APIs, so it has to be the version that the current WordPress was made with. */
export const [ VERSION, DAY ] = [ '10.2.0', '2026-07-16' ];

/** WordPress has loaded the same PHP functions already. */
const LEFT_OUT = /\.(php|md)$|(^|\/)test\//;

/** These import packages that WordPress has no script for, so it would never load them. */
const UNLOADABLE = [ 'src/gallery', 'src/math' ];

const STYLES = {
	style: [ 'style.scss', 'style-init.css' ],
	editorStyle: [ 'editor.scss', 'init.css' ],
};

/** Each block has an `init.js` that registers it. It becomes the editor script, and imports the styles. */
function asPluginBlock( files, folder ) {
	const metadata = {
		...JSON.parse( files[ `${ folder }/block.json` ] ),
		editorScript: 'file:./init.js',
	};
	for ( const [ field, [ source, built ] ] of Object.entries( STYLES ) ) {
		const isThere = `${ folder }/${ source }` in files;
		metadata[ field ] = isThere ? `file:./${ built }` : undefined;
		files[ `${ folder }/init.js` ] += isThere ? `import './${ source }';\n` : '';
	}
	files[ `${ folder }/block.json` ] = JSON.stringify( metadata, null, '\t' );
}

/** The plugin's `src`, by path, and the folder in which the packages that it imports are installed. */
export async function readLibrary() {
	const toolchain = await provideInstall( `block-library-${ VERSION }`, DAY, [
		'@wordpress/scripts',
		`@wordpress/block-library@${ VERSION }`,
	] );
	const sources = Object.entries(
		readFolder( path.join( toolchain, 'node_modules/@wordpress/block-library/src' ) )
	)
		.filter( ( [ file ] ) => ! LEFT_OUT.test( file ) )
		.map( ( [ file, text ] ) => [ `src/${ file }`, Buffer.from( text, 'latin1' ).toString() ] );
	const blocks = sources.filter( ( [ file ] ) => file.endsWith( '/block.json' ) );
	const names = blocks.map( ( [ , text ] ) => JSON.parse( text ).name.replace( 'core/', '' ) );
	const coreName = new RegExp( `\\bcore/(${ names.join( '|' ) })(?![\\w-])`, 'g' );
	const files = Object.fromEntries(
		sources.map( ( [ file, text ] ) => [
			file,
			file.endsWith( '.scss' ) ? text : text.replace( coreName, 'lib/$1' ),
		] )
	);

	for ( const [ file ] of blocks ) {
		const folder = path.posix.dirname( file );
		if ( `${ folder }/init.js` in files && ! UNLOADABLE.includes( folder ) ) {
			asPluginBlock( files, folder );
		} else {
			delete files[ file ];
		}
	}
	return { toolchain, files };
}

async function create() {
	const { toolchain, files } = await readLibrary();
	const scripts = { build: 'wp-scripts build', start: 'wp-scripts start' };
	return createLockedProject(
		toolchain,
		{ ...files, 'plugin.php': BLOCKS_PLUGIN, 'package.json': { scripts } },
		'library'
	);
}

export const LIBRARY = {
	name: `block-library ${ VERSION }`,
	create,
	blocks: [ 'paragraph', 'heading', 'list', 'quote', 'code', 'separator', 'table' ].map(
		( it ) => `lib/${ it }`
	),
};
