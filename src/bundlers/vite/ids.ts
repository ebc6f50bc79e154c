import { realpathSync } from 'node:fs';
import path from 'node:path';
import { contentVersion, type Manifest } from '../../project/assets';
import { relativePath } from '../../shared/paths';

/** Starts the URL of everything that the plugin makes up. */
export const PREFIX = '/@block-refresh/';
export const RUNTIME_URL = `${ PREFIX }runtime.js`;

export const SCRIPT = /\.[cm]?[jt]sx?$/;
export const STYLE = /^[^?]*\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)$/;
export const NOT_OURS = /^\0|^\/@block-refresh\/|\/node_modules\//;

/** The root as Vite will resolve it, for hooks that run before it has. */
export const rootOf = ( { root = '.' }: { root?: string } ) => realpathSync( root );

export const buildFolder = ( root: string ) => path.join( root, 'build' );

/** What the dev server keeps in that folder while it runs, and leaves there if it is killed. */
export const LAST_BUILD = 'enqueue-last-build.php';
export const HEARTBEAT = 'vite-heartbeat';

/** Where a build puts stylesheets, images and fonts, and under which names those last two. */
export const ASSETS = 'assets';
export const ASSET_NAMES = `${ ASSETS }/[name]-[hash][extname]`;

/** Tells two projects on one page apart. */
export const projectId = ( root: string ) => contentVersion( path.resolve( root ) ).slice( 0, 8 );

export const runtimeHandle = ( { handlePrefix }: Manifest ) => `${ handlePrefix }-block-refresh`;

/** The attribute of the runtime's tag that holds the build folder's URL. */
export const buildAttribute = ( root: string ) => `data-build-${ projectId( root ) }`;

export const withoutQuery = ( id: string ) => id.replace( /\?.*/, '' );

export const nameOf = ( root: string, id: string ) => relativePath( root, withoutQuery( id ) );

export const encodePath = ( name: string ) =>
	encodeURI( name ).replace( /[?#]/g, encodeURIComponent );
