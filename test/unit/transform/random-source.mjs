// Random files that reach a tracked function, or only seem to, in the ways that people write.
// They report what happens through `step`, and `own` holds look-alikes of WordPress's globals.
import fc from 'fast-check';
import apis from '../../../src/transform/apis.json';

const some = ( list ) => fc.constantFrom( ...list );
const keysOf = ( api ) => [ ...api.global.split( '.' ), api.name ];

/** Reads one key. */
const LINKS = [
	( from, key ) => `${ from }.${ key }`,
	( from, key ) => `${ from }?.${ key }`,
	( from, key ) => `${ from }[ '${ key }' ]`,
	( from, key ) => `${ from }?.[ \`${ key }\` ]`,
	( from, key ) => `( ${ from } ).${ key }`,
	( from, key ) => `( ${ from } || {} ).${ key }`,
];
const TYPED_LINKS = [
	( from, key ) => `${ from }!.${ key }`,
	( from, key ) => `( ${ from } as any ).${ key }`,
];

/** Each gives the expression for the function, and the `local` or `top` statement that it needs. */
const ORIGINS = [
	( { keys: [ first, ...rest ], read } ) => ( { value: read( first, rest ) } ),
	( { keys, read } ) => ( { value: read( 'window', keys ) } ),
	( { keys, read, id } ) => ( {
		local: `const ${ id } = ${ read( 'globalThis', keys.slice( 0, -1 ) ) };`,
		value: read( id, keys.slice( -1 ) ),
	} ),
	( { keys: [ first, ...rest ], id } ) => ( {
		local: `var ${ rest.reduceRight( ( inner, key ) => `{ ${ key }: ${ inner } }`, id ) } = ${ first };`,
		value: id,
	} ),
	( { keys: [ first, ...rest ], read, id } ) => ( {
		local: `let ${ id } = ${ first }; ${ id } = own.${ first };`,
		value: read( id, rest ),
	} ),
	( { api, read } ) => ( { value: read( `require( '${ api.package }' )`, [ api.name ] ) } ),
];
const MODULE_ORIGINS = [
	( { api, id } ) => ( {
		top: `import { ${ api.export ?? api.name } as ${ id } } from '${ api.package }';`,
		value: id,
	} ),
	( { api, read, id } ) => ( {
		top: `import * as ${ id } from '${ api.package }';`,
		value: read( id, [ api.export ?? api.name ] ),
	} ),
];

const USES = [
	( value ) => `${ value }( step( 1 ), step( 2 ) )`,
	( value ) => `${ value }( step( 1 ) ).length`,
	( value ) => `${ value }?.( step( 1 ) ).length`,
	( value ) => `( ${ value } )( step( 1 ) )`,
	( value ) => `( 0, ${ value } )( step( 1 ) )`,
	( value ) => `${ value }.call( own, step( 1 ) )`,
	( value ) => `${ value }?.apply( null, [ step( 1 ) ] )`,
	( value ) => `${ value }.bind( own, step( 1 ) )()`,
	( value ) => `( { run: ${ value } } ).run( 1 )`,
	( value ) => `[ ${ value } ].map( ( run ) => run( 1 ) )`,
	( value ) => `( ( run = ${ value } ) => run( 1 ) )()`,
	( value ) => `( step( 0 ) ? null : ${ value } )( 1 )`,
	( value ) => `( ${ value } ?? step )( 1 )`,
	( value ) => `new ( class { run = ${ value }; } )().run( 1 )`,
	( value ) => `typeof ${ value }`,
];

/** Most of these hide the global `name`, whose member `key` the code goes on to read. */
const PLACES = [
	( code ) => code,
	( code ) => `for ( const turn of [ 1, 2 ] ) { ${ code } }`,
	( code, name ) => `( function ( ${ name } ) { ${ code } } )( window.${ name } );`,
	( code, name ) => `( function ( ${ name } ) { ${ code } } ).call( null, own.${ name } );`,
	( code, name ) => `{ const { ${ name } } = own; ${ code } }`,
	( code, name ) => `try { throw own.${ name }; } catch ( ${ name } ) { ${ code } }`,
	( code, name ) => `new ( class { constructor( ${ name } ) { ${ code } } } )( own.${ name } );`,
];
const TYPED_PLACES = [
	( code, name ) =>
		`new ( class { constructor( private ${ name }: any ) { ${ code } } } )( own.${ name } );`,
	( code, name ) =>
		`new ( class { constructor( readonly ${ name } = own.${ name } ) { ${ code } } } )();`,
	( code, name, key ) =>
		`( () => { enum ${ name } { ${ key } = own.${ name }.${ key } } ${ code } } )();`,
	( code, name, key, id ) =>
		`namespace ${ id } { namespace ${ name } { export const ${ key } = own.${ name }.${ key }; } ${ code } }`,
	( code, name, _, id ) =>
		`namespace ${ id } { namespace ${ name } { export type Only = 1; } ${ code } }`,
];

