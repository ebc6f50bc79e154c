wp.blocks.registerBlockType( 'acme/card', {} );
