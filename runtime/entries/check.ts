// All that `wp-block-refresh check` runs in an editor's page. It comes before the page's own scripts.
import { judge, read } from '../check/content';
import { open, watchEdits } from '../check/open';
import { watchRegistrations } from '../check/ownership';
import type { CheckPage } from '../check/protocol';
import { ready, watchScripts } from '../check/ready';
import { explore, replay } from '../check/samples';
import { wp } from '../wordpress';

/** A script's `load` event comes before the next script runs, so no block is registered yet. */
function onScriptLoad(): void {
	if ( wp().hooks ) {
		document.removeEventListener( 'load', onScriptLoad, true );
		watchRegistrations();
		watchEdits();
	}
}

document.addEventListener( 'load', onScriptLoad, true );
watchScripts();

const blockRefreshCheck: CheckPage = { ready, explore, replay, read, judge, open };
Object.assign( window, { blockRefreshCheck } );
