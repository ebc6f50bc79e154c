// The block that the tests of `deprecate` start from, and the steps that they share.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect } from 'vitest';
import { loadPage } from '../../runtime/support/page.mjs';
import { bundle, createRepository, parseBlock, register } from '../../support/deprecations.mjs';
import { remove, scratchFolder } from '../../support/folders.mjs';

export const NAME = 'acme/quote';

export const METADATA = {
	apiVersion: 3,
	name: NAME,
	title: 'Quote',
	attributes: {
		author: { type: 'string', source: 'text', selector: 'cite' },
		rating: { type: 'number', default: 5 },
	},
	supports: { html: false },
};

export const INDEX = `import { registerBlockType } from '@wordpress/blocks';
import metadata from './block.json';
import save from './save';

registerBlockType( metadata, {
	edit: () => null,
	save,
} );
`;

export const SAVE = `export default function save( { attributes } ) {
	const { author, rating } = attributes;
	return (
		<blockquote data-rating={ rating }>
			<cite>{ author }</cite>
		</blockquote>
	);
}
`;

export const QUOTE = { 'src/block.json': METADATA, 'src/index.js': INDEX, 'src/save.js': SAVE };

export const VALUES = { author: 'Jo', rating: 4 };

const scratch = scratchFolder( 'deprecate' );
const page = await loadPage( [] );
afterAll( () => {
	page.close();
	remove( scratch );
} );

export const emptyFolder = () => fs.mkdtempSync( path.join( scratch, 'p' ) );

/** The quote block, with `files` in the place of its own. */
export function createQuote( files, folder ) {
	const project = createRepository( emptyFolder(), { ...QUOTE, ...files }, folder );
	const { blocks } = page.wp;
	const load = async () =>
		register( page, await bundle( page, project.dir, "import './src/index';" ) );

	return {
		...project,
		/** The markup that today's code stores. */
		async store( attributes = VALUES ) {
			await load();
			return blocks.serialize( blocks.createBlock( NAME, attributes ) );
		},
		/** The attributes that today's code reads from each markup, or `invalid`. */
		async open( ...markups ) {
			await load();
			return markups
				.map( ( markup ) => parseBlock( page, markup ) )
				.map( ( { isValid, attributes } ) => ( isValid ? attributes : 'invalid' ) );
		},
		/** What today's code stores once the editor has opened this markup. */
		async saveAgain( markup ) {
			await load();
			return blocks.serialize( blocks.parse( markup ) );
		},
		/** Replaces a word in each of these files. */
		rename( from, to, names = [ 'src/block.json', 'src/save.js' ] ) {
			names.forEach( ( file ) =>
				project.edit( file, new RegExp( `\\b${ from }\\b`, 'g' ), to )
			);
		},
		/** Runs the command, expects this exit code, and returns what it printed. */
		async expectRun( expected = 0, ...flags ) {
			const { status, output } = await project.deprecate( [ NAME, ...flags ] );
			expect( status, output ).toBe( expected );
			return output;
		},
		/** Expects one line and no change. */
		async expectRefusal( message, args = [ NAME ], options = undefined ) {
			const before = project.contents();
			const { status, output } = await project.deprecate( args, options );
			expect( output ).toMatch( message );
			expect( output ).toMatch( /^[^\n]+ No file was changed\.\n$/ );
			expect( status ).toBe( 1 );
			expect( project.contents() ).toEqual( before );
		},
		/** Expects that it finds nothing to write. */
		async expectNoChange( expected, message, args = [ NAME ] ) {
			const before = project.contents();
			const { status, output } = await project.deprecate( args );
			expect( output ).toMatch( message );
			expect( output ).toMatch( /\nNo file was changed\.\n$/ );
			expect( status, output ).toBe( expected );
			expect( project.contents() ).toEqual( before );
			return output;
		},
	};
}
