/**
 * A hand-written dispose handler unregisters what its module registered, which the runtime does too.
 * So its tracked calls do nothing, and what it changes through a library is put back.
 */
import { allLists, observeRegistry } from '../history/replay';
import { registries } from '../registries';
import { acceptChanges, attributeChanges } from '../update/context';
import { muteHooks, pauseStores } from '../../platform/wordpress/internals';

const ANNOUNCEMENTS = [ 'hookAdded', 'hookRemoved', 'plugins.pluginUnregistered' ];

let finish: ( () => void ) | undefined;

export const isDisposing = (): boolean => !! finish;

export function beginDisposing(): void {
	attributeChanges();
	registries.forEach( ( registry ) => observeRegistry( registry ) );
	const resumeStores = pauseStores();
	const unmute = muteHooks( 'actions', ANNOUNCEMENTS );
	// If a handler throws, the bundler goes no further.
	queueMicrotask( endDisposing );
	finish = () => {
		unmute();
		try {
			allLists()
				.filter( ( list ) => list.registry.revision() !== undefined )
				.forEach( ( list ) => list.putBack() );
			acceptChanges();
		} finally {
			resumeStores();
		}
	};
}

export function endDisposing(): void {
	const run = finish;
	finish = undefined;
	run?.();
}
