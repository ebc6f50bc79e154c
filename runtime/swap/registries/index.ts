import type { Api, Registry } from './registry';
import { blockBindingsApis, blockBindingsSources } from './blocks/bindings';
import { blockCategories, blockCategoryApis } from './blocks/categories';
import { blockRoleApis, blockRoles } from './blocks/roles';
import { blockCollectionApis, blockCollections } from './blocks/collections';
import { blockItemApis, blockStyles, blockVariations } from './blocks/styles-and-variations';
import { blockTypeApis, blockTypes } from './blocks/types';
import { formatApis, formats } from './formats';
import { actions, filters, hookApis } from './hooks';
import { pluginApis, plugins } from './plugins';
import { storeApis, stores } from './stores';

/** In the order of replay: block types go through filters, and styles inherit from block types. */
export const registries: Registry[] = [
	filters,
	actions,
	stores,
	blockCategories,
	blockTypes,
	blockRoles,
	blockStyles,
	blockVariations,
	blockCollections,
	blockBindingsSources,
	formats,
	plugins,
];

/** By their names in the table of tracked APIs. */
export const apis: Record< string, Api > = {
	...hookApis,
	...storeApis,
	...blockTypeApis,
	...blockCategoryApis,
	...blockRoleApis,
	...blockItemApis,
	...blockCollectionApis,
	...blockBindingsApis,
	...formatApis,
	...pluginApis,
};
