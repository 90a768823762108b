// The functions that lowered code calls. Babel's own lean on the library of ES2015, or on parts of `Reflect` that Duktape
// has and refuses to run. These take their names and their arguments, and need ES5 alone. Babel supplies the rest.

const PREFIX = "__boundbuf_";

/** The key of a well-known symbol. An engine without it gets a string, the same one that the runtime takes. */
export function symbolKey(name: string): string {
  return `(typeof Symbol === "function" && Symbol.${name} || "@@${name}")`;
}

/** By name, the parameters and the body. `@name` stands for another helper. */
const iteration = {
  /** On a small engine, arrays, strings and `arguments` have no iterator. */
  iteratorOf: `(source) {
    var index = 0, method = typeof Symbol === "function" && source[Symbol.iterator] || source["@@iterator"];
    var isText = typeof source === "string" || source instanceof String;
    if (method) return method.call(source);
    if (isText || source.subarray || Array.isArray(source) || {}.toString.call(source) === "[object Arguments]") return { next: function () {
      var done = index >= source.length, value = done ? void 0 : source[index++];
      if (isText && source.charCodeAt(index - 1) >> 10 === 54 && source.charCodeAt(index) >> 10 === 55)
        value += source[index++];
      return { value: value, done: done };
    } };
  }`,
  iterate: `(source) {
    var iterator = @iteratorOf(source);
    if (!iterator) throw new TypeError("not iterable");
    return iterator;
  }`,
  /** Without a count it takes all. */
  take: `(source, count) {
    for (var iterator = @iterate(source), all = [], step; all.length !== count; all.push(step.value))
      if ((step = iterator.next()).done) return all;
    if (iterator.return) iterator.return();
    return all;
  }`,
  /** Babel's loop calls start, next, error and finish. An error of the body outranks one in closing the iterator. */
  createForOfIteratorHelper: `(source) {
    var iterator, isOpen, errors = [];
    return {
      s: function () { iterator = @iterate(source); },
      n: function () { isOpen = false; var step = iterator.next(); isOpen = !step.done; return step; },
      e: function (error) { errors.push(error); },
      f: function () {
        try { if (isOpen && iterator.return) iterator.return(); } finally { if (errors.length) throw errors[0]; }
      }
    };
  }`,
  arrayFrom: `(source, map, self) {
    var iterator = @iteratorOf(source), all = [], step, value;
    while (iterator ? !(step = iterator.next()).done : all.length + 1 <= source.length) {
      value = iterator ? step.value : source[all.length];
      try { all.push(map ? map.call(self, value, all.length) : value); }
      catch (error) { try { iterator.return(); } finally { throw error; } }
    }
    return all;
  }`,
};

const arrays = {
  /** What a typed array of ES5 can be made from. */
  indexable: `(source) {
    if (!source || typeof source !== "object" || source.subarray || !source[${symbolKey("iterator")}]) return source;
    for (var iterator = source[${symbolKey("iterator")}](), all = [], step; !(step = iterator.next()).done; ) all.push(step.value);
    return all;
  }`,
  /** Equal elements keep their order. The engine's own sort puts the holes and undefined last. */
  stableSort: `(list, compare) {
    if (!Array.isArray(list) || !compare) return list.sort(compare);
    var rows = [];
    list.forEach(function (value, index) { if (value !== void 0) rows.push([value, index]); });
    rows.sort(function (a, b) { var order = compare(a[0], b[0]); return order < 0 ? -1 : order > 0 ? 1 : a[1] - b[1]; });
    if (rows.length < list.length) list.sort(function () { return 0; });
    rows.forEach(function (row, index) { list[index] = row[0]; });
    return list;
  }`,
};

