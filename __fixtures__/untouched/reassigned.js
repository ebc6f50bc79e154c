let blocks = wp.blocks;
blocks = fake;
blocks.registerBlockType( 'acme/card' );

var { addFilter } = wp.hooks;
[ addFilter ] = fakes;
addFilter( 'a' );

var data = wp.data;
var data = fake;
data.register( store );

let plugins = wp.plugins;
for ( plugins of fakes );
plugins.registerPlugin( 'acme' );
