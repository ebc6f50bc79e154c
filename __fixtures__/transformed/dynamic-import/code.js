export async function init() {
	const { registerBlockType } = await import( '@wordpress/blocks' );
	registerBlockType( 'acme/card', {} );
}
