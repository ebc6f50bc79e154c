// How to find, recognise and call the parts of wp-scripts, from version 24 on.
// Other folders import only this file.
export {
	currentCommandLine,
	presentCommandLine,
	webpackCommand,
	type CommandLine,
} from './command-line';
export { asInProduction, copiedFolders } from './copies';
export { checkWpScripts, resolveFromWpScripts, versionFromWpScripts } from './install';
export { jsxModule, type JsxModule } from './jsx';
export { hasRole, nameOfPlugin, roleOf, withOptions, type ForeignPlugin } from './plugins';
export {
	entriesFromFlags,
	entryFinder,
	ignoreBadJson,
	sourceFolder,
	withoutEntryWarning,
} from './sources';
