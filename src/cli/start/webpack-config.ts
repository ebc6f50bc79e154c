// webpack's CLI takes configs only from a file. `startOnWebpack` fills this list before it runs.
export = [] as object[];
