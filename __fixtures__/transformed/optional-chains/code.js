wp?.blocks?.registerBlockType( 'acme/card', {} );
window.wp?.hooks.addFilter( 'a', 'acme/a', filter ).length;
wp.blocks.registerBlockStyle?.( 'acme/card', { name: 'fancy' } );
wp?.hooks.addAction.call( null, 'a', 'acme/a', action );

const { removeFilter } = wp.hooks;
removeFilter?.( 'a', 'acme/a' );
