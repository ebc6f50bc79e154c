var a = b;
var b = a.blocks;
var wp = wp || {};

b.registerBlockType( 'acme/card' );
wp.blocks.registerBlockType( 'acme/card' );
