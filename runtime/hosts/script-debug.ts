import { PREFIX } from '../developer/notices/report';

const ADVISED = Symbol.for( 'wp-block-refresh.advised-script-debug' );

/**
 * Says once per page that component state is lost without React Fast Refresh, and how to turn that
 * on.
 */
export function adviseScriptDebug() {
	if ( ! ( ADVISED in window ) && 'React' in window ) {
		Object.assign( window, { [ ADVISED ]: true } );
		console.info(
			`${ PREFIX } React Fast Refresh is not loaded, so edits will reset component state. To keep it, add define( 'SCRIPT_DEBUG', true ); to wp-config.php.`
		);
	}
}
