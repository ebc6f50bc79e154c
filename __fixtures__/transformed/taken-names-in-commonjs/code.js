const module = { name: 'acme/card' };

function require() {}

wp.blocks.registerBlockType( module.name, require() );
