const defaultConfig = require( '@wordpress/scripts/config/webpack.config' );
const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );

module.exports = withBlockRefresh( defaultConfig );
