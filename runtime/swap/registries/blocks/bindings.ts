import { targetByName, type Api } from '../registry';
import { keyedSlice } from '../keyed-slice';

export const hasCallbacks = ( source: object ): boolean =>
	Object.values( source ).some( ( it ) => typeof it === 'function' );

// The script's registration takes the place of the server's, which holds only a label and context.
export const blockBindingsSources = keyedSlice(
	'core/blocks',
	'blockBindingsSources',
	'block bindings source',
	( source ) => ( hasCallbacks( source ) ? 'refuse' : 'replace' )
);

export const blockBindingsApis: Record< string, Api > = {
	registerBlockBindingsSource: { targets: targetByName( blockBindingsSources, 'add' ) },
	unregisterBlockBindingsSource: { targets: targetByName( blockBindingsSources, 'remove' ) },
};
