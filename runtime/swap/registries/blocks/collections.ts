import { targetByName, type Api } from '../registry';
import { keyedSlice } from '../keyed-slice';

export const blockCollections = keyedSlice(
	'core/blocks',
	'collections',
	'block collection',
	() => 'replace'
);

export const blockCollectionApis: Record< string, Api > = {
	registerBlockCollection: { targets: targetByName( blockCollections, 'add' ) },
};
