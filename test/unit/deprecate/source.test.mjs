// What `deprecate` writes for each way of laying a block out.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeCommit } from '../../../src/cli/check/git.ts';
import { toolCommand } from '../../support/project.mjs';
import {
	createQuote,
	emptyFolder,
	INDEX,
	METADATA,
	NAME,
	QUOTE,
	SAVE,
	VALUES,
} from './project.mjs';

const REGISTER = "import { registerBlockType } from '@wordpress/blocks';\n";
const ATTRIBUTES = JSON.stringify( METADATA.attributes );
const withList = ( source = './deprecated' ) =>
	INDEX.replace( 'import save', `import deprecated from '${ source }';\n$&` ).replace(
		'\tsave,',
		'$&\n\tdeprecated,'
	);

/** Changes the markup, and expects that the command makes the old markup valid again. */
async function expectRescue( files, change = [ 'src/save.js', /blockquote/g, 'aside' ] ) {
	const project = createQuote( files );
	const markup = await project.store();
	project.edit( ...change );
	expect( await project.open( markup ) ).toEqual( [ 'invalid' ] );
	const output = await project.expectRun();
	expect( await project.open( markup ) ).toEqual( [ VALUES ] );
	return { ...project, markup, output };
}

test( 'it writes the previous version with the helpers that it uses, and only those', async () => {
	const project = await expectRescue(
		{
			'src/save.js': `import clsx from 'clsx';
import { RawHTML, Fragment } from '@wordpress/element';
import { stars as toStars } from './shared';
import metadata from './block.json';

/**
 * Saves the quote.
 */
export default function save( { attributes: { author, rating } } ) {
	// The theme styles this class.
	const className = clsx( metadata.name.replace( '/', '-' ) );
	return (
		<blockquote className={ className }>
			<RawHTML>{ toStars( rating ) }</RawHTML>
			<cite>{ author }</cite>
		</blockquote>
	);
}
`,
			'src/shared/index.js': "export * from './stars';\n",
			'src/shared/stars.js': `import { __ } from '@wordpress/i18n';

export const LABEL = __( 'Rating' );

const STAR = '★'; // A black one.

// One for each point.
export const stars = ( count ) => STAR.repeat( count );
`,
		},
		[ 'src/shared/stars.js', '★', '*' ]
	);

	expect( project.output ).toBe( `Since HEAD, acme/quote has changed its save.

Created src/deprecated.js: v1 is acme/quote as it was at HEAD.
Changed src/index.js: added v1 to "deprecated".
It has its own copy of metadata, toStars and STAR.
Visitors get stored blocks in the old form. To update them after the release: npx wp-block-refresh migrate acme/quote --content <site>

Not proven. With --no-check, none of your code is run.
` );
	expect( project.read( 'src/index.js' ) ).toBe(
		INDEX.replace( "'./save';", "$&\nimport deprecated from './deprecated';" ).replace(
			'\tsave,',
			'$&\n\tdeprecated,'
		)
	);
	expect( project.read( 'src/deprecated.js' ) ).toBe( `import clsx from 'clsx';
import { RawHTML } from '@wordpress/element';

const metadata = {
	name: 'acme/quote',
};

const STAR = '★'; // A black one.

// One for each point.
const toStars = ( count ) => STAR.repeat( count );

/**
 * Saves the quote.
 */
function saveV1( { attributes: { author, rating } } ) {
	// The theme styles this class.
	const className = clsx( metadata.name.replace( '/', '-' ) );
	return (
		<blockquote className={ className }>
			<RawHTML>{ toStars( rating ) }</RawHTML>
			<cite>{ author }</cite>
		</blockquote>
	);
}

const v1 = {
	apiVersion: 3,
	attributes: {
		author: {
			type: 'string',
			source: 'text',
			selector: 'cite',
		},
		rating: {
			type: 'number',
			default: 5,
		},
	},
	supports: {
		html: false,
	},
	save: saveV1,
};

export default [ v1 ];
` );

	// The second version goes in the same file, where its helpers need other names.
	project.commit();
	const second = await project.store();
	project.edit( 'src/shared/stars.js', '*', '+' );
	expect( await project.expectRun() ).toContain( 'metadataV2, toStarsV2 and STAR_V2' );
	expect( project.read( 'src/deprecated.js' ) ).toContain( 'export default [ v2, v1 ];' );
	expect( await project.open( project.markup, second ) ).toEqual( [ VALUES, VALUES ] );
	await project.expectNoChange(
		0,
		/^src\/deprecated.js:\d+ already holds acme\/quote as it was at HEAD/
	);
} );