const objects = {
  /** On MicroQuickJS, `Object(value)` leaves a primitive as it is. */
  isObject: `(value) { return typeof value === "function" || typeof value === "object" && value !== null; }`,
  /** The literal has its prototype under the key "@@proto". Where it must be copied, its methods still find `super` through it. */
  withPrototype: `(literal) {
    var prototype = literal["@@proto"];
    delete literal["@@proto"];
    if (prototype !== null && !@isObject(prototype)) return literal;
    if (Object.setPrototypeOf) return Object.setPrototypeOf(literal, prototype);
    var made = @objectSpread2(Object.create(prototype), {}, literal);
    literal.__proto__ = prototype;
    return made;
  }`,
  toPropertyKey: `(key) { return typeof key === "symbol" ? key : String(key); }`,
  /** A class may have a copy of its base's member, and MuJS would leave that copy's attributes as they are. */
  defineProperty: `(target, key, value) {
    if (typeof target === "function") delete target[key];
    if (key in target) Object.defineProperty(target, key, { value: value, enumerable: true, configurable: true, writable: true });
    else target[key] = value;
    return target;
  }`,
  /** The second argument is spread, and the third is a literal with the members that follow the spread. */
  objectSpread2: `(target, spread, literal) {
    function keysOf(source) {
      var keys = [], symbolsOf = Object.getOwnPropertySymbols;
      if (typeof source === "string") source = source.split("");
      if (!@isObject(source)) return keys;
      for (var key in source) if ({}.hasOwnProperty.call(source, key)) keys.push(key);
      return symbolsOf ? keys.concat(symbolsOf(source).filter({}.propertyIsEnumerable, source)) : keys;
    }
    keysOf(spread).forEach(function (key) { @defineProperty(target, key, spread[key]); });
    keysOf(literal).forEach(function (key) { Object.defineProperty(target, key, @ownProperty(literal, key)); });
    return target;
  }`,
  ownProperty: `(owner, key) {
    if (Object.getOwnPropertyDescriptor) return Object.getOwnPropertyDescriptor(owner, key);
    return { value: owner[key], enumerable: true, configurable: true, writable: true };
  }`,
};

const operators = {
  /** `Math.pow` takes no bigint. */
  power: `(base, exponent) {
    if (typeof base !== "bigint") return Math.pow(base, exponent);
    if (exponent < 0) throw new RangeError("negative exponent");
    for (var one = BigInt(1), result = one; exponent; exponent >>= one) {
      if (exponent & one) result *= base;
      if (exponent > one) base *= base;
    }
    return result;
  }`,
  tooEarly: `(name) { throw new ReferenceError(name + " is used before its declaration"); }`,
  instanceOf: `(value, type) {
    var test = type[${symbolKey("hasInstance")}];
    return test ? !!test.call(type, value) : value instanceof type;
  }`,
};

