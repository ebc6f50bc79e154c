// A post in jsdom, held by the block editor and the `core` store of a real WordPress release.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { provideWordPress } from '../../support/wordpress/site.mjs';

const scriptsByVersion = new Map();

/** The scripts that `wp-block-editor` and `wp-core-data` need, in the order that WordPress loads them. */
export async function editorScripts( version = 'current' ) {
	if ( ! scriptsByVersion.has( version ) ) {
		const includes = path.join( await provideWordPress( version ), 'wp-includes' );
		const read = ( file ) => readFileSync( path.join( includes, file ), 'utf8' );
		const table = read( 'assets/script-loader-packages.php' );
		const files = new Set( [
			...[ 'development/react-refresh-runtime', 'development/react-refresh-entry' ],
			...[
				'vendor/react',
				'vendor/react-dom',
				'vendor/react-jsx-runtime',
				'vendor/moment.min',
			],
		] );
		const add = ( name ) => {
			const row = new RegExp( `'${ name }\\.js' => array\\(\\s*'dependencies' =>([^)]*)` );
			for ( const [ , dependency ] of row.exec( table )?.[ 1 ].matchAll( /'wp-([\w-]+)'/g ) ??
				[] ) {
				if ( dependency !== 'polyfill' && ! files.has( `${ dependency }.min` ) ) {
					add( dependency );
				}
			}
			files.add( `${ name }.min` );
		};
		[ 'block-editor', 'core-data', 'notices' ].forEach( add );
		const scripts = [ ...files ].map(
			( file ) => new vm.Script( read( `js/dist/${ file }.js` ), { filename: file } )
		);
		scriptsByVersion.set( version, [ new vm.Script( MISSING_IN_JSDOM ), ...scripts ] );
	}
	return scriptsByVersion.get( version );
}

const MISSING_IN_JSDOM = `
	window.ResizeObserver = class { observe() {} unobserve() {} disconnect() {} };
	window.CSS = { supports: () => false, escape: String };
	document.body.className = 'block-editor-page';`;

/** Runs in the page. It connects a record to the block editor, as `EditorProvider` does. */
function mount( content ) {
	const { blocks, blockEditor, coreData, data, element } = window.wp;
	const core = data.dispatch( 'core' );
	const entity = [ 'test', 'post' ];
	blocks.registerBlockType( 'core/missing', {
		apiVersion: 3,
		title: 'Missing',
		attributes: {
			originalName: { type: 'string' },
			originalUndelimitedContent: { type: 'string' },
			originalContent: { type: 'string', source: 'raw' },
		},
		supports: { className: false, customClassName: false },
		save: ( { attributes } ) =>
			element.createElement( element.RawHTML, null, attributes.originalContent ),
	} );
	blocks.setUnregisteredTypeHandlerName( 'core/missing' );
	core.addEntities( [
		{
			kind: 'test',
			name: 'post',
			baseURL: '/',
			transientEdits: { blocks: true, selection: true },
		},
	] );
	core.receiveEntityRecords( ...entity, { id: 1, content } );
	for ( const selector of [ 'getEntityRecord', 'getRawEntityRecord', 'getEditedEntityRecord' ] ) {
		core.finishResolution( selector, [ ...entity, 1 ] );
	}

	function Editor() {
		const [ value, onInput, onChange ] = coreData.useEntityBlockEditor( ...entity, { id: 1 } );
		const props = { value, onInput, onChange, useSubRegistry: false };
		return element.createElement( blockEditor.BlockEditorProvider, props );
	}
	const root = element.createRoot( document.getElementById( 'root' ) );
	element.flushSync( () => root.render( element.createElement( Editor ) ) );
}

/** Opens a post in a page that was loaded with `editorScripts`. */
export async function openPost( page, content ) {
	page.run( `( ${ mount } )( ${ JSON.stringify( content ) } )` );
	await page.settle();
	// Jsdom has complained about the editor's stylesheets.
	page.lines.length = 0;

	const { select, dispatch } = page.wp.data;
	const [ core, editor ] = [ select( 'core' ), select( 'core/block-editor' ) ];
	const id = [ 'test', 'post', 1 ];
	const inPage = ( value ) => page.window.JSON.parse( JSON.stringify( value ) );
	const act = async ( action ) => {
		page.wp.element.flushSync( action );
		await page.settle();
	};
	const describe = ( blocks ) =>
		blocks.map( ( { name, isValid, attributes, innerBlocks } ) => ( {
			name,
			isValid,
			attributes: JSON.parse( JSON.stringify( attributes ) ),
			innerBlocks: describe( innerBlocks ),
		} ) );

	const post = {
		blocks: () => describe( [ ...editor.getBlocks() ] ),
		/** The attributes of each block, in the order of the document. */
		attributes: () =>
			post
				.ids()
				.map( ( it ) => JSON.parse( JSON.stringify( editor.getBlockAttributes( it ) ) ) ),
		ids: () => [ ...editor.getClientIdsWithDescendants() ],
		/** All that an update must leave as it is. */
		state: () => ( {
			ids: post.ids(),
			isDirty: core.hasEditsForEntityRecord( ...id ),
			hasUndo: core.hasUndo(),
			hasRedo: core.hasRedo(),
		} ),
		/** What Save would store. The post editor's `getEditedPostContent` does the same. */
		content() {
			const record = core.getEditedEntityRecord( ...id );
			if ( typeof record.content === 'function' ) {
				return record.content( record );
			}
			return record.blocks
				? page.wp.blocks.__unstableSerializeAndClean( record.blocks )
				: record.content;
		},
		notices: () => [ ...select( 'core/notices' ).getNotices() ].map( ( it ) => it.content ),
		/** Changes attributes of the block at this index of `ids`, as one undo step. */
		type: ( index, values ) =>
			act( () => {
				const actions = dispatch( 'core/block-editor' );
				actions.updateBlockAttributes( post.ids()[ index ], inPage( values ) );
				actions.__unstableMarkLastChangeAsPersistent();
			} ),
		insert: ( block ) =>
			act( () => void dispatch( 'core/block-editor' ).insertBlocks( block ) ),
		remove: ( index ) =>
			act(
				() => void dispatch( 'core/block-editor' ).removeBlock( post.ids()[ index ], false )
			),
		undo: () => act( () => void dispatch( 'core' ).undo() ),
		redo: () => act( () => void dispatch( 'core' ).redo() ),
		/** Does to the store what a successful save does. */
		async save() {
			const saved = inPage( { id: 1, content: post.content() } );
			await act( () => {
				const actions = dispatch( 'core' );
				actions.editEntityRecord( ...id, { content: saved.content }, { undoIgnore: true } );
				actions.receiveEntityRecords( 'test', 'post', saved, undefined, false, saved );
			} );
			return saved.content;
		},
	};
	return post;
}
