// Every option that the project's webpack resolves to one value for a production build, and that
// Rspack resolves to another under `start`, has to be named here. A new version of either bundler
// then cannot add a difference unseen.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createProject } from '../../support/index.mjs';
import { chooseToolchains, provideToolchain } from '../../support/toolchains.mjs';

/** By why they change nothing that a page gets. A name also stands for the options below it. */
const HARMLESS = {
	'are about speed, logs or source maps': `
		bail cache devServer devtool experiments.cacheUnaffected experiments.newCache experiments.threads
		experiments.useInputFileSystem incremental infrastructureLogging module.unsafeCache output.pathinfo
		output.clean parallelism performance profile recordsInputPath recordsOutputPath resolve.cache
		resolveLoader.cache snapshot validate`,
	'come with development mode, an exception that docs/reference.md names': `
		mode optimization.nodeEnv resolve.conditionNames optimization.chunkIds optimization.moduleIds
		optimization.emitOnErrors`,
	'only make production smaller': `
		experiments.pureFunctions module.parser.json.exportsDepth optimization.avoidEntryIife
		optimization.checkWasmTypes optimization.concatenateModules optimization.flagIncludedChunks
		optimization.inlineExports optimization.innerGraph optimization.mangleExports
		optimization.mangleWasmImports optimization.minimize optimization.minimizeOptions
		optimization.minimizer optimization.portableRecords optimization.realContentHash
		optimization.removeAvailableModules optimization.sideEffects optimization.usedExports
		optimization.splitChunks.hidePathInfo optimization.splitChunks.usedExports`,
	"decide the syntax and the private names of the bundler's own code and ours": `
		experiments.runtimeMode loader.environment output.bundlerInfo output.charset
		output.chunkLoadingGlobal output.environment output.globalObject output.hotUpdateGlobal target
		module.generator.json.JSONParse output.wasmStreamingFallback resolve.alias.wp-block-refresh`,
	'are off in one bundler and unknown to the other': `
		experiments.backCompat experiments.buildHttp experiments.css experiments.deferImport
		experiments.futureDefaults experiments.layers experiments.outputModule experiments.sourceImport
		experiments.syncWebAssembly experiments.typescript externalsPresets lazyCompilation
		module.parser.javascript.dynamicImportFetchPriority module.parser.javascript.jsx
		module.parser.javascript.specNamespaceObject module.parser.javascript.typescript
		module.parser.javascript.deferImport module.parser.javascript.sourceImport
		output.strictModuleErrorHandling output.strictModuleExceptionHandling output.strictModuleResolution resolve.pnp`,
	'name in one bundler what the other does with no option': `
		amd experiments.asyncWebAssembly experiments.topLevelAwait module.parser.javascript.anonymousDefaultExportName
		module.parser.javascript.classicWorker module.parser.javascript.commonjs
		module.parser.javascript.exportsPresence module.parser.javascript.exprContextRecursive
		module.parser.javascript.exprContextRegExp module.parser.javascript.exprContextRequest
		module.parser.javascript.importDynamic module.parser.javascript.importMetaResolve
		module.parser.javascript.requireAlias module.parser.javascript.requireAsExpression
		module.parser.javascript.requireDynamic module.parser.javascript.requireResolve
		module.parser.javascript.strictModeViolations module.parser.javascript.typeReexportsPresence
		module.parser.javascript.unknownContextRecursive module.parser.javascript.unknownContextRegExp
		module.parser.javascript.unknownContextRequest module.parser.javascript.url
		module.parser.javascript.worker module.parser.javascript.wrappedContextRecursive
		module.parser.javascript.dynamicUrl optimization.splitChunks.dedupDepth
		optimization.splitChunks.minRemainingSize output.workerChunkFilename output.workerPublicPath
		resolve.importsFields`,
	'are for built-in CSS and HTML, which the rules of wp-scripts do not use': `
		experiments.html module.generator.css module.generator.html module.parser.css module.parser.html
		output.html output.htmlChunkFilename output.htmlFilename output.cssFilename output.cssChunkFilename
		optimization.splitChunks.defaultSizeTypes resolve.byDependency.css-import
		resolve.byDependency.css-import-global-module resolve.byDependency.css-import-local-module`,
	'make Rspack report an error at worst, for a file type or a spelling such as .JSON': `
		module.defaultRules optimization.splitChunks.cacheGroups.defaultVendors.test`,
};

const NAMED = Object.values( HARMLESS ).flatMap( ( names ) => names.trim().split( /\s+/ ) );
const isNamed = ( option ) =>
	NAMED.some( ( name ) => option === name || new RegExp( `^${ name }[./]` ).test( option ) );

const SCRIPT = fileURLToPath( new URL( 'resolved-options.cjs', import.meta.url ) );

test.each( chooseToolchains( '26.19.0', 'newest' ) )(
	'on wp-scripts %s, each option in which the bundlers differ is known to be harmless',
	async ( version ) => {
		const parent = path.join( await provideToolchain( version ), '.tmp' );
		const project = createProject( { 'src/index.js': '' }, { parent, withPackage: false } );
		onTestFinished( () => project.remove() );
		await project.run( [ process.execPath, SCRIPT, 'options.json' ] );
		const { webpack, rspack } = JSON.parse( project.read( 'options.json' ) );

		const differing = Object.keys( { ...webpack, ...rspack } ).filter(
			( option ) => webpack[ option ] !== rspack[ option ]
		);
		expect( differing ).toContain( 'mode' );
		expect(
			differing
				.filter( ( option ) => ! isNamed( option ) )
				.map(
					( it ) => `${ it }: ${ webpack[ it ] } in webpack, ${ rspack[ it ] } in Rspack`
				)
		).toEqual( [] );
	},
	900_000
);
