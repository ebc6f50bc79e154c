wp.blocks[ registerBlockType ]( 'acme/card' );
( custom || wp.hooks ).addFilter( 'a' );

( function ( first, blocks ) {
	blocks.registerBlockType( 'acme/card' );
} )( ...args, wp.blocks );

run( function ( blocks ) {
	blocks.registerBlockType( 'acme/card' );
}, wp.blocks );
