import { Folder } from './folder';
import { PackageJson } from './package-json';

/** The folder being set up, with its package.json. */
export class Project extends Folder {
	readonly packageJson = new PackageJson( this );
}
