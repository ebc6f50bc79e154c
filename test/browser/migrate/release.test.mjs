// The manual's steps on a plugin that wp-scripts builds. Each runs the command that the one before suggests.
import { afterAll, expect, test } from 'vitest';
import { commitAll, runCli } from '../../support/check.mjs';
import { createProject } from '../../support/index.mjs';
import { BLOCK } from '../site-check/project.mjs';

const metadata = BLOCK[ 'src/quote/block.json' ];
const stored = ( name, attribute, tag ) =>
	`<!-- wp:${ name } {"${ attribute }":4,"align":"wide","className":"mine","textColor":"red"} -->
<blockquote class="wp-block-${ name.replace( '/', '-' ) } alignwide mine has-red-color has-text-color"><p>Well said</p><${ tag }>Jo</${ tag }></blockquote>
<!-- /wp:${ name } -->
`;

const project = createProject( {
	...BLOCK,
	'package.json': { private: true, scripts: { build: 'wp-scripts build' } },
	'.gitignore': 'node_modules\nbuild\n',
	'pattern.php': '<?php',
	'src/quote/block.json': {
		...metadata,
		attributes: { ...metadata.attributes, rating: { type: 'number' } },
		supports: { align: true, color: true },
	},
	'templates/page.html': stored( 'acme/quote', 'rating', 'cite' ),
} );
afterAll( () => project.remove() );

async function run( line, expected ) {
	const { code, stdout, stderr } = await runCli( project, line.split( ' ' ) );
	expect( code, stdout + stderr ).toBe( expected );
	return stdout;
}

function follow( advice ) {
	expect( advice ).toMatch( /npx wp-block-refresh migrate .*<site>/ );
	const [ line ] = /migrate .*(?=<site>)/.exec( advice );
	return run( `${ line }templates --write --backup node_modules/backup.jsonl`, 0 );
}

test( 'what `deprecate` has written brings a template up to date', async () => {
	commitAll( project );
	project.edit( 'src/quote/save.js', '"cite"', '"footer"' );
	project.edit( 'src/quote/block.json', 'rating', 'stars' );
	await follow( await run( 'deprecate acme/quote --rename rating=stars', 0 ) );
	expect( project.read( 'templates/page.html' ) ).toBe(
		stored( 'acme/quote', 'stars', 'footer' )
	);
} );

test( '`check` suggests the new name of a block', async () => {
	commitAll( project );
	project.edit( 'src/quote/block.json', 'acme/quote', 'studio/saying' );
	await follow( await run( 'check', 1 ) );
	expect( project.read( 'templates/page.html' ) ).toBe(
		stored( 'studio/saying', 'stars', 'footer' )
	);
} );
