import { registerBlockType } from '@wordpress/blocks';
import * as module from './card';

const _disposer = 1;
const _createDisposer = 2;

registerBlockType( module.name, { _disposer, _createDisposer } );