const classes = {
  /** Not by `instanceof`, which the class may answer itself. */
  classCallCheck: `(self) { if (!self || self.constructor === Object) throw new TypeError("needs new"); }`,
  createClass: `(type, members, statics) {
    [members, statics].forEach(function (list, isStatic) {
      if (list) list.forEach(function (member) {
        member.configurable = true;
        if (member.value) member.writable = true;
        Object.defineProperty(isStatic ? type : type.prototype, member.key, member);
      });
    });
    return type;
  }`,
  inherits: `(type, base) {
    type.prototype = Object.create(base === null ? base : base.prototype);
    Object.defineProperty(type.prototype, "constructor", { value: type, writable: true, configurable: true });
    if (base) @inheritStatics(type, base);
  }`,
  /** Where a function's prototype is fixed, it gets a copy of each static member of its base. */
  inheritStatics: `(type, base) {
    if (Object.setPrototypeOf) return Object.setPrototypeOf(type, base);
    Object.defineProperty(type, "__proto__", { value: base });
    Object.getOwnPropertyNames(base).forEach(function (key) {
      var member = @ownProperty(base, key);
      member.enumerable = false;
      if (!(key in type) && key !== "name") Object.defineProperty(type, key, member);
    });
  }`,
  getPrototypeOf: `(owner) { return !Object.setPrototypeOf && owner.__proto__ || Object.getPrototypeOf(owner); }`,
  callSuper: `(self, type, given) {
    var made = @getPrototypeOf(type).apply(self, given || []);
    return @isObject(made) ? made : self;
  }`,
  /** For `new type(...given)`. On MicroQuickJS a bound function is no constructor. */
  construct: `(type, given) {
    try { new (Object.bind())(); } catch (error) {
      var self = Object.create(type.prototype), made = type.apply(self, given);
      return @isObject(made) ? made : self;
    }
    return new (Object.bind.apply(type, [null].concat(given)))();
  }`,
  /** A built-in class, or a class of the host, cannot be called on an instance that exists. So it makes its own.
   * njs shows no function's text, and leaves the name to go by. */
  wrapNativeSuper: `(base) {
    var text = base && Function.prototype.toString.call(base) + base.name;
    var signs = [/^class\\W/, /\\[native code]/, /]\\w*Error$/, /]\\w*Array$/, /]Date$/, /]RegExp$/, /]Promise$/];
    if (!signs.some(function (sign) { return sign.test(text); })) return base;
    function type() {
      var self = this, made = @construct(base, [].slice.call(arguments));
      if (Object.setPrototypeOf) return Object.setPrototypeOf(made, Object.getPrototypeOf(self));
      Object.getOwnPropertyNames(made).forEach(function (key) { Object.defineProperty(self, key, @ownProperty(made, key)); });
    }
    type.prototype = base.prototype;
    return Object.setPrototypeOf ? Object.setPrototypeOf(type, base) : type;
  }`,
  /** The accessor that `owner` inherits under a key, or else an object without `get` and `set`. */
  inherited: `(owner, key) {
    for (var member; !member && (owner = @getPrototypeOf(owner)); ) member = @ownProperty(owner, key);
    return member || {};
  }`,
  /** Bit 0 of `flags` says that the member is not static, and bit 1 that it is called. */
  superPropGet: `(type, key, self, flags) {
    var member = @inherited(flags & 1 ? type.prototype : type, key), value = member.get ? member.get.call(self) : member.value;
    return flags & 2 && value ? function (given) { return value.apply(self, given); } : value;
  }`,
  superPropSet: `(type, key, value, self, isStrict, ofInstance) {
    var member = @inherited(ofInstance ? type.prototype : type, key);
    if (member.get || member.set) member.set.call(self, value);
    else @defineProperty(self, key, value);
    return value;
  }`,
  /** Stands in for the WeakMap or WeakSet of a `#private` member, with a hidden property on each instance. */
  privateStore: `(Native) {
    if (Native) return new Native();
    var key = "#" + (@privateStore.count = (@privateStore.count | 0) + 1);
    function has(owner) { return {}.hasOwnProperty.call(owner, key); }
    function set(owner, value) {
      if (has(owner)) owner[key][0] = value;
      else Object.defineProperty(owner, key, { value: [value] });
    }
    return { has: has, add: set, set: set, get: function (owner) { return owner[key][0]; } };
  }`,
};

const helpers: Readonly<Record<string, string>> = { ...iteration, ...arrays, ...objects, ...operators, ...classes };

/** Babel's helpers that one of those above stands for, under another name. */
const synonyms: Readonly<Record<string, string>> = {
  regeneratorValues: "iterate",
  slicedToArray: "take",
  toArray: "take",
  toConsumableArray: "take",
};

/** The variable that holds a helper, or undefined for one that Babel supplies. */
export function helperName(name: string): string | undefined {
  const own = synonyms[name] ?? name;
  return Object.hasOwn(helpers, own) ? PREFIX + own : undefined;
}

/** The declarations of the helpers that `code` needs. */
export function helpersFor(code: string): string {
  const texts = new Map([["", code]]);
  for (const text of texts.values()) {
    for (const [variable, name] of text.matchAll(new RegExp(`\\b${PREFIX}(\\w+)`, "g"))) {
      texts.set(name!, `function ${variable}${helpers[name!]!.replace(/(?<!@)@(?=\w)/g, PREFIX)}\n`);
    }
  }
  return [...texts.values()].slice(1).join("");
}
