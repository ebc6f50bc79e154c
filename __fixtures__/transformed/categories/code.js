import { getCategories, setCategories, updateCategory } from '@wordpress/blocks';

setCategories( [ { slug: 'acme' }, ...getCategories() ] );
updateCategory( 'acme', { title: 'Acme' } );
wp.blocks.setDefaultBlockName( 'acme/text' );
wp.blocks.setGroupingBlockName( 'acme/group' );
wp.blocks.setFreeformContentHandlerName( 'acme/html' );
wp.blocks.setUnregisteredTypeHandlerName( 'acme/missing' );
