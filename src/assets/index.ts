export { contentVersion, renderEnqueuePhp } from './enqueue';
export { AssetsError } from './error';
export { phpNotice } from './notice';
export { describeAssetsOf } from './pages';
export { indent, phpString } from './php';
export {
	createManifestReader,
	findManifest,
	hasManifest,
	readManifest,
	type Reading,
} from './read';
export { findThemeHeader, writeStylesheet } from './stylesheet';
export type * from './types';
