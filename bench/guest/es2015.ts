// What protobuf-es needs beyond text on Duktape.

import "core-js/es/array/find.js";
import "core-js/es/array/from.js";
import "core-js/es/array/includes.js";
import "core-js/es/array/iterator.js";
import "core-js/es/map/index.js";
import "core-js/es/math/fround.js";
import "core-js/es/number/is-finite.js";
import "core-js/es/number/is-integer.js";
import "core-js/es/object/entries.js";
import "core-js/es/object/values.js";
import "core-js/es/set/index.js";
import "core-js/es/weak-map/index.js";
