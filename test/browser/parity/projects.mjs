// Projects that hold the inputs on which webpack and Rspack, or Babel and SWC, differ by default.
// They have the form of ../toolchains/shapes.mjs. Each input shows its result as a block's markup.
import { createHash } from 'node:crypto';
import { BLOCKS_PLUGIN } from '../../support/index.mjs';
import { randomJsx } from './jsx-strings.mjs';

const SEED = Number( process.env.SEED ?? 1 );
export const SCRIPTS = { build: 'wp-scripts build', start: 'wp-scripts start' };
export const BASE = `require( '@wordpress/scripts/config/webpack.config' )`;
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0"/></svg>';

/** Bundlers only hash an image, so any bytes will do. */
const image = ( name ) => createHash( 'sha256' ).update( name ).digest();

export const SHOW = `import { registerBlockType } from '@wordpress/blocks';
	const asText = ( value ) =>
		JSON.stringify( value, ( key, it ) => {
			if ( it?.$$typeof ) {
				return [ String( it.type ), it.key, it.props ];
			}
			return it === undefined ? '(undefined)' : it;
		} );
	export const show = ( name, value ) =>
		registerBlockType( 'acme/' + name, {
			apiVersion: 3,
			title: name,
			save: () => ( value?.$$typeof ? value : <pre>{ asText( value ) }</pre> ),
		} );`;

export const block = ( name ) => ( {
	name: `acme/${ name }-entry`,
	editorScript: 'file:./index.js',
} );

/** Each of these files exports a value, or a promise of one, that a block of the same name saves. */
const ANY_VERSION = {
	'css-module.js': `import styles from './look.module.scss'; export default <p className={ styles.card + ' ' + styles.title } />;`,
	'image.js': `import logo from '../../assets/logo.png'; export default <img src={ logo } />;`,
	'image-url.js': `export default new URL( '../../assets/other.png', import.meta.url ).href;`,
	'image-without-rule.js': `export default new URL( '../../assets/clip.avif#t=1', import.meta.url ).href;`,
	'images.js': `const all = require.context( '../../assets/many' ); export default all.keys().map( all );`,
	'public-path.js': `export default __webpack_public_path__;`,
	'svg.js': `import url, { ReactComponent as Icon } from '../../assets/a.svg'; export default <p title={ url }><Icon /></p>;`,
	'async-chunk.js': `export default import( /* webpackChunkName: "later" */ './parts/later' ).then( ( it ) => it.default );`,
	'pasted-svg.js': `export default <path d="M0 0\n\t\tL1 1" />;`,
	'pasted-svg-crlf.js': `export default (\r\n<path d="M0 0\r\n\t\tL1 1" />\r\n);`,
	'class-fields.js': `class Base { set c( value ) { this.wasSet = true; } }
		class A extends Base { static name = 'x'; b; c = 1; #d = 2; e = this.#d; }
		export default [ A.name, Object.entries( new A() ) ];`,
	'jsx-before-super.js': `class Base { constructor( it ) { this.it = it; } }
		class A extends Base { constructor() { super( <p /> ); } }
		export default new A().it;`,
	'jsx-props.js': `const props = { id: 'a', key: 'spread', children: [ 'x', 'y' ] };
		export default [ <p { ...props } key="k" />, <p key="k" { ...props }>a{ 1 }</p>, <p children="c">{ /* none */ }</p>, <><p hidden data-a-b="1" /></> ];`,
	'amd.js': `export { default } from 'amd-package';`,
	'umd.js': `export { default } from 'umd-package';`,
	'require-alias.js': `export { default } from './parts/alias';`,
	'commonjs.js': `export { default } from './parts/commonjs';`,
	'node-globals.js': `export default [ __dirname, __filename, global === window, typeof process ];`,
	'conditions.js': `export { default } from 'conditional-package';`,
	'from-root.js': `export { default } from '/src/card/parts/plain';`,
	'missing-export.js': `import * as plain from './parts/plain'; export default [ typeof plain.missing ];`,
	'json.js': `import data from './parts/data'; export default data;`,
	'types.ts': `enum Size { Small, Large = 'large' }
		const enum Flag { On = 1 << 2 }
		abstract class A< T > { static name = 'x'; size = Size.Large; abstract go(): T; }
		export default [ Size, Flag.On, A.name ] as unknown;`,
	'typed-fields.ts': `class A { a: string; b; c = 1; d!: number; constructor( public e = 2 ) {} }
		namespace Units { export const px = 1; }
		export default [ Object.entries( new A() ), Units ];`,
	'typed-jsx.tsx': `class A { a: string; }
		export default <p title="a\n  b">{ Object.keys( new A() ).length as number }</p>;`,
	'classic-pragma.js': `/** @jsxRuntime classic */\n/** @jsx h */\n/** @jsxFrag Frag */
		const Frag = 'fragment', h = ( ...args ) => args;
		export default <><p id="a">b</p></>;`,
};

