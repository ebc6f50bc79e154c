import { realpathSync } from 'node:fs';
import path from 'node:path';
import { relativePath } from '../shared/paths';

/** Starts the URL of everything that the plugin makes up. */
export const PREFIX = '/@block-refresh/';
export const RUNTIME_URL = `${ PREFIX }runtime.js`;

export const SCRIPT = /\.[cm]?[jt]sx?$/;
export const STYLE = /^[^?]*\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss)$/;
export const NOT_OURS = /^\0|^\/@block-refresh\/|\/node_modules\//;

/** The root as Vite will resolve it, for hooks that run before it has. */
export const rootOf = ( { root = '.' }: { root?: string } ) => realpathSync( root );

export const buildFolder = ( root: string ) => path.join( root, 'build' );

export const withoutQuery = ( id: string ) => id.replace( /\?.*/, '' );

export const nameOf = ( root: string, id: string ) => relativePath( root, withoutQuery( id ) );

export const encodePath = ( name: string ) =>
	encodeURI( name ).replace( /[?#]/g, encodeURIComponent );
