// Random projects. Names come from small pools, so that modules and other scripts collide often.
import fc from 'fast-check';

export const ENTRIES = [ 'first', 'second' ];
const SHARED = [ 'm0', 'm1', 'm2', 'm3' ];

/** Another plugin's calls. Each takes effect, as one that changes nothing cannot be observed. */
const otherPlugin = ( name ) => `
	wp.blocks.registerBlockType( 'other/${ name }', { apiVersion: 3, title: '${ name }', attributes: { own: {} },
		styles: [ { name: 'a', label: 'declared' } ], variations: [ { name: 'b', title: 'declared' } ] } );
	wp.blocks.registerBlockStyle( 'acme/a', { name: '${ name }', label: '${ name }' } );
	wp.blocks.registerBlockStyle( 'other/before', { name: 'by-${ name }', label: '${ name }' } );
	wp.blocks.setCategories( [ { slug: '${ name }', title: '${ name }' }, ...wp.blocks.getCategories() ] );
	wp.hooks.addFilter( 'acme.filter', 'acme/a', ( text ) => text + ' ${ name }' );
	wp.hooks.addAction( 'acme.action', 'other/${ name }', ( heard ) => heard.push( '${ name }' ) );
	wp.plugins.registerPlugin( '${ name }', { title: '${ name }', render: () => null } );
	wp.richText.registerFormatType( 'other/${ name }', { title: '${ name }', tagName: 'i', className: '${ name }' } );`;

export const OTHER_SCRIPTS = {
	// The editor starts as soon as the DOM is ready, and applies the block type filters again.
	before: `${ otherPlugin( 'before' ) }
		wp.domReady( () => {
			wp.data.dispatch( 'core/blocks' ).reapplyBlockTypeFilters();
			${ otherPlugin( 'editor' ) }
		} );`,
	after: `${ otherPlugin( 'after' ) }
		wp.domReady( () => wp.blocks.unregisterBlockStyle( 'acme/a', 'before' ) );`,
};

const own = fc.constantFrom( 'a', 'b' );
const others = fc.constantFrom( 'before', 'after', 'editor' );
const ownBlock = fc.constantFrom( 'acme/a', 'acme/b', 'acme/c' );
const anyBlock = fc.oneof(
	ownBlock,
	others.map( ( name ) => `other/${ name }` )
);
const text = fc.integer( { min: 0, max: 99 } ).map( ( number ) => `v${ number }` );
const priority = fc.constantFrom( 10, 10, 5, 20 );
const code = ( ...parts ) => {
	const write = parts.pop();
	return fc.tuple( ...parts ).map( ( values ) => write( ...values ) );
};

const blockCall = code(
	fc.constantFrom( 'registerBlockType', 'viaHelper' ),
	ownBlock,
	text,
	own,
	( call, name, title, style ) =>
		`${ call }( '${ name }', { apiVersion: 3, title: '${ title }', styles: [ { name: '${ style }', label: '${ title }' } ] } );`
);