describe( 'layouts', () => {
	const BODY =
		'<blockquote data-rating={ attributes.rating }><cite>{ attributes.author }</cite></blockquote>';
	const IN_INDEX = [ 'src/index.js', /blockquote/g, 'aside' ];
	const HELPER = `${ REGISTER }export default ( { name, metadata, settings } ) => registerBlockType( { name, ...metadata }, settings );`;

	test.each(
		Object.entries( {
			'settings in code, with an inline method': `${ REGISTER }
const NAMESPACE = 'acme';
const attributes = ${ ATTRIBUTES };
registerBlockType( \`\${ NAMESPACE }/quote\`, {
	title: 'Quote',
	attributes,
	save( { attributes } ) {
		return ${ BODY };
	}
} );`,
			'metadata spread into the settings, inside domReady': `import * as blocks from '@wordpress/blocks';
import json from './block.json';
const { name, ...rest } = json;
( ( ready ) => ready() )( () => {
	const render = ( attributes ) => ${ BODY };
	blocks.registerBlockType( name, { ...rest, save: ( props ) => render( props.attributes ) } );
} );`,
			'an inline list': `${ REGISTER }import metadata from './block.json';
registerBlockType( metadata, {
	save: ( { attributes } ) => ${ BODY },
	deprecated: [
		// The first release.
		{
			attributes: {},
			save: () => <hr />,
		},
	],
} );`,
			'a script with no build': `( function ( blocks, element ) {
	var el = element.createElement, unused = 1;
	function cite( text ) {
		return el( 'cite', null, text );
	}
	blocks.registerBlockType( 'acme/quote', {
		title: 'Quote',
		attributes: ${ ATTRIBUTES },
		save: function ( props ) {
			return el( 'blockquote', { title: props.attributes.rating }, cite( props.attributes.author ) );
		},
	} );
} )( window.wp.blocks, window.wp.element );`,
			'a class, and globals': `import metadata from './block.json';
const { registerBlockType } = wp.blocks;
const { Component, useState } = wp.element;
class Save extends Component {
	render() {
		const { attributes } = this.props;
		return ${ BODY };
	}
}
registerBlockType( metadata, { save: Save } );`,
		} )
	)( '%s', async ( _, index ) => {
		const files = { 'src/index.js': index, 'src/save.js': null };
		const hasJson = index.includes( 'block.json' );
		const project = await expectRescue(
			hasJson ? files : { ...files, 'src/block.json': null },
			IN_INDEX
		);
		expect( project.output ).not.toMatch( /unused|useState/ );
		await project.expectNoChange( 0, 'already holds' );
	} );

	test.each(
		Object.entries( {
			'the { name, settings } export': {
				'src/index.js':
					"import register from './register';\nimport * as quote from './quote';\n[ quote ].forEach( register );",
				'src/register.js': HELPER,
				'src/quote.js':
					"import metadata from './block.json';\nimport save from './save';\nconst { name } = metadata;\nexport { metadata, name };\nexport const settings = { save };",
			},
			'a helper that takes the same arguments': {
				'src/index.js': INDEX.replace(
					REGISTER,
					"import { registerAcmeBlock } from './register';\n"
				).replace( 'registerBlockType', 'registerAcmeBlock' ),
				'src/register.js': `${ REGISTER }export const registerAcmeBlock = ( json, rest ) => registerBlockType( json, { icon: 'star', ...rest } );`,
			},
			'a helper that adds the namespace': {
				'src/block.json': null,
				'src/index.js': `${ REGISTER }import * as quote from './quote';\nfor ( const { name, settings } of [ quote ] ) registerBlockType( \`acme/\${ name }\`, settings );`,
				'src/quote.js': `import save from './save';\nexport const name = 'quote';\nexport const settings = { title: 'Quote', attributes: ${ ATTRIBUTES }, save };`,
			},
			CommonJS: {
				'src/index.js':
					"const { registerBlockType } = require( '@wordpress/blocks' );\nconst { save } = require( './save' );\nregisterBlockType( require( './block.json' ), { save } );",
				'src/save.js': `${ SAVE.replace( 'export default ', '' ) }module.exports = { save };`,
			},
			'an alias, a namespace and an anonymous export': {
				'tsconfig.json':
					'{ // A comment.\n"compilerOptions": { "paths": { "@/*": [ "./src/*" ] } } }',
				'src/save.js': `import * as parts from '@/parts';\n${ SAVE.replace( ' save(', ' (' ).replaceAll( 'cite>', 'parts.Cite>' ) }`,
				'src/parts.js': "export { default as Cite } from './cite';",
				'src/cite.js': 'export default ( { children } ) => <cite>{ children }</cite>;',
			},
			'helpers that share a name, or are completed later': {
				'src/save.js': `import { label as first } from './a';\nimport second from './b';\n${ SAVE.replace( '<cite>', '<cite title={ JSON.stringify( [ first, second( 1 ) ] ) }>' ) }`,
				'src/a.js':
					"const size = 1;\nexport const label = { size };\n[ 'x', 'y' ].forEach( ( key ) => {\n\tlabel[ key ] = size;\n} );",
				'src/b.js':
					'const size = 2;\nexport default function label( sizeV1 ) {\n\treturn { size, sizeV1, text: `a\n\tb` };\n}',
			},
			'an image, and a build that is committed': {
				'src/save.js': `import mark from './images/mark.svg';\n${ SAVE.replace( '<cite>', '<img src={ mark } alt="" /><cite>' ) }`,
				'src/images/mark.svg': '<svg/>',
				'build/block.json': METADATA,
				'assets/editor.js':
					"__webpack_require__.r( {} );\nwp.blocks.registerBlockType( 'acme/quote', {} );",
				'build/index.js': "wp.blocks.registerBlockType('acme/quote',{save:()=>null})",
			},
			'a list in another folder': {
				'src/index.js': withList(),
				'src/deprecated/index.js': "import v1 from './v1';\n\nexport default [ v1 ];\n",
				'src/deprecated/v1.js': 'export default { attributes: {}, save: () => <hr /> };',
			},
		} )
	)( '%s', async ( _, files ) => {
		await expectRescue( files );
	} );

	test( 'where the list is computed or shared, it prints the lines to add', async () => {
		const project = createQuote( {
			'src/index.js': withList(),
			'src/deprecated.js': 'export default Object.values( {} );',
		} );
		const markup = await project.store();
		project.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
		const output = await project.expectRun( 1 );
		expect( output ).toContain(
			'It is not in use yet, as the "deprecated" in src/index.js:9 is not a plain list.'
		);
		expect( project.read( 'src/index.js' ) ).toBe( withList() );
		await project.expectRefusal( 'src/deprecated-v2.js already holds' );

		const [ line, list ] = output.match( /(?<=^ {4}).*/gm );
		project.edit(
			'src/index.js',
			'\tdeprecated,',
			list.replace( 'olderDeprecations', 'deprecated' )
		);
		project.edit( 'src/index.js', /^/, line );
		expect( await project.open( markup ) ).toEqual( [ VALUES ] );

		const shared = createQuote( {
			'src/index.js': withList(),
			'src/other.js': withList().replace( '( metadata,', "( 'acme/other'," ),
			'src/deprecated.js': 'export default [];',
		} );
		shared.rename( 'blockquote', 'aside', [ 'src/save.js' ] );
		expect( await shared.expectRun( 1 ) ).toContain( 'other blocks may share the list' );
		expect( shared.read( 'src/deprecated.js' ) ).toBe( 'export default [];' );
	} );
} );

