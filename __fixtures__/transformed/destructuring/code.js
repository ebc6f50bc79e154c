const { registerBlockType } = wp.blocks;
const {
	hooks: { addFilter: filter = noop } = {},
	[ 'plugins' ]: { registerPlugin },
	data,
} = window.wp;

registerBlockType( 'acme/card', {} );
filter( 'a', 'acme/a', callback );
registerPlugin( 'acme', {} );
data.subscribe( listener );
