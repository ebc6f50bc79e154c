// `deprecate` with its proof: both versions of a plugin run in WordPress.
import { describe, expect, onTestFinished, test } from 'vitest';
import { checkEnvironment } from '../support/check.mjs';
import { createRepository } from '../support/deprecations.mjs';
import { userEnvironment } from '../support/processes.mjs';
import { BLOCKS_PLUGIN, createProject } from '../support/project.mjs';

const string = { type: 'string' };
const TEXT = { text: { type: 'string', source: 'html', selector: 'p' } };

/** Every block goes through a helper, which adds an attribute. `markup` is what its `save` returns. */
const block = ( slug, attributes, markup = 'null' ) => ( {
	[ `src/${ slug }/block.json` ]: {
		apiVersion: 3,
		name: `acme/${ slug }`,
		title: slug,
		editorScript: 'file:./index.js',
		attributes,
		supports: { anchor: true },
	},
	[ `src/${ slug }/index.js` ]: `import { useBlockProps } from '@wordpress/block-editor';
import { registerAcmeBlock } from '../register';
import metadata from './block.json';

registerAcmeBlock( metadata, {
	edit: () => <div { ...useBlockProps() } />,
	save: ( { attributes } ) => ${ markup },
} );
`,
} );

const paragraph = ( tag = 'div', props = '' ) =>
	`<${ tag } { ...useBlockProps.save( { id: attributes.uid, ${ props } } ) }><p>{ attributes.text }</p></${ tag }>`;

const helper = ( lang ) => ( {
	'src/register.js': `import { registerBlockType } from '@wordpress/blocks';
import { addFilter } from '@wordpress/hooks';

export function registerAcmeBlock( { name, attributes }, settings ) {
	addFilter( 'blocks.getSaveContent.extraProps', name, ( props ) => ( { ...props, lang: ${ lang } } ) );
	registerBlockType( name, {
		...settings,
		attributes: { uid: { type: 'string' }, ...attributes },
	} );
}
`,
} );

async function createPlugin( files ) {
	const project = createProject( {}, { name: 'deprecate', withPackage: false } );
	onTestFinished( project.remove );
	const repository = createRepository( project.dir, {
		'package.json': { private: true, scripts: { build: 'wp-scripts build' } },
		'.gitignore': 'build\nnode_modules\n',
		'plugin.php': BLOCKS_PLUGIN,
		...helper( "'en'" ),
		...files,
	} );
	const env = { ...userEnvironment(), ...( await checkEnvironment() ) };
	return {
		...repository,
		prove: ( ...args ) => repository.deprecate( args, { check: true, env } ),
	};
}