/** Each declares a name that the generated code wants too. */
const DECLARATIONS = [
	() => '',
	( name ) => `const ${ name } = 1; step( { ${ name } } );`,
	( name ) => `{ var ${ name } = 1; } step( ${ name } );`,
	( name ) => `function ${ name }() { return 1; } step( ${ name }() );`,
	( name ) => `step( ( ( { ${ name } = 1 } ) => ( { ${ name } } ) )( {} ) );`,
];
const MODULE_DECLARATIONS = [
	( name ) => `export const { ${ name }, other } = { ${ name }: 1, other: 2 };`,
	( name ) =>
		`export let [ first, { ${ name } = 1, ...rest } ] = [ 2, { a: 3 } ], last = 4; last++;`,
	( name ) => `export let ${ name } = 1, other = 2; ${ name }++;`,
	( name ) => `export class ${ name } {}`,
	( name ) => `export default function ${ name }() {} step( typeof ${ name } );`,
	( name ) => `const ${ name } = 1; export { ${ name }, ${ name } as other };`,
	( name ) => `import * as ${ name } from 'react-dom'; step( typeof ${ name }.render );`,
];
const TYPED_DECLARATIONS = [
	( name ) => `namespace ${ name } { export const a = 1; } step( ${ name }.a );`,
	( name ) => `enum ${ name } { A = 1 } step( ${ name }[ 1 ] );`,
	( name ) => `declare const ${ name }: any; step( typeof ${ name } );`,
	( name ) => `interface ${ name } {} declare const wp: any;`,
];
const TYPED_MODULE_DECLARATIONS = [
	( name ) => `export namespace ${ name } { export const a = 1; }`,
	( name ) => `export enum ${ name } { A = 1 }`,
];

function sourceOf( { isTyped, isModule } ) {
	const choose = ( always, typed = [], modular = [], both = [] ) =>
		some( [
			...always,
			...( isTyped ? typed : [] ),
			...( isModule ? modular : [] ),
			...( isTyped && isModule ? both : [] ),
		] );
	const statement = fc.record( {
		// Only a few functions have a global other than `wp`, and they must come up as often.
		api: fc.oneof(
			some( apis.filter( ( it ) => it.global ) ),
			some( apis.filter( ( it ) => /^(ReactDOM|wp)$/.test( it.global ) ) )
		),
		links: fc.array( choose( LINKS, TYPED_LINKS ), { minLength: 3, maxLength: 3 } ),
		origin: choose( ORIGINS, [], MODULE_ORIGINS ),
		use: some( USES ),
		place: fc.oneof( fc.constant( PLACES[ 0 ] ), choose( PLACES, TYPED_PLACES ) ),
	} );
	const parts = fc.record( {
		directives: fc.shuffledSubarray( [ `'use client';`, `'use strict';` ] ),
		declare: choose(
			DECLARATIONS,
			TYPED_DECLARATIONS,
			MODULE_DECLARATIONS,
			TYPED_MODULE_DECLARATIONS
		),
		taken: some( [ 'module', 'module', 'require', '_disposer', '_createDisposer' ] ),
		statements: fc.array( statement, { minLength: 1, maxLength: 4 } ),
		depth: some( [ 0, 0, 1, 2, 3 ] ),
	} );

	return parts.map( ( { directives, declare, taken, statements, depth } ) => {
		const lines = statements.flatMap( ( { api, links, origin, use, place }, index ) => {
			const keys = keysOf( api );
			const read = ( from, path ) =>
				path.reduce( ( it, key, at ) => links[ at ]( it, key ), from );
			const {
				top = [],
				local = '',
				value,
			} = origin( { api, keys, read, id: `it${ index }` } );
			const code = `try { ${ local } step( ${ use( value ) } ); } catch ( error ) { step( error.name ); }`;
			return [ top, place( code, keys[ 0 ], keys[ 1 ], `space${ index }` ) ].flat();
		} );
		return {
			filename: isTyped ? 'index.ts' : 'index.js',
			code: [
				...directives,
				declare( taken ),
				...lines,
				'step( ( function () { return ! this; } )() );',
				isModule ? 'export const end = 1;' : '',
			].join( '\n' ),
			/** The keys of a global, or of a member of one, that the page lacks. */
			missing: keysOf( statements[ 0 ].api ).slice( 0, depth ),
		};
	} );
}

export const randomSource = fc
	.record( { isTyped: fc.boolean(), isModule: fc.boolean() } )
	.chain( sourceOf );
