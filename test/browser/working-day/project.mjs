// A plugin in a git repository, and the ways in which editors and git change its files.
import fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { BLOCKS_PLUGIN, createProject } from '../../support/index.mjs';

export const NAMES = [ 'one', 'two', 'three' ];

const block = ( name ) => ( {
	[ `src/${ name }/block.json` ]: {
		apiVersion: 3,
		name: `test/${ name }`,
		title: 'Title 1',
		category: 'text',
		attributes: { text: { type: 'string' } },
		editorScript: 'file:./index.js',
		viewScript: 'file:./view.js',
		style: 'file:./style-index.css',
	},
	[ `src/${ name }/index.js` ]: `
		import { registerBlockType } from '@wordpress/blocks';
		import metadata from './block.json';
		import Edit from './edit';
		import './style.scss';
		registerBlockType( metadata.name, { keywords: [ 'Keyword 1' ], edit: Edit } );`,
	[ `src/${ name }/edit.js` ]: `
		import { useBlockProps } from '@wordpress/block-editor';
		export default function Edit() {
			return <p { ...useBlockProps() }>Edit 1</p>;
		}`,
	[ `src/${ name }/view.js` ]: `console.log( '${ name }' );`,
	[ `src/${ name }/style.scss` ]: `.wp-block-test-${ name } { z-index: 1; }`,
} );

/** The label of the number in each of a block's files. */
export const LABELS = {
	'block.json': 'Title ',
	'index.js': 'Keyword ',
	'edit.js': 'Edit ',
	'style.scss': 'z-index: ',
};

/** While the file `disk-full` exists, the dev server's writes to the build folder fail. */
const FULL_DISK = `
	const fs = require( 'fs' );
	const { writeFileSync } = fs;
	fs.writeFileSync = ( file, ...rest ) => {
		if ( /[\\\\/]build[\\\\/]/.test( file ) && fs.existsSync( 'node_modules/disk-full' ) ) {
			throw Object.assign( new Error( 'No space left on device' ), { code: 'ENOSPC' } );
		}
		return writeFileSync( file, ...rest );
	};`;

/** Each takes the file's path and its new text. The gap is the editor's, and nothing waits on it. */
export const WAYS_TO_SAVE = {
	'in place': ( file, text ) => fs.writeFileSync( file, text ),
	'by emptying it first': async ( file, text, gap ) => {
		fs.writeFileSync( file, '' );
		await delay( gap );
		fs.writeFileSync( file, text );
	},
	'by renaming a copy over it': ( file, text ) => {
		fs.writeFileSync( `${ file }.tmp`, text );
		fs.renameSync( `${ file }.tmp`, file );
	},
	'by moving it away first': async ( file, text, gap ) => {
		fs.renameSync( file, `${ file }~` );
		await delay( gap );
		fs.writeFileSync( file, text );
		fs.rmSync( `${ file }~` );
	},
	'twice, as a formatter does': async ( file, text, gap ) => {
		fs.writeFileSync( file, `${ fs.readFileSync( file, 'utf8' ) }\n` );
		await delay( gap / 2 );
		fs.writeFileSync( file, text );
	},
};

export const BRANCHES = [ 'main', 'other', 'bare' ];

export async function createRepository() {
	const project = createProject(
		{
			'.gitignore': 'build\nnode_modules\n',
			'plugin.php': `${ BLOCKS_PLUGIN }
				add_action( 'init', fn() => register_block_style( 'core/quote', array( 'name' => 'own', 'label' => 'Label 1' ) ) );`,
			'node_modules/full-disk.js': FULL_DISK,
			...block( 'one' ),
			...block( 'two' ),
		},
		{ name: 'working-day' }
	);
	const identity = [ '-c', 'user.name=Test', '-c', 'user.email=test@example.com' ];
	const git = ( ...args ) =>
		project.run( [ 'git', ...identity, '-c', 'commit.gpgsign=false', ...args ] );
	const commit = async () => {
		await git( 'add', '--all' );
		await git( 'commit', '--quiet', '--allow-empty', '--message', 'Work' );
	};

	await git( 'init', '--quiet', '--initial-branch', 'main' );
	await commit();
	for ( const [ branch, files ] of Object.entries( {
		other: { 'src/two': null, ...block( 'three' ) },
		bare: { src: null },
	} ) ) {
		await git( 'checkout', '--quiet', '-b', branch );
		project.write( files );
		await commit();
	}
	await git( 'checkout', '--quiet', 'main' );
	return { project, commit, checkout: ( branch ) => git( 'checkout', '--quiet', branch ) };
}

/** The folders of the blocks in `src` now. */
export const blockFolders = ( project ) =>
	project.exists( 'src' ) ? fs.readdirSync( project.path( 'src' ) ).sort() : [];

/** What an editor should show, going by the source files alone. */
export function readSources( project ) {
	const valueIn = ( file, label ) => project.read( file ).match( `${ label }(\\d+)` )[ 1 ];
	const blocks = blockFolders( project ).map( ( folder ) => ( {
		name: JSON.parse( project.read( `src/${ folder }/block.json` ) ).name,
		values: Object.entries( LABELS ).map(
			( [ file, label ] ) => label + valueIn( `src/${ folder }/${ file }`, label )
		),
	} ) );
	return { blocks, label: `Label ${ valueIn( 'plugin.php', 'Label ' ) }` };
}

/** The same, from an editor. */
export const readEditor = ( { page } ) =>
	page.evaluate( () => {
		const canvas = document.querySelector( 'iframe[name="editor-canvas"]' ).contentDocument;
		const blocks = wp.blocks
			.getBlockTypes()
			.filter( ( { name } ) => name.startsWith( 'test/' ) )
			.map( ( { name, title, keywords } ) => {
				const element = canvas.querySelector( `[data-type="${ name }"]` );
				const zIndex = element && canvas.defaultView.getComputedStyle( element ).zIndex;
				return {
					name,
					values: [ title, keywords[ 0 ], element?.textContent, `z-index: ${ zIndex }` ],
				};
			} );
		const styles = wp.data.select( 'core/blocks' ).getBlockStyles( 'core/quote' );
		return { blocks, label: styles.find( ( { name } ) => name === 'own' )?.label };
	} );

/** Whether the page has applied every hot update up to the build that is on disk. */
export async function hasLatestBuild( { page }, project ) {
	const hash = await page.evaluate( () => {
		// A chunk that is pushed onto the bundler's list is handed the bundler's runtime.
		const list = Object.keys( window ).find( ( key ) => /Chunkblock.refresh/.test( key ) );
		let found;
		window[ list ]?.push( [ [ Symbol() ], {}, ( runtime ) => void ( found = runtime.h() ) ] );
		return found;
	} );
	// A page that was loaded while the project had no block has no script of it.
	return hash
		? project.read( 'build/block-refresh/runtime.js' ).includes( `"${ hash }"` )
		: ! blockFolders( project ).length;
}