test( 'an import that only the classic JSX runtime uses is kept', async () => {
	const project = await expectRescue( {
		'src/save.js': `import React from 'react';\n${ SAVE }`,
	} );
	expect( project.read( 'src/deprecated.js' ) ).toMatch( /^import React from 'react';/ );
} );

test( 'a type can come from a declaration file that is imported as JavaScript', async () => {
	const project = await expectRescue(
		{
			'src/save.js': null,
			'src/save.tsx': `import type { Props } from './types.js';\n${ SAVE.replace( '{ attributes }', '$&: Props' ) }`,
			'src/types.d.ts':
				'export interface Props { attributes: { author: string; rating: number } }',
		},
		[ 'src/save.tsx', /blockquote/g, 'aside' ]
	);
	expect( project.read( 'src/deprecated.tsx' ) ).toMatch( /^interface Props/ );
} );

test( 'a statement that sets a package up is copied with the code that uses the package', async () => {
	const project = createQuote( {
		'package.json': { dependencies: { colord: '*' } },
		'src/save.js': `import { colord, extend } from 'colord';
import names from 'colord/plugins/names';
extend( [ names ] );
${ SAVE.replace( '<cite>', "<cite title={ colord( 'red' ).toHex() }>" ) }`,
	} );
	const markup = await project.store();
	expect( markup ).toContain( '#ff0000' );
	project.write( { 'src/save.js': SAVE } );
	await project.expectRun();
	expect( await project.open( markup ) ).toEqual( [ VALUES ] );
} );