/** Up to wp-scripts 27, JSX is compiled to calls of `createElement`. */
const CLASSIC_JSX = {
	'pragma.js': `/** @jsx h */\nconst h = ( ...args ) => args; export default <p id="a">b</p>;`,
	'own-create-element.js': `const createElement = ( ...args ) => args; export default <p id="a">b</p>;`,
	'own-fragment.js': `const Fragment = 'div'; export default <>b</>;`,
};

const AUTOMATIC_JSX = {
	'import-source.js': `/** @jsxImportSource own-jsx */\nexport default <p id="a">b</p>;`,
};

/** An older webpack refuses a top-level `await` in a file with no import or export. */
const NEWEST_ONLY = {
	'top-level-await.js': `export default import( /* webpackMode: "eager" */ './parts/waits' ).then( () => window.waited );`,
};

const PACKAGES = {
	'amd-package/index.js': `define( [ './part' ], function ( part ) { return { part: part }; } );`,
	'amd-package/part.js': `define( { is: 'amd' } );`,
	'umd-package/index.js': `typeof define === 'function' && define.amd ? define( function () { return [ 'amd' ]; } ) : ( module.exports = [ 'commonjs' ] );`,
	'conditional-package/package.json': {
		exports: { 'module-sync': './sync.js', default: './other.js' },
	},
	'conditional-package/sync.js': `export default 'sync';`,
	'conditional-package/other.js': `export default 'other';`,
	'own-jsx/jsx-runtime.js': `export const jsx = ( ...args ) => args;`,
};

const inFolder = ( folder, files ) =>
	Object.fromEntries(
		Object.entries( files ).map( ( [ file, text ] ) => [ `${ folder }/${ file }`, text ] )
	);

const withoutExtension = ( file ) => file.replace( /\.\w+$/, '' );
const range = ( length ) => Array.from( { length }, ( _, index ) => index );

/** The compiler's and the bundler's inputs, under wp-scripts' own config. */
export function inputs( { isClassic, isNewest } ) {
	const random = randomJsx( Number( process.env.RUNS ?? 1000 ), SEED );
	const cases = {
		...ANY_VERSION,
		...( isClassic ? CLASSIC_JSX : AUTOMATIC_JSX ),
		...( isNewest && NEWEST_ONLY ),
		// A file is parsed if any of its strings calls for that, so some get a file to themselves.
		...Object.fromEntries(
			range( 40 ).map( ( it ) => [
				`string-${ it }.js`,
				`export default [ ${ random[ it ] } ];`,
			] )
		),
	};
	const imports = Object.keys( cases ).map(
		( file, index ) => `import case${ index } from './${ file }';
			pending.push( Promise.resolve( case${ index } ).then( ( it ) => show( '${ withoutExtension( file ) }', it ) ) );`
	);
	const strings = random.map( ( jsx, index ) => `show( 'random-${ index }', [ ${ jsx } ] );` );
	return {
		folder: 'build',
		blocks: Object.keys( cases ).length + random.length + 3,
		files: {
			'package.json': { scripts: SCRIPTS },
			'plugin.php': BLOCKS_PLUGIN,
			...inFolder( 'node_modules', PACKAGES ),
			...inFolder( 'assets', {
				'a.svg': SVG,
				'logo.png': image( 'logo' ),
				'other.png': image( 'other' ),
				'shared.png': image( 'shared' ),
				'clip.avif': image( 'clip' ),
				'font.woff2': image( 'font' ),
				...Object.fromEntries(
					range( 30 ).map( ( it ) => [
						`many/${ it }.jpg`,
						image( `${ SEED } ${ it }` ),
					] )
				),
			} ),
			'src/show.js': SHOW,
			'src/colors.scss': '$brand: #123456;',
			...inFolder( 'src/card', {
				...cases,
				'block.json': block( 'card' ),
				'index.js': `import { show } from '../show';
					import './style.scss'; import './editor.scss'; import './strings';
					window.pending = [];
					${ imports.join( '\n' ) }`,
				'strings.js': `import { show } from '../show';\n${ strings.join( '\n' ) }`,
				'look.module.scss':
					'.card { margin-left: 1px; } .title { composes: card; top: 0; }',
				'style.scss': `@import "/src/colors.scss";
					.a { color: $brand; background: url(/assets/a.svg); user-select: none; &::after { content: "→"; } }
					@font-face { font-family: a; src: url(../../assets/font.woff2?v=1#a); }`,
				'editor.scss': '.b { background: url(/assets/logo.png); padding-left: 1px; }',
				'parts/later.js': `import logo from '../../../assets/other.png'; export default logo;`,
				'parts/alias.js': `var load = require; module.exports = [ load( './plain' ).default ];`,
				'parts/commonjs.js': `this.isExports = this === module.exports;
					this.isStrict = ( function () { return ! this; } )();`,
				'parts/waits.js': `window.waited = await Promise.resolve( typeof wp.data.subscribe( () => {} ) );`,
				'parts/plain.js': `export default 'plain';`,
				'parts/data.json': { a: [ 1 ] },
			} ),
			// A second entry spells the URL of the same image in its own way.
			...inFolder( 'src/other', {
				'block.json': block( 'other' ),
				// wp-scripts looks for a PostCSS config in the root alone, and its loader in every folder.
				'postcss.config.js': `module.exports = { plugins: [ ( root ) => root.append( '.nested { top: 1px }' ) ] };`,
				'look.css': '.c { top: 0; }',
				'index.js': `import './look.css'; import { show } from '../show'; import logo from '../../assets/logo.png';
					show( 'same-image', <img src={ logo } /> );`,
			} ),
			// What TypeScript imports decides the dependencies in `.asset.php`, so each has an entry.
			...inFolder( 'src/types', {
				'block.json': block( 'types' ),
				'index.ts': `import React from 'react'; import { select } from '@wordpress/data'; import { show } from '../show';
					show( 'only-types', [ 1 ] as React.ReactNode | typeof select );`,
			} ),
			...inFolder( 'src/unused', {
				'block.json': block( 'unused' ),
				'index.tsx': `import React from 'react'; import { createElement } from '@wordpress/element'; import { show } from '../show';
					show( 'unused-imports', <p>{ typeof createElement }</p> );`,
			} ),
		},
	};
}

