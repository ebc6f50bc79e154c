import { PREFIX } from '../notices/report';

const ADVISED = Symbol.for( 'wp-block-refresh.advised-script-debug' );

/** Says once per page what having no Fast Refresh runtime costs. */
export function adviseScriptDebug() {
	if ( ! ( ADVISED in window ) && 'React' in window ) {
		Object.assign( window, { [ ADVISED ]: true } );
		console.info(
			`${ PREFIX } Edits will reset component state. define( 'SCRIPT_DEBUG', true ) in wp-config.php would keep it.`
		);
	}
}