test( 'TypeScript keeps its types, and still compiles', async () => {
	const project = createQuote( {
		'src/index.js': null,
		'src/save.js': null,
		'src/index.ts': `import metadata from './block.json';
import save from './save';

declare const wp: { blocks: { registerBlockType( metadata: object, settings: object ): void } };

wp.blocks.registerBlockType( metadata as object, { save } satisfies object );
`,
		'src/types.ts': `export interface Props< T > {
	attributes: T;
}
export type Attributes = { author: string; rating: number };
export type Unused = string;
export enum Tone {
	Warm = 'warm',
}
`,
		'src/save.tsx': `import { Tone, type Attributes, type Props } from './types';

const save: ( props: Props< Attributes > ) => unknown = ( { attributes } ) => (
	<blockquote className={ Tone.Warm } title={ String( attributes.rating ) }>
		<cite>{ attributes.author }</cite>
	</blockquote>
);

export default save;
`,
	} );
	const files = [ 'src/block.json', 'src/save.tsx', 'src/types.ts' ];
	const markups = [];
	// The changes of class and the name that comes back need each of the functions that it writes.
	for ( const [ from, to ] of [
		[ 'rating', 'stars' ],
		[ 'stars', 'rating' ],
	] ) {
		markups.push( await project.store( { author: 'Jo', [ from ]: 4 } ) );
		project.rename( from, to, files );
		project.edit( 'src/types.ts', "'warm", "'warm-" );
		await project.expectRun();
		project.commit();
	}
	expect( await project.open( ...markups ) ).toEqual( Array( 2 ).fill( VALUES ) );
	const written = project.read( 'src/deprecated.tsx' );
	expect( written ).toMatch( /function hasOldClass.*function unlessItHas/s );
	expect( written ).toContain( 'const saveV2: ( props: PropsV2< AttributesV2 > ) => unknown =' );
	expect( written ).not.toContain( 'Unused' );

	const compilerOptions = {
		strict: true,
		noEmit: true,
		noUnusedLocals: true,
		skipLibCheck: true,
		jsx: 'preserve',
		types: [],
		lib: [ 'es2020' ],
		module: 'preserve',
	};
	project.write( {
		'tsconfig.json': { compilerOptions },
		'src/jsx.d.ts':
			'declare namespace JSX { interface IntrinsicElements { [ tag: string ]: object } }',
	} );
	const [ node, ...tsc ] = toolCommand( 'typescript' );
	expect( () =>
		execFileSync( node, tsc, { cwd: project.dir, stdio: [ 0, 2, 2 ] } )
	).not.toThrow();
} );

