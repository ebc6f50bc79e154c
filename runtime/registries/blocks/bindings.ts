import { targetByName, type Api } from '../registry';
import { keyedSlice } from '../keyed-slice';

// The script's registration takes the place of the server's, which holds only a label and context.
export const blockBindingsSources = keyedSlice(
	'core/blocks',
	'blockBindingsSources',
	'bindings source',
	( source ) =>
		Object.values( source ).some( ( it ) => typeof it === 'function' ) ? 'refuse' : 'replace'
);

export const blockBindingsApis: Record< string, Api > = {
	registerBlockBindingsSource: { targets: targetByName( blockBindingsSources, 'add' ) },
	unregisterBlockBindingsSource: { targets: targetByName( blockBindingsSources, 'remove' ) },
};
