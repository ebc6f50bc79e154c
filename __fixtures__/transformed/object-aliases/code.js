var wp = ( window.wp = window.wp || {} );
let blocks = wp && wp.blocks;
const { addFilter } = wp.hooks ?? {};

blocks.registerBlockType( 'acme/card', {} );
addFilter( 'a', 'acme/a', filter );

for ( const name of names ) {
	var plugins = wp.plugins;
	plugins.registerPlugin( name, {} );
}