const enqueue = ( ...files ) => `<?php
/* Plugin Name: Scripts under test */
add_action( 'enqueue_block_editor_assets', function () {
	foreach ( explode( ' ', '${ files.join( ' ' ) }' ) as $file ) {
		$asset = require __DIR__ . "/$file.asset.php";
		wp_enqueue_script( $file, plugins_url( "$file.js", __FILE__ ), $asset['dependencies'] );
	}
} );`;

const EXPORTS_STRICTNESS = 'module.exports = ( function () { return ! this; } )();';
const padded = ( name, bytes ) => `export default '${ name }${ ' '.repeat( bytes ) }'.trim();`;

/** `splitChunks` groups of each kind. `withBlockRefresh` runs it too. */
export const chunks = {
	folder: 'build',
	blocks: 7,
	configs: 2,
	files: {
		'package.json': { scripts: SCRIPTS },
		'webpack.config.js': `const base = ${ BASE };
			const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
			const { resolve } = require( 'path' );
			const names = [ 'styled', 'plain', 'vendored', 'wordy', 'forgotten' ];
			const split = {
				...base,
				entry: {
					...Object.fromEntries( names.map( ( name ) => [ name, './src/' + name + '.js' ] ) ),
					'deep/sharing': './src/sharing.js',
				},
				output: { ...base.output, path: resolve( 'build/split' ) },
				optimization: {
					...base.optimization,
					splitChunks: {
						cacheGroups: {
							styles: { name: 'editor', test: /editor\\.scss$/, chunks: 'all' },
							tiny: { name: 'tiny', test: /tiny\\.scss$/, chunks: 'all' },
							vendor: { name: 'vendor', test: /[\\\\/]node_modules[\\\\/](?!forced)/, chunks: 'all' },
							small: { name: 'small', test: /small\\.js$/, chunks: 'all' },
							markup: { name: 'markup', test: /markup\\.js$/, chunks: 'all' },
							forced: { name: 'forced', test: /forced/, chunks: 'all', enforce: true },
						},
					},
				},
			};
			const pair = {
				...base,
				entry: { base: './src/base.js', 'deep/child': { import: './src/child.js', dependOn: 'base' } },
				output: { ...base.output, path: resolve( 'build/pair' ), uniqueName: 'pair' },
			};
			module.exports = withBlockRefresh( [ split, pair ] );`,
		'plugin.php': enqueue(
			...'styled plain vendor vendored wordy forgotten deep/sharing'
				.split( ' ' )
				.map( ( name ) => `build/split/${ name }` ),
			'build/pair/base',
			'build/pair/deep/child'
		),
		'node_modules/large/index.js': padded( 'large', 60_000 ),
		'node_modules/lazy/index.js': padded( 'lazy', 0 ),
		'node_modules/forced/index.js': padded( 'forced', 0 ),
		'src/logo.png': image( 'logo' ),
		'src/shared.png': image( 'shared' ),
		...inFolder( 'src', {
			'show.js': SHOW,
			// These are enough for a chunk, and so are the scripts that they leave behind in a hot build.
			...Object.fromEntries(
				range( 30 ).map( ( it ) => [
					`${ it }/editor.scss`,
					`.a${ it } { content: "${ 'a'.repeat( 2000 ) }"; }`,
				] )
			),
			'styled.js': `import { show } from './show';
				${ range( 28 )
					.map( ( it ) => `import './${ it }/editor.scss';` )
					.join( '\n' ) }
				window.pending = [ import( /* webpackChunkName: "later" */ './later' ).then( ( it ) => show( 'styled', it.default ) ) ];`,
			// This puts the chunks `editor` and `vendor` in an entry's group and in an async one.
			'later.js': `import './28/editor.scss'; export { default } from 'lazy';`,
			'plain.js': `import { show } from './show'; import small from './small'; import url from './holder'; import './29/editor.scss';
				show( 'plain', <p title={ url }>{ small }</p> );`,
			// Large enough for a chunk by development's limits, and not by production's.
			'small.js': padded( 'small', 15_000 ),
			'vendored.js': `import { show } from './show'; import large from 'large'; import './tiny.scss'; show( 'vendored', large );`,
			'wordy.js': `import { show } from './show'; import markup from './markup'; show( 'wordy', markup );`,
			// Large enough by production's limits too, but only as SWC compiles it for development.
			'markup.js': `export default <p>${ '<br />'.repeat( 400 ) }</p>;`,
			'forgotten.js': `import { show } from './show'; import forced from 'forced'; show( 'forgotten', forced );`,
			'tiny.scss': '.tiny { top: 0; }',
			'base.js': `import { show } from './show'; import strict from './strict'; import sloppy from './sloppy';
				show( 'base', [ strict, sloppy ] );`,
			'strict.js': `/* A note */\n'use client'; 'use strict';\n${ EXPORTS_STRICTNESS }`,
			'sloppy.js': `// 'use strict';\n${ EXPORTS_STRICTNESS }\n'use strict';`,
			'child.js': `import { show } from './show'; import logo from './logo.png'; show( 'child', logo );`,
			'holder.js': `export { default } from './shared.png';`,
			'sharing.js': `import { show } from './show'; import url from './holder'; show( 'sharing', <img src={ url } /> );`,
		} ),
	},
};

