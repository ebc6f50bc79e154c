wp.blocks.registerBlockType( 'acme/card', {} );
window.wp.hooks.addFilter( 'a', 'acme/a', filter );
globalThis.wp.data.register( store );
self[ 'wp' ].richText.registerFormatType( 'acme/mark', {} );
wp.domReady( start );
