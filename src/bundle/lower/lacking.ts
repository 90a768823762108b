// Written by `npm run measure:built-ins`.

/** For each group of engines, what Node 20 has and they lack. library.ts explains the names. */
export const lacking: Readonly<Record<string, string>> = {
  duktape: `
    Proxy.revocable Symbol.match Symbol.replace Symbol.search Symbol.split Uint8Array#join`,
  "duktape espruino goja hermes jerryscript mquickjs mujs njs qml": `
    /d /properties FinalizationRegistry RegExp#hasIndices`,
  "duktape espruino goja hermes jerryscript mquickjs mujs njs qml quickjs xs": `
    Intl`,
  "duktape espruino goja hermes jerryscript mquickjs mujs njs qml xs": `
    RegExp#unicodeSets String#isWellFormed String#toWellFormed`,
  "duktape espruino goja hermes jerryscript mquickjs mujs qml": `
    /names`,
  "duktape espruino goja hermes jerryscript mquickjs njs qml": `
    ArrayBuffer#maxByteLength ArrayBuffer#resizable ArrayBuffer#resize`,
  "duktape espruino goja hermes mquickjs mujs njs": `
    SharedArrayBuffer`,
  "duktape espruino goja hermes mquickjs mujs njs qml": `
    WeakRef`,
  "duktape espruino goja hermes mquickjs mujs njs quickjs": `
    Atomics`,
  "duktape espruino goja jerryscript mquickjs mujs njs qml quickjs xs": `
    Error.captureStackTrace`,
  "duktape espruino hermes jerryscript mquickjs mujs njs qml xs": `
    Array#toReversed Array#toSorted Array#toSpliced Array#with`,
  "duktape espruino hermes jerryscript mquickjs njs qml xs": `
    Uint8Array#toReversed Uint8Array#toSorted Uint8Array#with`,
  "duktape espruino hermes mquickjs mujs njs": `
    RegExp#compile`,
  "duktape espruino hermes mquickjs mujs njs qml": `
    Array#at String#at ~iterable-source`,
  "duktape espruino hermes mquickjs mujs qml": `
    AggregateError`,
  "duktape espruino hermes mquickjs njs qml": `
    Uint8Array#at`,
  "duktape espruino jerryscript mquickjs mujs njs": `
    String#normalize`,
  "duktape espruino jerryscript mquickjs mujs njs qml": `
    Array#findLast Array#findLastIndex Error#cause`,
  "duktape espruino jerryscript mquickjs mujs qml": `
    /lookbehind`,
  "duktape espruino jerryscript mquickjs njs qml": `
    Uint8Array#findLast Uint8Array#findLastIndex`,
  "duktape espruino mquickjs": `
    Uint8Array#copyWithin Uint8Array#entries Uint8Array#keys Uint8Array#lastIndexOf Uint8Array#reduceRight
    Uint8Array#values Uint8Array.from Uint8Array.of`,
  "duktape espruino mquickjs mujs": `
    Array#copyWithin Array#entries Array#keys Array#values Array.of Math.acosh Math.asinh Math.atanh Math.cosh
    Math.expm1 Math.log1p Math.sinh Math.tanh RegExp#sticky`,
  "duktape espruino mquickjs mujs njs": `
    Map RegExp#unicode Set String.raw WeakMap WeakSet`,
  "duktape espruino mquickjs mujs njs qml": `
    Array#flat Array#flatMap Array.from BigInt BigInt64Array BigUint64Array Object.hasOwn RegExp#dotAll
    String#matchAll String#trimLeft String#trimRight`,
  "duktape espruino mujs": `
    /y Math.fround`,
  "duktape espruino mujs njs qml": `
    /u`,
  "duktape espruino mujs qml": `
    String#trimEnd String#trimStart`,
  "duktape espruino njs qml": `
    DataView#getBigInt64 DataView#getBigUint64 DataView#setBigInt64 DataView#setBigUint64`,
  "duktape espruino qml": `
    ~stable-sort`,
  "duktape goja hermes jerryscript mquickjs mujs njs qml xs": `
    /v`,
  "duktape goja hermes qml": `
    Symbol.asyncIterator`,
  "duktape hermes": `
    Symbol.species Symbol.unscopables`,
  "duktape mquickjs": `
    Uint8Array#every Uint8Array#fill Uint8Array#filter Uint8Array#find Uint8Array#findIndex Uint8Array#forEach
    Uint8Array#includes Uint8Array#indexOf Uint8Array#map Uint8Array#reduce Uint8Array#reverse Uint8Array#slice
    Uint8Array#some`,
  "duktape mquickjs mujs": `
    Array#fill Array#find Array#findIndex Array#includes Object.entries Object.getOwnPropertyDescriptors
    Object.values Promise String#padEnd String#padStart`,
  "duktape mquickjs mujs njs qml": `
    Object.fromEntries`,
  "duktape mquickjs qml": `
    Uint8Array#sort`,
  "duktape mujs njs qml": `
    /s String#replaceAll`,
  "duktape mujs qml": `
    ~literal-prototype`,
  "duktape qml": `
    Symbol.matchAll`,
  espruino: `
    Array#lastIndexOf Array#reduceRight EvalError Number#toExponential Number#toPrecision Promise.race RangeError
    String#search URIError Uint8Array#BYTES_PER_ELEMENT Uint8Array.BYTES_PER_ELEMENT`,
  "espruino goja mquickjs mujs njs": `
    Date#getYear Date#setYear Date#toGMTString`,
  "espruino hermes qml": `
    Promise.allSettled Promise.any`,
  "espruino mquickjs": `
    ArrayBuffer#slice ArrayBuffer.isView Date#setUTCDate Date#setUTCFullYear Date#setUTCHours
    Date#setUTCMilliseconds Date#setUTCMinutes Date#setUTCMonth Date#setUTCSeconds Date#toDateString
    Date#toLocaleDateString Date#toLocaleString Date#toLocaleTimeString Date#toTimeString Date.UTC
    Object#isPrototypeOf Object#propertyIsEnumerable Object.freeze Object.isExtensible Object.isFrozen
    Object.isSealed Object.preventExtensions Object.seal RegExp#global RegExp#ignoreCase RegExp#multiline decodeURI
    encodeURI`,
  "espruino mquickjs mujs": `
    Math.cbrt Math.hypot Number.isFinite Number.isInteger Number.isNaN Number.isSafeInteger
    Object.getOwnPropertySymbols Object.is Symbol`,
  "espruino mquickjs mujs njs": `
    /surrogates Proxy Reflect escape unescape`,
  "espruino mquickjs njs": `
    Array#toLocaleString Number#toLocaleString Object#toLocaleString String#localeCompare String#toLocaleLowerCase
    String#toLocaleUpperCase Uint8Array#toLocaleString`,
  "espruino mujs": `
    Math.clz32 Math.imul Math.log10 Math.log2 Math.trunc Number.EPSILON Number.MAX_SAFE_INTEGER
    Number.MIN_SAFE_INTEGER Number.parseFloat Number.parseInt RegExp#flags String#codePointAt String.fromCodePoint`,
  "espruino qml": `
    Promise#finally`,
  "hermes njs": `
    Symbol.hasInstance`,
  mquickjs: `
    Date#getDate Date#getDay Date#getFullYear Date#getHours Date#getMilliseconds Date#getMinutes Date#getMonth
    Date#getSeconds Date#getTime Date#getTimezoneOffset Date#getUTCDate Date#getUTCDay Date#getUTCFullYear
    Date#getUTCHours Date#getUTCMilliseconds Date#getUTCMinutes Date#getUTCMonth Date#getUTCSeconds Date#setDate
    Date#setFullYear Date#setHours Date#setMilliseconds Date#setMinutes Date#setMonth Date#setSeconds Date#setTime
    Date#toISOString Date#toJSON Date#toString Date#toUTCString Date#valueOf Date.parse Number#valueOf
    Object#valueOf Object.defineProperties Object.getOwnPropertyDescriptor Object.getOwnPropertyNames String#valueOf
    decodeURIComponent encodeURIComponent`,
  "mquickjs mujs": `
    DataView Object.assign String#endsWith String#includes String#startsWith String#substr`,
  mujs: `
    ArrayBuffer Float32Array Float64Array Int16Array Int32Array Int8Array Math.sign Object.setPrototypeOf
    String#repeat Uint16Array Uint32Array Uint8Array Uint8ClampedArray`,
  "mujs qml": `
    globalThis`,
  njs: `
    /[^] Symbol.toPrimitive`,
};
