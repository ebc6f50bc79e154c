// Bundles the blocks of `@wordpress/block-library` that have a `save`, renamed from `core/` to `lib/`.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { cached, tools } from '../support/folders.mjs';
import { unpackFromNpm } from '../support/wordpress/downloads.mjs';
import { VERSION } from '../sweep/library.mjs';

/** Only `edit` uses these, and they are not among the test tools. */
const LEFT_OUT =
	/\.s?css$|\/gap-styles$|^(html-react-parser|fast-average-color|@arraypress\/|@wordpress\/(ui|global-styles-engine|latex-to-mathml|wordcount)$)/;
/** WordPress has no script for these. */
const BUNDLED = /^@wordpress\/(icons|interface|dataviews)$/;
/** WordPress's parser and serialiser treat these by their names, which a plugin cannot have. */
const BUILT_IN = [ 'freeform', 'html', 'missing' ];

export async function readLibrary() {
	const source = await cached( `block-library-source-${ VERSION }`, async ( dir, workDir ) => {
		const spec = `@wordpress/block-library@${ VERSION }`;
		const [ src ] = await unpackFromNpm( spec, [ 'src' ], workDir );
		fs.renameSync( src, path.join( dir, 'src' ) );
	} );
	const src = path.join( source, 'src' );
	const folders = fs
		.readdirSync( src )
		.filter( ( it ) => fs.existsSync( path.join( src, it, 'save.js' ) ) )
		.filter( ( it ) => ! BUILT_IN.includes( it ) );
	return { src, folders };
}

/** @param {( text: string, file: string ) => string | Promise<string>} change Gets each source file. */
export async function bundleLibrary( src, folders, change = ( text ) => text, minify = true ) {
	const coreName = new RegExp( `\\bcore/(${ folders.join( '|' ) })(?![\\w-])`, 'g' );
	// The class that WordPress gives to a block follows its name.
	const selector = new RegExp( `\\.wp-block-(${ folders.join( '|' ) })(?![\\w-])`, 'g' );
	const globalOf = ( name ) =>
		name.replace( '@wordpress/', '' ).replace( /-(\w)/g, ( _, next ) => next.toUpperCase() );
	const asGlobal = ( value ) => ( { path: value, namespace: 'global' } );
	const library = {
		name: 'library',
		setup( { onResolve, onLoad } ) {
			onResolve( { filter: LEFT_OUT }, () => asGlobal( '{}' ) );
			onResolve( { filter: /^react$/ }, () => asGlobal( 'React' ) );
			onResolve( { filter: /^react\/jsx-runtime$/ }, () => asGlobal( 'ReactJSXRuntime' ) );
			onResolve( { filter: /^@wordpress\/[\w-]+$/ }, ( { path: name } ) =>
				BUNDLED.test( name ) ? undefined : asGlobal( `wp.${ globalOf( name ) }` )
			);
			onLoad( { filter: /./, namespace: 'global' }, ( { path: value } ) => ( {
				contents: `module.exports = ${ value };`,
			} ) );
			onLoad( { filter: /\.(js|json|tsx?)$/ }, async ( { path: file } ) => {
				if ( file.startsWith( src ) ) {
					const text = fs
						.readFileSync( file, 'utf8' )
						.replace( coreName, 'lib/$1' )
						.replace( selector, '.wp-block-lib-$1' );
					const name = path.relative( src, file ).replaceAll( path.sep, '/' );
					const loader = path.extname( file ).slice( 1 ).replace( /^js$/, 'jsx' );
					return { contents: await change( text, name ), loader };
				}
			} );
		},
	};
	const { outputFiles } = await build( {
		stdin: {
			contents: folders
				.map(
					( it, index ) =>
						`import { init as i${ index } } from './${ it }'; i${ index }();`
				)
				.join( '\n' ),
			resolveDir: src,
		},
		nodePaths: [ path.join( tools, 'node_modules' ) ],
		bundle: true,
		minify,
		write: false,
		jsx: 'automatic',
		loader: { '.svg': 'dataurl' },
		define: { 'process.env.NODE_ENV': '"production"' },
		plugins: [ library ],
		logLevel: 'error',
	} );
	return outputFiles[ 0 ].text;
}