const call = fc.oneof(
	{ weight: 4, arbitrary: blockCall },
	code( anyBlock, ( name ) => `unregisterBlockType( '${ name }' );` ),
	code(
		anyBlock,
		anyBlock,
		own,
		text,
		( a, b, name, label ) =>
			`registerBlockStyle( [ '${ a }', '${ b }' ], { name: '${ name }', label: '${ label }' } );`
	),
	code( anyBlock, own, ( block, name ) => `unregisterBlockStyle( '${ block }', '${ name }' );` ),
	code(
		anyBlock,
		own,
		text,
		( block, name, title ) =>
			`registerBlockVariation( '${ block }', { name: '${ name }', title: '${ title }' } );`
	),
	code(
		anyBlock,
		own,
		( block, name ) => `unregisterBlockVariation( '${ block }', '${ name }' );`
	),
	{
		weight: 2,
		arbitrary: code(
			own,
			text,
			priority,
			( name, word, order ) =>
				`addFilter( 'acme.filter', 'acme/${ name }', ( it ) => it + ' ${ word }', ${ order } );`
		),
	},
	code( own, ( name ) => `removeFilter( 'acme.filter', 'acme/${ name }' );` ),
	code(
		own,
		text,
		priority,
		( name, word, order ) =>
			`addAction( 'acme.action', 'acme/${ name }', ( heard ) => heard.push( '${ word }' ), ${ order } );`
	),
	code( others, ( name ) => `removeAction( 'acme.action', 'other/${ name }' );` ),
	code(
		fc.oneof( own, others ),
		text,
		( name, title ) =>
			`registerPlugin( '${ name }', { title: '${ title }', render: () => null } );`
	),
	code( fc.oneof( own, others ), ( name ) => `unregisterPlugin( '${ name }' );` ),
	code(
		own,
		text,
		( name, title ) =>
			`registerFormatType( 'acme/${ name }', { title: '${ title }', tagName: 'b', className: '${ name }' } );`
	),
	code( others, ( name ) => `unregisterFormatType( 'other/${ name }' );` ),
	code(
		own,
		text,
		( name, title ) => `registerBlockCollection( '${ name }', { title: '${ title }' } );`
	),
	code(
		own,
		text,
		( name, label ) =>
			`registerBlockBindingsSource( { name: 'acme/${ name }', label: '${ label }', getValues() {} } );`
	),
	code( own, text, fc.boolean(), ( slug, title, isFirst ) => {
		const items = [ '...getCategories()', `{ slug: '${ slug }', title: '${ title }' }` ];
		return `setCategories( [ ${ isFirst ? items.toReversed() : items } ] );`;
	} ),
	code(
		fc.oneof( own, others ),
		text,
		( slug, title ) => `updateCategory( '${ slug }', { title: '${ title }' } );`
	),
	code( own, ( name ) => `setGroupingBlockName( 'acme/group-${ name }' );` ),
	code(
		own,
		text,
		( name, version ) =>
			`register( createReduxStore( 'acme/${ name }', { reducer: () => 0, selectors: { version: () => '${ version }' } } ) );`
	)
);

const blockTypeFilter = code(
	text,
	fc.boolean(),
	( word, mutates ) =>
		`addFilter( 'blocks.registerBlockType', 'acme/filter', ( settings ) => ${
			mutates
				? `( settings.attributes.${ word } = {}, settings )`
				: `( { ...settings, keywords: [ ...settings.keywords, '${ word }' ] } )`
		} );`
);

const statement = fc.oneof(
	{ weight: 8, arbitrary: call },
	{ weight: 3, arbitrary: call.map( ( it ) => `domReady( () => { ${ it } } );` ) },
	blockTypeFilter
);

const module = fc.record( {
	imports: fc.shuffledSubarray( SHARED, { maxLength: 3 } ),
	statements: fc.array( statement, { minLength: 1, maxLength: 4 } ),
	/** The calls of an exported `init()`, which each importer runs. */
	init: fc.option( fc.array( call, { maxLength: 2 } ), { freq: 2 } ),
} );

const NAMES = [ ...ENTRIES, ...SHARED ];
export const initialProject = fc.record(
	Object.fromEntries( NAMES.map( ( name ) => [ name, module ] ) )
);

export const edits = fc.array(
	fc.record( {
		modules: fc.dictionary( fc.constantFrom( ...NAMES ), module, { minKeys: 1, maxKeys: 2 } ),
		/** The save first goes wrong, and is then fixed. */
		breaks: fc.integer( { min: 0, max: 5 } ).map( ( number ) => number === 3 ),
	} ),
	{ minLength: 6, maxLength: 6 }
);

export function toSources( project ) {
	const sources = {
		helper: 'export const viaHelper = ( name, settings ) => registerBlockType( name, settings );',
	};
	for ( const [ name, { imports, statements, init } ] of Object.entries( project ) ) {
		// Only later modules, as a cycle could call an `init` that does not exist yet.
		const imported = imports.filter( ( it ) => NAMES.indexOf( it ) > NAMES.indexOf( name ) );
		sources[ name ] = [
			"import { viaHelper } from './helper';",
			...imported.map(
				( it ) =>
					`import ${ project[ it ].init ? `{ init as ${ it } } from ` : '' }'./${ it }';`
			),
			...statements,
			...imported.filter( ( it ) => project[ it ].init ).map( ( it ) => `${ it }();` ),
			init ? `export function init() { ${ init.join( ' ' ) } }` : '',
		].join( '\n' );
	}
	return sources;
}
