import type { registerBlockType } from '@wordpress/blocks';

export type Register = typeof registerBlockType;
