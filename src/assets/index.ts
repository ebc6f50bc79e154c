export {
	CONNECT_FILE,
	CONNECT_FOLDER,
	CONNECT_LINE,
	CONNECT_PHP,
	HEARTBEAT_SECONDS,
	type ClientScript,
	type Heartbeat,
} from './write/connect';
export { contentVersion, renderEnqueuePhp } from './write/enqueue';
export { AssetsError } from './error';
export { phpNotice } from './write/notice';
export { describeAssetsOf } from './pages';
export { indent, phpString } from './write/php';
export {
	createManifestReader,
	findManifest,
	hasManifest,
	readManifest,
	type Reading,
} from './read/manifest';
export { findThemeHeader, isGeneratedStylesheet, writeStylesheet } from './write/stylesheet';
export type * from './types';
