function run( wp, require ) {
	wp.blocks.registerBlockType( 'acme/card' );
	require( '@wordpress/hooks' ).addFilter( 'a' );
}

try {
} catch ( window ) {
	window.wp.domReady( start );
}

( function wp() {
	wp.domReady( start );
} )();

{
	class wp {}
	wp.domReady( start );
}
