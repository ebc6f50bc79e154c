// All that the commands `check` and `migrate` run in an editor's page. It comes before the page's own scripts.
import { judge, read } from '../content/check/content';
import { open, watchEdits } from '../content/check/open';
import { ownBlocks, watchRegistrations } from '../content/check/ownership';
import type { CheckPage } from '../content/check/protocol';
import { ready, watchScripts } from '../content/check/ready';
import { explore, replay } from '../content/check/samples';
import { migrate } from '../content/migrate';
import { wp } from '../platform/wordpress';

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

const blockRefreshCheck: CheckPage = {
	ready,
	explore,
	replay,
	read,
	judge,
	open,
	ownBlocks,
	migrate,
};
Object.assign( window, { blockRefreshCheck } );
