( function ( blocks, { addFilter }, register ) {
	blocks.registerBlockType( 'acme/card', {} );
	addFilter( 'a', 'acme/a', filter );
	register( 'acme', {} );
} )( window.wp.blocks, window.wp.hooks, window.wp.plugins.registerPlugin );

( function ( wp ) {
	wp.blocks.registerBlockStyle( 'acme/card', { name: 'fancy' } );
} ).call( this, wp );

( ( root ) => root.wp.domReady( start ) )( window );
