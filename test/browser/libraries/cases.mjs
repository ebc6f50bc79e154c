// One entry for each kind of export and each type of library.
//
//   entry    Its source. `files` are the other modules, and `edited` is the one that is not the entry.
//   library  Its own option. The config's is `window.acme.[name]`.
//   use      What another script does at load. It gives a function that says what that script now sees.
//   edit     What a save replaces. By default it raises the number in "Text 1", twice in a row if it is hot.
//   cause    The reason for the reload, if the save is not hot.

const HOOKS = `import { addFilter } from '@wordpress/hooks';`;
const ELEMENT = `import { Component, createContext, forwardRef, memo, useState } from '@wordpress/element';`;
const changes = ( name ) => `changes the export ${ name }, which other scripts get only`;
const called = ( name ) => `changes the export ${ name }, which a script may call`;

/** The text is in a filter, so the save leaves the source of these exports as it was. */
const beside = ( name, exports, more ) => ( {
	entry: `${ HOOKS } ${ exports } addFilter( '${ name }', 'acme/it', () => 'Text 1' );`,
	use: `() => wp.hooks.applyFilters( '${ name }', '' )`,
	...more,
} );

const TYPES = {
	var: [ { type: 'var', name: 'acmeVar' }, 'acmeVar.text' ],
	this: [ { type: 'this', name: 'acmeThis' }, 'acmeThis.text' ],
	assign: [ { type: 'assign', name: 'acmeAssign' }, 'acmeAssign.text' ],
	umd: [ { type: 'umd', name: { root: 'acmeUmd', commonjs: 'umd' } }, 'acmeUmd.text' ],
	unnamed: [ { type: 'window' }, 'text' ],
	part: [ { type: 'window', name: 'acmePart', export: 'text' }, 'acmePart' ],
};

export const CASES = {
	same: beside(
		'same',
		`export { format, sizes } from './same-parts'; export * as parts from './same-parts';
		export const version = 1, none = NaN;`,
		{
			files: { 'same-parts': 'export const format = () => 1, sizes = new Map();' },
			// It also adds to the library, as a library that is named after it would.
			use: `( acme.same.extra = 1, () => wp.hooks.applyFilters( 'same', '' ) )`,
		}
	),
	idle: {
		entry: `export const version = 1; window.idleText = 'Text 1';`,
		use: '() => idleText',
	},
	hookless: {
		entry: 'export const Label = () => <b>Text 1</b>;',
		use: 'show( acme.hookless.Label )',
	},
	mixed: {
		entry: `${ ELEMENT } export const version = 1;
			export function Shown() { return <b>Text 1</b>; }
			export function Hidden() { return useState( 'Text 1' )[ 0 ]; }
			export const Memo = memo( () => <b>Text 1</b> );
			export const Ref = forwardRef( ( props, ref ) => <b ref={ ref }>Text 1</b> );
			export class Classy extends Component { render() { return <b>Text 1</b>; } }
			Shown.Item = Memo;`,
		// All but two are first rendered after the save, from the copies that were made at load.
		use: `( ( { Shown, Classy, Hidden, Memo, Ref } ) => {
			const early = [ Shown, Classy ].map( show );
			return () => [ ...early, ...( window.isAfterSave ? [ Hidden, Memo, Ref, Shown.Item ].map( show ) : [] ) ].map( ( it ) => it() ).join();
		} )( acme.mixed )`,
	},
	bag: {
		entry: `const First = () => <b>Text 1</b>; export default { First, version: 1 };`,
		use: 'show( acme.bag.default.First )',
	},
	only: {
		entry: `export default function Only() { return <b>Text 1</b>; } export const unpublished = () => {};`,
		library: { type: 'window', name: 'AcmeOnly', export: 'default' },
		use: 'show( AcmeOnly )',
	},
	apart: {
		entry: `export { Apart } from './apart-parts'; export const format = () => {};`,
		files: { 'apart-parts': 'export const Apart = () => <b>Text 1</b>;' },
		edited: 'apart-parts',
		use: 'show( acme.apart.Apart )',
	},
	commonjs: {
		entry: `module.exports = { version: 1, parts: require( './same-parts' ) }; window.commonText = 'Text 1';`,
		use: '() => commonText',
	},

	closure: {
		entry: `const text = 'Text 1'; export const read = () => text;`,
		use: 'acme.closure.read',
		cause: changes( 'acme.closure.read' ),
	},
	imported: {
		entry: `export { read } from './imported-parts';`,
		files: { 'imported-parts': `export const read = () => 'Text 1';` },
		edited: 'imported-parts',
		use: 'acme.imported.read',
		cause: changes( 'acme.imported.read' ),
	},
	commonjsFunction: {
		entry: `module.exports = () => 'Text 1';`,
		use: 'acme.commonjsFunction',
		cause: changes( 'acme.commonjsFunction' ),
	},
	capital: {
		entry: `export const Format = () => 'Text 1';`,
		use: 'acme.capital.Format',
		cause: called( 'acme.capital.Format' ),
	},
	capitalApart: {
		entry: `export * from './capital-parts';`,
		files: { 'capital-parts': `export function Parse() { return 'Text 1'; }` },
		edited: 'capital-parts',
		use: 'acme.capitalApart.Parse',
		cause: called( 'acme.capitalApart.Parse' ),
	},
	both: {
		entry: `export const Badge = () => 'Text 1';`,
		use: '( show( acme.both.Badge ), () => acme.both.Badge() )',
		cause: called( 'acme.both.Badge' ),
	},
	base: {
		entry: `${ ELEMENT } export class Base extends Component { render() { return 'Text 1'; } }`,
		use: '( show( acme.base.Base ), show( class extends acme.base.Base {} ) )',
		cause: called( 'acme.base.Base' ),
	},
	member: {
		entry: `export const Tabs = () => <b />; Tabs.label = 'Text 1';`,
		use: '( show( acme.member.Tabs ), () => acme.member.Tabs.label )',
		cause: changes( 'acme.member.Tabs.label' ),
	},
	rewrapped: {
		entry: `${ ELEMENT } const One = () => 'Text 1'; const Two = () => 'Text 2'; export const Kept = memo( One );`,
		edit: [ 'memo( One )', 'memo( Two )' ],
		use: 'show( acme.rewrapped.Kept )',
		cause: changes( 'acme.rewrapped.Kept' ),
	},
	context: beside( 'context', `${ ELEMENT } export const Theme = createContext();`, {
		cause: changes( 'acme.context.Theme' ),
	} ),
	object: beside( 'object', 'export const registry = {};', {
		cause: changes( 'acme.object.registry' ),
	} ),
	added: {
		entry: '// To come.\nexport {};',
		edit: [ '// To come.', `export const text = 'Text 2';` ],
		use: '() => acme.added.text',
		cause: changes( 'acme.added.text' ),
	},
	removed: {
		entry: `export const version = 1; export const text = 'Text 1';`,
		edit: [ 'export const text', 'const text' ],
		use: `() => acme.removed.text ?? 'Text 2'`,
		cause: changes( 'acme.removed.text' ),
	},
	...Object.fromEntries(
		Object.entries( TYPES ).map( ( [ name, [ library, global ] ] ) => [
			`type_${ name }`,
			{
				entry: `export const text = 'Text 1';`,
				library,
				use: `( ( copy ) => () => copy )( window.${ global } )`,
				cause: changes( global ),
			},
		] )
	),
};