const FLAGS = '--env flavor=plain --output-path=dist --config=tools/config.js';

/** A config that is a function of `argv`, and one that `extends` wp-scripts' if webpack-cli can. */
export const loading = ( { canExtend } ) => ( {
	folder: 'dist',
	blocks: 1,
	files: {
		'package.json': {
			scripts: { build: `wp-scripts build ${ FLAGS }`, start: `wp-scripts start ${ FLAGS }` },
		},
		'tools/config.js': `const { DefinePlugin } = require( 'webpack' );
			module.exports = ( env, argv ) => {
				const given = [ env.flavor, argv.env.flavor, argv.outputPath, argv.config ];
				const plugin = new DefinePlugin( { GIVEN: JSON.stringify( given ) } );
				return ${
					canExtend
						? `{ extends: ${ BASE.replace( '(', '.resolve(' ) }, plugins: [ plugin ] }`
						: `{ ...${ BASE }, plugins: [ ...${ BASE }.plugins, plugin ] }`
				};
			};`,
		'plugin.php': BLOCKS_PLUGIN.replace( '/build/', '/dist/' ),
		'src/show.js': SHOW,
		'src/card/block.json': block( 'card' ),
		'src/card/index.js': `import { show } from '../show'; show( 'argv', GIVEN );`,
	},
} );

/** Files that SWC accepts. Which of them Babel or webpack rejects depends on its version. */
export const DOUBTFUL = {
	'declared-field.ts': 'export class A { declare a: string; }',
	'export-assignment.ts': 'export = 1;',
	'import-assignment.ts': `import a = require( './fine' ); console.log( a );`,
	'mutable-namespace.ts': 'export namespace A { export let b = 1; }',
	'decorator.ts': 'const a = () => {}; @a export class A {}',
	'accessor.ts': 'export class A { accessor a = 1; }',
	'const-parameter.ts': 'export function a< const T >( b: T ) {}',
	'spread-child.js': 'export default <p>{ ...[] }</p>;',
	'namespaced-attribute.js': 'export default <use xlink:href="a" />;',
	'pragma.js': '/** @jsx h */\nexport default <p />;',
	'awaits.js': 'await window.ready;',
	'fine.ts': 'export const a: number = 1;',
};

export const doubtful = {
	files: {
		'package.json': { scripts: SCRIPTS },
		...inFolder( 'src', {
			...DOUBTFUL,
			'index.js': Object.keys( DOUBTFUL )
				.map( ( file ) => `import './${ file }';` )
				.join( '\n' ),
		} ),
	},
};
