export {
	CONNECT_FILE,
	CONNECT_FOLDER,
	CONNECT_LINE,
	CONNECT_PHP,
	type ClientScript,
} from './write/connect';
export { contentVersion, filesListedIn, renderEnqueuePhp } from './write/enqueue';
export { heartbeatOf, HEARTBEAT_SECONDS, IS_RUNNING } from './write/heartbeat';
export { OPCACHE_PHP } from './write/opcache';
export { AssetsError } from './error';
export { phpNotice, renderStandIn } from './write/notice';
export { describeAssetsOf } from './pages';
export { indent, phpString } from './write/php';
export {
	createManifestReader,
	findManifest,
	hasManifest,
	readManifest,
	type Reading,
} from './read/manifest';
export {
	findThemeHeader,
	isGeneratedStylesheet,
	STYLESHEET_MARK,
	writeStylesheet,
} from './write/stylesheet';
export type * from './types';
