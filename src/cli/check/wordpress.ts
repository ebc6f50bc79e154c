// The sites on which the two versions run.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import * as embedded from '../embedded';
import { findMainFile, findParentTheme } from '../../project/main-file';
import { isAtLeast } from '../../shared/packages';
import { copyFiles, filesIn } from './copy';
import { foldersAround } from './layout';
import { CannotTell } from './result';

/** Both versions have this address, since a block may save a URL that PHP has printed. */
export const ORIGIN = 'http://localhost';

const OLDEST = '6.6';
const RELEASE = /^\d+\.\d+(\.\d+)?(-(beta|RC)\d+)?$/;

/** An install's own files, without its config, its content or anything that was put beside them. */
const CORE =
	/^(wp-(admin|includes)|(index|wp-(blog-header|comments-post|cron|load|login|settings))\.php)$/;

/** A block theme with nothing in it, so that no result depends on the themes of an install. */
const THEME = 'block-refresh-empty';
const THEME_FILES = {
	'style.css': '/* Theme Name: Empty */',
	'theme.json': '{ "version": 3 }',
	'templates/index.html': '<!-- wp:post-content /-->',
};

export const EDITOR_PATH = '/wp-admin/post-new.php';

const MU_PLUGIN = `<?php
// One PHP answers all requests in turn, so it would wait for ever on one to its own site.
add_filter( 'pre_http_request', fn() => new WP_Error( 'http_request_failed', 'This site is offline.' ) );

// Every request is the administrator's, since logging in would cost two more.
function wp_validate_auth_cookie() {
	return 1;
}
`;

function addMuPlugin( dir: string ) {
	fs.writeFileSync( path.join( dir, 'wp-content', 'mu-plugins', 'check.php' ), MU_PLUGIN );
}

const versionFile = ( folder: string ) => path.join( folder, 'wp-includes', 'version.php' );

/** A plugin or a theme, and where its files are. */
export interface Extension {
	slug: string;
	folder: string;
}

const kindOf = ( { folder }: Extension ) =>
	findMainFile( folder ) === 'functions.php' && fs.existsSync( path.join( folder, 'style.css' ) )
		? 'themes'
		: 'plugins';

export const pathInSite = ( it: Extension ): string => `wp-content/${ kindOf( it ) }/${ it.slug }`;

/** @return A folder of WordPress, or the version to download. */
export function chooseWordPress( choice: string | undefined, project: string ): string {
	const isInstall = ( folder: string ) => fs.existsSync( versionFile( folder ) );
	if ( choice === undefined ) {
		return foldersAround( project ).find( isInstall ) ?? embedded.WORDPRESS_VERSION;
	}
	if ( isInstall( choice ) ) {
		return path.resolve( choice );
	}
	if ( ! RELEASE.test( choice ) ) {
		throw new CannotTell(
			`--wordpress ${ choice } is neither a version, such as ${ embedded.WORDPRESS_VERSION }, nor a folder that has wp-includes/version.php.`
		);
	}
	return choice;
}

/** The folders of `--with`, and a child theme's parent if it lies beside it. */
export function findExtensions( folders: string[], project: string ): string[] {
	for ( const folder of folders ) {
		if (
			! fs.statSync( folder, { throwIfNoEntry: false } )?.isDirectory() ||
			! findMainFile( folder )
		) {
			throw new CannotTell(
				`--with ${ folder } is not a plugin or a theme. Name the folder of the file that has its header.`
			);
		}
	}
	const all = folders.map( ( it ) => path.resolve( it ) );
	const parent = findParentTheme( project );
	if ( parent && ! all.some( ( it ) => path.basename( it ) === parent ) ) {
		const beside = path.join( project, '..', parent );
		if ( ! findMainFile( beside ) ) {
			throw new CannotTell(
				`The parent theme ${ parent } is not beside this one. Name its folder with --with.`
			);
		}
		all.push( beside );
	}
	return all;
}

