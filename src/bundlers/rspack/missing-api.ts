// Most webpack plugins run on Rspack, so one that we do not know gets to try. This watches for the
// evidence that it cannot: it asks for something that only webpack has, or it throws.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Compiler } from 'webpack';
import { load, PACKAGE_ROOT } from '../../shared/packages';
import { isInside, relativePath, withSlashes } from '../../shared/paths';
import { firstLineOf, type Rspack } from './load';
import { WebpackMembers } from './webpack-members';

/** A callback that receives a cause, worded to follow "because". */
type Report = ( cause: string ) => void;

/** These do without what they find missing, as the test that compares both builds shows. */
const TESTED =
	/\/node_modules\/(@wordpress\/(scripts|dependency-extraction-webpack-plugin)|(babel|css|postcss|sass|url)-loader|(copy|eslint|rtlcss)-webpack-plugin|webpack-remove-empty-scripts)\/(?!.*node_modules\/)/;

/** The file whose code has called `called`, unless that is Rspack, this package or a tested one. */
function foreignCaller( called: ( ...args: never[] ) => unknown ): string | undefined {
	const { prepareStackTrace, stackTraceLimit } = Error;
	const holder: { stack?: NodeJS.CallSite[] } = {};
	Object.assign( Error, {
		prepareStackTrace: ( _: Error, it: unknown ) => it,
		stackTraceLimit: 1,
	} );
	Error.captureStackTrace( holder, called );
	const name = holder.stack?.[ 0 ]?.getFileName();
	Object.assign( Error, { prepareStackTrace, stackTraceLimit } );

	const file = name?.startsWith( 'file:' ) ? fileURLToPath( name ) : name;
	const isForeign =
		file &&
		path.isAbsolute( file ) &&
		! isInside( path.join( PACKAGE_ROOT, 'dist' ), file ) &&
		! TESTED.test( withSlashes( file ) );
	return isForeign ? file : undefined;
}

export class MissingApi {
	private readonly webpack;
	private readonly traps = new WeakSet< object >();

	constructor(
		rspack: Rspack,
		private readonly root: string,
		private readonly report: Report
	) {
		this.webpack = new WebpackMembers( root );
		this.watch( rspack, 'webpack' );
		const exported = [ rspack, load< object >( '@rspack/binding' ) ].flatMap( Object.values );
		for ( const each of exported ) {
			if ( typeof each === 'function' && each.prototype ) {
				this.watch( each.prototype );
			}
		}
	}

	/** This plugin has to be applied before the config's other plugins. */
	apply( compiler: Compiler ): void {
		const first = { name: 'BlockRefresh', stage: -Infinity };
		const { hooks } = compiler;
		this.watch( hooks, 'Compiler', 'hooks.' );
		hooks.thisCompilation.tap( first, ( compilation, { normalModuleFactory } ) => {
			this.watch( compilation.hooks, 'Compilation', 'hooks.' );
			this.watch( Object.getPrototypeOf( compilation.moduleGraph ) );
			this.watch( compilation.fileSystemInfo, 'FileSystemInfo' );
			this.watch( Object.getPrototypeOf( normalModuleFactory ) );
		} );
		hooks.normalModuleFactory.tap( first, ( it ) =>
			this.watchFactory( it, 'NormalModuleFactory' )
		);
		hooks.contextModuleFactory.tap( first, ( it ) =>
			this.watchFactory( it, 'ContextModuleFactory' )
		);
		hooks.failed.tap( first, ( error ) => this.fail( error ) );

		// webpack's own plugins make its own modules and dependencies, which Rspack ignores in silence.
		const get = () => {
			const [ , name ] =
				/[\\/]webpack[\\/]lib[\\/](.+)\.js$/.exec( foreignCaller( get ) ?? '' ) ?? [];
			if ( name ) {
				this.report( `a plugin applies webpack's own ${ path.basename( name ) }` );
			}
			return hooks;
		};
		Object.defineProperty( compiler, 'hooks', { get } );
		hooks.afterPlugins.tap( first, () => {
			Object.defineProperty( compiler, 'hooks', { value: hooks, writable: true } );
		} );
	}

	fail( error: unknown ): void {
		this.report( `a plugin fails on Rspack (${ firstLineOf( error ) })` );
	}

	/** An error in one of these hooks does not end the build. It would pass for a fault of the module. */
	private watchFactory( { hooks }: { hooks: object }, name: string ): void {
		this.watch( hooks, name, 'hooks.' );
		for ( const hook of Object.values( hooks ) ) {
			if ( hook.tap ) {
				hook.intercept( { error: ( error: Error ) => this.fail( error ) } );
			}
		}
	}

	/**
	 * Puts a proxy at the end of the object's prototype chain. Only a member that the object lacks gets
	 * that far, so all else runs at full speed and every object keeps its identity.
	 *
	 * @param owner What webpack calls the object. By default that is the name of its class.
	 * @param prefix The path to the object from that owner.
	 */
	private watch( object: object, owner?: string, prefix = '' ): void {
		let last = object;
		const isBuiltIn = ( it: unknown ) =>
			! it || it === Object.prototype || it === Function.prototype;
		while ( ! isBuiltIn( Object.getPrototypeOf( last ) ) ) {
			last = Object.getPrototypeOf( last );
		}
		const end = Object.getPrototypeOf( last );
		// A class of the language's or of Node's, such as `Error`, is not ours to change.
		const isShared = last !== object && last.constructor.name in globalThis;
		if ( ! end || isShared || this.traps.has( last ) ) {
			return;
		}

		const get = ( target: object, key: string | symbol, receiver: object ) => {
			if ( typeof key === 'string' && ! ( key in target ) ) {
				const name = owner ?? receiver.constructor.name;
				const member = prefix + key;
				const file = foreignCaller( get );
				// Plugins also look for notes of their own, and for members of webpack 4. That proves nothing.
				if ( file && this.webpack.has( name, member ) ) {
					this.report(
						`${ this.describe( file ) } uses ${ name }.${ member }, which Rspack lacks`
					);
				}
			}
			return Reflect.get( target, key, receiver );
		};
		const trap = new Proxy( Object.create( end ), { get } );
		this.traps.add( trap );
		Reflect.setPrototypeOf( last, trap );
	}

	private describe( file: string ): string {
		const [ , name ] = /.*\/node_modules\/((@[^/]+\/)?[^/]+)/.exec( withSlashes( file ) ) ?? [];
		return name ?? relativePath( this.root, file );
	}
}
