import { EncodingError } from '../../shared/text';
import { UnsafeEdit, UserError } from './errors';
import type { Folder } from './folder';
import { addJsonProperty } from '../edit/source';

const FILE = 'package.json';

interface Fields {
	type?: string;
	packageManager?: string;
	babel?: unknown;
	scripts?: Record< string, string >;
	dependencies?: Record< string, string >;
	devDependencies?: Record< string, string >;
}

/** The project's package.json, with the changes made so far. */
export class PackageJson {
	needsInstall = false;

	constructor( private readonly project: Folder ) {}

	get fields(): Fields {
		if ( ! this.project.has( FILE ) ) {
			throw new UserError(
				`There is no ${ FILE } in ${ this.project.root }, and it is neither a theme nor a plugin.\n` +
					'Run init in the folder of one, or use init --theme to create a theme.'
			);
		}
		let fields;
		try {
			fields = JSON.parse( this.project.read( FILE ) );
		} catch ( error ) {
			const { message } = error as Error;
			if ( error instanceof EncodingError ) {
				throw new UserError( `Nothing was changed. ${ message }` );
			}
			const cause = error instanceof UnsafeEdit ? message : `it is not JSON (${ message })`;
			throw new UserError( `Nothing was changed. Fix ${ FILE } first, because ${ cause }.` );
		}
		if ( fields?.constructor !== Object ) {
			throw new UserError( `Nothing was changed. ${ FILE } has to hold an object.` );
		}
		return fields;
	}

	/** The first script whose command matches, trying the usual names first. */
	findScript( pattern: RegExp ) {
		const scripts = this.fields.scripts ?? {};
		const name = [ 'start', 'dev', 'build', ...Object.keys( scripts ) ].find(
			( key ) => typeof scripts[ key ] === 'string' && pattern.test( scripts[ key ] )
		);
		return name === undefined ? undefined : { name, command: scripts[ name ] };
	}

	/** Adds a script under the first of `names` that is free, and returns that name. */
	addScript( names: string[], command: string ) {
		const name = names.find( ( key ) => this.fields.scripts?.[ key ] === undefined );
		if ( name ) {
			this.add( 'scripts', name, command, `added the script "${ name }": ${ command }` );
		} else {
			this.project.manualSteps.push( {
				instruction: `${ FILE } already uses the name "${ names[ 0 ] }". Add a script that runs:`,
				lines: command,
			} );
		}
		return name;
	}

	dependsOn( name: string ) {
		const { dependencies, devDependencies } = this.fields;
		return name in { ...dependencies, ...devDependencies };
	}

	addDependency( name: string, range: string ) {
		if ( ! this.dependsOn( name ) ) {
			this.add( 'devDependencies', name, range, `added ${ name } to devDependencies` );
			this.needsInstall = true;
		}
	}

	private add( section: string, key: string, value: string, change: string ) {
		const lines = `"${ section }": { "${ key }": ${ JSON.stringify( value ) } }`;
		this.project.edit( FILE, change, lines, ( text ) =>
			addJsonProperty( text, [ section, key ], value )
		);
	}
}
