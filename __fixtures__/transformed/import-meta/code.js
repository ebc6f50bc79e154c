wp.blocks.registerBlockType( 'acme/card', { icon: import.meta.url } );
