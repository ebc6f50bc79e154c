export { contentVersion, renderEnqueuePhp } from './enqueue';
export { AssetsError } from './error';
export { mayRunInEditor } from './hooks';
export { phpString } from './php';
export {
	createManifestReader,
	findManifest,
	hasManifest,
	readManifest,
	type Reading,
} from './read';
export { findThemeHeader, writeStylesheet } from './stylesheet';
export type * from './types';
