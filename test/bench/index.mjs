import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { launchBrowser, root } from '../support/index.mjs';
import * as check from './check.mjs';
import * as configs from './configs.mjs';
import * as editor from './editor.mjs';
import { firstSave } from './first-save.mjs';
import * as heap from './heap.mjs';
import { manyFiles } from './many-files.mjs';
import { migrateSite } from './migrate.mjs';
import { chart, table } from './report.mjs';
import { saveOnServer } from './server-state.mjs';
import { saveOnSite } from './site.mjs';
import { checkSite } from './site-check.mjs';
import * as start from './start.mjs';
import * as transform from './transform.mjs';

const STOCK = 'stock `wp-scripts start --hot`';
const SECTIONS = {
	'save-7': {
		title: 'Save to screen, 7 blocks',
		peer: `${ STOCK } on an \`edit\` component`,
		run: editor.saveSmall,
	},
	'save-100': { title: 'Save to screen, 100 blocks', peer: 'the same', run: editor.saveLarge },
	server: {
		title: 'Save to screen, what the server decides',
		peer: 'reloading the same editor',
		run: saveOnServer,
	},
	site: {
		title: 'Save to screen, a page of the site',
		peer: 'reloading the same page',
		run: saveOnSite,
	},
	'site-check': {
		title: 'The check of stored content, 5,000 posts and 50,000 blocks',
		peer: 'an empty site for a save and a key, and five times a site of 1,000 posts for a check, so 1 is linear',
		run: checkSite,
	},
	'check-100': {
		title: '`check`, 100 blocks',
		peer: '`wp-scripts build`, with a warm cache',
		run: check.manyBlocks,
	},
	'check-content': {
		title: '`check`, an export of 5,000 posts and 50,000 blocks',
		peer: "the editor's first check of the same posts, and then `check` on 1,000 posts, so 1 is linear",
		run: check.muchContent,
	},
	migrate: {
		title: '`migrate --write`, a site with ten old blocks in each post',
		peer: 'a bare loop that lists the same posts over REST and saves them one at a time, and then `migrate` on a fifth of the posts',
		run: migrateSite,
	},
	stylesheet: {
		title: 'A stylesheet, 100 blocks',
		peer: "stock's rebuild for it, which the canvas does not show",
		run: start.stylesheet,
	},
	launch: { title: 'Starting, 100 blocks', peer: STOCK, run: start.launch },
	'many-files': {
		title: 'Starting, with 30,000 PHP files in 3,200 folders',
		peer: 'the same project without them',
		run: manyFiles,
	},
	'save-1000': {
		title: 'Save to screen, 1,000 blocks',
		peer: '`start` with 100 blocks',
		run: start.growth,
	},
	'save-bundle': {
		title: 'Save to screen, one large bundle',
		peer: "stock's rebuild for the same save, and then `start` on the bundle at its own size",
		run: start.saveInLargeBundle,
	},
	'save-configs': {
		title: 'Save to screen, eight configs with an inline map, Babel and copying',
		peer: "stock's rebuild for the same save",
		run: configs.grownConfig,
	},
	devtools: {
		title: 'Save to screen, each `devtool`',
		peer: '`start` with `source-map`',
		run: configs.devtools,
	},
	'first-save': {
		title: 'Save to screen just after a start, 100 blocks',
		peer: 'the median of the next nine saves',
		run: firstSave,
	},
	transform: {
		title: 'Time added to the compiler',
		peer: 'what `react-refresh/babel` adds to Babel, and `@swc/plugin-react-remove-properties` to SWC',
		run: transform.addedTime,
	},
	growth: {
		title: 'Growth with the size of a file',
		peer: 'five files of a fifth of the size, so 1 is linear',
		run: transform.growth,
	},
	runtime: {
		title: 'Work in the page, 100 types and 1,000 blocks',
		peer: 'a bare `addBlockTypes` dispatch of that type',
		run: editor.runtimeWork,
	},
	heap: { title: 'Heap', peer: 'as each row says', run: heap.growth },
	load: { title: 'Editor load, 100 blocks', peer: STOCK, run: editor.load },
};

const resultFile = ( name ) => path.join( root, '.cache', 'bench', `${ name }.json` );

/** Puts the latest result of every section into the page of benchmarks. */
function publish( browserVersion ) {
	const sections = Object.entries( SECTIONS ).map( ( [ name, section ] ) => {
		if ( ! existsSync( resultFile( name ) ) ) {
			throw new Error( `There is no result to publish yet. Run: npm run bench -- ${ name }` );
		}
		return { ...section, rows: JSON.parse( readFileSync( resultFile( name ), 'utf8' ) ) };
	} );
	const hardware =
		`Measured on ${ os.cpus().length } cores of ${ os.cpus()[ 0 ].model }, ` +
		`${ Math.round( os.totalmem() / 2 ** 30 ) } GB, ${ os.type() }, Node ${ process.versions.node } ` +
		`and Chromium ${ browserVersion }.`;
	const figures = [ hardware, ...sections.map( table ) ].join( '\n\n' );
	const page = path.join( root, 'contributing', 'benchmarks.md' );
	const between = /(?<=<!-- figures -->)[^]*(?=<!-- \/figures -->)/;
	writeFileSync(
		page,
		readFileSync( page, 'utf8' ).replace( between, () => `\n${ figures }\n` )
	);
	writeFileSync( path.join( root, 'contributing', 'benchmarks.svg' ), chart( sections ) );
}

/** @param {string[]} args The names of sections, and `--publish`. With none, every section runs. */
export async function bench( args ) {
	const chosen = args.filter( ( arg ) => arg !== '--publish' );
	const unknown = chosen.find( ( name ) => ! SECTIONS[ name ] );
	if ( unknown ) {
		throw new Error(
			`No section "${ unknown }". Choose from: ${ Object.keys( SECTIONS ).join( ', ' ) }.`
		);
	}
	const browser = await launchBrowser();
	try {
		for ( const name of args.length ? chosen : Object.keys( SECTIONS ) ) {
			console.log( `• Measuring ${ name }…` );
			const rows = await SECTIONS[ name ].run( browser );
			mkdirSync( path.dirname( resultFile( name ) ), { recursive: true } );
			writeFileSync( resultFile( name ), JSON.stringify( rows ) );
			console.log( `\n${ table( { ...SECTIONS[ name ], rows } ) }\n` );
		}
		if ( args.includes( '--publish' ) ) {
			publish( browser.version() );
		}
	} finally {
		await browser.close();
	}
}
