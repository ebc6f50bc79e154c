export { comeBackTo, launchBrowser, openTab, PATIENCE } from './browser.mjs';
export { openPostEditor, openSiteEditor } from './editor.mjs';
export { cached, root, scratchFolder } from './folders.mjs';
export { freePort, run, start, startServer } from './processes.mjs';
export {
	BLOCKS_PLUGIN,
	createProject,
	openProject,
	startCommand,
	toolCommand,
	wpScripts,
} from './project.mjs';
export { phpValue, startSite } from './wordpress/site.mjs';
