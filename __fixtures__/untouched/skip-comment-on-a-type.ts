/* @block-refresh skip */
import type { Block } from './types';

wp.blocks.registerBlockType( 'acme/card', {} as Block );