describe( 'files as people save them', () => {
	const FILES = {
		...QUOTE,
		'src/block.json': JSON.stringify( METADATA, null, '\t' ),
		'src/save.js': SAVE.replace( 'data-rating', 'className' ),
		'src/index.js': INDEX.replace( 'null,', "String( 'x' )," ),
	};
	const HABITS = {
		CRLF: ( text ) => text.replaceAll( '\n', '\r\n' ),
		'two spaces': ( text ) => text.replaceAll( '\t', '  ' ),
		'no semicolons': ( text ) => text.replace( /;$/gm, '' ),
		'double quotes': ( text ) => text.replaceAll( "'", '"' ),
		'no spaces in parentheses': ( text ) =>
			text.replace( /([([!]) /g, '$1' ).replace( / ([)\]])/g, '$1' ),
	};

	/** Two renames, so that a new file and an edit to it are both written. */
	async function writtenWith( save ) {
		const project = createQuote(
			Object.fromEntries(
				Object.entries( FILES ).map( ( [ file, text ] ) => [ file, save( text ) ] )
			)
		);
		for ( const names of [
			[ 'rating', 'stars' ],
			[ 'stars', 'rating' ],
		] ) {
			project.rename( ...names );
			await project.expectRun();
			project.commit();
		}
		return [ 'src/index.js', 'src/deprecated.js' ].map( project.read );
	}
	let usual;

	test.each( Object.entries( HABITS ) )( 'new code has the same habit: %s', async ( _, save ) => {
		usual ??= await writtenWith( String );
		expect( await writtenWith( save ) ).toEqual( usual.map( save ) );
	} );

	test( 'a byte-order mark stays', async () => {
		usual ??= await writtenWith( String );
		expect( await writtenWith( ( text ) => `\uFEFF${ text }` ) ).toEqual( [
			`\uFEFF${ usual[ 0 ] }`,
			usual[ 1 ],
		] );
	} );

	test( 'under core.autocrlf, a JSX attribute over two lines is no difference', async () => {
		const project = createQuote( {
			'src/save.js': SAVE.replace( '<cite>', '<cite className="a\n\t\t\t\tb">' ),
		} );
		project.git( 'config', 'core.autocrlf', 'true' );
		project.write( { 'src/save.js': '', 'src/index.js': '' } );
		project.git( 'checkout', '--', 'src' );
		expect( project.read( 'src/save.js' ) ).toContain( 'a\r\n' );
		await project.expectNoChange( 0, 'has the same save, attributes, supports and apiVersion' );

		const markup = await project.store();
		project.rename( 'blockquote', 'figure', [ 'src/save.js' ] );
		await project.expectRun();
		expect( await project.open( markup ) ).toEqual( [ VALUES ] );
	} );

	test( 'where the disk ignores case, the commit has a file that is imported in another', async () => {
		const project = createQuote( { 'src/index.js': INDEX.replace( './save', './Save' ) } );
		// To Linux, this link is what such a disk shows.
		fs.symlinkSync( 'save.js', project.path( 'src/Save.js' ) );
		project.git( 'config', 'core.ignorecase', 'true' );
		await project.expectNoChange( 0, 'has the same save, attributes, supports and apiVersion' );
	} );

	test( 'an image in Git LFS is compared by its content', async () => {
		const project = createQuote();
		// As in Git LFS, the commit holds a digest of the file, and a checkout leaves that as it is.
		project.git( 'config', 'filter.lfs.clean', 'git hash-object --stdin' );
		project.git( 'config', 'filter.lfs.smudge', 'cat' );
		project.write( {
			'.gitattributes': '*.svg filter=lfs\n',
			'src/a.svg': '<svg/>',
			'src/save.js': `import a from './a.svg';\n${ SAVE.replace( '{ rating }', '{ a }' ) }`,
		} );
		project.commit();
		expect( project.git( 'show', 'HEAD:src/a.svg' ) ).not.toContain( 'svg' );
		project.rename( 'blockquote', 'figure', [ 'src/save.js' ] );
		await project.expectRun( 0, '--dry-run' );
		const oldImage = () => {
			const copy = emptyFolder();
			writeCommit( project.dir, 'HEAD', copy );
			return fs.readFileSync( path.join( copy, 'src/a.svg' ), 'utf8' );
		};
		expect( oldImage() ).toBe( '<svg/>' );

		project.write( { 'src/a.svg': '<svg id="a"/>' } );
		await project.expectRefusal( 'imports src/a.svg, which has changed' );
		expect( oldImage() ).not.toContain( 'svg' );
	} );

	test( 'formatting, comments and moved code are no difference', async () => {
		const project = createQuote();
		project.write( {
			'src/save.js': "export { render as default } from './view';",
			'src/view.js': Object.values( HABITS ).reduce(
				( text, habit ) => habit( text ),
				SAVE.replace( 'export default function save', '// New.\nexport function render' )
			),
			'src/block.json': JSON.stringify( { ...METADATA, title: 'Other' } ),
		} );
		await project.expectNoChange(
			0,
			`${ NAME } has the same save, attributes, supports and apiVersion`
		);
	} );
} );
