// A WordPress that needs nothing installed, for `check`, the tests and the demo.
export { findBrowser } from './browser';
export { downloadWordPress, WORDPRESS_VERSION } from './download';
export { cached, cacheRoot, clone, openScratch, remove } from './folders';
export { npm } from './npm';
export { wasmPhp } from './php';
export { activate, install, PhpError, phpValue, startSite, type Site } from './site';
export { loadTool, provideTools, unzip, type Progress } from './tools';