/** The entries that have a test of their own. */
const OTHERS = {
	variable: {
		entry: `export let clicks = 0; addEventListener( 'acme', () => clicks++ ); window.variableText = 'Text 1';`,
	},
	blocks: {
		entry: `${ ELEMENT } import { registerBlockType } from '@wordpress/blocks'; import { useBlockProps } from '@wordpress/block-editor';
			export const version = 1;
			export const Card = forwardRef( ( props, ref ) => <i ref={ ref }>Card 1</i> );
			export function Counter() {
				const [ count, set ] = useState( 0 );
				return <button onClick={ () => set( count + 1 ) }>Text 1, { count } clicks</button>;
			}
			registerBlockType( 'acme/own', { apiVersion: 3, title: 'Title 1', edit: () => <p { ...useBlockProps() } /> } );`,
	},
};

const all = Object.entries( { ...CASES, ...OTHERS } );
const entries = all.map( ( [ name, { library } ] ) => [
	name,
	{ import: `./src/${ name }.js`, library },
] );

export const FILES = {
	'webpack.config.js': `const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );
		const base = require( '@wordpress/scripts/config/webpack.config' );
		module.exports = withBlockRefresh( {
			...base,
			entry: ${ JSON.stringify( Object.fromEntries( entries ) ) },
			output: { ...base.output, library: { type: 'window', name: [ 'acme', '[name]' ] } },
		} );`,
	'plugin.php': `<?php
/* Plugin Name: Libraries */
function acme_enqueue( $names, $consumer ) {
	foreach ( $names as $name ) {
		$asset = require __DIR__ . "/build/$name.asset.php";
		wp_enqueue_script( "acme-$name", plugins_url( "build/$name.js", __FILE__ ), $asset['dependencies'], $asset['version'] );
	}
	wp_enqueue_script( 'consumer', plugins_url( $consumer, __FILE__ ), array( 'wp-element' ) );
}
add_action( 'enqueue_block_editor_assets', fn() => acme_enqueue( array( 'blocks' ), 'editor.js' ) );
add_action( 'template_redirect', function () {
	acme_enqueue( explode( ' ', '${ Object.keys( CASES ).join( ' ' ) } variable' ), 'consumer.js' );
	echo '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body>';
	wp_print_scripts();
	exit;
}, 0 );`,
	'consumer.js': `function show( type ) {
			const holder = document.body.appendChild( document.createElement( 'div' ) );
			wp.element.flushSync( () => wp.element.createRoot( holder ).render( wp.element.createElement( type ) ) );
			return () => holder.textContent;
		}
		window.seen = { ${ Object.entries( CASES ).map( ( [ name, { use } ] ) => `${ name }: ${ use }` ) } };`,
	'editor.js': `( ( { Card, Counter }, { createElement, RawHTML }, { useBlockProps } ) =>
		wp.blocks.registerBlockType( 'other/user', {
			apiVersion: 3,
			title: 'User',
			edit: () => createElement( 'div', useBlockProps(), createElement( Counter ) ),
			save: () => createElement( 'div', useBlockProps.save(),
				createElement( Card ), createElement( () => createElement( Card ) ), createElement( RawHTML, null, '<br>' ) ),
		} ) )( acme.blocks, wp.element, wp.blockEditor );`,
	...Object.fromEntries(
		all
			.flatMap( ( [ name, { entry, files } ] ) =>
				Object.entries( { [ name ]: entry, ...files } )
			)
			.map( ( [ name, text ] ) => [ `src/${ name }.js`, text ] )
	),
};
