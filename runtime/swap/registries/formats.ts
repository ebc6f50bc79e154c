import { carryState } from '../../platform/react/fast-refresh';
import { targetByName, type Api, type Registry } from './registry';
import type { Fields } from '../../shared/values';
import { keyedSlice } from './keyed-slice';

export const formats: Registry = {
	...keyedSlice( 'core/rich-text', 'formatTypes', 'format', () => 'refuse' ),
	isMounted: true,
	commit( { replaced } ) {
		for ( const { before, after } of replaced ) {
			carryState( 'edit', before as Fields, after as Fields, formats.read( '' ) as Fields[] );
		}
	},
};

export const formatApis: Record< string, Api > = {
	registerFormatType: { targets: targetByName( formats, 'add' ) },
	unregisterFormatType: { targets: targetByName( formats, 'remove' ) },
};
