/** All that is registered on a page, in order, as plain data. */
export function snapshot( { wp } ) {
	const store = wp.data.select( 'core/blocks' );
	const handlers = ( hook ) =>
		hook?.handlers.map( ( it ) => `${ it.namespace } ${ it.priority }` ) ?? [];
	const titles = ( items ) =>
		items?.map( ( it ) => `${ it.name } ${ it.title ?? it.label }` ) ?? [];
	const heard = [];
	wp.hooks.doAction( 'acme.action', heard );

	const registered = {
		blocks: wp.blocks.getBlockTypes().map( ( { name, title, attributes, keywords } ) => ( {
			name,
			title,
			keywords,
			attributes: Object.keys( attributes ),
			styles: titles( store.getBlockStyles( name ) ),
			variations: titles( store.getBlockVariations( name ) ),
		} ) ),
		categories: wp.blocks.getCategories(),
		grouping: wp.blocks.getGroupingBlockName(),
		filters: handlers( wp.hooks.filters[ 'acme.filter' ] ),
		filtered: wp.hooks.applyFilters( 'acme.filter', '' ),
		blockFilters: handlers( wp.hooks.filters[ 'blocks.registerBlockType' ] ),
		heard,
		plugins: titles( wp.plugins.getPlugins() ),
		formats: titles( wp.data.select( 'core/rich-text' ).getFormatTypes() ),
		collections: Object.entries( store.getCollections() ),
		sources: Object.entries( wp.blocks.getBlockBindingsSources() ).map( ( [ name, it ] ) => [
			name,
			it.label,
		] ),
		stores: [ 'a', 'b' ].map( ( name ) => wp.data.select( `acme/${ name }` )?.version() ),
	};
	return JSON.parse( JSON.stringify( registered ) );
}