test( 'it writes and proves the deprecations that are needed, with what a helper adds', async () => {
	// With no build, since three builds would take most of the time.
	const project = await createPlugin( {
		'package.json': { private: true },
		'src/register.js': null,
		'plugin.php': `<?php
/**
 * Plugin Name: Acme
 */
add_action( 'enqueue_block_editor_assets', function () {
	wp_enqueue_script( 'acme', plugins_url( 'editor.js', __FILE__ ), array( 'wp-blocks', 'wp-block-editor' ) );
} );
`,
		'editor.js': `const el = wp.element.createElement;

wp.hooks.addFilter( 'blocks.getSaveContent.extraProps', 'acme/lang', ( props ) => ( { ...props, lang: 'en' } ) );

function registerAcmeBlock( name, settings ) {
	const attributes = { uid: { type: 'string' }, ...settings.attributes };
	wp.blocks.registerBlockType( name, { title: name, edit: () => null, ...settings, attributes } );
}

registerAcmeBlock( 'acme/card', {
	attributes: { heading: { type: 'string' } },
	supports: { anchor: true },
	save: ( { attributes } ) => el( 'div', { title: attributes.uid } ),
} );

registerAcmeBlock( 'acme/tidied', { save: () => el( 'p', {}, 'Hello' ) } );
`,
	} );
	project.edit( 'editor.js', "'div'", "'aside'" );
	project.edit( 'editor.js', 'heading', 'label' );
	// These two do what they did.
	project.edit( 'editor.js', "'en'", "'EN'.toLowerCase()" );
	project.edit( 'editor.js', "'p', {}", "'p', null" );

	const { status, output } = project.prove( '--rename', 'heading=label' );
	expect( output ).toMatch( /^Proven: both versions ran on [1-9]\d* stored blocks/m );
	expect( output ).toMatch( /acme\/tidied has changed its save, but .* it needs no deprecation/ );
	expect( status ).toBe( 0 );
	// The one deprecation has the helper's attribute, and none of those that WordPress adds.
	expect( project.read( 'editor.js' ).match( /(?<=^\t\t)\w+(?=: \{)/gm ) ).toEqual( [
		'heading',
		'uid',
	] );
} );

if ( process.env.EVERYTHING ) {
	describe( 'longer cases', () => {
		test( 'a plugin that wp-scripts builds gets each kind of deprecation proven', async () => {
			const toned = ( tone ) =>
				block(
					'toned',
					{ ...TEXT, tone: { enum: [ '', 'dark' ], default: tone } },
					paragraph( 'div', 'className: attributes.tone && `is-${ attributes.tone }`' )
				);
			const link = ( tag, text ) =>
				`<${ tag } { ...useBlockProps.save() }><a href="/">${ text }</a></${ tag }>`;
			const project = await createPlugin( {
				...block( 'card', TEXT, paragraph() ),
				...block( 'dynamic', { heading: string } ),
				...block( 'link', {}, link( 'div', 'Read more' ) ),
				...block( 'tidied', TEXT, paragraph() ),
				...toned( 'dark' ),
			} );
			project.write( {
				// The filter is written differently, and does the same.
				...helper( "'EN'.toLowerCase()" ),
				...block( 'card', TEXT, paragraph( 'aside' ) ),
				...block( 'dynamic', { title: string } ),
				...block(
					'link',
					{ label: { ...TEXT.text, selector: 'a' } },
					link( 'p', '{ attributes.label }' )
				),
				...block( 'tidied', TEXT, paragraph( 'div', 'title: undefined' ) ),
				...toned( '' ),
			} );

			const { status, output } = project.prove( '--rename', 'heading=title' );
			expect( output ).toMatch( /^Proven: both versions ran on [1-9]\d+ stored blocks/m );
			expect( output.match( /(?<=^Created src\/)\w+/gm ) ).toEqual( [
				'card',
				'dynamic',
				'link',
				'toned',
			] );
			expect( output ).toMatch(
				/acme\/tidied has changed its save, but .* it needs no deprecation/
			);
			expect( status ).toBe( 0 );
			// It has the helper's attribute, and none of those that WordPress adds.
			const written = project.read( 'src/card/deprecated.js' );
			expect( written.match( /(?<=^\t\t)\w+(?=: \{$)/gm ) ).toEqual( [ 'text', 'uid' ] );
		} );

		test( 'a changed filter that matters fails the proof, and a dry run writes nothing', async () => {
			const project = await createPlugin( block( 'card', TEXT, paragraph() ) );
			project.write( {
				...helper( "'de'" ),
				...block( 'card', TEXT, paragraph( 'aside' ) ),
			} );
			const before = project.contents();
			const { status, output } = project.prove( 'acme/card', '--dry-run' );
			expect( output ).toMatch(
				/Would create.*\nNot proven\. .* still harmed:\n\nacme\/card /s
			);
			expect( status ).toBe( 1 );
			expect( project.contents() ).toEqual( before );
		} );

		test( 'a change that only the helper makes is found, and a second run writes nothing', async () => {
			const project = await createPlugin( block( 'dynamic', {} ) );
			project.edit( 'src/register.js', 'uid', 'key' );
			expect( project.prove( '--rename', 'uid=key' ) ).toEqual( {
				status: 0,
				output: expect.stringMatching( /renames "uid" to "key".*\nProven: /s ),
			} );
			expect( project.prove() ).toEqual( {
				status: 0,
				output: expect.stringMatching( /already holds.*\nProven: .*No file was changed/s ),
			} );
		} );

		test( 'attributes that are code stay code, beside those of the helper', async () => {
			const files = block( 'card', undefined, paragraph() );
			files[ 'src/card/index.js' ] = files[ 'src/card/index.js' ].replace(
				'( metadata, {',
				"( { ...metadata, attributes: {\n\ttext: { type: 'string', default: String( 1 ) },\n} }, {"
			);
			const project = await createPlugin( files );
			project.edit( 'src/card/index.js', /div(?= \{ \.\.\.useBlockProps\.save|>)/g, 'aside' );
			const { status, output } = project.prove();
			expect( output ).toMatch( /^Proven: /m );
			expect( project.read( 'src/card/deprecated.js' ) ).toMatch(
				/default: String\( 1 \) \},\n\t\tuid: \{/
			);
			expect( status ).toBe( 0 );
		} );

		test( 'a file that is saved during the proof is not overwritten', async () => {
			const project = await createPlugin( block( 'card', TEXT, paragraph() ) );
			const file = project.path( 'src/card/index.js' );
			project.write( {
				...block( 'card', TEXT, paragraph( 'aside' ) ),
				// The build stands in for the developer.
				'save.js': `require( 'fs' ).appendFileSync( ${ JSON.stringify( file ) }, '// Later.\\n' );`,
				'package.json': {
					private: true,
					scripts: { build: 'node save.js && wp-scripts build' },
				},
			} );
			const { status, output } = project.prove( 'acme/card' );
			expect( output ).toContain( 'it has changed since the command started' );
			expect( status ).toBe( 1 );
			expect( project.read( 'src/card/index.js' ) ).toMatch( /\/\/ Later\.\n$/ );
			expect( project.exists( 'src/card/deprecated.js' ) ).toBe( false );
		} );
	} );
}
