import { registerBlockType, type BlockConfiguration } from '@wordpress/blocks';

declare const wp: any;

type Register = typeof registerBlockType;

registerBlockType< Attributes >( 'acme/card', {} as BlockConfiguration );
( registerBlockType as any )( 'acme/cast', {} );
( window as any ).wp!.hooks.addFilter( 'a', 'acme/a', filter );
( wp.hooks.addAction satisfies Function )( 'a', 'acme/a', action );
( < any >wp ).plugins.registerPlugin( 'acme', {} );

const register = registerBlockType< Attributes >;

( function ( this: void, blocks: any ) {
	blocks.registerBlockStyle( 'acme/card', { name: 'fancy' } );
} )( wp.blocks );