/** An installed WordPress, which has only the core files of `source`. */
export async function provideTemplate(
	source: string,
	tools: string,
	onProgress?: embedded.Progress
): Promise< string > {
	const core = path.isAbsolute( source )
		? source
		: await embedded.cached( `core-${ source }`, ( dir ) => {
				onProgress?.( `Downloading WordPress ${ source }, once` );
				return embedded.downloadWordPress( source, dir, tools );
			} );
	const text = fs.readFileSync( versionFile( core ), 'utf8' );
	const [ , version = '' ] = text.match( /\$wp_version = '([\d.]+)/ ) ?? [];
	if ( ! isAtLeast( version, OLDEST ) ) {
		throw new CannotTell(
			`The WordPress in ${ core } is older than ${ OLDEST }. Give --wordpress a later version.`
		);
	}

	const hash = createHash( 'sha256' ).update(
		JSON.stringify( [ core, text, tools, THEME_FILES ] )
	);
	const name = `site-${ version }-${ hash.digest( 'hex' ).slice( 0, 8 ) }`;
	return embedded.cached( name, async ( dir ) => {
		onProgress?.( `Installing a copy of WordPress ${ version }, once` );
		const entries = fs.readdirSync( core ).filter( ( it ) => CORE.test( it ) );
		copyFiles(
			entries.flatMap( ( it ) => filesIn( path.join( core, it ) ) ),
			core,
			dir
		);
		for ( const [ file, content ] of Object.entries( THEME_FILES ) ) {
			const target = path.join( dir, 'wp-content', 'themes', THEME, file );
			fs.mkdirSync( path.dirname( target ), { recursive: true } );
			fs.writeFileSync( target, content );
		}
		await embedded.install(
			dir,
			tools,
			{
				servePhp: embedded.wasmPhp( tools ),
				origin: ORIGIN,
				constants: { WP_DEFAULT_THEME: THEME },
			},
			async ( { port } ) => {
				// PHP compiles the editor's code once, for all sites.
				addMuPlugin( dir );
				await ( await fetch( `http://127.0.0.1:${ port }${ EDITOR_PATH }` ) ).text();
			}
		);
	} );
}

export async function startSite(
	{ template, tools, dir }: { template: string; tools: string; dir: string },
	extensions: Extension[]
): Promise< embedded.Site > {
	const site = await embedded.startSite( template, dir, {
		servePhp: embedded.wasmPhp( tools ),
		origin: ORIGIN,
		links: Object.fromEntries( extensions.map( ( it ) => [ pathInSite( it ), it.folder ] ) ),
		constants: { WP_DISABLE_FATAL_ERROR_HANDLER: true, CONCATENATE_SCRIPTS: false },
	} );
	addMuPlugin( dir );
	return site;
}

/** Throws if PHP has died on this site. */
export function checkForFatal( site: embedded.Site, label: string ): void {
	const [ , fatal ] = site.log().match( /PHP (?:Fatal|Parse) error: +(.*)/ ) ?? [];
	if ( fatal ) {
		const cause = fatal.replaceAll( /\/wordpress\/wp-content\/(plugins|themes)\//g, '' );
		throw new CannotTell(
			`PHP failed in ${ label }: ${ cause }. Fix that, or run composer install, or name a plugin that it needs with --with.`
		);
	}
}

export async function activateAll(
	site: embedded.Site,
	extensions: Extension[],
	label: string
): Promise< void > {
	for ( const extension of extensions ) {
		try {
			await embedded.activate( site, kindOf( extension ), extension.slug );
		} catch ( error ) {
			checkForFatal( site, label );
			if ( ! ( error instanceof embedded.PhpError ) ) {
				throw error;
			}
			// A plugin may redirect and exit as soon as it is active.
			if ( error.answer ) {
				const text = error.answer.replace( /<(style|head)[^]*?(<\/\1>|$)|<[^>]*>/g, '' );
				throw new CannotTell(
					`WordPress did not activate ${ extension.slug } for ${ label } (${ text.replace( /\s+/g, ' ' ).trim() }). Name the plugins that it needs with --with, or another WordPress with --wordpress.`
				);
			}
		}
	}
}
