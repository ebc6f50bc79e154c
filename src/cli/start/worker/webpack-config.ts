// webpack's CLI takes configs only from a file. It loads this one, which asks `startOnWebpack` for them.
import type { Argv } from '../../../bundlers/webpack/load-configs';
import { configSource } from './on-webpack';

export = ( _: unknown, argv: Argv ) => configSource.provide!( argv );
