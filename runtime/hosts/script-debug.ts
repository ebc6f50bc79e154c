import { PREFIX } from '../developer/notices/report';
import { thePage } from '../shared/page';

declare module '../shared/page' {
	interface Page {
		hasAdvisedScriptDebug: boolean;
	}
}

/**
 * Says once per page that component state is lost without React Fast Refresh, and how to turn that
 * on.
 */
export function adviseScriptDebug() {
	if ( ! thePage().hasAdvisedScriptDebug && 'React' in window ) {
		thePage().hasAdvisedScriptDebug = true;
		console.info(
			`${ PREFIX } React Fast Refresh is not loaded, so edits will reset component state. To keep it, add define( 'SCRIPT_DEBUG', true ); to wp-config.php.`
		);
	}
}
