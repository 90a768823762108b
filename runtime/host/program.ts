// What `boundbuf bundle` knows of the program as a whole. It sets these constants, so that the code behind the others
// leaves the script. Any other bundler leaves them as they are, which is right for every program.

/** False if no message of the program is of `optimize=speed` or `optimize=size`. */
export const MAY_HAVE_TREES: boolean = true;

/** False if no message of the program is of `optimize=memory`. */
export const MAY_HAVE_STRUCTS: boolean = true;

/** False if the program never assigns to the property of a field. */
export const MAY_ASSIGN_FIELDS: boolean = true;

/** False if the types show that the program makes no call that they refuse, such as `create` without a context. */
export const MAY_MISCALL: boolean = true;

/** False if the program never looks at `ctx.error`, so that a failed write need not report there. */
export const MAY_READ_ERRORS: boolean = true;

/**
 * The fields and accessors of structs that the program can reach, each between spaces: " hops setHops ". Empty if it
 * reaches none, and undefined if it may reach any.
 */
export const USED_ACCESSORS: string | undefined = undefined;

/** False if all of those are of singular numbers and bools, and so none gives or takes a child, string, list or the like. */
export const MAY_USE_HANDLES: boolean = true;

/** False if the program never deletes a key, so that a map's entries always lie in order of insertion. */
export const MAY_DELETE_KEYS: boolean = true;

/** False if no struct of the program has a required field or a fixed list. */
export const MAY_CHECK_STRUCTS: boolean = true;

/** The most levels of messages that lie inside any of them. */
export const STRUCT_DEPTH: number = Infinity;

// What `assign` and `encodeObject` may meet.

/** False if they are never given a message or the value of a field, but only plain data. */
export const ASSIGNS_STORED: boolean = true;

/** Each is false if no message that they write has such a field, at any depth. A value is what has a handle. */
export const ASSIGNS_VALUES: boolean = true;
export const ASSIGNS_CHILDREN: boolean = true;
export const ASSIGNS_LISTS: boolean = true;
export const ASSIGNS_MAPS: boolean = true;
export const ASSIGNS_BYTES: boolean = true;
export const ASSIGNS_ENUMS: boolean = true;
export const ASSIGNS_ONEOFS: boolean = true;
