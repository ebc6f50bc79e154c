// The same blocks under each set-up, each with its own dev server, site and open editor.
import { preset } from '../browser/blocks/preset.mjs';
import { start } from '../browser/blocks/start.mjs';
import { vite } from '../browser/blocks/vite.mjs';
import { WEBPACK_CONFIG } from '../browser/webpack/projects.mjs';
import { BLOCKS_PLUGIN, createProject, openPostEditor, startSite } from '../support/index.mjs';

export const SETUPS = {
	stock: {
		...preset,
		files: () => ( { 'webpack.config.js': preset.files()[ 'webpack.config.js' ] } ),
	},
	preset,
	withBlockRefresh: {
		files: () => ( { 'webpack.config.js': WEBPACK_CONFIG } ),
		startDevServer: ( project ) => project.startDevServer(),
	},
	start,
	Vite: vite,
};

const EDIT = `import { useBlockProps } from '@wordpress/block-editor';
import { getBlockType } from '@wordpress/blocks';
import { useEffect } from '@wordpress/element';

export default function Edit( { name } ) {
	useEffect( () => void ( window.mounted ??= [] ).push( name ), [] );
	return <p { ...useBlockProps() }>component-0 { getBlockType( name ).description }</p>;
}
`;

const SAVE = `import { useBlockProps } from '@wordpress/block-editor';

export default function save() {
	return <p { ...useBlockProps.save() }>Saved</p>;
}
`;

const INDEX = `import { registerBlockType } from '@wordpress/blocks';
import metadata from './block.json';
import Edit from './edit';
import save from './save';
import './style.scss';

registerBlockType( metadata.name, { edit: Edit, save, description: 'registration-0' } );
`;

const blockFiles = ( id ) => ( {
	[ `src/${ id }/block.json` ]: {
		apiVersion: 3,
		name: `bench/${ id }`,
		title: id,
		category: 'text',
		editorScript: 'file:./index.js',
		// Only this one's stylesheet is edited, and each that is loaded slows the editor's start.
		style: id === 'b0' ? 'file:./style-index.css' : undefined,
	},
	[ `src/${ id }/index.js` ]: INDEX,
	[ `src/${ id }/edit.js` ]: EDIT,
	[ `src/${ id }/save.js` ]: SAVE,
	[ `src/${ id }/style.scss` ]: `.wp-block-bench-${ id } { &.wp-block { z-index: 0; } }\n`,
} );

const markup = ( id ) =>
	`<!-- wp:bench/${ id } --><p class="wp-block-bench-${ id }">Saved</p><!-- /wp:bench/${ id } -->`;

const idsOf = ( types ) => Array.from( { length: types }, ( _, index ) => `b${ index }` );

export const createBlocks = ( name, types ) =>
	createProject(
		Object.assign(
			{ 'plugin.php': BLOCKS_PLUGIN },
			...idsOf( types ).map( blockFiles ),
			SETUPS[ name ].files( idsOf( types ) )
		),
		{ name: 'bench' }
	);

/** A project of small blocks, each a bundle of its own. `large-bundle.mjs` has the other shape. */
function manyBlocks( { types, instances = 7 } ) {
	const ids = idsOf( types );
	return {
		create: ( name ) => createBlocks( name, types ),
		block: 'bench/b0',
		edited: { component: 'src/b0/edit.js', registration: 'src/b0/index.js' },
		content: Array.from( { length: instances }, ( _, it ) => markup( ids[ it % types ] ) ).join(
			'\n'
		),
	};
}

async function open( browser, name, { create, block, edited, content } ) {
	const project = create( name );
	const site = await startSite( { plugins: [ project.dir ] } );
	const server = await SETUPS[ name ].startDevServer( project, site );
	const editor = await openPostEditor( browser, site, { content } );
	await editor.canvas.getByText( 'component-0' ).first().waitFor();
	const devtools = await editor.page.context().newCDPSession( editor.page );
	await devtools.send( 'Performance.enable' );
	let edits = 0;

	return {
		project,
		editor,
		devtools,
		server,
		block,
		/** The next edit of the first block's `component` or `registration`: its text, and how to save it. */
		prepareEdit( part ) {
			const file = edited[ part ];
			const text = `${ part }-${ ++edits }`;
			const source = project.read( file ).replace( new RegExp( `${ part }-\\d+` ), text );
			return { text, save: () => project.write( { [ file ]: source } ) };
		},
		async close() {
			await editor.close();
			await project.remove();
			await site.stop();
		},
	};
}

/** Opens these set-ups, hands them to `measure` by name, and closes them again. */
export async function withSetups( browser, names, shape, measure ) {
	const setups = {};
	try {
		for ( const name of names ) {
			setups[ name ] = await open(
				browser,
				name,
				shape.create ? shape : manyBlocks( shape )
			);
		}
		return await measure( setups );
	} finally {
		await Promise.all( Object.values( setups ).map( ( it ) => it.close() ) );
	}
}
