const { withBlockRefresh } = require( 'wp-block-refresh/webpack' );

module.exports = withBlockRefresh( require( '@wordpress/scripts/config/webpack.config' ) );
